package io.github.isam4j.overflow;

import io.github.isam4j.entry.Keys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Pointers in key order, each beside the head of what follows the keys' common prefix. A search
 * reads a record only where the heads tie. The array is always exactly full.
 */
final class DataNode implements OrderNode {
  static final DataNode EMPTY = new DataNode(Keys.EMPTY, new long[0]);

  private final byte[] prefix;

  /** Saves a lookup the cache miss of asking the array. */
  private final int prefixLength;

  /** A head, then its pointer, and so on. */
  private final long[] slots;

  private final long newest;

  private DataNode(byte[] prefix, long[] slots) {
    this.prefix = prefix;
    this.prefixLength = prefix.length;
    this.slots = slots;
    long highest = OverflowRecord.NONE;
    for (int slot = 1; slot < slots.length; slot += 2) {
      highest = Math.max(highest, slots[slot]);
    }
    this.newest = highest;
  }

  private static DataNode of(List<Pointer> pointers) {
    byte[] first = pointers.get(0).key();
    byte[] last = pointers.get(pointers.size() - 1).key();
    int prefixLength = Keys.commonPrefix(first, first.length, last, last.length);
    long[] slots = new long[2 * pointers.size()];
    for (int i = 0; i < pointers.size(); i++) {
      set(slots, i, pointers.get(i), prefixLength);
    }
    return new DataNode(Arrays.copyOf(first, prefixLength), slots);
  }

  private static void set(long[] slots, int rank, Pointer pointer, int prefixLength) {
    slots[2 * rank] = Keys.head(pointer.key(), prefixLength, pointer.key().length);
    slots[2 * rank + 1] = pointer.position();
  }

  @Override
  public int keyCount() {
    return slots.length / 2;
  }

  @Override
  public long positionAt(int rank) {
    return slots[2 * rank + 1];
  }

  @Override
  public long newest() {
    return newest;
  }

  @Override
  public int nextSince(int rank, int step, long since) {
    int found = rank;
    while (found >= 0 && found < keyCount() && positionAt(found) < since) {
      found += step;
    }
    return found;
  }

  @Override
  public boolean find(byte[] key, OverflowRecord reader) {
    // A key without the prefix may tie with a head, but then not with the record.
    return search(key, reader) >= 0;
  }

  @Override
  public int rank(byte[] key, OverflowRecord reader) {
    int found = locate(key, reader);
    return found >= 0 ? found : ~found;
  }

  /** Returns the key's rank, or the complement of the rank that it would have. */
  private int locate(byte[] key, OverflowRecord reader) {
    int order = Keys.compare(key, Math.min(key.length, prefixLength), prefix, prefixLength);
    return order == 0 ? search(key, reader) : ~(order < 0 ? 0 : keyCount());
  }

  private int search(byte[] key, OverflowRecord reader) {
    long head = Keys.head(key, prefixLength, key.length);
    int low = 0;
    int high = keyCount() - 1;
    while (low <= high) {
      int middle = (low + high) >>> 1;
      int order =
          slots[2 * middle] != head
              ? Long.compareUnsigned(slots[2 * middle], head)
              : reader.moveTo(positionAt(middle)).entry().compareKeyTo(key);
      if (order == 0) {
        return middle;
      } else if (order < 0) {
        low = middle + 1;
      } else {
        high = middle - 1;
      }
    }
    return ~low;
  }

  @Override
  public List<Child> merge(List<Pointer> added, OverflowRecord reader) {
    if (slots.length == 0) {
      return nodesOf(added);
    }
    DataNode merged = with(added, reader);
    if (merged.keyCount() <= MAX_ENTRIES) {
      return List.of(new Child(Keys.EMPTY, merged));
    }
    // The parts have longer prefixes, so their heads must come from the keys again.
    List<Pointer> all = new ArrayList<>(merged.keyCount());
    for (int rank = 0; rank < merged.keyCount(); rank++) {
      long position = merged.positionAt(rank);
      all.add(new Pointer(reader.moveTo(position).entry().copyKey(), position));
    }
    return nodesOf(all);
  }

  private static List<Child> nodesOf(List<Pointer> pointers) {
    List<Child> nodes = new ArrayList<>();
    for (List<Pointer> part : OrderNode.split(pointers)) {
      nodes.add(new Child(part.get(0).key(), of(part)));
    }
    return nodes;
  }

  private DataNode with(List<Pointer> added, OverflowRecord reader) {
    int shared = Math.min(sharedBytes(added.get(0)), sharedBytes(added.get(added.size() - 1)));
    int[] places = new int[added.size()];
    int count = keyCount();
    for (int i = 0; i < places.length; i++) {
      places[i] = locate(added.get(i).key(), reader);
      count += places[i] < 0 ? 1 : 0;
    }
    long[] merged = new long[2 * count];
    int from = 0;
    int to = 0;
    for (int i = 0; i < places.length; i++) {
      int end = Math.max(from, places[i] < 0 ? ~places[i] : places[i] + 1);
      copy(from, end, merged, to, shared);
      to += end - from;
      from = end;
      if (places[i] < 0) {
        set(merged, to++, added.get(i), shared);
      } else {
        merged[2 * to - 1] = Math.max(merged[2 * to - 1], added.get(i).position());
      }
    }
    copy(from, keyCount(), merged, to, shared);
    return new DataNode(shared == prefixLength ? prefix : Arrays.copyOf(prefix, shared), merged);
  }

  private int sharedBytes(Pointer pointer) {
    return Keys.commonPrefix(prefix, prefixLength, pointer.key(), pointer.key().length);
  }

  /** Copies slots, moving into each head the bytes that the prefix gives up. */
  private void copy(int from, int end, long[] target, int to, int newPrefixLength) {
    System.arraycopy(slots, 2 * from, target, 2 * to, 2 * (end - from));
    int givenUp = prefixLength - newPrefixLength;
    if (givenUp > 0) {
      long front = Keys.head(prefix, newPrefixLength, prefixLength);
      for (int slot = 2 * to; slot < 2 * (to + end - from); slot += 2) {
        target[slot] =
            givenUp >= Long.BYTES ? front : front | (target[slot] >>> (givenUp * Byte.SIZE));
      }
    }
  }
}
