package io.github.isam4j.kafka;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * Writes in the order of their hashes and then their keys, as a treap: a search tree that random
 * priorities keep balanced. An instance is a node, and null is the empty tree. A change copies one
 * path, so a scan holds on to a root and copies nothing.
 */
final class WriteTree {
  final byte[] key;
  final byte @Nullable [] value;

  /** Comparing this first spares a search the cache miss of reading the key. */
  final int hash;

  /** The write's place among all that have waited for the index. It may wrap around. */
  final int slot;

  /** Whether the key had no entry before it came to wait in this slot. */
  final boolean fresh;

  private final short priority;
  private final @Nullable WriteTree left;
  private final @Nullable WriteTree right;

  WriteTree(Write write, int hash, int slot, boolean fresh) {
    this.key = write.key.get();
    this.value = write.value;
    this.hash = hash;
    this.slot = slot;
    this.fresh = fresh;
    this.priority = (short) ThreadLocalRandom.current().nextInt();
    this.left = null;
    this.right = null;
  }

  private WriteTree(
      WriteTree write, short priority, @Nullable WriteTree left, @Nullable WriteTree right) {
    this.key = write.key;
    this.value = write.value;
    this.hash = write.hash;
    this.slot = write.slot;
    this.fresh = write.fresh;
    this.priority = priority;
    this.left = left;
    this.right = right;
  }

  /** The same write for a tree that is in the order of the keys alone. */
  WriteTree unhashed() {
    return new WriteTree(write(), 0, slot, fresh);
  }

  private int compareTo(int otherHash, byte[] otherKey) {
    return hash != otherHash
        ? Integer.compare(hash, otherHash)
        : Arrays.compareUnsigned(key, otherKey);
  }

  private WriteTree over(@Nullable WriteTree newLeft, @Nullable WriteTree newRight) {
    return newLeft == left && newRight == right
        ? this
        : new WriteTree(this, priority, newLeft, newRight);
  }

  Write write() {
    return new Write(Bytes.wrap(key), value);
  }

  long heapBytes() {
    return Write.heapBytes(key, value);
  }

  static @Nullable WriteTree find(@Nullable WriteTree tree, int hash, byte[] key) {
    for (WriteTree node = tree; node != null; ) {
      int order = -node.compareTo(hash, key);
      if (order == 0) {
        return node;
      }
      node = order < 0 ? node.left : node.right;
    }
    return null;
  }

  /** Adds the write of a node, and rotates it up past lower priorities. */
  static WriteTree with(@Nullable WriteTree tree, WriteTree write) {
    if (tree == null) {
      return write.over(null, null);
    }
    int order = write.compareTo(tree.hash, tree.key);
    if (order == 0) {
      return new WriteTree(write, tree.priority, tree.left, tree.right);
    }
    WriteTree child = with(order < 0 ? tree.left : tree.right, write);
    if (child.priority <= tree.priority) {
      return order < 0 ? tree.over(child, tree.right) : tree.over(tree.left, child);
    }
    return order < 0
        ? child.over(child.left, tree.over(child.right, tree.right))
        : child.over(tree.over(tree.left, child.left), child.right);
  }

  static @Nullable WriteTree without(@Nullable WriteTree tree, int hash, byte[] key) {
    if (tree == null) {
      return null;
    }
    int order = -tree.compareTo(hash, key);
    if (order == 0) {
      return join(tree.left, tree.right);
    }
    return order < 0
        ? tree.over(without(tree.left, hash, key), tree.right)
        : tree.over(tree.left, without(tree.right, hash, key));
  }

  private static @Nullable WriteTree join(@Nullable WriteTree low, @Nullable WriteTree high) {
    if (low == null || high == null) {
      return low == null ? high : low;
    }
    return low.priority > high.priority
        ? low.over(low.left, join(low.right, high))
        : high.over(join(low, high.left), high.right);
  }

  static void forEach(@Nullable WriteTree tree, Consumer<WriteTree> action) {
    for (WriteTree node = tree; node != null; node = node.right) {
      forEach(node.left, action);
      action.accept(node);
    }
  }

  /** Lays the tree's writes of one hash in a span, deletes included, over older entries. */
  static Entries layOver(@Nullable WriteTree tree, int hash, StoredKeys.Span span, Entries older) {
    return tree == null
        ? older
        : new Entries.Merge(new Walk(tree, hash, span), older, span.reversed());
  }

  private static final class Walk implements Entries {
    private final int hash;
    private final StoredKeys.Span span;

    /** The nodes whose earlier side has been visited, the next one on top. */
    private final Deque<WriteTree> path = new ArrayDeque<>(8);

    Walk(WriteTree root, int hash, StoredKeys.Span span) {
      this.hash = hash;
      this.span = span;
      for (WriteTree node = root; node != null; ) {
        boolean reached = span.reversed() ? isBelowHigh(node) : isFromLow(node);
        if (reached) {
          path.push(node);
        }
        node = reached == span.reversed() ? node.right : node.left;
      }
    }

    private boolean isFromLow(WriteTree node) {
      return node.compareTo(hash, span.low().get()) >= 0;
    }

    private boolean isBelowHigh(WriteTree node) {
      return node.compareTo(hash, span.high().get()) < 0;
    }

    @Override
    public @Nullable Write next() {
      WriteTree next = path.poll();
      if (next == null || !(span.reversed() ? isFromLow(next) : isBelowHigh(next))) {
        path.clear();
        return null;
      }
      WriteTree node = span.reversed() ? next.left : next.right;
      for (; node != null; node = span.reversed() ? node.right : node.left) {
        path.push(node);
      }
      return new Write(Bytes.wrap(next.key), Write.copy(next.value));
    }
  }
}
