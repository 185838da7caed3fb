package io.github.isam4j.view;

import io.github.isam4j.entry.Keys;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.OverflowRecord;
import io.github.isam4j.overflow.RecordHeader;
import io.github.isam4j.prime.ClusterCursor;
import io.github.isam4j.prime.ClusterTable;
import io.github.isam4j.prime.PrimeArea;
import io.github.isam4j.prime.SegmentSummary;
import java.util.Arrays;
import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Counts the entries that a view has in a range, from the counts of segments and clusters. It reads
 * the clusters at the range's ends, and the chains between them. It needs no chain of a segment
 * that lies in the range whole, unless that has records which are newer than the view. Others may
 * commit meanwhile. For one thread and one count.
 */
final class RangeCount {
  private final View view;
  private final PrimeArea prime;
  private long count;

  RangeCount(View view) {
    this.view = view;
    this.prime = view.prime();
  }

  long of(byte[] low, byte @Nullable [] high) {
    for (byte[] from = low; from != null && Keys.isBelow(from, high); ) {
      DeletedRanges.Range deleted = view.deleted().firstEndingAbove(from, 0);
      byte[] to;
      if (deleted != null && deleted.contains(from)) {
        to = Keys.lowerEnd(high, deleted.high());
        addByScan(from, to);
      } else {
        to = Keys.lowerEnd(high, deleted == null ? null : deleted.low());
        addSegments(from, to);
      }
      from = to;
    }
    return count;
  }

  /** No deleted range touches these keys, here and in the methods below. */
  private void addSegments(byte[] low, byte @Nullable [] high) {
    int first = prime.segmentOf(low);
    int last = high == null ? prime.segmentCount() - 1 : prime.segmentOf(high);
    // The whole segments come first, so that writers have the least time to add to their chains.
    for (int segment = first + 1; segment < last; segment++) {
      addPart(segment, lowOf(segment), prime.lowOf(segment + 1));
    }
    addPart(first, low, first == last ? high : prime.lowOf(first + 1));
    if (first < last && Keys.isBelow(lowOf(last), high)) {
      addPart(last, lowOf(last), high);
    }
  }

  private byte[] lowOf(int segment) {
    return Objects.requireNonNull(prime.lowOf(segment));
  }

  private void addPart(int segment, byte[] low, byte @Nullable [] high) {
    SegmentSummary summary = prime.segment(segment).summary();
    if (!summary.counted()) {
      addByScan(low, high);
      return;
    }
    boolean fromStart = Arrays.equals(low, summary.low());
    boolean toEnd = Arrays.equals(high, prime.lowOf(segment + 1));
    OptionalLong added = view.generation.chains(segment).addedEntriesAsOf(view.position());
    if (fromStart && toEnd && added.isPresent()) {
      count += summary.entryCount() + added.getAsLong();
      return;
    }
    // The clusters that the two bounds cut, and between them those that lie in the range whole.
    int end = prime.segment(segment).clusterCount();
    int first = fromStart ? -1 : clusterOf(low);
    int last = high == null || toEnd ? end : clusterOf(high);
    if (first == last) {
      addByScan(low, high);
      return;
    }
    if (first >= 0 && hasChain(segment, first)) {
      addByScan(low, endOf(segment, first));
    } else if (first >= 0) {
      count += primeEntriesFrom(segment, first, low);
    }
    addClusters(segment, first + 1, last);
    if (last < end && hasChain(segment, last)) {
      addByScan(prime.boundaryOf(segment, last), high);
    } else if (last < end) {
      count += primeEntriesIn(segment, last, last + 1) - primeEntriesFrom(segment, last, high);
    }
  }

  private void addClusters(int segment, int first, int end) {
    count += primeEntriesIn(segment, first, end);
    Chains chains = view.generation.chains(segment);
    if (chains.firstPosition() >= view.position()) {
      return;
    }
    var reader = new OverflowRecord(view.generation.log);
    for (int from = first, cluster;
        from < end && (cluster = chains.nextChanged(from, end - 1, 0)) >= 0;
        from = cluster + 1) {
      long primeEntries = primeEntriesIn(segment, cluster, cluster + 1);
      if (chains.lengthOf(cluster) <= primeEntries) {
        chains.forEachRecord(
            cluster, view.position(), reader, record -> count += addedBy(record, chains));
      } else {
        // So long a chain may have many versions of few keys, which a scan passes over.
        count -= primeEntries;
        addByScan(prime.boundaryOf(segment, cluster), endOf(segment, cluster));
      }
    }
  }

  /**
   * Returns 1 if a record has added an entry, -1 if it has removed one, and otherwise 0. The
   * record's own change says so, unless the key's previous record has left the chain, as it does
   * after a copy step. Then the record is compared with the prime area.
   */
  private int addedBy(OverflowRecord record, Chains chains) {
    RecordHeader header = record.header();
    if (header.older() == OverflowRecord.NONE || header.older() >= chains.firstPosition()) {
      return header.change().addedEntries;
    }
    var primeAlone = new View(view.generation, 0, 0, DeletedRanges.NONE);
    return (record.value() == null ? 0 : 1)
        - (primeAlone.find(record.entry().copyKey()) == null ? 0 : 1);
  }

  private boolean hasChain(int segment, int cluster) {
    return view.generation.chains(segment).lengthOf(cluster) > 0;
  }

  private long primeEntriesIn(int segment, int firstCluster, int endCluster) {
    return prime.rankOf(segment, endCluster) - prime.rankOf(segment, firstCluster);
  }

  /** The entries of a cluster that are not below a key. */
  private long primeEntriesFrom(int segment, int cluster, byte @Nullable [] key) {
    ClusterCursor cursor = prime.cursor();
    long entries = 0;
    for (boolean found = cursor.seek(segment, cluster, key) != null;
        found;
        found = cursor.next() != null) {
      entries++;
    }
    return entries;
  }

  private int clusterOf(byte[] key) {
    ClusterTable table = prime.table(prime.tableOf(key));
    return table.clusterOf(table.slotOf(key));
  }

  private byte @Nullable [] endOf(int segment, int cluster) {
    return cluster + 1 < prime.segment(segment).clusterCount()
        ? prime.boundaryOf(segment, cluster + 1)
        : prime.lowOf(segment + 1);
  }

  private void addByScan(byte[] low, byte @Nullable [] high) {
    for (Scan scan = view.scan(low, high, false); scan.next() != null; ) {
      count++;
    }
  }
}
