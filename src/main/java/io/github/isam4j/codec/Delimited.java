package io.github.isam4j.codec;

/**
 * Marks the end of a byte string so that more may follow it without changing its order. 0x00 is
 * written as 0x01 0x01, 0x01 as 0x01 0x02, and a single 0x00 ends the string.
 */
public final class Delimited {
  public static final byte END = 0;
  private static final byte ESCAPE = 1;

  private Delimited() {}

  public static byte[] encode(byte[] bytes) {
    int length = bytes.length + 1;
    for (byte b : bytes) {
      length += needsEscape(b) ? 1 : 0;
    }
    byte[] out = new byte[length]; // The last byte stays END.
    int at = 0;
    for (byte b : bytes) {
      if (needsEscape(b)) {
        out[at++] = ESCAPE;
        out[at++] = (byte) (b + 1);
      } else {
        out[at++] = b;
      }
    }
    return out;
  }

  /** Returns the position after the first {@code mark} at or past {@code from}. */
  public static int end(byte[] bytes, int from, byte mark) {
    for (int at = from; at < bytes.length; at++) {
      if (bytes[at] == mark) {
        return at + 1;
      }
    }
    throw new IllegalArgumentException("expected the end mark of a part, found none");
  }

  /** Decodes a range whose last byte is the end mark. */
  public static byte[] decode(byte[] bytes, int from, int to) {
    int last = to - 1;
    int length = last - from;
    for (int at = from; at < last; at++) {
      if (bytes[at] == ESCAPE) {
        length--;
        at++;
        if (at == last || !needsEscape((byte) (bytes[at] - 1))) {
          throw new IllegalArgumentException("expected 0x01 or 0x02 after an escape byte");
        }
      }
    }
    byte[] out = new byte[length];
    int at = from;
    for (int i = 0; i < length; i++) {
      byte b = bytes[at++];
      out[i] = b == ESCAPE ? (byte) (bytes[at++] - 1) : b;
    }
    return out;
  }

  private static boolean needsEscape(byte b) {
    return b == END || b == ESCAPE;
  }
}
