package io.github.isam4j.entry;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Copies between arrays. Most keys and many values are a word or two, and moving those as words
 * saves the call that {@code System.arraycopy} makes, which would be most of the cost of a scan.
 */
public final class ShortCopy {
  static final int MAX_BYTES = 2 * Long.BYTES;

  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());

  private ShortCopy() {}

  public static void copy(byte[] source, int from, byte[] target, int to, int length) {
    if (length == Long.BYTES) {
      WORD.set(target, to, (long) WORD.get(source, from));
    } else if (length > Long.BYTES && length <= MAX_BYTES) {
      copyWords(source, from, target, to, length - Long.BYTES);
    } else {
      System.arraycopy(source, from, target, to, length);
    }
  }

  /** May overwrite {@link #MAX_BYTES} of the target, however few are asked for. */
  static void copyAtLeast(byte[] source, int from, byte[] target, int to, int length) {
    if (length <= Long.BYTES && from + Long.BYTES <= source.length) {
      WORD.set(target, to, (long) WORD.get(source, from));
    } else if (length <= MAX_BYTES && from + MAX_BYTES <= source.length) {
      copyWords(source, from, target, to, Long.BYTES);
    } else {
      System.arraycopy(source, from, target, to, length);
    }
  }

  /** May overwrite twice {@link #MAX_BYTES}, which saves a branch on the length of each key. */
  static void copyFront(byte[] source, int from, byte[] target, int length) {
    if (length <= 2 * MAX_BYTES
        && source.length - from >= 2 * MAX_BYTES
        && target.length >= 2 * MAX_BYTES) {
      copyWords(source, from, target, 0, Long.BYTES);
      copyWords(source, from + MAX_BYTES, target, MAX_BYTES, Long.BYTES);
    } else {
      System.arraycopy(source, from, target, 0, length);
    }
  }

  private static void copyWords(byte[] source, int from, byte[] target, int to, int second) {
    WORD.set(target, to, (long) WORD.get(source, from));
    WORD.set(target, to + second, (long) WORD.get(source, from + second));
  }
}
