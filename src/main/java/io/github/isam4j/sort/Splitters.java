package io.github.isam4j.sort;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Keys that part all keys into ranges, which are numbered in order. Immutable. */
final class Splitters {
  static final Splitters NONE = new Splitters(List.of());

  /** Range {@code i + 1} starts at key {@code i}. */
  private final byte[][] keys;

  /** The prefix that all of them have. */
  private final int prefixLength;

  /** Of what follows that. Shifted right by one, so that the sign of a difference orders two. */
  private final long[] heads;

  private Splitters(List<byte[]> ascending) {
    keys = ascending.toArray(new byte[0][]);
    prefixLength = keys.length == 0 ? 0 : commonPrefix(0, keys.length - 1);
    heads = new long[keys.length];
    Arrays.setAll(heads, i -> Keys.head(keys[i], prefixLength, keys[i].length) >>> 1);
  }

  /** Starts a range at every so many keys of an ascending sample. */
  static Splitters of(EntrySource sample, int keysPerRange) {
    List<byte[]> keys = new ArrayList<>();
    int count = 0;
    for (Entry entry = sample.next(); entry != null; entry = sample.next()) {
      if (++count % keysPerRange == 1) {
        keys.add(entry.copyKey());
      }
    }
    return new Splitters(keys);
  }

  int rangeCount() {
    return keys.length + 1;
  }

  /** How many leading bytes all keys of a range surely have in common. */
  int sharedBytes(int range) {
    return range == 0 || range == keys.length ? 0 : commonPrefix(range - 1, range);
  }

  int rangeOf(Entry entry) {
    if (keys.length == 0) {
      return 0;
    }
    byte[] key = entry.keyArray();
    if (Keys.commonPrefix(keys[0], prefixLength, key, entry.keyLength()) < prefixLength) {
      return entry.compareKeyTo(keys[0]) < 0 ? 0 : keys.length;
    }
    long head = Keys.head(key, prefixLength, entry.keyLength()) >>> 1;
    int high = countNotAbove(head);
    if (high == 0 || heads[high - 1] != head) {
      return high;
    }
    int low = countNotAbove(head - 1);
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (entry.compareKeyTo(keys[middle]) >= 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Has no branch that depends on the data, as each would be mispredicted half the time. */
  private int countNotAbove(long head) {
    int low = 0;
    for (int count = heads.length; count > 1; count -= count >>> 1) {
      low += count >>> 1 & ~(int) ((head - heads[low + (count >>> 1)]) >> 63);
    }
    return low + (int) (~(head - heads[low]) >>> 63);
  }

  private int commonPrefix(int a, int b) {
    return Keys.commonPrefix(keys[a], keys[a].length, keys[b], keys[b].length);
  }
}
