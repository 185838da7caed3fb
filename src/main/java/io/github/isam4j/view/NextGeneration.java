package io.github.isam4j.view;

import io.github.isam4j.overflow.Balance;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.ChainsSummary;
import io.github.isam4j.overflow.Log;
import io.github.isam4j.prime.DescribedSegment;
import io.github.isam4j.prime.PrimeArea;
import io.github.isam4j.prime.PrimeSegment;
import io.github.isam4j.prime.PrimeSummary;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The generation that a step has made, until {@link Committer#switchTo} makes it the current one.
 * Each segment that the step has rewritten, or whose records it has copied, gets new chains. Those
 * chains take over the records that were written since the step began. Closing this releases the
 * old generation if the switch was made, and otherwise the new one. For one thread.
 */
public final class NextGeneration implements AutoCloseable {

  private final Generation generation;
  private final long startPosition;
  private final Replay replay;

  /** The ranges of keys that the step has rewritten, without what was deleted when it began. */
  private final List<DeletedRanges.Range> rewritten = new ArrayList<>();

  private long addedEntries;
  private int addedLoads;
  private Generation toRelease;

  private NextGeneration(
      Generations generations,
      GenerationOpener opener,
      View start,
      PrimeArea prime,
      Function<PrimeSegment, @Nullable Balance> balanceIfRenewed) {
    Map<PrimeSegment, Chains> old = new HashMap<>();
    for (int segment = 0; segment < start.prime().segmentCount(); segment++) {
      old.put(start.prime().segment(segment), start.generation.chains(segment));
    }
    Log log = start.generation.log;
    var chains = new Chains[prime.segmentCount()];
    long[] linkFrom = new long[chains.length];
    for (int segment = 0; segment < chains.length; segment++) {
      Balance balance = balanceIfRenewed.apply(prime.segment(segment));
      chains[segment] =
          balance == null
              ? Objects.requireNonNull(old.get(prime.segment(segment)))
              : opener.newChains(prime, segment, log, ChainsSummary.UNKNOWN, balance);
      linkFrom[segment] = balance == null ? Replay.NEVER : start.position();
    }

    this.generation = opener.newGeneration(prime, chains, log);
    this.startPosition = start.position();
    this.replay = new Replay(generation, linkFrom, startPosition, DeletedRanges.NONE);
    this.toRelease = generation;
    generations.add(generation);
  }

  /**
   * Opens the prime area that a merge has written.
   *
   * @param untouched the segments that keep their chains
   */
  public static NextGeneration ofMerge(
      Generations generations,
      GenerationOpener opener,
      View start,
      PrimeSummary summary,
      List<DescribedSegment> lastLevel,
      Set<PrimeSegment> untouched) {
    PrimeArea prime = opener.primes.openNext(start.prime(), summary, lastLevel);
    return new NextGeneration(
        generations,
        opener,
        start,
        prime,
        segment -> untouched.contains(segment) ? null : Balance.NONE);
  }

  /**
   * Keeps the prime area, and forgets the older records of some segments, which have been copied.
   *
   * @param balances of those segments, as of the start
   */
  public static NextGeneration ofCopy(
      Generations generations,
      GenerationOpener opener,
      View start,
      Map<PrimeSegment, Balance> balances) {
    return new NextGeneration(generations, opener, start, start.prime(), balances::get);
  }

  /** Says that the new segments of a range hold just its live entries, as of the start. */
  public void noteRewritten(byte[] low, byte @Nullable [] high) {
    rewritten.add(new DeletedRanges.Range(low, high, startPosition));
  }

  /** Says by how much a load has changed the size of the index. */
  public void noteAdded(long entryCount) {
    addedEntries += entryCount;
    addedLoads = 1;
  }

  int addedLoads() {
    return addedLoads;
  }

  /** How much of the log is still to be taken over. */
  long lagBehind(View latest) {
    return latest.position() - replay.position();
  }

  void catchUpWith(View latest) {
    replay.advanceTo(latest.position());
  }

  /** Catches up, and returns the same commit in this generation. Nobody may append meanwhile. */
  View viewOf(View latest) {
    catchUpWith(latest);
    return new View(
        generation,
        latest.position(),
        latest.size() + addedEntries,
        outsideRewritten(latest.deleted(), startPosition));
  }

  /** As {@link #viewOf}, for the view that readers and writers are about to get. */
  View takeOverFrom(View latest) {
    View view = viewOf(latest);
    generation.allChains().forEach(chains -> chains.noteChainedFrom(latest.position()));
    generation.tombstoneRanges.inherit(
        outsideRewritten(
            latest.generation.tombstoneRanges.asOf(latest.position()), Long.MAX_VALUE));
    toRelease = latest.generation;
    return view;
  }

  private DeletedRanges outsideRewritten(DeletedRanges ranges, long olderThan) {
    DeletedRanges left = ranges;
    for (DeletedRanges.Range range : rewritten) {
      left = left.withoutOlder(range.low(), range.high(), olderThan);
    }
    return left;
  }

  /** The caller then has {@link Generations#sweep} close and delete what that has left unused. */
  @Override
  public void close() {
    toRelease.release();
  }
}
