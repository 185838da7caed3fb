package io.github.isam4j.flatfile.scan;

import static io.github.isam4j.flatfile.scan.Dialect.MAX_RECORD_BYTES;
import static io.github.isam4j.flatfile.scan.FileWindow.END;

import io.github.isam4j.flatfile.key.TextKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Finds the records of a data file and their cells, with the byte at which each begins. It decodes
 * only what is asked for. For one thread.
 */
public final class RecordScanner {
  public static final int SEQUENTIAL_BYTES = 256 * 1024;
  static final int MAX_CELLS = 1 << 20;

  public enum Kind {
    ROW,
    BLANK,
    COMMENT
  }

  private final ByteSource file;
  private final Syntax syntax;
  private final Dialect dialect;
  private final FileWindow buffer;

  /** The character, or one that the buffer never returns. */
  private final int delimiter;

  private Kind kind = Kind.BLANK;
  private long start;
  private int lengthBytes;
  private long line;
  private long nextLine;
  private boolean hasStrayQuote;

  /** For each delimited cell, two offsets from the record's start. A quoted cell's end is ~end. */
  private int[] bounds = new int[32];

  private int cellCount;

  /** Reads no byte at or past {@code end}. */
  public RecordScanner(ByteSource file, Syntax syntax, long end, int bufferBytes) {
    this.file = file;
    this.syntax = syntax;
    this.dialect = syntax.dialect();
    this.buffer = new FileWindow(file, syntax.encoding(), end, bufferBytes);
    this.delimiter = dialect.delimiterCode() > 0 ? dialect.delimiterCode() : Integer.MIN_VALUE;
  }

  /** Goes to where a record begins. */
  public RecordScanner seek(Place place) {
    buffer.seek(place.position());
    nextLine = place.line();
    return this;
  }

  /** Moves to the next record of any kind. */
  public boolean next() {
    buffer.mark();
    start = buffer.position();
    line = nextLine;
    hasStrayQuote = false;
    if (buffer.remainingBytes() == 0) {
      return false;
    }
    if (dialect.isFixedLength()) {
      scanFixedLength();
    } else {
      scanToLineEnd();
    }
    return true;
  }

  /** Moves to the next record that is neither blank nor a comment. */
  public boolean nextRow() {
    while (next()) {
      if (kind == Kind.ROW) {
        return true;
      }
    }
    return false;
  }

  private void scanFixedLength() {
    lengthBytes = dialect.recordBytes();
    if (buffer.remainingBytes() < lengthBytes) {
      throw cutShort(
          "expected %s bytes, but the file ends after %s. Check the record length."
              .formatted(lengthBytes, buffer.remainingBytes()),
          Remedy.NONE);
    }
    var unused = buffer.peek(); // Fills the buffer from this record on.
    buffer.seek(start + lengthBytes);
    kind = Kind.ROW;
    nextLine++;
  }

  private void scanToLineEnd() {
    int first = buffer.peek();
    boolean isComment = scanComment(first);
    cellCount = 0;
    if (!isComment) {
      while (startsCell() && scanCell() == delimiter) {
        buffer.advance();
      }
    }
    lengthBytes = offset();
    if (buffer.peek() == END && buffer.remainingBytes() > 0) {
      throw cutShort("the file ends inside a character of " + charsetName() + ".", Remedy.ENCODING);
    }
    passLineEnd();
    boolean beginsWithText = first > '"' && first < CodeUnits.FOREIGN && first != delimiter;
    kind = isComment ? Kind.COMMENT : beginsWithText || !isBlankFrom(0) ? Kind.ROW : Kind.BLANK;
  }

