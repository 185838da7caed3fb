package io.github.isam4j.prime;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;

/** Reads the {@link Rows} of one cluster, in either direction. For one thread. */
final class RowReader implements EntrySource.Stepper {
  private final ReadBuffer buffer;
  private final Entry entry;

  private long header;
  private long start;
  private int row;

  // Where in the buffer the next row starts, and the first row that the buffer lacks.
  private int next;
  private int copiedRows;

  RowReader(ReadBuffer buffer, Entry entry) {
    this.buffer = buffer;
    this.entry = entry;
  }

  /** Stands before the first of the rows at a position. */
  void open(ByteStream stream, long position, long end) {
    buffer.aimAt(stream, end);
    int at = buffer.fetch(position, Rows.HEADER_BYTES);
    header = Keys.word(buffer.bytes, at);
    if (!Rows.isHeader(header, end - position)) {
      throw Rows.malformed(stream, position);
    }
    at = buffer.fetch(position + Rows.HEADER_BYTES, Rows.prefixBytes(header));
    entry.replaceKeyFrom(0, buffer.bytes, at, Rows.prefixBytes(header));
    start = position;
    row = -1;
    copiedRows = 0;
  }

  int count() {
    return Rows.count(header);
  }

  /** Where the rows end. */
  long end() {
    return start + Rows.sizeBytes(header);
  }

  boolean next() {
    return step() || moveTo(row + 1);
  }

  /** Moves to the next row if the buffer has it. */
  @Override
  public boolean step() {
    if (row + 1 >= copiedRows) {
      return false;
    }
    int valueStart = next + Rows.suffixBytes(header);
    entry.overwriteKey(Rows.prefixBytes(header), buffer.bytes, next, Rows.suffixBytes(header));
    entry.moveValue(valueStart);
    next = valueStart + Rows.valueBytes(header);
    row++;
    return true;
  }

  boolean previous() {
    if (row > 0 && !buffer.has(start + Rows.offsetOf(header, row - 1))) {
      // The buffer slides to where it is asked, so it is asked well before.
      buffer.fetch(
          start
              + Rows.offsetOf(header, Math.max(0, row - buffer.capacity() / Rows.rowBytes(header))),
          1);
    }
    return moveTo(row - 1);
  }

  /** Returns whether there is such a row. */
  boolean moveTo(int newRow) {
    if (newRow < 0 || newRow >= Rows.count(header)) {
      return false;
    }
    int at = buffer.fetch(start + Rows.offsetOf(header, newRow), Rows.rowBytes(header));
    entry.replaceKeyFrom(Rows.prefixBytes(header), buffer.bytes, at, Rows.suffixBytes(header));
    entry.setValue(buffer.bytes, at + Rows.suffixBytes(header), Rows.valueBytes(header));
    row = newRow;
    next = at + Rows.rowBytes(header);
    copiedRows =
        Math.min(Rows.count(header), row + (buffer.sizeBytes() - at) / Rows.rowBytes(header));
    return true;
  }
}
