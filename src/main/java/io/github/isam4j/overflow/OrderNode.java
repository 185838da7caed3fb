package io.github.isam4j.overflow;

import java.util.ArrayList;
import java.util.List;

/**
 * Part of a {@link ChainOrder}. Immutable. The keys themselves stay in the log, so most methods
 * take a reader, which they move.
 */
sealed interface OrderNode permits DataNode, IndexNode {
  int MAX_ENTRIES = 64;

  /** A key, and a pointer to a record of it. */
  @SuppressWarnings("ArrayRecordComponent")
  record Pointer(byte[] key, long position) {}

  /** A node, and a key that parts it from the node before. The first of a level needs none. */
  @SuppressWarnings("ArrayRecordComponent")
  record Child(byte[] boundary, OrderNode node) {}

  int keyCount();

  /** Returns whether the key is here, and if so leaves the reader on its newest record. */
  boolean find(byte[] key, OverflowRecord reader);

  /** How many keys here are below this one. */
  int rank(byte[] key, OverflowRecord reader);

  long positionAt(int rank);

  /** The position of the newest record here. */
  long newest();

  /**
   * Goes from a rank in steps of 1 or -1 to the first key that has a record at or after a position.
   * Returns its rank, or one that no key has.
   */
  int nextSince(int rank, int step, long since);

  /**
   * Returns the nodes that take this one's place when it gains pointers, whose keys strictly
   * ascend. Of two pointers for one key the newer stays.
   */
  List<Child> merge(List<Pointer> added, OverflowRecord reader);

  /** Cuts a list into the fewest even parts that each fit a node. */
  static <T> List<List<T>> split(List<T> entries) {
    int count = (entries.size() + MAX_ENTRIES - 1) / MAX_ENTRIES;
    List<List<T>> parts = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      parts.add(entries.subList(entries.size() * i / count, entries.size() * (i + 1) / count));
    }
    return parts;
  }
}
