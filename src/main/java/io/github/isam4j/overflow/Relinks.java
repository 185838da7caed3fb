package io.github.isam4j.overflow;

import java.util.Arrays;

/**
 * Corrections to the chain pointers of records that were written while their segment was being
 * replaced. Those pointers follow the old segment's clusters, and correcting them in the log would
 * mean writing each record a second time. One thread at a time adds them, in the order of the log,
 * and any number read.
 */
final class Relinks {
  /** A record's position, and then the record that comes before it in its new chain; and so on. */
  private volatile long[] pairs = {};

  /** Written last and read first, so that the array has at least so many pairs. */
  private volatile int count;

  int count() {
    return count;
  }

  long position(int index) {
    return pairs[2 * index];
  }

  long previous(int index) {
    return pairs[2 * index + 1];
  }

  void add(long position, long previous) {
    int index = count;
    if (2 * index == pairs.length) {
      pairs = Arrays.copyOf(pairs, 2 * (index + index / 2 + 8));
    }
    pairs[2 * index] = position;
    pairs[2 * index + 1] = previous;
    count = index + 1;
  }

  /** The record that comes before this one in its chain. */
  long previousOf(OverflowRecord record) {
    long position = record.position();
    int known = count;
    if (known == 0 || position > position(known - 1)) {
      return record.previous();
    }
    int low = 0;
    for (int left = known; left > 1; left -= left / 2) {
      low = position(low + left / 2) <= position ? low + left / 2 : low;
    }
    return position(low) == position ? previous(low) : record.previous();
  }

  long heapBytes() {
    return (long) pairs.length * Long.BYTES;
  }
}
