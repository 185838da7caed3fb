package io.github.isam4j.prime;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;

/** Reads the {@link Rows} of one cluster, in either direction. For one thread. */
public final class RowReader {
  private final ReadBuffer window;
  private final Entry entry;

  private long header;
  private long start;
  private int row;

  // Where in the window the next row starts, and the first row that the window lacks.
  private int next;
  private int copiedRows;

  public RowReader(ReadBuffer window, Entry entry) {
    this.window = window;
    this.entry = entry;
  }

  /** Stands before the first of the rows at a position. */
  public void open(ByteStream stream, long position, long end) {
    window.aimAt(stream, end);
    int at = window.fetch(position, Rows.HEADER_BYTES);
    header = Keys.word(window.bytes, at);
    if (!Rows.isHeader(header, end - position)) {
      throw Rows.malformed(stream, position);
    }
    at = window.fetch(position + Rows.HEADER_BYTES, Rows.prefixBytes(header));
    entry.replaceKeyFrom(0, window.bytes, at, Rows.prefixBytes(header));
    start = position;
    row = -1;
    copiedRows = 0;
  }

  int count() {
    return Rows.count(header);
  }

  /** Where the rows end. */
  public long end() {
    return start + Rows.sizeBytes(header);
  }

  public boolean next() {
    return step() || moveTo(row + 1);
  }

  /** Moves to the next row if the window has it. */
  boolean step() {
    if (row + 1 >= copiedRows) {
      return false;
    }
    int valueStart = next + Rows.suffixBytes(header);
    entry.overwriteKey(Rows.prefixBytes(header), window.bytes, next, Rows.suffixBytes(header));
    entry.moveValue(valueStart);
    next = valueStart + Rows.valueBytes(header);
    row++;
    return true;
  }

  boolean previous() {
    if (row > 0 && !window.has(start + Rows.offsetOf(header, row - 1))) {
      // The window slides to where it is asked, so it is asked well before.
      window.fetch(
          start
              + Rows.offsetOf(header, Math.max(0, row - window.capacity() / Rows.rowBytes(header))),
          1);
    }
    return moveTo(row - 1);
  }

  /** Returns whether there is such a row. */
  boolean moveTo(int newRow) {
    if (newRow < 0 || newRow >= Rows.count(header)) {
      return false;
    }
    int at = window.fetch(start + Rows.offsetOf(header, newRow), Rows.rowBytes(header));
    entry.replaceKeyFrom(Rows.prefixBytes(header), window.bytes, at, Rows.suffixBytes(header));
    entry.setValue(window.bytes, at + Rows.suffixBytes(header), Rows.valueBytes(header));
    row = newRow;
    next = at + Rows.rowBytes(header);
    copiedRows =
        Math.min(Rows.count(header), row + (window.sizeBytes() - at) / Rows.rowBytes(header));
    return true;
  }
}
