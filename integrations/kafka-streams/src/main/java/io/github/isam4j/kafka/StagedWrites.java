package io.github.isam4j.kafka;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The latest write to each key, of those not yet in the index. For one thread at a time.
 *
 * <p>Lookups use a hash table. From the first scan on, the writes are also kept in a treap: a
 * search tree that random priorities keep balanced. Its nodes never change, so a scan holds on to a
 * root and copies nothing.
 */
final class StagedWrites {
  private Map<Bytes, Write> writes = new HashMap<>();
  private @Nullable Node root;
  private long heapBytes;
  private int deletes;

  private record Node(Write write, int priority, @Nullable Node left, @Nullable Node right) {}

  @Nullable Write get(Bytes storedKey) {
    return writes.get(storedKey);
  }

  void add(Write write) {
    Write replaced = writes.put(write.key, write);
    heapBytes += write.heapBytes() - (replaced == null ? 0 : replaced.heapBytes());
    deletes += (write.value == null ? 1 : 0) - (replaced != null && replaced.value == null ? 1 : 0);
    if (root != null) {
      root = with(root, write);
    }
  }

  /** Copies the path to the write's place, and rotates a new node up past lower priorities. */
  private static Node with(@Nullable Node node, Write write) {
    if (node == null) {
      return new Node(write, ThreadLocalRandom.current().nextInt(), null, null);
    }
    int order = write.compareTo(node.write.key);
    if (order == 0) {
      return new Node(write, node.priority, node.left, node.right);
    }
    Node child = with(order < 0 ? node.left : node.right, write);
    if (child.priority <= node.priority) {
      return order < 0
          ? new Node(node.write, node.priority, child, node.right)
          : new Node(node.write, node.priority, node.left, child);
    }
    return order < 0
        ? new Node(
            child.write,
            child.priority,
            child.left,
            new Node(node.write, node.priority, child.right, node.right))
        : new Node(
            child.write,
            child.priority,
            new Node(node.write, node.priority, node.left, child.left),
            child.right);
  }

  Collection<Write> all() {
    return writes.values();
  }

  /** The writes in a span as they are now, deletes included. */
  Entries within(StoredKeys.Span span) {
    if (root == null) {
      for (Write write : writes.values()) {
        root = with(root, write);
      }
    }
    return new Walk(root, span);
  }

  long heapBytes() {
    return heapBytes;
  }

  int deletes() {
    return deletes;
  }

  void clear() {
    writes = new HashMap<>();
    root = null;
    heapBytes = 0;
    deletes = 0;
  }

  private static final class Walk implements Entries {
    private final StoredKeys.Span span;

    /** The nodes whose earlier side has been visited, the next one on top. */
    private final Deque<Node> path = new ArrayDeque<>();

    Walk(@Nullable Node root, StoredKeys.Span span) {
      this.span = span;
      for (Node node = root; node != null; ) {
        boolean reached = span.reversed() ? isBelowHigh(node) : isFromLow(node);
        if (reached) {
          path.push(node);
        }
        node = reached == span.reversed() ? node.right : node.left;
      }
    }

    private boolean isFromLow(Node node) {
      return node.write.compareTo(span.low()) >= 0;
    }

    private boolean isBelowHigh(Node node) {
      return node.write.compareTo(span.high()) < 0;
    }

    @Override
    public @Nullable Write next() {
      Node next = path.poll();
      if (next == null || !(span.reversed() ? isFromLow(next) : isBelowHigh(next))) {
        path.clear();
        return null;
      }
      Node node = span.reversed() ? next.left : next.right;
      for (; node != null; node = span.reversed() ? node.right : node.left) {
        path.push(node);
      }
      return new Write(next.write.key, Write.copy(next.write.value));
    }
  }
}
