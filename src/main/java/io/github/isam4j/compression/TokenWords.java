package io.github.isam4j.compression;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Tokens and codes as little-endian words. A token is two words: its bytes, filled up with zeros,
 * and its length in the last byte. So one cache line has all that a decoder needs of it.
 */
final class TokenWords {
  static final int MAX_TOKEN_BYTES = 15;

  /** Whole words are read and written, so an array has so much room after its content. */
  static final int SLACK_BYTES = 4 * Long.BYTES;

  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int LENGTH_SHIFT = Long.SIZE - Byte.SIZE;

  /** For each length, the bits of the first and of the second word that a token has. */
  private static final long[] MASKS = new long[2 * (MAX_TOKEN_BYTES + 1)];

  static {
    for (int length = 0; length <= MAX_TOKEN_BYTES; length++) {
      long part = (1L << (Byte.SIZE * (length % Long.BYTES))) - 1;
      MASKS[2 * length] = length < Long.BYTES ? part : -1;
      MASKS[2 * length + 1] = length < Long.BYTES ? 0 : part;
    }
  }

  private TokenWords() {}

  static long get(byte[] bytes, int at) {
    return (long) WORD.get(bytes, at);
  }

  static void set(byte[] bytes, int at, long word) {
    WORD.set(bytes, at, word);
  }

  /** Writes both words of a token, and returns where its own bytes end. */
  static int put(byte[] bytes, int at, long first, long second) {
    set(bytes, at, first);
    set(bytes, at + Long.BYTES, second);
    return at + lengthOf(second);
  }

  /** The first word of the token that has so many bytes of a text, from the text's first word. */
  static long first(long word, int length) {
    return word & MASKS[2 * length];
  }

  /** As above, for the second word. */
  static long second(long word, int length) {
    return (word & MASKS[2 * length + 1]) | (long) length << LENGTH_SHIFT;
  }

  static int lengthOf(long secondWord) {
    return (int) (secondWord >>> LENGTH_SHIFT);
  }
}
