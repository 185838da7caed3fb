package io.github.isam4j.cli;

import io.github.isam4j.flatfile.FileFormat;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how a data file is divided. */
final class FormatOptions {
  @Option(names = "--no-header", description = "The first row is data.")
  boolean noHeader;

  @Option(names = "--header", description = "The first row names the columns.")
  boolean header;

  @Option(
      names = "--delimiter",
      paramLabel = "C",
      description = "The character between cells, or tab, comma, semicolon, bar or space.")
  @Nullable String delimiter;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "As windows-1252 or Shift_JIS. Without it, the encoding is detected.")
  @Nullable String encoding;

  @Option(names = "--skip", paramLabel = "N", description = "Pass over N lines at the start.")
  @Nullable Integer skip;

  @Option(names = "--no-quotes", description = "Double quotes are plain text.")
  boolean noQuotes;

  @Option(
      names = "--quotes",
      description = "Double quotes are special, even where they seem to join rows.")
  boolean quotes;

  @Option(names = "--backslash-escapes", description = "A backslash escapes the next character.")
  boolean escapes;

  @Option(names = "--no-backslash-escapes", description = "Backslashes are plain text.")
  boolean noEscapes;

  @Option(names = "--no-footer", description = "The last lines are rows, even a line of totals.")
  boolean noFooter;

  @Option(names = "--footer", description = "A footer is passed over.")
  boolean footer;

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

  /** The format that these flags give by themselves. */
  FileFormat format() {
    return over(FileFormat.delimited());
  }

  /** An earlier format, in which these flags replace those of their kind. */
  FileFormat over(FileFormat earlier) {
    refuseBoth(lines, "--lines", recordLength != null, "--record-length");
    refuseBoth(comment != null, "--comment", noComments, "--no-comments");
    refuseBoth(header, "--header", noHeader, "--no-header");
    refuseBoth(quotes, "--quotes", noQuotes, "--no-quotes");
    refuseBoth(escapes, "--backslash-escapes", noEscapes, "--no-backslash-escapes");
    refuseBoth(footer, "--footer", noFooter, "--no-footer");
    FileFormat format = earlier;
    if (recordLength != null) {
      format = FileFormat.fixedLength(recordLength, widths);
    } else if (lines || widths.length > 0) {
      format = FileFormat.lines(widths);
    } else if (delimiter != null && !isDelimited(earlier)) {
      format = FileFormat.delimited();
    }
    format = earlier.encoding().map(format::withEncoding).orElse(format);
    format = header || noHeader ? format.withHeader(header) : format;
    format = quotes || noQuotes ? format.withQuotes(quotes) : format;
    format = escapes || noEscapes ? format.withBackslashEscapes(escapes) : format;
    format = footer || noFooter ? format.withFooter(footer) : format;
    format = noComments ? format.withoutComments() : format;
    format = comment == null ? format : format.withComment(character("--comment", comment));
    format = delimiter == null ? format : format.withDelimiter(character("--delimiter", delimiter));
    format = skip == null ? format : format.withSkippedLines(skip);
    return encoding == null ? format : format.withEncoding(CodePages.forName(encoding));
  }

  /** Other formats ignore quotes. */
  private static boolean isDelimited(FileFormat format) {
    return !format.withQuotes(true).equals(format.withQuotes(false));
  }

  private static void refuseBoth(boolean hasOne, String one, boolean hasOther, String other) {
    if (hasOne && hasOther) {
      throw new IllegalArgumentException("Give only one of " + one + " and " + other + ".");
    }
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
}
