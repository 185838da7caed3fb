package io.github.isam4j.flatfile.scan;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a file is divided into records and cells, with what is still to be detected. Immutable: the
 * fields change only before a new instance is handed out.
 */
public final class Dialect {
  public static final int MAX_RECORD_BYTES = 64 << 20;

  public static final int DETECT = -1;
  public static final int NONE = 0;
  private static final int YES = 1;

  /** The values of {@link #recordBytes} for records that end with their line. */
  private static final int DELIMITED = -1;

  private static final int LINES = 0;

  private int recordBytes;
  private int[] widths = {};
  private @Nullable Charset encoding;
  private int delimiter = NONE;
  private int comment = NONE;
  private int skippedLines;
  private boolean header;
  private int quotes = NONE;
  private int escapes = NONE;
  private boolean footer;
  private boolean aligned;

  private Dialect() {}

  public static Dialect delimited() {
    var dialect = new Dialect();
    dialect.recordBytes = DELIMITED;
    dialect.delimiter = DETECT;
    dialect.comment = DETECT;
    dialect.skippedLines = DETECT;
    dialect.header = true;
    dialect.quotes = DETECT;
    dialect.escapes = DETECT;
    dialect.footer = true;
    return dialect;
  }

  public static Dialect lines(int... widths) {
    return fixedLength(LINES, widths);
  }

  public static Dialect fixedLength(int recordBytes, int... widths) {
    var dialect = new Dialect();
    dialect.recordBytes = recordBytes;
    dialect.widths = widths.clone();
    return dialect;
  }

  public Dialect withEncoding(Charset encoding) {
    Dialect copy = copy();
    copy.encoding = encoding;
    return copy;
  }

  /** With {@link #NONE}, there is one column. */
  public Dialect withDelimiter(int delimiter) {
    Dialect copy = copy();
    copy.delimiter = delimiter;
    return copy;
  }

  public Dialect withComment(int comment) {
    Dialect copy = copy();
    copy.comment = comment;
    return copy;
  }

  public Dialect withSkippedLines(int skippedLines) {
    Dialect copy = copy();
    copy.skippedLines = skippedLines;
    return copy;
  }

  public Dialect withHeader(boolean header) {
    Dialect copy = copy();
    copy.header = header;
    return copy;
  }

  public Dialect withQuotes(boolean quotes) {
    Dialect copy = copy();
    copy.quotes = quotes && isDelimited() ? YES : NONE;
    return copy;
  }

  public Dialect withEscapes(boolean escapes) {
    Dialect copy = copy();
    copy.escapes = escapes && isDelimited() ? YES : NONE;
    return copy;
  }

  public Dialect withFooter(boolean footer) {
    Dialect copy = copy();
    copy.footer = footer && isDelimited();
    return copy;
  }

  Dialect withAligned(boolean aligned) {
    Dialect copy = copy();
    copy.aligned = aligned;
    return copy;
  }

  private Dialect copy() {
    var copy = new Dialect();
    copy.recordBytes = recordBytes;
    copy.widths = widths;
    copy.encoding = encoding;
    copy.delimiter = delimiter;
    copy.comment = comment;
    copy.skippedLines = skippedLines;
    copy.header = header;
    copy.quotes = quotes;
    copy.escapes = escapes;
    copy.footer = footer;
    copy.aligned = aligned;
    return copy;
  }

  public Optional<Charset> encoding() {
    return Optional.ofNullable(encoding);
  }

  public boolean isDelimited() {
    return recordBytes == DELIMITED;
  }

  public boolean isFixedLength() {
    return recordBytes > LINES;
  }

  public int recordBytes() {
    return recordBytes;
  }

  /** Not to be changed. */
  public int[] widths() {
    return widths;
  }

  /** A character, {@link #NONE} or {@link #DETECT}. */
  public int delimiterCode() {
    return delimiter;
  }

  /** A character, {@link #NONE} or {@link #DETECT}. */
  public int commentCode() {
    return comment;
  }

  /** A count or {@link #DETECT}. */
  public int skippedLines() {
    return skippedLines;
  }

  public boolean hasHeader() {
    return header;
  }

  public boolean hasQuotes() {
    return quotes != NONE;
  }

  /** Whether quotes are special only because nobody has said otherwise. */
  boolean presumesQuotes() {
    return quotes == DETECT;
  }

  public boolean hasEscapes() {
    return escapes == YES && delimiter != '\\';
  }

  /** Whether backslashes are plain text only because nothing has shown otherwise. */
  public boolean presumesNoEscapes() {
    return escapes == DETECT;
  }

  public boolean mayHaveFooter() {
    return footer;
  }

  /** Whether a run of spaces is one delimiter, and those at the ends of a line are none. */
  boolean isAligned() {
    return aligned;
  }

  public void write(DataOutput out) throws IOException {
    out.writeInt(recordBytes);
    out.writeInt(widths.length);
    for (int width : widths) {
      out.writeInt(width);
    }
    out.writeUTF(encoding == null ? "" : encoding.name());
    out.writeByte(delimiter);
    out.writeByte(comment);
    out.writeInt(skippedLines);
    out.writeBoolean(header);
    out.writeByte(quotes);
    out.writeByte(escapes);
    out.writeBoolean(footer);
    out.writeBoolean(aligned);
  }

  /** Reads a dialect from a catalog of this format. */
  public static Dialect read(DataInput in, int format) throws IOException {
    var dialect = new Dialect();
    dialect.recordBytes = in.readInt();
    dialect.widths = new int[in.readInt()];
    for (int i = 0; i < dialect.widths.length; i++) {
      dialect.widths[i] = in.readInt();
    }
    String encoding = in.readUTF();
    dialect.encoding = encoding.isEmpty() ? null : Charset.forName(encoding);
    dialect.delimiter = in.readByte();
    dialect.comment = in.readByte();
    dialect.skippedLines = in.readInt();
    dialect.header = in.readBoolean();
    if (format == 1) {
      dialect.quotes = in.readBoolean() ? DETECT : NONE;
      dialect.escapes = dialect.isDelimited() ? DETECT : NONE;
      dialect.footer = dialect.isDelimited();
    } else {
      dialect.quotes = in.readByte();
      dialect.escapes = in.readByte();
      dialect.footer = in.readBoolean();
      dialect.aligned = in.readBoolean();
    }
    return dialect;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Dialect that
        && recordBytes == that.recordBytes
        && Arrays.equals(widths, that.widths)
        && Objects.equals(encoding, that.encoding)
        && delimiter == that.delimiter
        && comment == that.comment
        && skippedLines == that.skippedLines
        && header == that.header
        && quotes == that.quotes
        && escapes == that.escapes
        && footer == that.footer
        && aligned == that.aligned;
  }

  @Override
  public int hashCode() {
    return Objects.hash(recordBytes, encoding, delimiter, header);
  }
}
