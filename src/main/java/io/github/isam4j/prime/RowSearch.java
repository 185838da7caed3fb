package io.github.isam4j.prime;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.storage.Page;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Looks a key up in a cluster of {@link Rows}, in its pinned page. The rows around a guess are
 * fetched together with the header, so it mostly waits for memory once.
 */
final class RowSearch {
  /** How far from its guessed place a row usually is, to either side. */
  private static final int REACH_BYTES = 256;

  private RowSearch() {}

  /**
   * The cluster starts at {@code start} in the page, and the key is guessed to be at {@code guess}.
   */
  static void prefetch(Page page, int start, int guess) {
    page.prefetch(start, 1);
    page.prefetch(guess - REACH_BYTES, 2 * REACH_BYTES + 1);
  }

  /** The result has no key, and is good until this thread's next lookup. */
  static @Nullable Entry find(
      ByteStream stream, long pageStart, Page page, int start, int guess, byte[] key) {
    long header = readHeader(stream, pageStart, page, start);
    int prefixBytes = Rows.prefixBytes(header);
    int headBytes = Rows.headBytes(header);
    if (key.length != prefixBytes + Rows.suffixBytes(header)) {
      return null;
    }
    long head = keyWord(key, prefixBytes, headBytes);
    int row = start + Rows.offsetOf(header, floor(page, start, header, guess, head));
    if (storedWord(page, row, headBytes) != head || comparePrefix(key, page, start, header) != 0) {
      return null;
    }
    byte[] rest = ReadBuffer.threadBuffer();
    int restBytes = Rows.rowBytes(header) - headBytes;
    if (row + headBytes + restBytes <= page.sizeBytes()) {
      page.read(row + headBytes, rest, 0, restBytes);
    } else {
      stream.read(pageStart + row + headBytes, rest, 0, restBytes);
    }
    int tailBytes = Rows.suffixBytes(header) - headBytes;
    if (tailBytes > 0
        && !Arrays.equals(rest, 0, tailBytes, key, key.length - tailBytes, key.length)) {
      return null;
    }
    var entry = new Entry();
    entry.setValue(rest, tailBytes, Rows.valueBytes(header));
    return entry;
  }

  /** Returns a row such that all before it are below the key, and all after it above. */
  static int nearestRow(
      ByteStream stream, long pageStart, Page page, int start, int guess, byte[] key) {
    long header = readHeader(stream, pageStart, page, start);
    int order = comparePrefix(key, page, start, header);
    long head = keyWord(key, Rows.prefixBytes(header), Rows.headBytes(header));
    return order == 0
        ? floor(page, start, header, guess, head)
        : order < 0 ? 0 : Rows.count(header) - 1;
  }

  private static long readHeader(ByteStream stream, long pageStart, Page page, int start) {
    int roomBytes = page.sizeBytes() - start;
    long header = roomBytes < Rows.HEADER_BYTES ? 0 : page.longAt(start);
    if (!Rows.isHeader(header, Long.MAX_VALUE) || Rows.headsEnd(header) > roomBytes) {
      throw Rows.malformed(stream, pageStart + start);
    }
    return header;
  }

  /**
   * The last row whose head is not above the given one, or the first. It halves the rows around the
   * guess, and reaches further for as long as the answer is at their edge.
   */
  private static int floor(Page page, int start, long header, int guess, long head) {
    int first = start + Rows.offsetOf(header, 0);
    int rowBytes = Rows.rowBytes(header);
    int headBytes = Rows.headBytes(header);
    int last = Rows.count(header) - 1;
    for (int reach = REACH_BYTES; ; reach *= 3) {
      int low = Math.min(last, Math.max(0, guess - reach - first + rowBytes - 1) / rowBytes);
      int high = Math.min(last, Math.max(low, (guess + reach - first) / rowBytes));
      int row = low;
      // No branch here depends on the data, as each would be mispredicted half the time.
      for (int count = high - low + 1; count > 1; count -= count >>> 1) {
        long stored = storedWord(page, first + (row + (count >>> 1)) * rowBytes, headBytes);
        row += count >>> 1 & ~maskIfBelow(head, stored);
      }
      long stored = storedWord(page, first + row * rowBytes, headBytes);
      if (stored == head
          || (maskIfBelow(head, stored) != 0 ? low == 0 : row < high || high == last)) {
        return row;
      }
    }
  }

  /** All ones if the first word is below the second, unsigned: the borrow of their difference. */
  private static int maskIfBelow(long a, long b) {
    return (int) (((~a & b) | (~(a ^ b) & (a - b))) >> 63);
  }

  /** Compares the key, padded with zeros, to the rows' prefix. */
  private static int comparePrefix(byte[] key, Page page, int start, long header) {
    int order = 0;
    for (int done = 0; order == 0 && done < Rows.prefixBytes(header); done += Long.BYTES) {
      int count = Math.min(Long.BYTES, Rows.prefixBytes(header) - done);
      long stored = storedWord(page, start + Rows.HEADER_BYTES + done, count);
      order = Long.compareUnsigned(keyWord(key, done, count), stored);
    }
    return order;
  }

  /** Up to 8 bytes as a number. The word is read back from their end, so it stays in the page. */
  private static long storedWord(Page page, int position, int count) {
    return page.longAt(position + count - Long.BYTES) & -1L >>> (Long.SIZE - Byte.SIZE * count);
  }

  private static long keyWord(byte[] key, int from, int count) {
    return Keys.head(key, from, key.length) >>> (Long.SIZE - Byte.SIZE * count);
  }
}
