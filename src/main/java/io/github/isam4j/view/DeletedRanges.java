package io.github.isam4j.view;

import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.overflow.Log;
import io.github.isam4j.overflow.RangeDelete;
import org.jspecify.annotations.Nullable;

/**
 * Ranges of keys that do not overlap. Each has a position in the log at which the range held no
 * entry. So within a range, readers ignore the prime area and all records before the range's
 * position. Immutable: it is a treap, and a change copies one path.
 */
public final class DeletedRanges {
  public static final DeletedRanges NONE = new DeletedRanges(null);

  private static final long BYTES_PER_RANGE = 128;

  /** The keys from {@code low} up to, but not including, {@code high}; null is past all keys. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Range(byte[] low, byte @Nullable [] high, long position) {
    boolean contains(byte[] key) {
      return !Keys.isBelow(key, low) && Keys.isBelow(key, high);
    }

    private long heapBytes() {
      return BYTES_PER_RANGE + low.length + (high == null ? 0 : high.length);
    }
  }

  /** The last three sum up the node and all below it. */
  private record Node(
      Range range,
      long priority,
      @Nullable Node left,
      @Nullable Node right,
      long count,
      long heapBytes,
      long newest) {
    static Node leaf(Range range) {
      return new Node(
          range, Keys.hash(range.low), null, null, 1, range.heapBytes(), range.position);
    }

    Node over(@Nullable Node newLeft, @Nullable Node newRight) {
      Node a = newLeft == null ? NO_NODE : newLeft;
      Node b = newRight == null ? NO_NODE : newRight;
      return new Node(
          range,
          priority,
          newLeft,
          newRight,
          1 + a.count + b.count,
          range.heapBytes() + a.heapBytes + b.heapBytes,
          Math.max(range.position, Math.max(a.newest, b.newest)));
    }
  }

  /** The sums of no node. */
  private static final Node NO_NODE =
      new Node(new Range(Keys.EMPTY, null, 0), 0, null, null, 0, 0, 0);

  private final @Nullable Node root;

  private DeletedRanges(@Nullable Node root) {
    this.root = root;
  }

  public long count() {
    return root == null ? 0 : root.count;
  }

  public long heapBytes() {
    return root == null ? 0 : root.heapBytes;
  }

  /** The highest position of any range, or 0. */
  long newest() {
    return root == null ? 0 : root.newest;
  }

  /** The position of the range that has a key, or 0 if none has. */
  public long positionOf(byte[] key) {
    Range range = root == null ? null : firstEndingAbove(root, key, 0);
    return range != null && !Keys.isBelow(key, range.low) ? range.position : 0;
  }

  public boolean overlaps(byte[] low, byte @Nullable [] high) {
    Range range = firstEndingAbove(low, 0);
    return range != null && Keys.isBelow(range.low, high);
  }

  /** Of the ranges whose position is above one, the first that has this key or lies above it. */
  @Nullable Range firstEndingAbove(byte[] key, long newerThan) {
    return firstEndingAbove(root, key, newerThan);
  }

  private static @Nullable Range firstEndingAbove(@Nullable Node node, byte[] key, long newerThan) {
    if (node == null || node.newest <= newerThan) {
      return null;
    } else if (!Keys.isBelow(key, node.range.high)) {
      return firstEndingAbove(node.right, key, newerThan);
    }
    Range found = firstEndingAbove(node.left, key, newerThan);
    return found != null
        ? found
        : node.range.position > newerThan
            ? node.range
            : firstEndingAbove(node.right, key, newerThan);
  }

  /** Of the ranges whose position is above one, the last that starts below an end. */
  @Nullable Range lastStartingBelow(byte @Nullable [] end, long newerThan) {
    return lastStartingBelow(root, end, newerThan);
  }

  private static @Nullable Range lastStartingBelow(
      @Nullable Node node, byte @Nullable [] end, long newerThan) {
    if (node == null || node.newest <= newerThan) {
      return null;
    } else if (!Keys.isBelow(node.range.low, end)) {
      return lastStartingBelow(node.left, end, newerThan);
    }
    Range found = lastStartingBelow(node.right, end, newerThan);
    return found != null
        ? found
        : node.range.position > newerThan
            ? node.range
            : lastStartingBelow(node.left, end, newerThan);
  }

  /** Adds a range, in place of all that lies within it. */
  public DeletedRanges with(byte[] low, byte @Nullable [] high, long position) {
    return replace(low, high, Node.leaf(new Range(low, high, position)));
  }

  /** Forgets, between two keys, the ranges whose position is below one. */
  DeletedRanges withoutOlder(byte[] low, byte @Nullable [] high, long position) {
    Node newer = null;
    for (Range range = firstEndingAbove(low, position - 1);
        range != null && Keys.isBelow(range.low, high);
        range = range.high == null ? null : firstEndingAbove(range.high, position - 1)) {
      newer =
          join(
              newer,
              Node.leaf(
                  new Range(
                      Keys.max(low, range.low), Keys.lowerEnd(high, range.high), range.position)));
    }
    return replace(low, high, newer);
  }

  /** Cuts the ranges at both ends, and puts others in place of all that lies between. */
  private DeletedRanges replace(byte[] low, byte @Nullable [] high, @Nullable Node middle) {
    Range before = lastStartingBelow(low, 0);
    Range last = lastStartingBelow(high, 0);
    Node left = below(root, before != null && before.contains(low) ? before.low : low);
    if (before != null && before.contains(low)) {
      left = join(left, Node.leaf(new Range(before.low, low, before.position)));
    }
    Node right = high == null ? null : notBelow(root, high);
    if (last != null && high != null && last.contains(high)) {
      right = join(Node.leaf(new Range(high, last.high, last.position)), right);
    }
    return new DeletedRanges(join(join(left, middle), right));
  }

  private static @Nullable Node below(@Nullable Node node, byte[] key) {
    return node == null
        ? null
        : Keys.isBelow(node.range.low, key)
            ? node.over(node.left, below(node.right, key))
            : below(node.left, key);
  }

  private static @Nullable Node notBelow(@Nullable Node node, byte[] key) {
    return node == null
        ? null
        : Keys.isBelow(node.range.low, key)
            ? notBelow(node.right, key)
            : node.over(notBelow(node.left, key), node.right);
  }

  private static @Nullable Node join(@Nullable Node left, @Nullable Node right) {
    if (left == null || right == null) {
      return left == null ? right : left;
    }
    return left.priority > right.priority
        ? left.over(left.left, join(left.right, right))
        : right.over(join(left, right.left), right.right);
  }

  void write(ByteSink out) {
    write(root, out.writeVarint(count()));
  }

  private static void write(@Nullable Node node, ByteSink out) {
    if (node != null) {
      write(node.left, out);
      RangeDelete.writeBounds(
          out.writeVarint(node.range.position), node.range.low, node.range.high);
      write(node.right, out);
    }
  }

  static DeletedRanges read(StreamReader in, long logEnd) {
    DeletedRanges ranges = NONE;
    for (int left = in.readCount("a number of ranges"); left > 0; left--) {
      long position = in.readVarint("a position", Log.START, logEnd);
      RangeDelete bounds = RangeDelete.readBounds(in, 0);
      ranges = ranges.with(bounds.low(), bounds.high(), position);
    }
    return ranges;
  }
}
