package io.github.isam4j.flatfile.scan;

/**
 * A buffer of one size that moves over the data file, a code unit at a time. A record need not fit:
 * what has left the buffer is read again when asked for, so that an unclosed quote costs no memory.
 * For one thread.
 */
final class FileWindow {
  static final int END = -1;

  private final ByteSource file;
  private final CodeUnits encoding;
  private final int unitBytes;
  private final long end;
  private final byte[] buffer;

  /** The position in the file of the buffer's first byte. */
  private long base;

  private int limit;
  private int at;

  /** What follows this position is kept in the buffer, if it fits. */
  private long mark;

  private boolean foreignSinceMark;

  FileWindow(ByteSource file, CodeUnits encoding, long end, int bufferBytes) {
    this.file = file;
    this.encoding = encoding;
    this.unitBytes = encoding.unitBytes();
    this.end = end;
    this.buffer = new byte[bufferBytes];
  }

  long position() {
    return base + at;
  }

  long remainingBytes() {
    return end - position();
  }

  void seek(long position) {
    if (position < base || position > base + limit) {
      base = position;
      limit = 0;
    }
    at = (int) (position - base);
  }

  void mark() {
    mark = position();
    foreignSinceMark = false;
  }

  boolean isAsciiSinceMark() {
    return !foreignSinceMark;
  }

  /** The next unit as {@link CodeUnits#characterAt} gives it, or {@link #END}. */
  int peek() {
    return at + unitBytes <= limit || refill() ? encoding.characterAt(buffer, at) : END;
  }

  /** Passes the unit that {@link #peek} has returned. */
  void advance() {
    at += unitBytes;
  }

  /** Passes any character that {@link #peek} has returned, with its second byte if it has one. */
  void pass(int character) {
    advance();
    foreignSinceMark |= character >= CodeUnits.FOREIGN;
    // No charset has a second byte below '0', so a broken character cannot swallow a line end.
    if (character == CodeUnits.LEAD && peek() >= '0') {
      advance();
    }
  }

  /** Passes buffered bytes up to one of the stops. Nearly all of a file goes through this loop. */
  void skipTo(boolean[] stops) {
    int next = at;
    while (next < limit && !stops[buffer[next] & 0xFF]) {
      next++;
    }
    at = next;
  }

  private boolean refill() {
    if (remainingBytes() < unitBytes) {
      return false;
    }
    boolean keepsMark = mark >= base && mark <= position() && position() - mark < buffer.length / 2;
    int from = keepsMark ? (int) (mark - base) : at;
    System.arraycopy(buffer, from, buffer, 0, limit - from);
    base += from;
    limit -= from;
    at -= from;
    int count = (int) Math.min(buffer.length - limit, end - base - limit);
    file.read(base + limit, buffer, limit, count);
    limit += count;
    return true;
  }

  /** Puts U+FFFD for what does not decode. */
  String decode(long position, int length) {
    return holds(position, length)
        ? new String(buffer, (int) (position - base), length, encoding.charset())
        : new String(file.read(position, length), encoding.charset());
  }

  boolean isValid(long position, int length) {
    return holds(position, length)
        ? encoding.isValid(buffer, (int) (position - base), length)
        : encoding.isValid(file.read(position, length), 0, length);
  }

  private boolean holds(long position, int length) {
    return position >= base && position + length <= base + limit;
  }
}
