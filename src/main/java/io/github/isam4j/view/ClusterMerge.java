package io.github.isam4j.view;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.overflow.ChainCursor;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.prime.ClusterCursor;
import io.github.isam4j.prime.ClusterTable;
import io.github.isam4j.prime.PrimeArea;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The keys of one stretch of a view, alive or dead, in either direction: one cluster after another,
 * each merged with its chain. It pins nothing between calls. For one thread.
 */
final class ClusterMerge {
  final ClusterCursor primeCursor;
  private final Generation generation;
  private final PrimeArea prime;
  private final long visibleEnd;
  private final boolean reversed;
  private @Nullable ChainCursor chainCursor;

  private byte[] low = Keys.EMPTY;
  private byte @Nullable [] high;
  private long since;

  // The cluster that it is in, and the last: the only one in which a key can be past the stretch.
  private int segment;
  private int cluster;
  private int lastSegment;
  private int lastCluster;

  private @Nullable Entry primeEntry;
  private @Nullable Entry chainEntry;

  // Which of the two have been used up, and must move before the next entry is chosen.
  private boolean primeUsed;
  private boolean chainUsed;

  /** Whether the last key was deleted, or not yet written, as of the view. */
  boolean dead;

  ClusterMerge(View view, boolean reversed) {
    this.generation = view.generation;
    this.prime = view.prime();
    this.visibleEnd = view.position();
    this.reversed = reversed;
    this.primeCursor = prime.cursor();
  }

  /**
   * Stands before a stretch that is not empty.
   *
   * @param deletedAt 0, or the position of the deleted range that the stretch lies in
   */
  void open(byte[] newLow, byte @Nullable [] newHigh, long deletedAt) {
    low = newLow;
    high = newHigh;
    since = deletedAt;
    locate(reversed ? low : high, !reversed);
    lastSegment = segment;
    lastCluster = cluster;
    locate(reversed ? high : low, reversed);
    enter(reversed ? high : low);
  }

  /**
   * Finds the cluster of a key, or for the high end of a stretch the last that may lie below it.
   */
  private void locate(byte @Nullable [] key, boolean isHighEnd) {
    if (key != null && key.length == 0) {
      segment = 0;
      cluster = 0;
      return;
    }
    int number = key == null ? 0 : prime.tableOf(key);
    segment = key == null ? prime.segmentCount() : prime.segmentOfTable(number);
    if (key == null || (isHighEnd && Arrays.equals(key, prime.lowOf(segment)))) {
      cluster = prime.segment(--segment).clusterCount() - 1;
    } else {
      ClusterTable table = prime.table(number);
      cluster = table.clusterOf(table.slotOf(key));
    }
  }

  /** Returns null at the end of the stretch. */
  @Nullable Entry nextKey() {
    moveUsed();
    while (primeEntry == null && chainEntry == null) {
      if (!nextCluster()) {
        return null;
      }
      enter(null);
    }
    Entry entry = choose();
    return entry != null && isInLastCluster() && isPastEnd(entry) ? null : entry;
  }

  /** Whether the rest of the cluster needs neither merging nor a look at the stretch's end. */
  boolean isPlain() {
    return primeUsed && chainEntry == null && !reversed && (high == null || !isInLastCluster());
  }

  /** For a caller that has read the rest of a plain cluster from {@link #primeCursor} itself. */
  void notePrimeEnded() {
    primeEntry = null;
    primeUsed = false;
  }

  private boolean isInLastCluster() {
    return cluster == lastCluster && segment == lastSegment;
  }

  /** In a deleted range, it passes over the clusters that have not been written to since. */
  private boolean nextCluster() {
    int step = reversed ? -1 : 1;
    while (!isInLastCluster()) {
      int end =
          segment == lastSegment
              ? lastCluster
              : reversed ? 0 : prime.segment(segment).clusterCount() - 1;
      if (cluster == end) {
        segment += step;
        cluster = reversed ? prime.segment(segment).clusterCount() : -1;
        continue;
      }
      int next =
          since == 0
              ? cluster + step
              : generation.chains(segment).nextChanged(cluster + step, end, since);
      cluster = next >= 0 ? next : end;
      if (next >= 0) {
        return true;
      }
    }
    return false;
  }

  private void enter(byte @Nullable [] key) {
    primeEntry =
        since > 0
            ? null
            : reversed
                ? primeCursor.seekBelow(segment, cluster, key)
                : primeCursor.seek(segment, cluster, key);
    Chains chains = generation.chains(segment);
    chainEntry = null;
    if (chains.firstPosition() < visibleEnd && chains.lengthOf(cluster) > 0) {
      chainCursor =
          chainCursor != null ? chainCursor : new ChainCursor(generation.log, visibleEnd, reversed);
      chainEntry = chainCursor.seek(chains, cluster, key, since);
    }
    primeUsed = false;
    chainUsed = false;
  }

  private void moveUsed() {
    if (primeUsed) {
      primeEntry = reversed ? primeCursor.previous() : primeCursor.next();
      primeUsed = false;
    }
    if (chainUsed && chainCursor != null) {
      chainEntry = chainCursor.next();
      chainUsed = false;
    }
  }

  /** Takes the nearer of the two entries, or both if they have one key. */
  private @Nullable Entry choose() {
    Entry record = chainEntry;
    if (record == null || chainCursor == null) {
      primeUsed = true;
      dead = false;
      return primeEntry;
    }
    int order = primeEntry == null ? 1 : primeEntry.compareKeyTo(record) * (reversed ? -1 : 1);
    primeUsed = order <= 0;
    chainUsed = order >= 0;
    if (order < 0 || (order == 0 && !chainCursor.isVisible())) {
      dead = false;
      return primeEntry;
    }
    dead = record.isTombstone() || !chainCursor.isVisible();
    return record;
  }

  private boolean isPastEnd(Entry entry) {
    return reversed ? entry.compareKeyTo(low) < 0 : high != null && entry.compareKeyTo(high) >= 0;
  }
}
