package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes a prime area in one pass over sorted entries: the last level and its filters first, and
 * then the levels above it. Each segment is synced. After a failure the caller deletes the
 * generation.
 */
public final class PrimeWriter {
  private final IndexContainer container;
  private final GenerationId generation;
  private final Shape shape;
  private final Progress progress;
  private final EntrySource source;

  /** The source has strictly ascending keys. Its tombstones are left out. */
  public PrimeWriter(
      IndexContainer container,
      GenerationId generation,
      Shape shape,
      EntrySource source,
      Progress progress) {
    this.container = container;
    this.generation = generation;
    this.shape = shape;
    this.source = source;
    this.progress = progress;
  }

  /** The estimates choose the levels and spread the entries; wrong ones do no other harm. */
  public PrimeSummary write(long expectedCount, long expectedBytes) {
    var syncs = new OverlappedSyncs();
    return syncs.during(() -> write(expectedCount, expectedBytes, syncs));
  }

  private PrimeSummary write(long expectedCount, long expectedBytes, OverlappedSyncs syncs) {
    int levelCount = shape.levelsFor(expectedCount, expectedBytes);
    List<List<Long>> segmentLengths = new ArrayList<>();
    SegmentId filterId = generation.filterSegment();
    var clusters = new ClusterWriter(this::nextLive, shape.clusterSize(), filterId.layout());
    long filterLength;
    try (SegmentWriter filters = container.create(filterId)) {
      segmentLengths.add(writeLastLevel(levelCount - 1, expectedCount, clusters, filters, syncs));
      filterLength = filters.finishAndSync();
    }
    Boundaries boundaries = clusters.clusters();
    int fanOut = shape.fanOutFor(levelCount, boundaries.count());
    for (int level = levelCount - 2; level >= 0; level--) {
      segmentLengths.add(0, writeUpperLevel(level, boundaries));
      boundaries = boundaries.sample(fanOut);
    }
    return new PrimeSummary(
        fanOut,
        clusters.entryCount(),
        clusters.entryBytes(),
        clusters.clusterBytes(),
        segmentLengths,
        filterLength);
  }

  private List<Long> writeLastLevel(
      int level,
      long expectedCount,
      ClusterWriter clusters,
      SegmentWriter filters,
      OverlappedSyncs syncs) {
    int segmentCount = 1 << level;
    List<Long> lengths = new ArrayList<>();
    for (int number = 0; number < segmentCount; number++) {
      long quota =
          number == segmentCount - 1 ? Long.MAX_VALUE : expectedCount * (number + 1) / segmentCount;
      try (var cleanup = new Cleanup()) {
        SegmentWriter out = cleanup.add(container.create(generation.levelSegment(level, number)));
        for (boolean more = true; more && clusters.entryCount() < quota; ) {
          more = clusters.writeNext(number, out, filters);
        }
        long length = out.finish();
        lengths.add(length);
        syncs.add(out, length);
        cleanup.dismiss();
      }
    }
    return lengths;
  }

  private @Nullable Entry nextLive() {
    Entry entry = source.next();
    for (; entry != null && entry.isTombstone(); entry = source.next()) {
      progress.handle(entry.sizeBytes());
    }
    if (entry != null) {
      progress.advance(entry.sizeBytes());
    }
    return entry;
  }

  private List<Long> writeUpperLevel(int level, Boundaries boundaries) {
    long count = boundaries.count();
    List<Long> lengths = new ArrayList<>();
    for (int number = 0; number < 1 << level; number++) {
      try (SegmentWriter out = container.create(generation.levelSegment(level, number))) {
        boundaries.write(
            (int) ((count * number) >> level), (int) ((count * (number + 1)) >> level), out);
        lengths.add(out.finishAndSync());
      }
    }
    return lengths;
  }
}
