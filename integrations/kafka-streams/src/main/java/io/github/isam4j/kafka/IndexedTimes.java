package io.github.isam4j.kafka;

import java.util.Arrays;

/**
 * Tells up to what time the index may have windows or sessions of a key that are not on the heap. A
 * read of later times need not ask the index at all. Keys whose hashes share a place get the later
 * of their times. For one thread at a time.
 */
final class IndexedTimes {
  private long[] byHash;
  private long latest;

  /** At first the index may have entries of any key up to this time. */
  IndexedTimes(long streamTime) {
    byHash = new long[] {streamTime};
    latest = streamTime;
  }

  long upTo(int hash) {
    return byHash[hash & (byHash.length - 1)];
  }

  boolean includes(int hash, long time) {
    return time <= latest && time <= upTo(hash);
  }

  /** Notes an entry that is in the index alone from now on. */
  void add(int hash, long time) {
    int place = hash & (byHash.length - 1);
    byHash[place] = Math.max(byHash[place], time);
    latest = Math.max(latest, time);
  }

  /** Takes as much of so many bytes as it can use. */
  void resize(long budgetBytes) {
    int length = Integer.highestOneBit((int) Math.max(1, budgetBytes / Long.BYTES));
    long[] before = byHash;
    if (length != before.length) {
      byHash = new long[length];
      Arrays.fill(byHash, -1);
      for (int hash = 0; hash < Math.max(length, before.length); hash++) {
        add(hash, before[hash & (before.length - 1)]);
      }
    }
  }

  long heapBytes() {
    return (long) Long.BYTES * (byHash.length - 1);
  }
}
