package io.github.isam4j.prime;

import io.github.isam4j.entry.Keys;

/**
 * One cluster of an upper level, laid out for searching. Its keys lose their common prefix, and the
 * next bytes of each stand in one array of words, so that a search seldom looks at a key.
 * Immutable.
 */
sealed class BoundaryCluster permits ClusterTable {
  /**
   * A key alone counts so many heads rather than halving them, as their cache lines then load side
   * by side. In a batch, the other keys fill the waits.
   */
  private static final int COUNTED_HEADS = 64;

  private static final int HEADS_PER_LINE = 8;

  /**
   * The cluster's keys, from {@link #first} on, and after them the key that ends it, if one does.
   */
  final Boundaries keys;

  final int first;
  final int count;
  final int prefixLength;

  /**
   * Whether the cluster lies between two real boundary keys. Then every key that is sent to it has
   * their common prefix, and nobody needs to check.
   */
  private final boolean fenced;

  /** Shifted right by one, so that the sign of a difference orders two of them. */
  private final long[] heads;

  // The heads of the first key and of the one that ends the cluster, which no search compares.
  private final long lowestHead;
  private final long highestHead;

  BoundaryCluster(Boundaries keys, int first, int count) {
    int end = first + count;
    this.keys = keys;
    this.first = first;
    this.count = count;
    this.fenced = end < keys.count() && keys.byteFromEnd(first, 1) >= 0;
    this.prefixLength =
        fenced
            ? keys.commonPrefix(first, end)
            : keys.commonPrefix(Math.min(first + 1, end - 1), end - 1);
    this.heads = new long[count];
    for (int slot = 1; slot < count; slot++) {
      heads[slot] = keys.head(first + slot, prefixLength) >>> 1;
    }
    this.lowestHead = keys.head(first, prefixLength);
    this.highestHead = end < keys.count() ? keys.head(end, prefixLength) : -1;
  }

  /** Returns the slot, from 0, of the last boundary key that is not above the key. */
  final int floor(byte[] key, boolean alone) {
    if (prefixLength > 0 && !fenced) {
      int order = keys.compare(key, first + count - 1, prefixLength);
      if (order != 0) {
        return order < 0 ? 0 : count - 1;
      }
    }
    long head = Keys.head(key, prefixLength, key.length) >>> 1;
    int floor = floorOfHead(count, head, alone);
    if (heads[floor] != head) {
      return floor;
    }
    int belowTies = floorOfHead(floor + 1, head - 1, false);
    return keys.floor(key, first + belowTies, first + floor) - first;
  }

  /** Loads the heads at which a search by halving starts. */
  final long prefetchHeads() {
    return heads[count >>> 2] + heads[count >>> 1] + heads[count - 1 - (count >>> 2)];
  }

  /** Guesses how far the key is from a boundary key to the next, as a share from 0 to 1. */
  final float shareOf(int slot, byte[] key, KeyInterpolator interpolator) {
    return interpolator.shareOf(
        slot == 0 ? lowestHead : heads[slot] << 1,
        Keys.head(key, prefixLength, key.length),
        slot + 1 == count ? highestHead : heads[slot + 1] << 1);
  }

  /** Has no branch that depends on the data, as each would be mispredicted half the time. */
  private int floorOfHead(int end, long head, boolean alone) {
    int low = 0;
    int left = end;
    for (; left > (alone ? COUNTED_HEADS : 1); left -= left >>> 1) {
      int half = left >>> 1;
      low += half & ~(int) ((head - heads[low + half]) >> 63);
    }
    if (!alone) {
      return low;
    }
    int line = low + HEADS_PER_LINE * countNotAbove(low, low + left, HEADS_PER_LINE, head);
    return line + countNotAbove(line, Math.min(low + left, line + HEADS_PER_LINE), 1, head);
  }

  /** Counts the heads at each step after the first. */
  private int countNotAbove(int from, int end, int step, long head) {
    long notAbove = 0;
    for (int slot = from + step; slot < end; slot += step) {
      notAbove += ~(head - heads[slot]) >>> 63;
    }
    return (int) notAbove;
  }
}
