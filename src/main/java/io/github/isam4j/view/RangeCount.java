package io.github.isam4j.view;

import io.github.isam4j.entry.Keys;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.prime.ClusterTable;
import io.github.isam4j.prime.PrimeArea;
import io.github.isam4j.prime.SegmentSummary;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Counts the entries of a range from the counts of segments and clusters. It reads only the
 * clusters at the range's ends, and those that have a chain in a segment of which the range takes a
 * part. No commit may come between the view and the end of the count.
 */
final class RangeCount {
  private RangeCount() {}

  static long of(View view, byte[] low, byte @Nullable [] high) {
    long count = 0;
    for (byte[] from = low; from != null && Keys.isBelow(from, high); ) {
      DeletedRanges.Range deleted = view.deleted().firstEndingAbove(from, 0);
      byte[] to;
      if (deleted != null && deleted.contains(from)) {
        to = Keys.lowerEnd(high, deleted.high());
        count += scan(view, from, to);
      } else {
        int segment = view.prime().segmentOf(from);
        to =
            Keys.lowerEnd(
                Keys.lowerEnd(high, view.prime().lowOf(segment + 1)),
                deleted == null ? null : deleted.low());
        count += inSegment(view, segment, from, to);
      }
      from = to;
    }
    return count;
  }

  /** No deleted range touches these keys. */
  private static long inSegment(View view, int segment, byte[] low, byte @Nullable [] high) {
    PrimeArea prime = view.prime();
    SegmentSummary summary = prime.segment(segment).summary();
    Chains chains = view.generation.chains(segment);
    boolean reachesEnd = Arrays.equals(high, prime.lowOf(segment + 1));
    if (!summary.counted()) {
      return scan(view, low, high);
    } else if (reachesEnd && Arrays.equals(low, summary.low())) {
      return summary.entryCount() + chains.balance().addedEntries();
    }
    int last =
        high == null || reachesEnd
            ? prime.segment(segment).clusterCount() - 1
            : clusterOf(prime, high);
    long count = 0;
    byte[] from = low;
    // Each round scans up to the end of a cluster, and then counts those that have no chain.
    for (int cluster = clusterOf(prime, low); cluster < last; ) {
      int changed = chains.nextChanged(cluster + 1, last, 0);
      int next = changed >= 0 ? changed : last;
      if (next > cluster + 1) {
        count += scan(view, from, prime.boundaryOf(segment, cluster + 1));
        count += prime.rankOf(segment, next) - prime.rankOf(segment, cluster + 1);
        from = prime.boundaryOf(segment, next);
      }
      cluster = next;
    }
    return count + scan(view, from, high);
  }

  private static int clusterOf(PrimeArea prime, byte[] key) {
    ClusterTable table = prime.table(prime.tableOf(key));
    return table.clusterOf(table.slotOf(key));
  }

  private static long scan(View view, byte[] low, byte @Nullable [] high) {
    long count = 0;
    for (Scan scan = view.scan(low, high, false); scan.step() || scan.next() != null; ) {
      count++;
    }
    return count;
  }
}
