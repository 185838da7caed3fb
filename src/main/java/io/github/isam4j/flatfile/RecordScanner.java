package io.github.isam4j.flatfile;

import static io.github.isam4j.flatfile.FileFormat.MAX_RECORD_BYTES;
import static io.github.isam4j.flatfile.Window.END;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Finds the records of a data file and their cells, with the byte at which each begins. It decodes
 * only what is asked for. For one thread.
 */
final class RecordScanner {
  static final int SEQUENTIAL_BYTES = 256 * 1024;
  static final int MAX_CELLS = 1 << 20;

  enum Kind {
    ROW,
    BLANK,
    COMMENT
  }

  private final DataFile file;
  private final Syntax syntax;
  private final FileFormat format;
  private final Window window;

  /** The character, or one that the window never returns. */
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
  RecordScanner(DataFile file, Syntax syntax, long end, int bufferBytes) {
    this.file = file;
    this.syntax = syntax;
    this.format = syntax.format();
    this.window = new Window(file, syntax.encoding(), end, bufferBytes);
    this.delimiter = format.delimiterCode() > 0 ? format.delimiterCode() : Integer.MIN_VALUE;
  }

  /** Goes to where a record begins. */
  RecordScanner seek(Place place) {
    window.seek(place.position());
    nextLine = place.line();
    return this;
  }

  /** Moves to the next record of any kind. */
  boolean next() {
    window.mark();
    start = window.position();
    line = nextLine;
    hasStrayQuote = false;
    if (window.remainingBytes() == 0) {
      return false;
    }
    if (format.isFixedLength()) {
      scanFixedLength();
    } else {
      scanToLineEnd();
    }
    return true;
  }

  /** Moves to the next record that is neither blank nor a comment. */
  boolean nextRow() {
    while (next()) {
      if (kind == Kind.ROW) {
        return true;
      }
    }
    return false;
  }

  private void scanFixedLength() {
    lengthBytes = format.recordBytes();
    if (window.remainingBytes() < lengthBytes) {
      throw refusal(
          "expected %s bytes, but the file ends after %s. Check the record length."
              .formatted(lengthBytes, window.remainingBytes()),
          Setting.NONE);
    }
    var unused = window.peek(); // Fills the buffer from this record on.
    window.seek(start + lengthBytes);
    kind = Kind.ROW;
    nextLine++;
  }

  private void scanToLineEnd() {
    int first = window.peek();
    boolean isComment = scanComment(first);
    cellCount = 0;
    if (!isComment) {
      while (scanCell() == delimiter) {
        window.advance();
      }
    }
    lengthBytes = offset();
    if (window.peek() == END && window.remainingBytes() > 0) {
      throw refusal("the file ends inside a character of " + charsetName() + ".", Setting.ENCODING);
    }
    passLineEnd();
    boolean beginsWithText = first > '"' && first < Encoding.FOREIGN && first != delimiter;
    kind = isComment ? Kind.COMMENT : beginsWithText || !isBlankFrom(0) ? Kind.ROW : Kind.BLANK;
  }

  /** Passes the line if it is a comment. Unless told, we take "#1,a" and "# 1,a" for rows. */
  private boolean scanComment(int first) {
    int mark = format.commentCode();
    boolean isMarked =
        mark == FileFormat.DETECT ? first == '#' && first != delimiter : first == mark;
    if (mark == FileFormat.NONE || !isMarked) {
      return false;
    }
    window.advance();
    int second = window.peek();
    int cells = 1;
    boolean hasSecondCell = false;
    while (skipToCellEnd() == delimiter) {
      window.advance();
      cells++;
      hasSecondCell |= !endsCell(window.peek());
    }
    boolean isProse = second == ' ' || second == '#';
    if (mark != FileFormat.DETECT
        || (hasSecondCell
            ? isProse && cells < syntax.width()
            : isProse || syntax.width() > cells)) {
      return true;
    }
    window.seek(start);
    return false;
  }

