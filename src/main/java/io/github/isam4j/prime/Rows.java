package io.github.isam4j.prime;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.storage.PageLayout;

/**
 * The layout of a cluster whose entries all have one width. It needs no lengths, and a lookup
 * computes where each entry is. Any other cluster is made of {@link Group}s.
 *
 * <pre>
 * cluster = header prefix row... padding
 * header  = 0xF2 prefixBytes:int8 suffixBytes:int8 valueBytes:int8 count:int32
 * row     = suffix value
 * </pre>
 *
 * <p>A row's <em>head</em> is the first 8 bytes of its suffix, or all if it has fewer. Heads
 * strictly ascend, and all lie in the cluster's first page. The header is passed around as one
 * word.
 */
final class Rows {
  /** No group starts with this byte. */
  static final byte MARK = (byte) 0xF2;

  static final int HEADER_BYTES = Long.BYTES;

  /** The most that a key and its value have together. */
  static final int MAX_ENTRY_BYTES = 255;

  private Rows() {}

  static long header(int prefixBytes, int suffixBytes, int valueBytes, int count) {
    int widths = MARK << 24 | prefixBytes << 16 | suffixBytes << 8 | valueBytes;
    return (long) widths << 32 | count;
  }

  /** Whether this can be a header, with so much room for its rows. */
  static boolean isHeader(long header, long roomBytes) {
    return (byte) (header >>> 56) == MARK
        && suffixBytes(header) > 0
        && count(header) > 0
        && count(header) <= PageLayout.MAX_PAGE_BYTES
        && sizeBytes(header) <= roomBytes;
  }

  static CorruptIndexException malformed(ByteStream stream, long position) {
    return stream.corrupt(position, "expected rows of entries, found lengths that cannot be");
  }

  static int prefixBytes(long header) {
    return (int) (header >>> 48) & 0xFF;
  }

  static int suffixBytes(long header) {
    return (int) (header >>> 40) & 0xFF;
  }

  static int valueBytes(long header) {
    return (int) (header >>> 32) & 0xFF;
  }

  static int count(long header) {
    return (int) header;
  }

  static int headBytes(long header) {
    return Math.min(Long.BYTES, suffixBytes(header));
  }

  static int rowBytes(long header) {
    return suffixBytes(header) + valueBytes(header);
  }

  /** How far from the cluster's start a row starts. */
  static int offsetOf(long header, int row) {
    return HEADER_BYTES + prefixBytes(header) + row * rowBytes(header);
  }

  static int sizeBytes(long header) {
    return offsetOf(header, count(header));
  }

  /** How far from the cluster's start the last head ends. */
  static int headsEnd(long header) {
    return offsetOf(header, count(header) - 1) + headBytes(header);
  }
}
