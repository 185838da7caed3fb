package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.scan.Dialect;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a data file is divided into records and cells. Immutable. What is not stated is detected from
 * the start of the file, and refused with a {@link FileFormatException} where that is ambiguous. A
 * record has at most 64 MiB and 1,048,576 cells. Two formats are equal if they state the same.
 */
public final class FileFormat {
  final Dialect dialect;

  FileFormat(Dialect dialect) {
    this.dialect = dialect;
  }

  /**
   * Rows under a header, with cells parted by a comma, semicolon, tab or bar and quoted as in RFC
   * 4180. Blank rows, comments, a title above the header and a footer are passed over and reported.
   *
   * @return the format
   */
  public static FileFormat delimited() {
    return new FileFormat(Dialect.delimited());
  }

  /**
   * One record on each line that is not blank, with no header, quotes or comments.
   *
   * @param widths the code points in each column; with none, the whole line is column 1
   * @return the format
   * @throws IllegalArgumentException if a width is not positive, or their sum exceeds the longest
   *     record
   */
  public static FileFormat lines(int... widths) {
    return sliced(Dialect.lines(widths), Dialect.MAX_RECORD_BYTES);
  }

  /**
   * Records of one length, with no header. Only the columns that are indexed need to be text.
   *
   * @param recordBytes the length of a record, with its line end if it has one
   * @param widths the bytes in each column; with none, the whole record is column 1
   * @return the format
   * @throws IllegalArgumentException if a length is not positive or is past 64 MiB, or the columns
   *     do not fit
   */
  public static FileFormat fixedLength(int recordBytes, int... widths) {
    require(
        recordBytes > 0 && recordBytes <= Dialect.MAX_RECORD_BYTES,
        "A record has 1 byte to 64 MiB, not " + recordBytes + " bytes.");
    return sliced(Dialect.fixedLength(recordBytes, widths), recordBytes);
  }

  private static FileFormat sliced(Dialect dialect, int maxWidth) {
    int[] widths = dialect.widths();
    require(
        Arrays.stream(widths).allMatch(width -> width > 0)
            && Arrays.stream(widths).asLongStream().sum() <= maxWidth,
        "Expected positive widths of at most %s in all, found %s."
            .formatted(maxWidth, Arrays.toString(widths)));
    return new FileFormat(dialect);
  }

  /**
   * States the encoding. Without it, a file is UTF-8 unless a byte-order mark or its zero bytes
   * show UTF-16 or UTF-32; in fixed-length records, only a mark does. A byte-order mark wins over
   * this setting. In fixed-length records it does so only over a Unicode charset with units of the
   * same size.
   *
   * @param encoding the charset; indexing refuses one with shift states, such as ISO-2022
   * @return a format with that encoding
   */
  public FileFormat withEncoding(Charset encoding) {
    Objects.requireNonNull(encoding, "encoding");
    return new FileFormat(dialect.withEncoding(encoding));
  }

  /**
   * States the delimiter. If it is a space, a run of spaces is one delimiter, unless the rows fit
   * only where two spaces enclose an empty cell.
   *
   * @param delimiter the character between cells
   * @return a format with that delimiter
   * @throws IllegalArgumentException if the format is not {@link #delimited}, or the character is
   *     not ASCII, or is a quote, a line end or NUL
   */
  public FileFormat withDelimiter(char delimiter) {
    require(dialect.isDelimited(), "Only delimited rows have a delimiter.");
    requireMark(delimiter, "A delimiter");
    return new FileFormat(dialect.withDelimiter(delimiter));
  }

  /**
   * States whether the first record names the columns.
   *
   * @param header false to index it as any other, and to look for no title above it
   * @return a format with or without a header
   */
  public FileFormat withHeader(boolean header) {
    return new FileFormat(dialect.withHeader(header));
  }

  /**
   * States whether a double quote at the start of a delimited cell quotes it. Other formats have no
   * quotes, and ignore this. By default quotes do quote a cell, but a pair of quotes that would
   * join several rows into one is reported or refused.
   *
   * @param quotes false to take quotes as any other text
   * @return a format with or without quoting
   */
  public FileFormat withQuotes(boolean quotes) {
    return new FileFormat(dialect.withQuotes(quotes));
  }

  /**
   * States whether a backslash in a delimited cell escapes the next character, as in exports of
   * MySQL and PostgreSQL. By default, backslashes are taken as escapes only if the rows do not fit
   * their columns otherwise.
   *
   * @param escapes false to take backslashes as any other text
   * @return a format with or without escapes
   */
  public FileFormat withBackslashEscapes(boolean escapes) {
    return new FileFormat(dialect.withEscapes(escapes));
  }

  /**
   * States whether delimited rows may end with a footer, such as a line of totals. By default they
   * may, and a footer is passed over and reported.
   *
   * @param footer false to index the last lines like all other rows
   * @return a format that looks for a footer, or does not
   */
  public FileFormat withFooter(boolean footer) {
    return new FileFormat(dialect.withFooter(footer));
  }

  /**
   * Makes every line that begins with a character a comment. Without this, a delimited file's line
   * is one only if it begins with {@code #} and does not look like a row.
   *
   * @param mark the first character of a comment
   * @return a format with such comments
   * @throws IllegalArgumentException if records have a fixed length, or the character is not ASCII,
   *     or is a quote, a line end or NUL
   */
  public FileFormat withComment(char mark) {
    require(!dialect.isFixedLength(), "Fixed-length records have no comments.");
    requireMark(mark, "A comment mark");
    return new FileFormat(dialect.withComment(mark));
  }

  /** {@return a format in which no line is a comment} */
  public FileFormat withoutComments() {
    return new FileFormat(dialect.withComment(Dialect.NONE));
  }

  /**
   * States how much lies above the header, or above the first record where there is no header.
   *
   * @param count the lines to pass over, or the records if they have a fixed length
   * @return a format that passes over so many, and looks for no title
   * @throws IllegalArgumentException if the count is negative
   */
  public FileFormat withSkippedLines(int count) {
    require(count >= 0, "Cannot skip " + count + " lines.");
    return new FileFormat(dialect.withSkippedLines(count));
  }

  /** {@return the encoding, if it has been stated or detected} */
  public Optional<Charset> encoding() {
    return dialect.encoding();
  }

  /** {@return the delimiter, if one has been stated or detected} */
  public Optional<Character> delimiter() {
    int code = dialect.delimiterCode();
    return code > Dialect.NONE ? Optional.of((char) code) : Optional.empty();
  }

  private static void requireMark(char mark, String role) {
    require(
        mark > 0 && mark < 0x80 && mark != '"' && mark != '\r' && mark != '\n',
        role + " is an ASCII character other than a quote, a line end or NUL.");
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FileFormat format && dialect.equals(format.dialect);
  }

  @Override
  public int hashCode() {
    return dialect.hashCode();
  }
}
