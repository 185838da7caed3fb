package io.github.isam4j.kafka;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes in the order of their hashes and then their keys, as a treap: a search tree that scattered
 * priorities keep balanced. An instance is a node, and null is the empty tree. A change copies one
 * path, so a scan holds on to a root and copies nothing.
 */
final class WriteTreap {
  /** A {@link PackedWrite}. */
  final byte[] packed;

  /** Comparing this first spares a search the cache miss of reading the key. */
  final int hash;

  /** The write's place in the {@link WriteQueue}. */
  final int slot;

  private final @Nullable WriteTreap left;
  private final @Nullable WriteTreap right;

  WriteTreap(byte[] packed, int hash, int slot) {
    this(packed, hash, slot, null, null);
  }

  private WriteTreap(
      byte[] packed, int hash, int slot, @Nullable WriteTreap left, @Nullable WriteTreap right) {
    this.packed = packed;
    this.hash = hash;
    this.slot = slot;
    this.left = left;
    this.right = right;
  }

  /** Worked out from the slot, because a field would make each node a quarter larger. */
  private long priority() {
    return WriteTable.mix(WriteTable.mix(slot));
  }

  private int compareTo(int otherHash, byte[] otherKey) {
    return hash != otherHash
        ? Integer.compare(hash, otherHash)
        : PackedWrite.compareKey(packed, otherKey);
  }

  private WriteTreap over(@Nullable WriteTreap newLeft, @Nullable WriteTreap newRight) {
    return newLeft == left && newRight == right
        ? this
        : new WriteTreap(packed, hash, slot, newLeft, newRight);
  }

  static @Nullable WriteTreap find(@Nullable WriteTreap tree, int hash, byte[] key) {
    for (WriteTreap node = tree; node != null; ) {
      int order = node.compareTo(hash, key);
      if (order == 0) {
        return node;
      }
      node = order > 0 ? node.left : node.right;
    }
    return null;
  }

  /**
   * Adds the write of a node, and rotates it up past lower priorities. If the tree has a write to
   * the same key, both must have the same slot.
   */
  static WriteTreap with(@Nullable WriteTreap tree, WriteTreap write, byte[] key) {
    if (tree == null) {
      return write.over(null, null);
    }
    int order = tree.compareTo(write.hash, key);
    if (order == 0) {
      return write.over(tree.left, tree.right);
    }
    WriteTreap child = with(order > 0 ? tree.left : tree.right, write, key);
    if (child.priority() <= tree.priority()) {
      return order > 0 ? tree.over(child, tree.right) : tree.over(tree.left, child);
    }
    return order > 0
        ? child.over(child.left, tree.over(child.right, tree.right))
        : child.over(tree.over(tree.left, child.left), child.right);
  }

  static @Nullable WriteTreap without(@Nullable WriteTreap tree, int hash, byte[] key) {
    if (tree == null) {
      return null;
    }
    int order = tree.compareTo(hash, key);
    if (order == 0) {
      return join(tree.left, tree.right);
    }
    return order > 0
        ? tree.over(without(tree.left, hash, key), tree.right)
        : tree.over(tree.left, without(tree.right, hash, key));
  }

  private static @Nullable WriteTreap join(@Nullable WriteTreap low, @Nullable WriteTreap high) {
    if (low == null || high == null) {
      return low == null ? high : low;
    }
    return low.priority() > high.priority()
        ? low.over(low.left, join(low.right, high))
        : high.over(join(low, high.left), high.right);
  }

  static void forEach(@Nullable WriteTreap tree, Consumer<WriteTreap> action) {
    for (WriteTreap node = tree; node != null; node = node.right) {
      forEach(node.left, action);
      action.accept(node);
    }
  }

  /** Lays the tree's writes of one hash in a span, deletes included, over older entries. */
  static Entries layOver(@Nullable WriteTreap tree, int hash, StoredKeys.Span span, Entries older) {
    return tree == null
        ? older
        : new Entries.Merge(new Walk(tree, hash, span), older, span.reversed());
  }

  private static final class Walk implements Entries {
    private final int hash;
    private final StoredKeys.Span span;

    /** The nodes whose earlier side has been visited, the next one on top. */
    private final Deque<WriteTreap> path = new ArrayDeque<>(8);

    Walk(WriteTreap root, int hash, StoredKeys.Span span) {
      this.hash = hash;
      this.span = span;
      for (WriteTreap node = root; node != null; ) {
        boolean reached = span.reversed() ? isBelowHigh(node) : isFromLow(node);
        if (reached) {
          path.push(node);
        }
        node = reached == span.reversed() ? node.right : node.left;
      }
    }

    private boolean isFromLow(WriteTreap node) {
      return node.compareTo(hash, span.low().get()) >= 0;
    }

    private boolean isBelowHigh(WriteTreap node) {
      return node.compareTo(hash, span.high().get()) < 0;
    }

    @Override
    public @Nullable Write next() {
      WriteTreap next = path.poll();
      if (next == null || !(span.reversed() ? isFromLow(next) : isBelowHigh(next))) {
        path.clear();
        return null;
      }
      WriteTreap node = span.reversed() ? next.left : next.right;
      for (; node != null; node = span.reversed() ? node.right : node.left) {
        path.push(node);
      }
      return PackedWrite.unpack(next.packed);
    }
  }
}
