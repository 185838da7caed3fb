package io.github.isam4j.repair;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.ChainsSummary;
import io.github.isam4j.overflow.OverflowRecord;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.stream.LongStream;

/**
 * Follows the chains through a log that has holes. A pointer that leads across a hole to the last
 * record seen proves that the cluster has lost nothing there, and one that leads into a hole may
 * find records in its intact pages. For one thread.
 */
final class ChainSalvage {
  private final SalvagedTables tables;
  private final List<ChainsSummary> summaries;
  private final LongFunction<OverflowRecord> recordAt;
  private final Consumer<OverflowRecord> out;

  // For each segment: the last record seen of each cluster, and the clusters that have lost one.
  private final long[][] lastSeen;
  private final BitSet[] stale;

  /**
   * For each segment, where the last hole in the log ends. A cluster may have lost a record in that
   * hole, unless one of its later records shows otherwise.
   */
  private final long[] holeEnds;

  /**
   * Starts at the beginning of the log.
   *
   * @param recordAt reads the record at a position, or throws if any of it is damaged
   * @param out gets the records that are not merged yet, those of each cluster from old to new
   */
  ChainSalvage(
      SalvagedTables tables,
      List<ChainsSummary> summaries,
      LongFunction<OverflowRecord> recordAt,
      Consumer<OverflowRecord> out) {
    this.tables = tables;
    this.summaries = summaries;
    this.recordAt = recordAt;
    this.out = out;
    this.lastSeen = new long[tables.segmentCount()][];
    this.stale = new BitSet[lastSeen.length];
    this.holeEnds = new long[lastSeen.length];
    Arrays.setAll(lastSeen, segment -> new long[tables.clusterCount(segment)]);
    Arrays.setAll(stale, segment -> new BitSet());
  }

  /** Hands over what a record's chain has before it that has not been seen, and then the record. */
  void accept(OverflowRecord record) {
    byte[] key = record.entry().copyKey();
    int segment = tables.segmentOf(key);
    if (record.position() >= summaries.get(segment).mergedPosition()) {
      int cluster = tables.clusterOf(segment, key);
      if (record.position() >= trustedFrom(segment)) {
        follow(segment, cluster, record.previous());
      }
      lastSeen[segment][cluster] = record.position();
      out.accept(record);
    }
  }

  /** Before this position, a segment's records point along other clusters than are known here. */
  private long trustedFrom(int segment) {
    return tables.knowsClusters(segment) ? summaries.get(segment).chainedFrom() : Long.MAX_VALUE;
  }

  /** Hears of a stretch of the log that cannot be read in sequence. */
  void noteHole(long start, long end) {
    for (int segment = 0; segment < lastSeen.length; segment++) {
      long merged = summaries.get(segment).mergedPosition();
      if (end > merged && Math.max(start, merged) < trustedFrom(segment)) {
        stale[segment].set(0, lastSeen[segment].length);
      } else if (end > merged) {
        holeEnds[segment] = end;
      }
    }
  }

  /**
   * Hands over what the head pointers of the checkpoint at a position lead to, and has not been
   * seen.
   */
  void leadUpTo(int segment, Chains checkpoint, long position) {
    for (int cluster = 0; cluster < lastSeen[segment].length; cluster++) {
      if (checkpoint.headOf(cluster) > lastSeen[segment][cluster]) {
        follow(segment, cluster, checkpoint.headOf(cluster));
      }
    }
    holeEnds[segment] = holeEnds[segment] > position ? holeEnds[segment] : 0;
  }

  private void follow(int segment, int cluster, long pointer) {
    long seen = lastSeen[segment][cluster];
    long merged = summaries.get(segment).mergedPosition();
    LongStream.Builder newestFirst = LongStream.builder();
    long position = pointer;
    try {
      while (position > seen && position >= Math.max(merged, trustedFrom(segment))) {
        long previous = recordAt.apply(position).previous();
        newestFirst.add(position);
        position = previous;
      }
    } catch (CorruptIndexException broken) {
      stale[segment].set(cluster);
    }
    if ((position < merged ? OverflowRecord.NONE : position) != seen) {
      stale[segment].set(cluster);
    }
    long[] found = newestFirst.build().toArray();
    for (int i = found.length - 1; i >= 0; i--) {
      out.accept(recordAt.apply(found[i]));
    }
  }

  /** Reports the keys of the clusters that may have lost a record. */
  void reportStale(Losses losses) {
    byte[] low = null;
    for (int segment = 0; segment < lastSeen.length; segment++) {
      for (int cluster = 0; cluster < lastSeen[segment].length; cluster++) {
        boolean isStale =
            stale[segment].get(cluster) || lastSeen[segment][cluster] < holeEnds[segment];
        if (isStale && low == null) {
          low = tables.boundaryOf(segment, cluster);
        } else if (!isStale && low != null) {
          losses.addStale(low, tables.boundaryOf(segment, cluster));
          low = null;
        }
      }
    }
    if (low != null) {
      losses.addStale(low, null);
    }
  }
}
