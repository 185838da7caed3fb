package io.github.isam4j.view;

import io.github.isam4j.entry.Keys;
import io.github.isam4j.overflow.Balance;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.Log;
import io.github.isam4j.overflow.RangeDelete;
import io.github.isam4j.prime.PrimeArea;
import io.github.isam4j.support.Cache;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntPredicate;

/**
 * The segments of an index between two steps of the Reorganizer: a prime area, and the chains of
 * each of its last-level segments. It shares with the next generation all that the step leaves
 * alone. It counts those who hold it: the index, for as long as it is the current one, and each
 * cursor and snapshot.
 */
public final class Generation {
  private static final long HOLDER = 1;
  private static final long KEEPER = 1L << Integer.SIZE;

  public final PrimeArea prime;
  public final Log log;
  final TombstoneRanges tombstoneRanges;
  private final Chains[] chains;

  /** The lower half counts the holders, and the upper half those of them who keep the files. */
  private final AtomicLong holders = new AtomicLong(HOLDER + KEEPER);

  Generation(PrimeArea prime, Chains[] chains, Log log, Cache.Account cache) {
    this.prime = prime;
    this.chains = chains;
    this.log = log;
    this.tombstoneRanges = new TombstoneRanges(cache);
  }

  public Chains chains(int segment) {
    return chains[segment];
  }

  public List<Chains> allChains() {
    return List.of(chains);
  }

  /** Where the oldest record lies that any segment has not merged, or {@link Chains#NO_RECORD}. */
  public long firstPosition() {
    long first = Chains.NO_RECORD;
    for (Chains segment : chains) {
      first = Math.min(first, segment.firstPosition());
    }
    return first;
  }

  /** About how many entries a segment's range has now. */
  public long estimatedEntries(int segment) {
    Balance balance = chains[segment].balance();
    return Math.max(
        0,
        prime.segment(segment).summary().entryCount()
            + balance.addedEntries()
            - balance.rangeDeletedEntries());
  }

  /**
   * Estimates how many entries a range delete has taken from each segment, so that the Reorganizer
   * knows where space can be freed. A segment that the range covers whole loses all its entries.
   * The two segments at the range's ends divide the rest, by how many of their tables the range
   * touches.
   */
  void noteRangeDelete(RangeDelete range, IntPredicate isConcerned) {
    byte[] high = range.high();
    int firstTable = prime.tableOf(range.low());
    int lastTable = high == null ? prime.firstTableOf(chains.length) - 1 : prime.tableOf(high);
    int first = prime.segmentOfTable(firstTable);
    int last = prime.segmentOfTable(lastTable);
    long[] shares = new long[last - first + 1];
    double[] weights = new double[shares.length];
    long rest = range.entryCount();
    for (int segment = first; segment <= last; segment++) {
      byte[] end = prime.lowOf(segment + 1);
      byte[] start = prime.segment(segment).summary().low();
      if (!Keys.isBelow(start, range.low()) && (high == null || !Keys.isBelow(high, end))) {
        shares[segment - first] = estimatedEntries(segment);
        rest -= shares[segment - first];
      } else if (Keys.isBelow(start, high)) {
        weights[segment - first] =
            Math.min(lastTable + 1, prime.firstTableOf(segment + 1))
                - Math.max(firstTable, prime.firstTableOf(segment));
      }
    }
    double allWeights = Math.max(1, weights[0] + (last > first ? weights[last - first] : 0));
    for (int segment = first; segment <= last; segment++) {
      long share =
          shares[segment - first]
              + Math.round(Math.max(0, rest) * weights[segment - first] / allWeights);
      if (isConcerned.test(segment)) {
        chains[segment].noteRangeDelete(Math.min(share, estimatedEntries(segment)));
      }
    }
  }

  /**
   * Has each page checked again at its next read. Call this before copying, or a page that has gone
   * bad since its last check would be copied with a valid checksum.
   */
  public void forgetChecks() {
    for (int segment = 0; segment < chains.length; segment++) {
      prime.segment(segment).forgetChecks();
    }
    prime.forgetTableChecks();
    log.forgetChecks();
  }

  /** What is open. Other generations may have the same. */
  List<AutoCloseable> resources() {
    List<AutoCloseable> resources = prime.resources();
    Collections.addAll(resources, chains);
    Collections.addAll(resources, tombstoneRanges, log);
    return resources;
  }

  /** Fails once the last holder has left. */
  boolean tryHold() {
    return holders.getAndUpdate(count -> count == 0 ? 0 : count + HOLDER + KEEPER) > 0;
  }

  /** Returns whether nobody keeps the files now. */
  boolean release() {
    return holders.addAndGet(-HOLDER - KEEPER) < KEEPER;
  }

  /** The first half of {@link #release}: the segments stay open, but their files may be deleted. */
  boolean releaseFiles() {
    return holders.addAndGet(-KEEPER) < KEEPER;
  }

  /** The second half. Returns whether this was the last holder. */
  boolean releaseSegments() {
    return holders.addAndGet(-HOLDER) == 0;
  }

  boolean keepsFiles() {
    return holders.get() >= KEEPER;
  }

  boolean isHeld() {
    return holders.get() > 0;
  }
}
