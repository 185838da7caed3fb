package io.github.isam4j.view;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's writes in key order. Immutable: it is an AVL tree, and a change copies the paths
 * that lead to it. Each node counts the writes below it, so that a range is counted, and a run of
 * deletes passed over, in logarithmic time.
 */
final class WriteTree {
  /**
   * The last write of a key.
   *
   * @param value null for a delete
   * @param replacesEntry whether the key has a committed entry that no range delete has taken
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Item(byte[] key, byte @Nullable [] value, boolean replacesEntry) {
    static final Comparator<Item> BY_KEY = (a, b) -> Arrays.compareUnsigned(a.key, b.key);
  }

  static final WriteTree EMPTY = new WriteTree();

  private final WriteTree left;
  private final Item item;
  private final WriteTree right;
  private final int height;
  private final int valueCount;
  private final int addedEntries;

  private WriteTree() {
    this.left = this;
    this.item = new Item(Keys.EMPTY, null, false);
    this.right = this;
    this.height = 0;
    this.valueCount = 0;
    this.addedEntries = 0;
  }

  private WriteTree(WriteTree left, Item item, WriteTree right) {
    int values = item.value == null ? 0 : 1;
    this.left = left;
    this.item = item;
    this.right = right;
    this.height = 1 + Math.max(left.height, right.height);
    this.valueCount = left.valueCount + values + right.valueCount;
    this.addedEntries =
        left.addedEntries + values - (item.replacesEntry ? 1 : 0) + right.addedEntries;
  }

  private boolean isEmpty() {
    return height == 0;
  }

  /** How many writes below an end are not deletes. A null end is past all keys. */
  int valuesBelow(byte @Nullable [] end) {
    if (isEmpty() || end == null) {
      return valueCount;
    }
    return Keys.isBelow(item.key, end)
        ? valueCount - right.valueCount + right.valuesBelow(end)
        : left.valuesBelow(end);
  }

  /** By how many entries the writes below an end change the size of the index. */
  int addedBelow(byte @Nullable [] end) {
    if (isEmpty() || end == null) {
      return addedEntries;
    }
    return Keys.isBelow(item.key, end)
        ? addedEntries - right.addedEntries + right.addedBelow(end)
        : left.addedBelow(end);
  }

  /** The write that is no delete and has so many such writes below it. */
  Item valueAt(int rank) {
    int belowRight = valueCount - right.valueCount;
    return rank < left.valueCount
        ? left.valueAt(rank)
        : rank < belowRight ? item : right.valueAt(rank - belowRight);
  }

  /** The first write at or past an entry's key, upward for a step of 1 and downward for -1. */
  @Nullable Item nearest(Entry entry, int step) {
    Item found = null;
    for (WriteTree node = this; !node.isEmpty(); ) {
      boolean isAtOrPast = entry.compareKeyTo(node.item.key) * step <= 0;
      found = isAtOrPast ? node.item : found;
      node = isAtOrPast == (step > 0) ? node.left : node.right;
    }
    return found;
  }

  /** Hands over the writes of a range. */
  void forEach(byte[] low, byte @Nullable [] high, Consumer<Item> action) {
    notBelow(low).below(high).forEach(action);
  }

  private void forEach(Consumer<Item> action) {
    if (!isEmpty()) {
      left.forEach(action);
      action.accept(item);
      right.forEach(action);
    }
  }

  /** Adds writes of different keys in key order, each in place of any write of its key. */
  WriteTree with(List<Item> sorted) {
    if (sorted.isEmpty()) {
      return this;
    }
    int found = isEmpty() ? sorted.size() / 2 : Collections.binarySearch(sorted, item, Item.BY_KEY);
    int leftEnd = found >= 0 ? found : -found - 1;
    return join(
        left.with(sorted.subList(0, leftEnd)),
        found >= 0 ? sorted.get(found) : item,
        right.with(sorted.subList(found >= 0 ? found + 1 : leftEnd, sorted.size())));
  }

  /** Drops the writes of a range that is not empty. */
  WriteTree without(byte[] low, byte @Nullable [] high) {
    WriteTree above = high == null ? EMPTY : notBelow(high);
    if (above.isEmpty()) {
      return below(low);
    }
    Item middle = above.first();
    return join(below(low), middle, above.notBelow(Keys.successor(middle.key)));
  }

  private Item first() {
    return left.isEmpty() ? item : left.first();
  }

  private WriteTree below(byte @Nullable [] end) {
    if (isEmpty() || end == null) {
      return this;
    }
    return Keys.isBelow(item.key, end) ? join(left, item, right.below(end)) : left.below(end);
  }

  private WriteTree notBelow(byte[] key) {
    if (isEmpty()) {
      return this;
    }
    return Keys.isBelow(item.key, key)
        ? right.notBelow(key)
        : join(left.notBelow(key), item, right);
  }

  /** Makes one balanced tree of two of any heights, and of an item that lies between them. */
  private static WriteTree join(WriteTree left, Item item, WriteTree right) {
    if (left.height > right.height + 1) {
      return rotated(left.left, left.item, join(left.right, item, right));
    } else if (right.height > left.height + 1) {
      return rotated(join(left, item, right.left), right.item, right.right);
    }
    return new WriteTree(left, item, right);
  }

  /** As {@link #join}, for heights that differ by 2 at most. */
  private static WriteTree rotated(WriteTree left, Item item, WriteTree right) {
    if (left.height > right.height + 1) {
      WriteTree inner = left.right;
      return left.left.height >= inner.height
          ? new WriteTree(left.left, left.item, new WriteTree(inner, item, right))
          : new WriteTree(
              new WriteTree(left.left, left.item, inner.left),
              inner.item,
              new WriteTree(inner.right, item, right));
    } else if (right.height > left.height + 1) {
      WriteTree inner = right.left;
      return right.right.height >= inner.height
          ? new WriteTree(new WriteTree(left, item, inner), right.item, right.right)
          : new WriteTree(
              new WriteTree(left, item, inner.left),
              inner.item,
              new WriteTree(inner.right, right.item, right.right));
    }
    return new WriteTree(left, item, right);
  }
}
