package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeyBatch;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.storage.PagedSegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An open prime area: the top levels on the heap, and the tables and the last level behind the
 * PageBuffer. It never changes, and the next one shares with it every segment that a step has left
 * alone. So it closes nothing itself: see {@link #resources}. Safe for any number of threads.
 *
 * <p>A segment of the last level is named here by its index in key order, and a cluster by that and
 * its number in the segment.
 */
public final class PrimeArea {
  private final PrimeSummary summary;
  private final PrimeSegment[] segments;
  private final List<DescribedSegment> described;

  /** The segments of the level above the last, by name. */
  private final Map<String, PagedSegment> parents;

  private final UpperLevels upperLevels;
  private final ClusterSearch search;

  /**
   * For each table of the index, its segment; and for each segment and the end, its first table.
   */
  private final int[] segmentOfTable;

  private final int[] firstTables;

  PrimeArea(
      PrimeSummary summary,
      PrimeSegment[] segments,
      List<DescribedSegment> described,
      Map<String, PagedSegment> parents,
      UpperLevels upperLevels,
      ClusterSearch search) {
    this.summary = summary;
    this.segments = segments;
    this.described = described;
    this.parents = parents;
    this.upperLevels = upperLevels;
    this.search = search;
    this.firstTables = new int[segments.length + 1];
    for (int index = 0; index < segments.length; index++) {
      firstTables[index + 1] =
          Math.addExact(firstTables[index], segments[index].summary().tableCount());
    }
    this.segmentOfTable = new int[firstTables[segments.length]];
    for (int index = 0; index < segments.length; index++) {
      Arrays.fill(segmentOfTable, firstTables[index], firstTables[index + 1], index);
    }
  }

  public PrimeSummary summary() {
    return summary;
  }

  public int segmentCount() {
    return segments.length;
  }

  public PrimeSegment segment(int index) {
    return segments[index];
  }

  /** The last level, as an {@link UpperLevelWriter} takes it. */
  public List<DescribedSegment> lastLevel() {
    return described;
  }

  /** The lowest key that a segment answers for, or null for the index past the last. */
  public byte @Nullable [] lowOf(int index) {
    return index == segments.length ? null : segments[index].summary().low();
  }

  public ClusterSearch search() {
    return search;
  }

  /** Searches the top levels for the table that leads to a key, and returns its number. */
  public int tableOf(byte[] key) {
    return upperLevels.tableOf(key);
  }

  void findTables(KeyBatch batch, int[] tables) {
    upperLevels.findTables(batch, tables);
  }

  public int segmentOfTable(int table) {
    return segmentOfTable[table];
  }

  /** The number of a segment's first table; for the index past the last, the number of tables. */
  public int firstTableOf(int segment) {
    return firstTables[segment];
  }

  public int segmentOf(byte[] key) {
    return segmentOfTable[tableOf(key)];
  }

  /** Returns a table, from the cache if it is there. */
  public ClusterTable table(int table) {
    int index = segmentOfTable[table];
    int number = table - firstTables[index];
    ClusterTable cached = segments[index].tables.get(number);
    return cached != null ? cached : load(index, number);
  }

  private ClusterTable load(int index, int number) {
    var table = new ClusterTable(segments[index], number, described.get(index).readTable(number));
    search.learnFrom(table);
    segments[index].offerToCache(table);
    return table;
  }

  ClusterTable tableOf(int segment, int cluster) {
    return table(firstTables[segment] + cluster / segments[segment].summary().tableSize());
  }

  /** The lowest key that a cluster answers for. */
  public byte[] boundaryOf(int segment, int cluster) {
    if (cluster == 0) {
      return segments[segment].summary().low();
    }
    ClusterTable table = tableOf(segment, cluster);
    return table.keys.key(cluster - table.clusterOf(0));
  }

  /** How many entries of a counted segment come before one of its clusters, or before its end. */
  public long rankOf(int segment, int cluster) {
    ClusterTable table = tableOf(segment, Math.max(0, cluster - 1));
    return table.rankOf(cluster - table.clusterOf(0));
  }

  /** Returns a segment's highest key, or null if it has no entries. */
  public byte @Nullable [] lastKeyOf(int segment) {
    Entry last = cursor().seekBelow(segment, segments[segment].clusterCount() - 1, null);
    return last == null ? null : last.copyKey();
  }

  public ClusterCursor cursor() {
    return new ClusterCursor(this);
  }

  /** The boundary keys of each upper level, and then the entries. */
  public List<Long> entriesPerLevel() {
    long clusterCount = summary.segments().stream().mapToLong(SegmentSummary::clusterCount).sum();
    List<Long> counts = new ArrayList<>();
    for (int level = 0; level < summary.levelCount() - 2; level++) {
      counts.add(clusterCount == 0 ? 0 : upperLevels.keyCount(level));
    }
    counts.add(clusterCount);
    counts.add(summary.entryCount());
    return List.copyOf(counts);
  }

  /** Must come before tables are copied. See {@link PagedSegment#forgetChecks}. */
  public void forgetTableChecks() {
    parents.values().forEach(PagedSegment::forgetChecks);
  }

  /** Describes damage in a cluster. */
  public CorruptIndexException corrupt(int segment, int cluster, String problem) {
    ClusterTable table = tableOf(segment, cluster);
    return segments[segment].corrupt(table.startOf(cluster - table.clusterOf(0)), problem);
  }

  /** What is open. Each is to be closed once no prime area that is still in use has it. */
  public List<AutoCloseable> resources() {
    List<AutoCloseable> resources = new ArrayList<>(parents.values());
    Collections.addAll(resources, segments);
    return resources;
  }

  /** A segment of the level above the last. */
  PagedSegment parent(String name) {
    return Objects.requireNonNull(parents.get(name));
  }

  /** A segment of any higher level. */
  Boundaries keysOf(int level, int number) {
    return upperLevels.segment(level, number);
  }
}
