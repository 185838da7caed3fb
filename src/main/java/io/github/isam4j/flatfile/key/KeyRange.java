package io.github.isam4j.flatfile.key;

import java.util.Arrays;

/** The keys of a column from one, inclusive, up to another, exclusive. */
public final class KeyRange {
  /** No key begins with 0xFF. */
  public static final KeyRange ALL = new KeyRange(new byte[0], new byte[] {(byte) 0xFF});

  /** Every number or date, and so neither an empty cell nor an invalid one. */
  public static final KeyRange DECIMALS =
      new KeyRange(new byte[] {DecimalKey.BELOW_ALL}, new byte[] {DecimalKey.ABOVE_ALL});

  public final byte[] low;
  public final byte[] high;

  public KeyRange(byte[] low, byte[] high) {
    this.low = low;
    this.high = high;
  }

  /** No key has a zero byte, so none lies between a key and itself with a 1 added. */
  public static KeyRange only(byte[] key) {
    return new KeyRange(key, extend(key, 1));
  }

  /** UTF-8 has no byte 0xFF. */
  public static KeyRange prefix(byte[] text) {
    return new KeyRange(text, extend(text, 0xFF));
  }

  private static byte[] extend(byte[] key, int last) {
    byte[] longer = Arrays.copyOf(key, key.length + 1);
    longer[key.length] = (byte) last;
    return longer;
  }

  public boolean isEmpty() {
    return Arrays.compareUnsigned(low, high) >= 0;
  }

  public boolean contains(byte[] key) {
    return Arrays.compareUnsigned(low, key) <= 0 && Arrays.compareUnsigned(key, high) < 0;
  }
}
