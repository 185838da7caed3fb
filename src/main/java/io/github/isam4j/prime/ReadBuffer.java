package io.github.isam4j.prime;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.storage.Page;

/**
 * A copy of part of the last level, which slides to where its owner reads. So no page stays pinned,
 * and all cache lines of a group are asked for at once. For one thread.
 */
final class ReadBuffer {
  /** After the content there is so much room, so that lengths and keys are read in whole words. */
  private static final int SLACK_BYTES = 2 * Long.BYTES;

  /** Small enough for a short scan. */
  private static final int CURSOR_BYTES = 1024;

  /** A scan that has gone on for a while takes a whole page at a time, and so pins each once. */
  private static final int LONG_SCAN_BYTES = 4096;

  private static final int SLIDES_OF_SHORT_SCAN = 32;

  private static final int LOOKUP_BYTES = 1536;

  /**
   * Only the JDK's own type is kept by a thread, which so pins neither an index nor our classes.
   */
  private static final ThreadLocal<byte[]> THREAD_BUFFER =
      ThreadLocal.withInitial(() -> new byte[LOOKUP_BYTES]);

  /** Any method may replace this array. */
  byte[] bytes;

  private ByteStream stream;
  private long end;
  private long start;
  private int sizeBytes;
  private long slideCount;

  /** It touches no page that starts at {@code end} or later. */
  ReadBuffer(byte[] bytes, ByteStream stream, long end) {
    this.bytes = bytes;
    this.stream = stream;
    this.end = end;
  }

  /** An array that each of this thread's lookups may overwrite. */
  static byte[] threadBuffer() {
    return THREAD_BUFFER.get();
  }

  /** It must be aimed before it is read. */
  static ReadBuffer forCursor(ByteStream anyStream) {
    return new ReadBuffer(new byte[CURSOR_BYTES + SLACK_BYTES], anyStream, 0);
  }

  /** Turns to another stream, or to another end. */
  @SuppressWarnings("ReferenceEquality")
  void aimAt(ByteStream newStream, long newEnd) {
    if (stream != newStream) {
      stream = newStream;
      sizeBytes = 0;
    }
    end = newEnd;
  }

  ByteStream stream() {
    return stream;
  }

  long end() {
    return end;
  }

  int sizeBytes() {
    return sizeBytes;
  }

  int capacity() {
    return bytes.length - SLACK_BYTES;
  }

  boolean has(long position) {
    return position >= start && position < start + sizeBytes;
  }

  long positionOf(int offset) {
    return start + offset;
  }

  /** Copies from a position on what a page has. That saves a pin where the owner has one. */
  void fillFrom(Page page, long pageStart, long position) {
    int inPage = (int) (position - pageStart);
    start = position;
    sizeBytes = Math.min(page.sizeBytes() - inPage, wantedBytes());
    page.read(inPage, bytes, 0, sizeBytes);
  }

  /** Copies so many bytes, or all up to the end, unless it has them. Returns where they are. */
  int fetch(long position, int count) {
    long offset = position - start;
    int needed = (int) Math.min(count, end - position);
    if (offset >= 0 && offset + needed <= sizeBytes) {
      return (int) offset;
    }
    slideTo(position, needed);
    return 0;
  }

  /** Keeps what it has from there on. Takes more than is needed, but from no further page. */
  private void slideTo(long position, int needed) {
    byte[] old = bytes;
    boolean isLongScan = ++slideCount >= SLIDES_OF_SHORT_SCAN;
    int wanted = Math.max(needed, isLongScan ? LONG_SCAN_BYTES : 0);
    if (wanted > capacity()) {
      bytes = new byte[wanted + Group.MAX_BYTES + SLACK_BYTES];
    }
    int kept = has(position) ? (int) (start + sizeBytes - position) : 0;
    System.arraycopy(old, sizeBytes - kept, bytes, 0, kept);
    start = position;
    sizeBytes = kept;
    int limit = isLongScan ? capacity() : wantedBytes();
    do {
      sizeBytes += stream.readWithinPage(start + sizeBytes, bytes, sizeBytes, limit - sizeBytes);
    } while (sizeBytes < needed);
  }

  private int wantedBytes() {
    return (int) Math.min(capacity(), end - start);
  }
}
