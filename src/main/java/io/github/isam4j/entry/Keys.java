package io.github.isam4j.entry;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Keys as strings of unsigned bytes. A key is an array's first {@code length} bytes. */
public final class Keys {
  /** The longest key of any index: half of the largest page. */
  public static final int MAX_BYTES = 32_768;

  public static final byte[] EMPTY = {};

  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private Keys() {}

  public static int compare(byte[] a, int aLength, byte[] b, int bLength) {
    // The heads decide most comparisons, and save a call.
    int order = Long.compareUnsigned(head(a, 0, aLength), head(b, 0, bLength));
    return order != 0 ? order : Arrays.compareUnsigned(a, 0, aLength, b, 0, bLength);
  }

  public static int commonPrefix(byte[] a, int aLength, byte[] b, int bLength) {
    return commonPrefix(a, 0, aLength, b, bLength);
  }

  /** As above, for a first key that starts at an offset. Keys are short, so it saves a call. */
  public static int commonPrefix(byte[] a, int aFrom, int aLength, byte[] b, int bLength) {
    int comparable = Math.min(aLength, bLength);
    for (int done = 0; done < comparable; done += Long.BYTES) {
      long differing = head(a, aFrom + done, aFrom + comparable) ^ head(b, done, comparable);
      if (differing != 0) {
        return done + Long.numberOfLeadingZeros(differing) / Byte.SIZE;
      }
    }
    return comparable;
  }

  /**
   * Returns the first 8 bytes of a range as one word, padded with zeros. Where two heads differ,
   * they are in the unsigned order of their keys; equal heads decide nothing.
   */
  public static long head(byte[] bytes, int from, int to) {
    int length = to - from;
    if (length >= Long.BYTES) {
      return (long) WORD.get(bytes, from);
    } else if (length <= 0) {
      return 0;
    } else if (to >= Long.BYTES) {
      return (long) WORD.get(bytes, to - Long.BYTES) << ((Long.BYTES - length) * Byte.SIZE);
    } else if (from + Long.BYTES <= bytes.length) {
      return (long) WORD.get(bytes, from) & ~(-1L >>> (length * Byte.SIZE));
    }
    long head = 0;
    for (int i = from; i < to; i++) {
      head = head << Byte.SIZE | (bytes[i] & 0xFF);
    }
    return head << ((Long.BYTES - length) * Byte.SIZE);
  }

  /** Eight bytes as one word, which orders them. */
  public static long word(byte[] bytes, int from) {
    return (long) WORD.get(bytes, from);
  }

  public static long hash(byte[] key) {
    return hash(key, key.length);
  }

  /** Spreads a key over a word. The stored filters are made with it, so it must never change. */
  public static long hash(byte[] key, int length) {
    long hash = length;
    for (int from = 0; from < length; from += Long.BYTES) {
      hash = (hash ^ head(key, from, length)) * GOLDEN_RATIO;
      hash ^= hash >>> 32;
    }
    hash *= GOLDEN_RATIO;
    return hash ^ hash >>> 32;
  }

  /** Whether a key is below the high end of a range. A null end is past all keys. */
  public static boolean isBelow(byte[] key, byte @Nullable [] high) {
    return high == null || Arrays.compareUnsigned(key, high) < 0;
  }

  /** The lower of two high ends. */
  public static byte @Nullable [] lowerEnd(byte @Nullable [] a, byte @Nullable [] b) {
    return a != null && isBelow(a, b) ? a : b;
  }

  public static byte[] max(byte[] a, byte[] b) {
    return Arrays.compareUnsigned(a, b) >= 0 ? a : b;
  }

  public static byte[] concat(byte[] first, byte[] second) {
    byte[] both = new byte[first.length + second.length];
    System.arraycopy(first, 0, both, 0, first.length);
    ShortCopy.copy(second, 0, both, first.length, second.length);
    return both;
  }

  /** Returns the lowest key above all that begin with a prefix, or null if there is none. */
  public static byte @Nullable [] afterPrefix(byte[] prefix) {
    for (int i = prefix.length - 1; i >= 0; i--) {
      if (prefix[i] != (byte) 0xFF) {
        byte[] after = Arrays.copyOf(prefix, i + 1);
        after[i]++;
        return after;
      }
    }
    return null;
  }

  /** Returns the lowest key above this one. */
  public static byte[] successor(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }
}
