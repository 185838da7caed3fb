package io.github.isam4j.reorganize;

import io.github.isam4j.overflow.Balance;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.Tally;
import io.github.isam4j.prime.SegmentSummary;
import io.github.isam4j.view.View;

/**
 * What the {@link Planner} knows of one last-level segment and its overflow. All sizes of entries
 * count keys and values as the user gave them, unless their names say that they are stored.
 *
 * @param storedBytes what compression has left of the {@code primeBytes}
 * @param firstPosition where its oldest record lies in the log, or {@link Chains#NO_RECORD}
 * @param claimedBytes the heap that its chains need
 */
record SegmentBacklog(
    long primeEntries,
    long primeBytes,
    long storedBytes,
    Tally tally,
    Balance balance,
    long firstPosition,
    long claimedBytes) {
  static SegmentBacklog of(View view, int segment) {
    SegmentSummary summary = view.prime().segment(segment).summary();
    Chains chains = view.generation.chains(segment);
    return new SegmentBacklog(
        summary.entryCount(),
        summary.entryBytes(),
        summary.storedBytes(),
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

  /** About what a merge would store, if its overflow does not shrink. */
  long storedLiveBytes() {
    return Math.max(0, storedBytes + tally.liveBytes() - storedFreedBytes());
  }

  /** What a merge would free on storage. Range deletes may also free plain records. */
  long storedFreedBytes() {
    long freed = freedBytes();
    return storedBytes == primeBytes
        ? freed
        : freed
            - (long)
                (Math.min(1, (double) freed / Math.max(1, primeBytes))
                    * (primeBytes - storedBytes));
  }

  /**
   * The size that the log is compared with. The log is not compressed, so it would dwarf a
   * compressed index if it were compared with the {@code primeBytes}. But however little a merge
   * writes, it handles each entry, so this is at least a quarter of those.
   */
  long weightBytes() {
    return Math.max(storedBytes, primeBytes / 4);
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
