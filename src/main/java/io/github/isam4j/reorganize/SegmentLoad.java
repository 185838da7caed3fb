package io.github.isam4j.reorganize;

import io.github.isam4j.overflow.Balance;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.Tally;
import io.github.isam4j.prime.SegmentSummary;
import io.github.isam4j.view.View;

/**
 * What the {@link Planner} knows of one last-level segment and its overflow. All sizes of entries
 * count keys and values as the user gave them.
 *
 * @param firstPosition where its oldest record lies in the log, or {@link Chains#NO_RECORD}
 * @param claimedBytes the heap that its chains need
 */
record SegmentLoad(
    long primeEntries,
    long primeBytes,
    Tally tally,
    Balance balance,
    long firstPosition,
    long claimedBytes) {
  static SegmentLoad of(View view, int segment) {
    SegmentSummary summary = view.prime().segment(segment).summary();
    Chains chains = view.generation.chains(segment);
    return new SegmentLoad(
        summary.entryCount(),
        summary.entryBytes(),
        chains.tally(),
        chains.balance(),
        chains.firstPosition(),
        chains.claimedBytes());
  }

  long liveEntries() {
    return Math.max(0, primeEntries + balance.addedEntries() - balance.rangeDeletedEntries());
  }

  /** About what a merge would write. */
  long liveBytes() {
    return Math.max(0, primeBytes + tally.liveBytes() - freedBytes());
  }

  /** About what a merge would leave out of the segment. */
  long freedBytes() {
    return balance.freedBytes() + rangeDeletedBytes();
  }

  long rangeDeletedBytes() {
    long stored = Math.max(1, primeEntries + balance.addedEntries());
    double share = Math.min(1, (double) balance.rangeDeletedEntries() / stored);
    return (long) (share * Math.max(0, primeBytes + tally.liveBytes() - balance.freedBytes()));
  }

  /** What appending each key's last record again would take. */
  long copyBytes() {
    return tally.liveBytes() + Tally.BYTES_PER_RECORD * tally.keyCount();
  }
}