  /** Passes the line if it is a comment. Unless told, we take "#1,a" and "# 1,a" for rows. */
  private boolean scanComment(int first) {
    int mark = dialect.commentCode();
    boolean isMarked = mark == Dialect.DETECT ? first == '#' && first != delimiter : first == mark;
    if (mark == Dialect.NONE || !isMarked) {
      return false;
    }
    buffer.advance();
    int second = buffer.peek();
    int cells = 1;
    boolean hasSecondCell = false;
    while (skipToCellEnd() == delimiter) {
      buffer.advance();
      cells++;
      hasSecondCell |= !endsCell(buffer.peek());
    }
    boolean isProse = second == ' ' || second == '#';
    if (mark != Dialect.DETECT
        || (hasSecondCell
            ? isProse && (cells < syntax.width() || dialect.isAligned())
            : isProse || syntax.width() > cells)) {
      return true;
    }
    buffer.seek(start);
    return false;
  }

  /** Passes the spaces that align a cell, and tells whether there is one. */
  private boolean startsCell() {
    return !dialect.isAligned() || !endsCell(skipSpaces()) || cellCount == 0;
  }

  /** Stops before the character that ends the cell, and returns it. */
  private int scanCell() {
    int from = offset();
    if (dialect.hasQuotes() && skipSpaces() == '"') {
      buffer.advance();
      int inner = offset();
      long openingLine = nextLine;
      int innerEnd = scanQuoted();
      int after = delimiter == ' ' ? buffer.peek() : skipSpaces();
      if (endsCell(after)) {
        addCell(inner, ~innerEnd);
        return after;
      }
      if (nextLine > openingLine) {
        // Most likely two stray quotes have paired up, and the rows between them would be lost.
        throw refusal(
            "a quote is not closed where its cell ends; the next is on line " + nextLine + ".",
            Remedy.QUOTES);
      }
      hasStrayQuote = true;
    }
    int after = skipToCellEnd();
    addCell(from, offset());
    return after;
  }

  /** Passes the closing quote, and returns its offset. */
  private int scanQuoted() {
    while (true) {
      buffer.skipTo(syntax.stopsInQuotes());
      int character = buffer.peek();
      if (character == END) {
        throw cutShort("a quote is never closed.", Remedy.QUOTES);
      } else if (buffer.position() - start > MAX_RECORD_BYTES) {
        throw refusal("a quote is not closed within 64 MiB, the limit of a record.", Remedy.QUOTES);
      } else if (character == '"') {
        int quote = offset();
        buffer.advance();
        if (buffer.peek() != '"') {
          return quote;
        }
        buffer.advance();
      } else {
        pass(character);
      }
    }
  }

  /** Passes a character of a cell, and with a backslash also the character that it escapes. */
  private void pass(int first) {
    int character = first;
    if (character == '\\' && dialect.hasEscapes()) {
      buffer.advance();
      character = buffer.peek();
    }
    if (character == '\r' || character == '\n') {
      passLineEnd();
    } else if (character != END) {
      buffer.pass(character);
    }
  }

  private int skipSpaces() {
    int character;
    while ((character = buffer.peek()) == ' ' && (delimiter != ' ' || dialect.isAligned())) {
      buffer.advance();
      requireWithinLimit();
    }
    return character;
  }

  private int skipToCellEnd() {
    while (true) {
      buffer.skipTo(syntax.stopsInCell());
      requireWithinLimit();
      int character = buffer.peek();
      if (endsCell(character)) {
        return character;
      }
      pass(character);
    }
  }

  private boolean endsCell(int character) {
    return character == delimiter || character == '\n' || character == '\r' || character == END;
  }

  private void passLineEnd() {
    if (buffer.peek() == '\r') {
      buffer.advance();
    }
    if (buffer.peek() == '\n') {
      buffer.advance();
    }
    nextLine++;
  }

  private int offset() {
    return (int) (buffer.position() - start);
  }

  private void requireWithinLimit() {
    if (buffer.position() - start > MAX_RECORD_BYTES) {
      throw refusal("the record is longer than 64 MiB, the limit.", Remedy.NONE);
    }
  }

