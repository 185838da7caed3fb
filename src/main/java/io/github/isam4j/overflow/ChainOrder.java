package io.github.isam4j.overflow;

import io.github.isam4j.overflow.OrderNode.Child;
import io.github.isam4j.overflow.OrderNode.Pointer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * The keys of one chain in order, each with a pointer to its newest record: a small ISAM in memory.
 * Immutable. A change copies one path through it, so readers need no lock.
 *
 * @param head the newest record that it knows
 */
record ChainOrder(long head, OrderNode root) {
  static final ChainOrder EMPTY = new ChainOrder(OverflowRecord.NONE, DataNode.EMPTY);

  /** A head, a pointer, and a share of the nodes. */
  static final int BYTES_PER_KEY = 20;

  private static final int BYTES_PER_ORDER = 112;

  /** Bounds the keys that are on the heap at once. */
  private static final int BATCH_BYTES = 128 << 10;

  private static final int BYTES_PER_POINTER = 48;

  private static final Comparator<Pointer> BY_KEY =
      (a, b) -> Arrays.compareUnsigned(a.key(), b.key());

  long sizeBytes() {
    return head == OverflowRecord.NONE
        ? 0
        : BYTES_PER_ORDER + (long) BYTES_PER_KEY * root.keyCount();
  }

  /** Walks the chain from a newer head back to this one, and returns the order with all of it. */
  ChainOrder extendedTo(long newHead, Chains chains, OverflowRecord reader) {
    OrderNode extended = root;
    for (long position = newHead; position > head; ) {
      List<Pointer> batch = new ArrayList<>();
      for (int bytes = 0;
          position > head && bytes < BATCH_BYTES;
          position = chains.previousOf(reader)) {
        byte[] key = reader.moveTo(position).entry().copyKey();
        batch.add(new Pointer(key, position));
        bytes += BYTES_PER_POINTER + key.length;
      }
      List<Child> nodes = extended.merge(newestInKeyOrder(batch), reader);
      while (nodes.size() > 1) {
        nodes = IndexNode.over(nodes);
      }
      extended = nodes.get(0).node();
    }
    return new ChainOrder(newHead, extended);
  }

  /** The batch runs from new to old, and the sort is stable. */
  private static List<Pointer> newestInKeyOrder(List<Pointer> batch) {
    batch.sort(BY_KEY);
    int kept = 1;
    for (int i = 1; i < batch.size(); i++) {
      if (BY_KEY.compare(batch.get(kept - 1), batch.get(i)) != 0) {
        batch.set(kept++, batch.get(i));
      }
    }
    return batch.subList(0, kept);
  }
}
