package io.github.isam4j.overflow;

import java.util.Arrays;

/**
 * Corrections to the chain pointers of records that were written while their segment was being
 * replaced. Those point along the old segment's clusters, and copying them would cost as much again
 * as writing them did. Filled before any reader comes, in the order of the log.
 */
final class Relinks {
  /** A record's position, and then the record that comes before it in its new chain; and so on. */
  private long[] pairs = {};

  private int count;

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
    if (2 * count == pairs.length) {
      pairs = Arrays.copyOf(pairs, 2 * (count + count / 2 + 8));
    }
    pairs[2 * count] = position;
    pairs[2 * count + 1] = previous;
    count++;
  }

  /** The record that comes before this one in its chain. */
  long previousOf(OverflowRecord record) {
    long position = record.position();
    if (count == 0 || position > position(count - 1)) {
      return record.previous();
    }
    int low = 0;
    for (int left = count; left > 1; left -= left / 2) {
      low = position(low + left / 2) <= position ? low + left / 2 : low;
    }
    return position(low) == position ? previous(low) : record.previous();
  }

  long heapBytes() {
    return (long) pairs.length * Long.BYTES;
  }
}
