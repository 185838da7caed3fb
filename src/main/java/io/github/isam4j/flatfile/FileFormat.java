package io.github.isam4j.flatfile;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How a data file is divided into records and cells. Immutable. What is not stated is detected from
 * the start of the file, and refused with a {@link FileFormatException} where that is ambiguous. A
 * record has at most 64 MiB and 1,048,576 cells. Two formats are equal if they state the same.
 */
public final class FileFormat {
  static final int MAX_RECORD_BYTES = 64 << 20;

  static final int DETECT = -1;
  static final int NONE = 0;

  /** The values of {@link #recordBytes} for records that end with their line. */
  private static final int DELIMITED = -1;

  private static final int LINES = 0;

  /** Filled in before the constructor takes it, and never changed after. */
  private static final class Fields {
    int recordBytes;
    int[] widths = {};
    @Nullable Charset encoding;
    int delimiter = NONE;
    int comment = NONE;
    int skippedLines;
    boolean header;
    boolean quotes;
  }

  private final Fields fields;

  private FileFormat(Fields fields) {
    this.fields = fields;
  }

  /**
   * Rows under a header, with cells parted by a comma, semicolon, tab or bar and quoted as in RFC
   * 4180. Blank rows, comments and a title above the header are passed over and reported.
   *
   * @return the format
   */
  public static FileFormat delimited() {
    var fields = new Fields();
    fields.recordBytes = DELIMITED;
    fields.delimiter = DETECT;
    fields.comment = DETECT;
    fields.skippedLines = DETECT;
    fields.header = true;
    fields.quotes = true;
    return new FileFormat(fields);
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
    return sliced(LINES, widths, MAX_RECORD_BYTES);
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
        recordBytes > 0 && recordBytes <= MAX_RECORD_BYTES,
        "A record has 1 byte to 64 MiB, not " + recordBytes + " bytes.");
    return sliced(recordBytes, widths, recordBytes);
  }

  private static FileFormat sliced(int recordBytes, int[] widths, int room) {
    var fields = new Fields();
    fields.recordBytes = recordBytes;
    fields.widths = widths.clone();
    require(
        Arrays.stream(fields.widths).allMatch(width -> width > 0)
            && Arrays.stream(fields.widths).asLongStream().sum() <= room,
        "Expected positive widths of at most %s in all, found %s."
            .formatted(room, Arrays.toString(widths)));
    return new FileFormat(fields);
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
    return with(copy -> copy.encoding = encoding);
  }

  /**
   * States the delimiter.
   *
   * @param delimiter the character between cells
   * @return a format with that delimiter
   * @throws IllegalArgumentException if the format is not {@link #delimited}, or the character is
   *     not ASCII, or is a quote, a line end or NUL
   */
  public FileFormat withDelimiter(char delimiter) {
    require(isDelimited(), "Only delimited rows have a delimiter.");
    requireMark(delimiter, "A delimiter");
    return with(copy -> copy.delimiter = delimiter);
  }

  /**
   * States whether the first record names the columns.
   *
   * @param header false to index it as any other, and to look for no title above it
   * @return a format with or without a header
   */
  public FileFormat withHeader(boolean header) {
    return with(copy -> copy.header = header);
  }

  /**
   * States whether a double quote at the start of a delimited cell quotes it. Other formats have no
   * quotes, and ignore this.
   *
   * @param quotes false to take quotes as any other text
   * @return a format with or without quoting
   */
  public FileFormat withQuotes(boolean quotes) {
    return with(copy -> copy.quotes = quotes && isDelimited());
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
    require(!isFixedLength(), "Fixed-length records have no comments.");
    requireMark(mark, "A comment mark");
    return with(copy -> copy.comment = mark);
  }

  /** {@return a format in which no line is a comment} */
  public FileFormat withoutComments() {
    return with(copy -> copy.comment = NONE);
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
    return with(copy -> copy.skippedLines = count);
  }

  /** {@return the encoding, if it has been stated or detected} */
  public Optional<Charset> encoding() {
    return Optional.ofNullable(fields.encoding);
  }

  /** {@return the delimiter, if one has been stated or detected} */
  public Optional<Character> delimiter() {
    return fields.delimiter > NONE ? Optional.of((char) fields.delimiter) : Optional.empty();
  }

  FileFormat withOneColumn() {
    return with(copy -> copy.delimiter = NONE);
  }

  boolean isDelimited() {
    return fields.recordBytes == DELIMITED;
  }

  boolean isFixedLength() {
    return fields.recordBytes > LINES;
  }

  int recordBytes() {
    return fields.recordBytes;
  }

  /** Not to be changed. */
  int[] widths() {
    return fields.widths;
  }

  /** A character, {@link #NONE} or {@link #DETECT}. */
  int delimiterCode() {
    return fields.delimiter;
  }

  /** A character, {@link #NONE} or {@link #DETECT}. */
  int commentCode() {
    return fields.comment;
  }

  /** A count or {@link #DETECT}. */
  int skippedLines() {
    return fields.skippedLines;
  }

  boolean hasHeader() {
    return fields.header;
  }

  boolean hasQuotes() {
    return fields.quotes;
  }

  void write(DataOutput out) throws IOException {
    out.writeInt(fields.recordBytes);
    out.writeInt(fields.widths.length);
    for (int width : fields.widths) {
      out.writeInt(width);
    }
    out.writeUTF(fields.encoding == null ? "" : fields.encoding.name());
    out.writeByte(fields.delimiter);
    out.writeByte(fields.comment);
    out.writeInt(fields.skippedLines);
    out.writeBoolean(fields.header);
    out.writeBoolean(fields.quotes);
  }

  static FileFormat read(DataInput in) throws IOException {
    var fields = new Fields();
    fields.recordBytes = in.readInt();
    fields.widths = new int[in.readInt()];
    for (int i = 0; i < fields.widths.length; i++) {
      fields.widths[i] = in.readInt();
    }
    String encoding = in.readUTF();
    fields.encoding = encoding.isEmpty() ? null : Charset.forName(encoding);
    fields.delimiter = in.readByte();
    fields.comment = in.readByte();
    fields.skippedLines = in.readInt();
    fields.header = in.readBoolean();
    fields.quotes = in.readBoolean();
    return new FileFormat(fields);
  }

  private FileFormat with(Consumer<Fields> change) {
    var copy = new Fields();
    copy.recordBytes = fields.recordBytes;
    copy.widths = fields.widths;
    copy.encoding = fields.encoding;
    copy.delimiter = fields.delimiter;
    copy.comment = fields.comment;
    copy.skippedLines = fields.skippedLines;
    copy.header = fields.header;
    copy.quotes = fields.quotes;
    change.accept(copy);
    return new FileFormat(copy);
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
    return other instanceof FileFormat format
        && fields.recordBytes == format.fields.recordBytes
        && Arrays.equals(fields.widths, format.fields.widths)
        && Objects.equals(fields.encoding, format.fields.encoding)
        && fields.delimiter == format.fields.delimiter
        && fields.comment == format.fields.comment
        && fields.skippedLines == format.fields.skippedLines
        && fields.header == format.fields.header
        && fields.quotes == format.fields.quotes;
  }

  @Override
  public int hashCode() {
    return Objects.hash(fields.recordBytes, fields.encoding, fields.delimiter, fields.header);
  }
}
