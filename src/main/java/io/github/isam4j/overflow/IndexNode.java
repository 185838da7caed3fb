package io.github.isam4j.overflow;

import io.github.isam4j.entry.Keys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Boundary keys over the nodes below, as in an upper level of the prime area. */
final class IndexNode implements OrderNode {
  /** The first is not looked at. */
  private final byte[][] boundaries;

  private final OrderNode[] children;

  /** For each child, and for the end, how many keys come before. */
  private final int[] ranks;

  /** Set while the node is built. */
  private long newest;

  private IndexNode(byte[][] boundaries, OrderNode[] children, int[] ranks) {
    this.boundaries = boundaries;
    this.children = children;
    this.ranks = ranks;
  }

  /** Makes the level above some nodes. */
  static List<Child> over(List<Child> nodes) {
    List<Child> above = new ArrayList<>();
    for (List<Child> part : OrderNode.split(nodes)) {
      int count = part.size();
      var node = new IndexNode(new byte[count][], new OrderNode[count], new int[count + 1]);
      for (int i = 0; i < count; i++) {
        node.boundaries[i] = part.get(i).boundary();
        node.children[i] = part.get(i).node();
        node.ranks[i + 1] = node.ranks[i] + node.children[i].keyCount();
        node.newest = Math.max(node.newest, node.children[i].newest());
      }
      above.add(new Child(node.boundaries[0], node));
    }
    return above;
  }

  @Override
  public int keyCount() {
    return ranks[children.length];
  }

  @Override
  public boolean find(byte[] key, OverflowRecord reader) {
    return children[childOf(key)].find(key, reader);
  }

  @Override
  public int rank(byte[] key, OverflowRecord reader) {
    int child = childOf(key);
    return ranks[child] + children[child].rank(key, reader);
  }

  @Override
  public long positionAt(int rank) {
    int child = childAt(rank);
    return children[child].positionAt(rank - ranks[child]);
  }

  @Override
  public long newest() {
    return newest;
  }

  @Override
  public int nextSince(int rank, int step, long since) {
    int found = rank;
    while (found >= 0 && found < keyCount()) {
      int child = childAt(found);
      OrderNode node = children[child];
      int inChild =
          node.newest() >= since
              ? node.nextSince(found - ranks[child], step, since)
              : step > 0 ? node.keyCount() : -1;
      found = ranks[child] + inChild;
      if (inChild >= 0 && inChild < node.keyCount()) {
        break;
      }
    }
    return found;
  }

  private int childAt(int rank) {
    int found = Arrays.binarySearch(ranks, rank);
    return found >= 0 ? found : ~found - 1;
  }

  private int childOf(byte[] key) {
    int low = 0;
    int high = children.length - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (Arrays.compareUnsigned(key, boundaries[middle]) >= 0) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  @Override
  public List<Child> merge(List<Pointer> added, OverflowRecord reader) {
    IndexNode merged = this;
    // From the last child to the first, so that a split does not move those still to come.
    for (int end = added.size(), from; end > 0; end = from) {
      int child = childOf(added.get(end - 1).key());
      from = end - 1;
      while (from > 0
          && (child == 0
              || Arrays.compareUnsigned(added.get(from - 1).key(), boundaries[child]) >= 0)) {
        from--;
      }
      merged = merged.replace(child, children[child].merge(added.subList(from, end), reader));
    }
    if (merged.children.length <= MAX_ENTRIES) {
      return List.of(new Child(Keys.EMPTY, merged));
    }
    List<Child> all = new ArrayList<>();
    for (int i = 0; i < merged.children.length; i++) {
      all.add(new Child(merged.boundaries[i], merged.children[i]));
    }
    return over(all);
  }

  private IndexNode replace(int child, List<Child> nodes) {
    int gained = nodes.size() - 1;
    var copy =
        new IndexNode(
            gained == 0 ? boundaries : widen(boundaries, child, gained),
            widen(children, child, gained),
            Arrays.copyOf(ranks, ranks.length + gained));
    copy.newest = newest;
    for (int i = 0; i <= gained; i++) {
      if (i > 0) {
        copy.boundaries[child + i] = nodes.get(i).boundary();
      }
      copy.children[child + i] = nodes.get(i).node();
      copy.newest = Math.max(copy.newest, nodes.get(i).node().newest());
      copy.ranks[child + i + 1] = copy.ranks[child + i] + nodes.get(i).node().keyCount();
    }
    int gainedKeys = copy.ranks[child + gained + 1] - ranks[child + 1];
    for (int i = child + 2; i < ranks.length; i++) {
      copy.ranks[i + gained] = ranks[i] + gainedKeys;
    }
    return copy;
  }

  private static <T> T[] widen(T[] array, int after, int count) {
    T[] wider = Arrays.copyOf(array, array.length + count);
    if (count > 0) {
      System.arraycopy(array, after + 1, wider, after + 1 + count, array.length - after - 1);
    }
    return wider;
  }
}
