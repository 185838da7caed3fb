package io.github.isam4j.repair;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.Clusters;
import io.github.isam4j.overflow.OverflowRecord;
import java.util.BitSet;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.stream.LongStream;

/**
 * Follows the chains through a log that has holes. A pointer that leads across a hole to the last
 * record seen proves that the cluster has lost nothing there, and one that leads into a hole may
 * find records in its intact pages. For one thread.
 */
final class ChainSalvage {
  private final Clusters clusters;
  private final LongFunction<OverflowRecord> recordAt;
  private final Consumer<Entry> out;
  private final long[] lastSeen;
  private final BitSet stale = new BitSet();

  /**
   * Starts at the beginning of the log.
   *
   * @param recordAt reads the record at a position, or throws if any of it is damaged
   * @param out gets the records found in holes, those of each cluster from old to new
   */
  ChainSalvage(Clusters clusters, LongFunction<OverflowRecord> recordAt, Consumer<Entry> out) {
    this.clusters = clusters;
    this.recordAt = recordAt;
    this.out = out;
    this.lastSeen = new long[clusters.count()];
  }

  /** Hands over what a record's chain has before it that has not been seen. */
  void leadUpTo(OverflowRecord record) {
    int cluster = clusters.clusterOf().applyAsInt(record.entry().copyKey());
    follow(cluster, record.previous());
    lastSeen[cluster] = record.position();
  }

  /** Hands over what the head pointers of a checkpoint lead to that has not been seen. */
  void leadUpTo(Chains checkpoint) {
    for (int cluster = 0; cluster < lastSeen.length; cluster++) {
      if (checkpoint.head(cluster) > lastSeen[cluster]) {
        follow(cluster, checkpoint.head(cluster));
      }
    }
  }

  private void follow(int cluster, long pointer) {
    if (pointer == lastSeen[cluster]) {
      return;
    }
    LongStream.Builder newestFirst = LongStream.builder();
    long position = pointer;
    try {
      while (position > lastSeen[cluster]) {
        long previous = recordAt.apply(position).previous();
        newestFirst.add(position);
        position = previous;
      }
    } catch (CorruptIndexException broken) {
      stale.set(cluster);
    }
    if (position < lastSeen[cluster]) {
      stale.set(cluster);
    }
    long[] found = newestFirst.build().toArray();
    for (int i = found.length - 1; i >= 0; i--) {
      out.accept(recordAt.apply(found[i]).entry());
    }
  }

  /**
   * Returns the clusters that may have lost a record.
   *
   * @param holeEnd where the last hole that no checkpoint covers ends, or 0
   */
  BitSet staleClusters(long holeEnd) {
    for (int cluster = 0; cluster < lastSeen.length; cluster++) {
      if (lastSeen[cluster] < holeEnd) {
        stale.set(cluster);
      }
    }
    return stale;
  }
}
