package io.github.isam4j.prime;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.KeyBatch;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.support.Cleanup;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An open prime area: the upper levels in memory, and the last level behind the PageBuffer. Safe
 * for any number of threads. Once it is closed, reading the last level throws {@link
 * IllegalStateException}.
 */
public final class PrimeArea implements AutoCloseable {
  private final PrimeSummary summary;
  private final Level[] upperLevels;

  private final LastLevel lastLevel;
  private final Filters filters;
  private final ClusterSearch search;

  private PrimeArea(
      PrimeSummary summary, Level[] upperLevels, LastLevel lastLevel, Filters filters) {
    this.summary = summary;
    this.upperLevels = upperLevels;
    this.lastLevel = lastLevel;
    this.filters = filters;
    this.search = new ClusterSearch(lastLevel, upperLevels[upperLevels.length - 1], filters);
  }

  public static PrimeArea open(
      IndexContainer container, GenerationId generation, PrimeSummary summary, PageBuffer buffer) {
    int last = summary.levelCount() - 1;
    var upperLevels = new Level[last];
    Boundaries clusters = readLevel(container, generation, summary, last - 1);
    Boundaries boundaries = clusters;
    for (int level = last - 1; level > 0; level--) {
      upperLevels[level] = new Level(boundaries, summary.fanOut());
      Boundaries above = readLevel(container, generation, summary, level - 1);
      if (!above.hasSameEntriesAs(boundaries.sample(summary.fanOut()))) {
        throw new CorruptIndexException(
            container.path().resolve(generation.levelSegment(level - 1, 0).name()).toString(),
            0,
            "expected the boundary keys of the level below, found others");
      }
      boundaries = above;
    }
    upperLevels[0] = new Level(boundaries, boundaries.count());

    try (var cleanup = new Cleanup()) {
      var lastLevel = new ByteStream.OfSegment[1 << last];
      for (int number = 0; number < lastLevel.length; number++) {
        long length = summary.segmentLengths().get(last).get(number);
        PagedSegment pages =
            container.openFinished(generation.levelSegment(last, number), length, buffer);
        lastLevel[number] = new ByteStream.OfSegment(cleanup.add(pages));
      }
      PagedSegment filterPages =
          cleanup.add(
              container.openFinished(generation.filterSegment(), summary.filterLength(), buffer));
      var filters = new Filters(filterPages, clusters);
      var prime = new PrimeArea(summary, upperLevels, new LastLevel(clusters, lastLevel), filters);
      cleanup.dismiss();
      return prime;
    }
  }

  private static Boundaries readLevel(
      IndexContainer container, GenerationId generation, PrimeSummary summary, int level) {
    var boundaries = new Boundaries();
    List<Long> lengths = summary.segmentLengths().get(level);
    for (int number = 0; number < lengths.size(); number++) {
      try (PagedSegment pages =
          container.openFinished(
              generation.levelSegment(level, number), lengths.get(number), PageBuffer.pooled(0))) {
        var in =
            new StreamReader(ByteStream.of(pages), SegmentHeader.BYTES, generation.pageBytes());
        boundaries.read(in, 2 * lengths.size());
      }
    }
    boundaries.trim();
    return boundaries;
  }

  public PrimeSummary summary() {
    return summary;
  }

  /** At least one: an empty prime area has a single cluster with nothing in it. */
  public int clusterCount() {
    return Math.max(1, lastLevel.boundaries().count());
  }

  /** BatchSearch the upper levels for the cluster in which the key is, or would be. */
  public int clusterOf(byte[] key) {
    int cluster = 0;
    if (clusterCount() > 1) {
      for (Level level : upperLevels) {
        cluster = level.floor(cluster, key, true);
      }
    }
    return cluster;
  }

  /** As above, for all keys of a batch. */
  public void findClusters(KeyBatch batch) {
    if (clusterCount() > 1) {
      for (Level level : upperLevels) {
        for (int slot = 0; slot < batch.count(); slot++) {
          batch.setCluster(slot, level.floor(batch.cluster(slot), batch.key(slot), false));
        }
      }
    }
  }

  /** Returns the key's value, in an entry that is good until this thread's next lookup. */
  public @Nullable Entry find(int cluster, byte[] key) {
    return find(cluster, key, shareOf(cluster, key));
  }

  /**
   * The first step of {@link #find}, which reads no page: a guess how far into its cluster a key
   * is.
   */
  public float shareOf(int cluster, byte[] key) {
    return search.shareOf(cluster, key);
  }

  /** The second step. A wrong share costs only time. */
  public @Nullable Entry find(int cluster, byte[] key, float share) {
    return search.find(cluster, key, share);
  }

  /** False if the cluster's filter denies that it has the key. */
  public boolean passesFilter(int cluster, byte[] key) {
    return filters.mayHold(cluster, Keys.hash(key));
  }

  /** Throws if any page of the filters is damaged. */
  public void checkFilterPages() {
    filters.checkPages();
  }

  ClusterSearch search() {
    return search;
  }

  public ClusterCursor cursor() {
    return new ClusterCursor(search);
  }

  /** All entries, in key order. */
  public EntrySource entries() {
    return new EntrySource() {
      private final ClusterCursor cursor = cursor();
      private int cluster = -1;

      @Override
      public @Nullable Entry next() {
        Entry entry = cluster < 0 ? null : cursor.next();
        while (entry == null && cluster + 1 < clusterCount()) {
          entry = cursor.seek(++cluster, null);
        }
        return entry;
      }
    };
  }

  public List<Long> entriesPerLevel() {
    List<Long> counts = new ArrayList<>();
    for (Level level : upperLevels) {
      counts.add((long) level.keyCount());
    }
    counts.add(summary.entryCount());
    return List.copyOf(counts);
  }

  /** The share of the last level's pages that entries take. */
  public double occupancy() {
    return (double) summary.clusterBytes() / lastLevel.pagedBytes();
  }

  /** See {@link PagedSegment#forgetChecks}. */
  public void forgetChecks() {
    lastLevel.forgetChecks();
    filters.forgetChecks();
  }

  /** Describes damage in a cluster. */
  public CorruptIndexException corrupt(int cluster, String problem) {
    return lastLevel.isEmpty()
        ? lastLevel.firstSegment().corrupt(SegmentHeader.BYTES, problem)
        : lastLevel.segmentOf(cluster).corrupt(lastLevel.startOf(cluster), problem);
  }

  @Override
  public void close() {
    lastLevel.close();
    filters.close();
    search.close();
  }
}
