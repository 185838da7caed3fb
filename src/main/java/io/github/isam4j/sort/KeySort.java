package io.github.isam4j.sort;

import java.util.Arrays;

/**
 * Sorts keys by sorting words. Each word holds five bytes of a key, how many of them exist, and the
 * key's index; keys that tie are sorted again by their next five bytes. That saves the cache miss
 * that comparing two keys in place would cost.
 */
final class KeySort {
  private static final int DIGIT_BYTES = 5;
  private static final int LENGTH_BITS = 3;
  private static final int LENGTH_MASK = (1 << LENGTH_BITS) - 1;
  private static final int INDEX_BITS = Long.SIZE - DIGIT_BYTES * Byte.SIZE - LENGTH_BITS;
  private static final int INDEX_MASK = (1 << INDEX_BITS) - 1;

  /** No key's word, since a length has at most the value {@link #DIGIT_BYTES}. */
  private static final long SUPERSEDED = -1;

  static final int MAX_KEYS = 1 << INDEX_BITS;

  /**
   * Its word, as much again while that is moved, its place in a tie, and its index in the result.
   */
  static final int BYTES_PER_KEY = 2 * Long.BYTES + 2 * Integer.BYTES;

  /** From here on, counting the bytes is quicker than comparing the words. */
  private static final int MIN_RADIX_KEYS = 96;

  interface KeyReader {
    int keyLength(int index);

    /**
     * Eight bytes from a depth that is not past the key's end. Any that are past it may be
     * anything.
     */
    long keyWord(int index, int depth);
  }

  private final KeyReader keys;
  private final long[] words;
  private final long[] moved;

  private final int[] starts = new int[1 << Byte.SIZE];

  /** Where each run of words that agree so far starts and ends. */
  private int[] ties;

  private int tieBounds;

  private KeySort(KeyReader keys, int count) {
    this.keys = keys;
    this.words = new long[count];
    this.moved = new long[count];
    this.ties = new int[] {0, count};
    this.tieBounds = ties.length;
    Arrays.setAll(words, index -> index);
  }

  /**
   * Returns the indexes in the order of their keys, with only the highest of equal keys. All keys
   * must have their first {@code sharedBytes} in common.
   */
  static int[] sort(KeyReader keys, int count, int sharedBytes) {
    var sort = new KeySort(keys, count);
    for (int depth = sharedBytes; sort.tieBounds > 0; depth += DIGIT_BYTES) {
      sort.resolveTies(depth);
    }
    return sort.indexes();
  }

  private void resolveTies(int depth) {
    int[] open = ties;
    int bounds = tieBounds;
    ties = new int[16];
    tieBounds = 0;
    for (int tie = 0; tie < bounds; tie += 2) {
      readWords(open[tie], open[tie + 1], depth);
      if (open[tie + 1] - open[tie] < MIN_RADIX_KEYS) {
        Arrays.sort(words, open[tie], open[tie + 1]);
      } else {
        radixSort(open[tie], open[tie + 1]);
      }
      findTies(open[tie], open[tie + 1]);
    }
  }

  private void readWords(int from, int to, int depth) {
    for (int i = from; i < to; i++) {
      words[i] = wordOf((int) words[i] & INDEX_MASK, depth);
    }
  }

  /** The indexes ascend already, and bytes that all words share need no pass. */
  private void radixSort(int from, int to) {
    long differing = 0;
    for (int i = from; i < to; i++) {
      differing |= words[i] ^ words[from];
    }
    boolean inPlace = true;
    for (int shift = INDEX_BITS;
        shift < Long.SIZE;
        shift += shift == INDEX_BITS ? LENGTH_BITS : Byte.SIZE) {
      int mask = shift == INDEX_BITS ? LENGTH_MASK : 0xFF;
      if ((differing >>> shift & mask) != 0) {
        distribute(inPlace ? words : moved, inPlace ? moved : words, from, to, shift, mask);
        inPlace = !inPlace;
      }
    }
    if (!inPlace) {
      System.arraycopy(moved, from, words, from, to - from);
    }
  }

  private void distribute(long[] source, long[] target, int from, int to, int shift, int mask) {
    Arrays.fill(starts, 0);
    for (int i = from; i < to; i++) {
      starts[(int) ((source[i] ^ Long.MIN_VALUE) >>> shift) & mask]++;
    }
    for (int value = 0, start = from; value <= mask; value++) {
      int count = starts[value];
      starts[value] = start;
      start += count;
    }
    for (int i = from; i < to; i++) {
      target[starts[(int) ((source[i] ^ Long.MIN_VALUE) >>> shift) & mask]++] = source[i];
    }
  }

  private void findTies(int start, int end) {
    for (int from = start, to; from < end; from = to) {
      long digit = words[from] >>> INDEX_BITS;
      to = from + 1;
      while (to < end && words[to] >>> INDEX_BITS == digit) {
        to++;
      }
      if (to - from == 1) {
        continue;
      }
      if ((digit & LENGTH_MASK) < DIGIT_BYTES) {
        Arrays.fill(words, from, to - 1, SUPERSEDED);
        continue;
      }
      if (tieBounds == ties.length) {
        ties = Arrays.copyOf(ties, 2 * tieBounds);
      }
      ties[tieBounds++] = from;
      ties[tieBounds++] = to;
    }
  }

  private long wordOf(int index, int depth) {
    int length = Math.min(DIGIT_BYTES, keys.keyLength(index) - depth);
    long digit = keys.keyWord(index, depth) & ~(-1L >>> (length * Byte.SIZE));
    long unsigned = digit | (long) length << INDEX_BITS | index;
    return unsigned ^ Long.MIN_VALUE;
  }

  private int[] indexes() {
    int[] indexes = new int[words.length];
    int count = 0;
    for (long word : words) {
      if (word != SUPERSEDED) {
        indexes[count++] = (int) word & INDEX_MASK;
      }
    }
    return count == indexes.length ? indexes : Arrays.copyOf(indexes, count);
  }
}
