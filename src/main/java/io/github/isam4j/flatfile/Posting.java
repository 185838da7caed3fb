package io.github.isam4j.flatfile;

import io.github.isam4j.Range;
import io.github.isam4j.flatfile.key.KeyRange;
import java.util.Arrays;

/**
 * An entry's key in the stored index: the column index's id, a cell's key, and its record's
 * position. The value is empty. The layout is in docs/format-indexed-files.md.
 */
final class Posting {
  /** A longer key is stored cut to this length, and compared in full by reading its record. */
  static final int MAX_KEY_BYTES = 1024;

  static final int MAX_ID = 0xFFFF;
  static final byte[] VALUE = {};

  private static final int KEY = Short.BYTES;

  private Posting() {}

  static byte[] encode(int id, byte[] key, long position) {
    int positionBytes = (Long.SIZE - Long.numberOfLeadingZeros(position) + 7) / Byte.SIZE;
    byte[] posting = begin(id, key, 2 + positionBytes);
    posting[posting.length - positionBytes - 1] = (byte) positionBytes;
    for (int i = 0; i < positionBytes; i++) {
      posting[posting.length - 1 - i] = (byte) (position >>> (Byte.SIZE * i));
    }
    return posting;
  }

  private static byte[] begin(int id, byte[] key, int roomBytes) {
    int keyBytes = Math.min(key.length, MAX_KEY_BYTES);
    byte[] posting = new byte[KEY + keyBytes + roomBytes];
    posting[0] = (byte) (id >>> Byte.SIZE);
    posting[1] = (byte) id;
    System.arraycopy(key, 0, posting, KEY, keyBytes);
    return posting;
  }

  /** Every posting whose key is in a range that is not empty, or may be since it {@link #isCut}. */
  static Range<byte[]> covering(int id, KeyRange keys) {
    boolean highIsCut = keys.high.length > MAX_KEY_BYTES;
    byte[] high = begin(id, keys.high, highIsCut ? 1 : 0);
    if (highIsCut) {
      high[high.length - 1] = 1;
    }
    return Range.closedOpen(begin(id, keys.low, 0), high);
  }

  /** The key as it is stored. */
  static byte[] key(byte[] posting) {
    return Arrays.copyOfRange(posting, KEY, keyEnd(posting));
  }

  static boolean isCut(byte[] posting) {
    return posting.length > MAX_KEY_BYTES && keyEnd(posting) == KEY + MAX_KEY_BYTES;
  }

  static boolean hasKey(byte[] posting, byte[] key) {
    return Arrays.equals(
        posting, KEY, keyEnd(posting), key, 0, Math.min(key.length, MAX_KEY_BYTES));
  }

  static long position(byte[] posting) {
    long position = 0;
    for (int i = keyEnd(posting) + 2; i < posting.length; i++) {
      position = position << Byte.SIZE | (posting[i] & 0xFF);
    }
    return position;
  }

  private static int keyEnd(byte[] posting) {
    int end = KEY;
    while (posting[end] != 0) {
      end++;
    }
    return end;
  }
}
