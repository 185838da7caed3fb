package io.github.isam4j.repair;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.prime.Boundaries;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.SegmentSummary;
import io.github.isam4j.prime.TableContent;
import io.github.isam4j.support.Progress;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The clusters of each last-level segment, as far as the level above it is readable. */
final class SalvagedTables {
  private final List<SegmentSummary> segments;

  /** Each segment's lowest key. */
  private final Boundaries lows = new Boundaries();

  /** For each segment, the boundary keys and the positions of its first clusters, or of all. */
  private final List<Boundaries> clusters = new ArrayList<>();

  private final BitSet whole = new BitSet();

  /** Reads each segment's tables up to their first damage. */
  SalvagedTables(IndexContainer upper, PrimeSummary prime, Losses losses, Progress progress) {
    this.segments = prime.segments();
    for (SegmentSummary segment : segments) {
      lows.add(segment.low(), segment.low().length, 0);
      clusters.add(new Boundaries());
    }
    for (int parent = 0, index = 0; parent < prime.childCounts().size(); parent++) {
      FinishedSegment file = prime.upperLevels().get(prime.levelCount() - 2).get(parent);
      try (var stream = new DamagedSegment(upper, file.id(), losses)) {
        stream.expectFinished(file.length(), progress);
        long start = SegmentHeader.BYTES;
        for (int end = index + prime.childCounts().get(parent);
            index < end;
            start += segments.get(index++).tableBytes()) {
          try {
            read(
                new StreamReader(stream, Math.min(start, file.length()), file.id().pageBytes()),
                index);
          } catch (CorruptIndexException e) {
            stream.report(e);
          }
        }
      }
    }
  }

  private void read(StreamReader in, int index) {
    SegmentSummary segment = segments.get(index);
    for (int number = 0; segment.clusterCount() > 0 && number < segment.tableCount(); number++) {
      TableContent table = TableContent.read(in, segment, number);
      for (int slot = 0; slot < table.count(); slot++) {
        byte[] key = table.keys().key(slot);
        clusters.get(index).add(key, key.length, table.startOf(slot));
        if (!clusters.get(index).endsAscending()) {
          throw in.corrupt("expected boundary keys that ascend, found others");
        }
      }
    }
    whole.set(index);
  }

  int segmentCount() {
    return segments.size();
  }

  int segmentOf(byte[] key) {
    return lows.floor(key, 0, lows.count() - 1);
  }

  boolean knowsClusters(int segment) {
    return whole.get(segment);
  }

  /** A segment whose clusters are not known counts as one. */
  int clusterCount(int segment) {
    return knowsClusters(segment) ? Math.max(1, clusters.get(segment).count()) : 1;
  }

  int clusterOf(int segment, byte[] key) {
    return clusters.get(segment).floor(key, 0, clusterCount(segment) - 1);
  }

  /**
   * The lowest key of a cluster, or for the number past the last the end of its segment's range.
   */
  byte @Nullable [] boundaryOf(int segment, int cluster) {
    if (cluster == clusterCount(segment)) {
      return segment + 1 < segments.size() ? lows.key(segment + 1) : null;
    }
    return cluster == 0 ? lows.key(segment) : clusters.get(segment).key(cluster);
  }

  /** Where the next known cluster starts, or the segment's end if there is none. */
  long clusterAfter(int segment, long position) {
    Boundaries known = clusters.get(segment);
    int low = 0;
    for (int high = known.count(); low < high; ) {
      int middle = (low + high) >>> 1;
      if (known.pointer(middle) > position) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low < known.count() ? known.pointer(low) : segments.get(segment).entries().length();
  }
}
