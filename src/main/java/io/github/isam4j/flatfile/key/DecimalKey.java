package io.github.isam4j.flatfile.key;

import org.jspecify.annotations.Nullable;

/**
 * The key of a decimal number: bytes that sort as the numbers do, none of them zero. The layout is
 * in docs/format-indexed-files.md.
 */
public final class DecimalKey {
  /** Every key's first byte lies strictly between these. */
  static final byte BELOW_ALL = 0x01;

  public static final byte ABOVE_ALL = (byte) 0xF0;

  private static final int ZERO = 0x80;
  private static final int INFINITY = 0xE8;
  private static final int EXPONENT_BIAS = 12_500;
  private static final int EXPONENT_RADIX = 250;

  private DecimalKey() {}

  static byte[] zero() {
    return new byte[] {(byte) ZERO};
  }

  static byte[] infinity(boolean negative) {
    return new byte[] {(byte) (negative ? -INFINITY : INFINITY)};
  }

  /** Encodes ±0.digits × 10^exponent, or returns null if the exponent is out of range. */
  static byte @Nullable [] encode(boolean negative, CharSequence digits, int exponent) {
    int from = 0;
    int to = digits.length();
    while (from < to && digits.charAt(from) == '0') {
      from++;
    }
    while (from < to && digits.charAt(to - 1) == '0') {
      to--;
    }
    int biased = exponent - from + EXPONENT_BIAS;
    if (from == to) {
      return zero();
    } else if (biased < 0 || biased >= 2 * EXPONENT_BIAS) {
      return null;
    }
    int length = 2 + (to - from + 1) / 2;
    byte[] key = new byte[negative ? length + 1 : length];
    key[0] = (byte) (ZERO + 1 + biased / EXPONENT_RADIX);
    key[1] = (byte) (2 + biased % EXPONENT_RADIX);
    for (int i = from, at = 2; i < to; i += 2) {
      int low = i + 1 < to ? digits.charAt(i + 1) - '0' : 0;
      key[at++] = (byte) (2 + 10 * (digits.charAt(i) - '0') + low);
    }
    if (negative) {
      for (int i = 0; i < length; i++) {
        key[i] = (byte) -key[i];
      }
      key[length] = (byte) 0xFF; // So that -1 sorts after -1.01, of which it would be a prefix.
    }
    return key;
  }
}