  private void addCell(int from, int to) {
    requireWithinLimit();
    if (2 * cellCount == bounds.length) {
      if (cellCount == MAX_CELLS) {
        throw refusal("the row has more than " + MAX_CELLS + " cells, the limit.", Remedy.NONE);
      }
      bounds = Arrays.copyOf(bounds, 2 * bounds.length);
    }
    bounds[2 * cellCount] = from;
    bounds[2 * cellCount++ + 1] = to;
  }

  /** Whether this cell, counted from 0, and all after it are empty. */
  public boolean isBlankFrom(int first) {
    for (int i = first; i < cellCount; i++) {
      if (!TextKey.trim(delimitedCell(i)).isEmpty()) {
        return false;
      }
    }
    return true;
  }

  public Kind kind() {
    return kind;
  }

  public Place place() {
    return new Place(start, line);
  }

  /** Where the record after this one begins. */
  public Place nextPlace() {
    return new Place(buffer.position(), nextLine);
  }

  public long position() {
    return start;
  }

  public boolean hasLineEnd() {
    return dialect.isFixedLength() || buffer.position() > start + lengthBytes;
  }

  boolean spansLines() {
    return nextLine > line + 1;
  }

  public boolean isAscii() {
    return buffer.isAsciiSinceMark();
  }

  /** Whether text follows a closing quote, which speaks against the delimiter. */
  boolean hasStrayQuote() {
    return hasStrayQuote;
  }

  /** The record without its line end. */
  public String text() {
    String text = buffer.decode(start, lengthBytes);
    return dialect.isFixedLength() ? CellText.withoutLineEnd(text) : text;
  }

  public int cellCount() {
    return dialect.isDelimited() ? cellCount : Math.max(1, dialect.widths().length);
  }

  public List<String> cells() {
    List<String> cells = new ArrayList<>(cellCount());
    for (int i = 0; i < cellCount(); i++) {
      cells.add(cell(i, false));
    }
    return cells;
  }

  /** A cell to index, which is empty if the row lacks it. */
  public String keyCell(int index) {
    return cell(index, true);
  }

  private String cell(int index, boolean mustBeText) {
    if (index >= cellCount()) {
      return "";
    } else if (dialect.isDelimited()) {
      return delimitedCell(index);
    }
    int[] widths = dialect.widths();
    int from = 0;
    for (int i = 0; i < index; i++) {
      from += widths[i];
    }
    int width = widths.length == 0 ? lengthBytes : widths[index];
    if (dialect.isFixedLength()) {
      if (mustBeText && !buffer.isValid(start + from, width)) {
        throw notText();
      }
      return buffer.decode(start + from, width);
    }
    return CellText.slice(text(), from, width);
  }

  private String delimitedCell(int index) {
    int from = bounds[2 * index];
    int to = bounds[2 * index + 1];
    return CellText.unescape(
        buffer.decode(start + from, (to < 0 ? ~to : to) - from), dialect, to < 0);
  }

  /** Refuses a record that is not in the file's encoding. Fixed-length ones may be binary. */
  public void requireText() {
    if (!buffer.isAsciiSinceMark() && !buffer.isValid(start, lengthBytes)) {
      throw notText();
    }
  }

  private ScanException notText() {
    return refusal("the text is not " + charsetName() + ".", Remedy.ENCODING);
  }

  private String charsetName() {
    return syntax.encoding().charset().name();
  }

  /** As "line 7", for messages. */
  public String where() {
    return (dialect.isFixedLength() ? "record " : "line ") + line;
  }

  /** Puts the file and the line before a problem of this record. */
  public String locate(String problem) {
    return file.path() + ", " + where() + ": " + problem;
  }

  private ScanException cutShort(String problem, Remedy remedy) {
    return new ScanException(locate(problem), start, remedy, true);
  }

  ScanException refusal(String problem, Remedy remedy) {
    return new ScanException(locate(problem), start, remedy);
  }
}
