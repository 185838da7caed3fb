package io.github.isam4j.prime;

import io.github.isam4j.entry.KeyBatch;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;

/**
 * The levels above the tables, which stay on the heap. The lowest of them has a key for each table.
 * A segment of any other has every {@code fanOut}-th key of the two segments below it, so a change
 * to one segment of the last level changes one segment in each level. Immutable.
 */
final class UpperLevels {
  /** The search starts at the lowest level that is no larger than this. */
  private static final int MAX_KEYS_AT_START = 64;

  /** The keys of each segment of each level, from level 0. */
  private final List<List<Boundaries>> segments = new ArrayList<>();

  /** The clusters of the levels that are searched. A key's index names a cluster of the next. */
  private final BoundaryCluster[][] searched;

  UpperLevels(List<DescribedSegment> lastLevel, List<Integer> childCounts, int fanOut) {
    List<Boundaries> level = tableKeys(lastLevel, childCounts);
    segments.add(level);
    while (level.size() > 1) {
      level = sample(level, fanOut);
      segments.add(0, level);
    }
    Deque<BoundaryCluster[]> clusters = new ArrayDeque<>();
    for (int number = segments.size() - 1; ; number--) {
      Boundaries keys = concat(segments.get(number));
      if (number == 0 || keys.count() <= MAX_KEYS_AT_START) {
        clusters.push(new BoundaryCluster[] {new BoundaryCluster(keys, 0, keys.count())});
        break;
      }
      clusters.push(clustersOf(keys, segments.get(number), fanOut));
    }
    this.searched = clusters.toArray(new BoundaryCluster[0][]);
  }

  /**
   * Each key points to its table, from the start of its own segment's tables. An index of two
   * levels stores no such level, and has one in memory all the same.
   */
  private static List<Boundaries> tableKeys(
      List<DescribedSegment> lastLevel, List<Integer> childCounts) {
    List<Boundaries> level = new ArrayList<>();
    Iterator<DescribedSegment> children = lastLevel.iterator();
    for (int childCount : pairSums(childCounts)) {
      var keys = new Boundaries();
      for (int i = 0; i < childCount; i++) {
        DescribedSegment child = children.next();
        keys.add(child.summary().low(), child.summary().low().length, 0);
        for (int table = 1; table < child.directory().count(); table++) {
          keys.add(child.directory(), table, child.directory().pointer(table));
        }
      }
      level.add(keys.trim());
    }
    return level;
  }

  /**
   * For each segment of a level, how many of the last level's lie below it, given the next level's.
   */
  static List<Integer> pairSums(List<Integer> counts) {
    List<Integer> sums = new ArrayList<>();
    for (int i = 0; i < counts.size(); i += 2) {
      sums.add(counts.get(i) + (i + 1 < counts.size() ? counts.get(i + 1) : 0));
    }
    return sums;
  }

  /** Each key points to its own index among the keys of the two segments below. */
  private static List<Boundaries> sample(List<Boundaries> level, int fanOut) {
    List<Boundaries> above = new ArrayList<>();
    for (int left = 0; left < level.size(); left += 2) {
      Boundaries below = concat(level.subList(left, left + 2));
      var keys = new Boundaries();
      for (long index = 0; index < below.count(); index += fanOut) {
        keys.add(below, (int) index, index);
      }
      above.add(keys.trim());
    }
    return above;
  }

  private static Boundaries concat(List<Boundaries> parts) {
    var all = new Boundaries();
    for (Boundaries part : parts) {
      for (int index = 0; index < part.count(); index++) {
        all.add(part, index, 0);
      }
    }
    return all.trim();
  }

  /** Cuts a level at the keys that {@link #sample} gives to the level above. */
  private static BoundaryCluster[] clustersOf(Boundaries keys, List<Boundaries> level, int fanOut) {
    List<BoundaryCluster> clusters = new ArrayList<>();
    for (int left = 0, first = 0; left < level.size(); left += 2) {
      int end = first + level.get(left).count() + level.get(left + 1).count();
      for (int count; first < end; first += count) {
        count = Math.min(fanOut, end - first);
        clusters.add(new BoundaryCluster(keys, first, count));
      }
    }
    return clusters.toArray(new BoundaryCluster[0]);
  }

  /** The keys of one segment of a level. */
  Boundaries segment(int level, int number) {
    return segments.get(level).get(number);
  }

  long keyCount(int level) {
    return segments.get(level).stream().mapToLong(Boundaries::count).sum();
  }

  /** Returns the number, among the tables of all segments, of the table that leads to a key. */
  int tableOf(byte[] key) {
    int index = 0;
    for (BoundaryCluster[] level : searched) {
      BoundaryCluster cluster = level[index];
      index = cluster.first + cluster.floor(key, true);
    }
    return index;
  }

  /** As {@link #tableOf}, for all keys of a batch, one level after another. */
  void findTables(KeyBatch batch, int[] tables) {
    Arrays.fill(tables, 0);
    for (BoundaryCluster[] level : searched) {
      for (int i = 0; i < batch.count(); i++) {
        BoundaryCluster cluster = level[tables[i]];
        tables[i] = cluster.first + cluster.floor(batch.key(i), false);
      }
    }
  }
}