  /** Stops before the character that ends the cell, and returns it. */
  private int scanCell() {
    int from = offset();
    if (format.hasQuotes() && skipSpaces() == '"') {
      window.advance();
      int inner = offset();
      long openingLine = nextLine;
      int innerEnd = scanQuoted();
      int after = skipSpaces();
      if (endsCell(after)) {
        addCell(inner, ~innerEnd);
        return after;
      }
      if (nextLine > openingLine) {
        // Most likely two stray quotes have paired up, and the rows between them would be lost.
        throw refusal(
            "a quote is not closed where its cell ends; the next is on line " + nextLine + ".",
            Setting.QUOTES);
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
      window.skipTo(syntax.stopsInQuotes());
      int character = window.peek();
      if (character == END) {
        throw refusal("a quote is never closed.", Setting.QUOTES);
      } else if (window.position() - start > MAX_RECORD_BYTES) {
        throw refusal(
            "a quote is not closed within 64 MiB, the limit of a record.", Setting.QUOTES);
      } else if (character == '"') {
        int quote = offset();
        window.advance();
        if (window.peek() != '"') {
          return quote;
        }
        window.advance();
      } else if (character == '\r' || character == '\n') {
        passLineEnd();
      } else {
        window.pass(character);
      }
    }
  }

  private int skipSpaces() {
    int character;
    while ((character = window.peek()) == ' ' && character != delimiter) {
      window.advance();
      requireWithinLimit();
    }
    return character;
  }

  private int skipToCellEnd() {
    while (true) {
      window.skipTo(syntax.stopsInCell());
      requireWithinLimit();
      int character = window.peek();
      if (endsCell(character)) {
        return character;
      }
      window.pass(character);
    }
  }

  private boolean endsCell(int character) {
    return character == delimiter || character == '\n' || character == '\r' || character == END;
  }

  private void passLineEnd() {
    if (window.peek() == '\r') {
      window.advance();
    }
    if (window.peek() == '\n') {
      window.advance();
    }
    nextLine++;
  }

  private int offset() {
    return (int) (window.position() - start);
  }

  private void requireWithinLimit() {
    if (window.position() - start > MAX_RECORD_BYTES) {
      throw refusal("the record is longer than 64 MiB, the limit.", Setting.NONE);
    }
  }

  private void addCell(int from, int to) {
    requireWithinLimit();
    if (2 * cellCount == bounds.length) {
      if (cellCount == MAX_CELLS) {
        throw refusal("the row has more than " + MAX_CELLS + " cells, the limit.", Setting.NONE);
      }
      bounds = Arrays.copyOf(bounds, 2 * bounds.length);
    }
    bounds[2 * cellCount] = from;
    bounds[2 * cellCount++ + 1] = to;
  }

  /** Whether this cell, counted from 0, and all after it are empty. */
  boolean isBlankFrom(int first) {
    for (int i = first; i < cellCount; i++) {
      if (!TextKey.trim(delimitedCell(i)).isEmpty()) {
        return false;
      }
    }
    return true;
  }

  Kind kind() {
    return kind;
  }

  Place place() {
    return new Place(start, line);
  }

  /** Where the record after this one begins. */
  Place nextPlace() {
    return new Place(window.position(), nextLine);
  }

  long position() {
    return start;
  }

  /** Whether text follows a closing quote, which speaks against the delimiter. */
  boolean hasStrayQuote() {
    return hasStrayQuote;
  }

  /** The record without its line end. */
  String text() {
    String text = window.decode(start, lengthBytes);
    if (!format.isFixedLength()) {
      return text;
    }
    int end = text.length() - (text.endsWith("\n") ? 1 : 0);
    return text.substring(0, text.startsWith("\r", end - 1) ? end - 1 : end);
  }

  int cellCount() {
    return format.isDelimited() ? cellCount : Math.max(1, format.widths().length);
  }

  List<String> cells() {
    List<String> cells = new ArrayList<>(cellCount());
    for (int i = 0; i < cellCount(); i++) {
      cells.add(cell(i, false));
    }
    return cells;
  }

  /** A cell to index, which is empty if the row lacks it. */
  String keyCell(int index) {
    return cell(index, true);
  }

  private String cell(int index, boolean mustBeText) {
    if (index >= cellCount()) {
      return "";
    } else if (format.isDelimited()) {
      return delimitedCell(index);
    }
    int[] widths = format.widths();
    int from = 0;
    for (int i = 0; i < index; i++) {
      from += widths[i];
    }
    int width = widths.length == 0 ? lengthBytes : widths[index];
    if (format.isFixedLength()) {
      if (mustBeText && !window.isValid(start + from, width)) {
        throw notText();
      }
      return window.decode(start + from, width);
    }
    String text = text();
    int length = text.codePointCount(0, text.length());
    return text.substring(
        text.offsetByCodePoints(0, Math.min(from, length)),
        text.offsetByCodePoints(0, Math.min(from + width, length)));
  }

  private String delimitedCell(int index) {
    int from = bounds[2 * index];
    int to = bounds[2 * index + 1];
    return to >= 0
        ? window.decode(start + from, to - from)
        : window.decode(start + from, ~to - from).replace("\"\"", "\"");
  }

  /** Refuses a record that is not in the file's encoding. Fixed-length ones may be binary. */
  void requireText() {
    if (!window.isAsciiSinceMark() && !window.isValid(start, lengthBytes)) {
      throw notText();
    }
  }

  private FileFormatException notText() {
    return refusal("the text is not " + charsetName() + ".", Setting.ENCODING);
  }

  private String charsetName() {
    return syntax.encoding().charset().name();
  }

  /** As "line 7", for messages. */
  String where() {
    return (format.isFixedLength() ? "record " : "line ") + line;
  }

  FileFormatException refusal(String problem, Setting setting) {
    return new FileFormatException(file.path() + ", " + where() + ": " + problem, start, setting);
  }
}
