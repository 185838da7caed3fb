package io.github.isam4j.prime;

import io.github.isam4j.entry.Keys;

/**
 * An upper level in memory, laid out for searching. The keys of a cluster lose their common prefix,
 * and the next bytes of each stand in one array of words, so that a search seldom looks at a key.
 */
final class Level {
  /**
   * A key alone counts so many heads rather than halving them, as their cache lines then load side
   * by side. In a batch, the other keys fill the waits.
   */
  private static final int COUNTED_HEADS = 64;

  private static final int HEADS_PER_LINE = 8;

  private final Boundaries boundaries;
  private final int clusterSize;

  /** Shifted right by one, so that the sign of a difference orders two of them. */
  private final long[] heads;

  private final char[] prefixLengths;

  Level(Boundaries boundaries, int clusterSize) {
    this.boundaries = boundaries;
    this.clusterSize = Math.max(1, Math.min(clusterSize, boundaries.count()));
    this.heads = new long[boundaries.count()];
    this.prefixLengths = new char[(int) Shape.ceilDiv(heads.length, this.clusterSize)];
    for (int cluster = 0; cluster < prefixLengths.length; cluster++) {
      int first = cluster * this.clusterSize;
      int end = Math.min(heads.length, first + this.clusterSize);
      int prefixLength =
          isFenced(first, end)
              ? boundaries.commonPrefix(first, end)
              : boundaries.commonPrefix(Math.min(first + 1, end - 1), end - 1);
      prefixLengths[cluster] = (char) prefixLength;
      for (int index = first + 1; index < end; index++) {
        heads[index] = boundaries.head(index, prefixLength) >>> 1;
      }
    }
  }

  int keyCount() {
    return heads.length;
  }

  /**
   * Whether the cluster lies between two real boundary keys. Then every key that is sent to it has
   * their common prefix, and nobody needs to check.
   */
  private boolean isFenced(int first, int end) {
    return first > 0 && end < heads.length;
  }

  /**
   * Returns the index of the last boundary key that is not above the key, given the cluster that
   * the level above has chosen. That index names a cluster of the level below.
   */
  int floor(int cluster, byte[] key, boolean alone) {
    int first = cluster * clusterSize;
    int end = Math.min(heads.length, first + clusterSize);
    int prefixLength = prefixLengths[cluster];
    if (prefixLength > 0 && !isFenced(first, end)) {
      int order = boundaries.compare(key, end - 1, prefixLength);
      if (order != 0) {
        return order < 0 ? first : end - 1;
      }
    }
    long head = Keys.head(key, prefixLength, key.length) >>> 1;
    int floor = floorOfHead(first, end, head, alone);
    return heads[floor] == head ? floorAmongTies(first, floor, key) : floor;
  }

  /** Guesses how far the key is from a boundary key to the next, as a share from 0 to 1. */
  float shareOf(int floor, byte[] key, KeyInterpolator interpolator) {
    int cluster = floor / clusterSize;
    int first = cluster * clusterSize;
    int prefixLength = prefixLengths[cluster];
    long high = floor + 1 == heads.length ? -1 : headOf(floor + 1, first, prefixLength);
    return interpolator.shareOf(
        headOf(floor, first, prefixLength), Keys.head(key, prefixLength, key.length), high);
  }

  /** The array has no head for the keys at either end of a cluster. */
  private long headOf(int index, int first, int prefixLength) {
    return index == first || index == first + clusterSize
        ? boundaries.head(index, prefixLength)
        : heads[index] << 1;
  }

  /** Has no branch that depends on the data, as each would be mispredicted half the time. */
  private int floorOfHead(int first, int end, long head, boolean alone) {
    int low = first;
    int count = end - first;
    for (; count > (alone ? COUNTED_HEADS : 1); count -= count >>> 1) {
      int half = count >>> 1;
      low += half & ~(int) ((head - heads[low + half]) >> 63);
    }
    if (!alone) {
      return low;
    }
    int line = low + HEADS_PER_LINE * countNotAbove(low, low + count, HEADS_PER_LINE, head);
    return line + countNotAbove(line, Math.min(low + count, line + HEADS_PER_LINE), 1, head);
  }

  /** Counts the heads at each step after the first. */
  private int countNotAbove(int first, int end, int step, long head) {
    long count = 0;
    for (int index = first + step; index < end; index += step) {
      count += ~(head - heads[index]) >>> 63;
    }
    return (int) count;
  }

  private int floorAmongTies(int first, int lastTie, byte[] key) {
    int low = Math.max(first, floorOfHead(first, lastTie + 1, heads[lastTie] - 1, false));
    int high = lastTie;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (boundaries.compare(key, middle, Integer.MAX_VALUE) >= 0) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }
}
