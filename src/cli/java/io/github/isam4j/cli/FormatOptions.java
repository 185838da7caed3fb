package io.github.isam4j.cli;

import io.github.isam4j.flatfile.FileFormat;
import java.nio.charset.Charset;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how a data file is divided. */
final class FormatOptions {
  @Option(names = "--no-header", description = "The first row is data.")
  boolean noHeader;

  @Option(
      names = "--delimiter",
      paramLabel = "C",
      description = "The character between cells, or tab, comma, semicolon, bar or space.")
  @Nullable String delimiter;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "As windows-1252 or Shift_JIS. Unicode is detected.")
  @Nullable String encoding;

  @Option(names = "--skip", paramLabel = "N", description = "Pass over N lines at the start.")
  @Nullable Integer skip;

  @Option(names = "--no-quotes", description = "Double quotes are plain text.")
  boolean noQuotes;

  @Option(
      names = "--comment",
      paramLabel = "C",
      description = "Every line that begins with C is a comment.")
  @Nullable String comment;

  @Option(names = "--no-comments", description = "No line is a comment.")
  boolean noComments;

  @Option(names = "--lines", description = "Each line is a record, with no header or delimiter.")
  boolean lines;

  @Option(
      names = "--record-length",
      paramLabel = "BYTES",
      description = "Each record has this length, with its line end if any.")
  @Nullable Integer recordLength;

  @Option(
      names = "--widths",
      paramLabel = "W",
      split = ",",
      description = "The columns of lines (in characters) or of fixed-length records (in bytes).")
  int[] widths = {};

  FileFormat format() {
    if (lines && recordLength != null) {
      throw new IllegalArgumentException("Give only one of --lines and --record-length.");
    } else if (noComments && comment != null) {
      throw new IllegalArgumentException("Give only one of --comment and --no-comments.");
    }
    FileFormat format =
        recordLength != null
            ? FileFormat.fixedLength(recordLength, widths)
            : lines || widths.length > 0 ? FileFormat.lines(widths) : FileFormat.delimited();
    format = noHeader ? format.withHeader(false) : format;
    format = noQuotes ? format.withQuotes(false) : format;
    format = noComments ? format.withoutComments() : format;
    format = comment == null ? format : format.withComment(character("--comment", comment));
    format = delimiter == null ? format : format.withDelimiter(character("--delimiter", delimiter));
    format = skip == null ? format : format.withSkippedLines(skip);
    return encoding == null ? format : format.withEncoding(charset(encoding));
  }

  private static char character(String flag, String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "tab", "\\t" -> '\t';
      case "comma" -> ',';
      case "semicolon" -> ';';
      case "bar", "pipe" -> '|';
      case "space" -> ' ';
      default -> {
        if (text.length() != 1) {
          throw new IllegalArgumentException(flag + " takes one character, not '" + text + "'.");
        }
        yield text.charAt(0);
      }
    };
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(
          switch (name.toLowerCase(Locale.ROOT)) {
            case "latin-1" -> "ISO-8859-1";
            case "utf-8-sig" -> "UTF-8";
            case "mac-roman", "mac_roman", "macintosh" -> "MacRoman";
            default -> name;
          });
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "--encoding does not know '%s'. Names look like UTF-8, windows-1252, ISO-8859-2 or Shift_JIS."
              .formatted(name),
          e);
    }
  }
}
