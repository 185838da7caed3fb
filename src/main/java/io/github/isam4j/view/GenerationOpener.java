package io.github.isam4j.view;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.overflow.Balance;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.ChainsSummary;
import io.github.isam4j.overflow.Checkpoint;
import io.github.isam4j.overflow.Log;
import io.github.isam4j.overflow.LogFollower;
import io.github.isam4j.prime.PrimeArea;
import io.github.isam4j.prime.PrimeOpener;
import io.github.isam4j.prime.PrimeSegment;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.support.Cache;
import io.github.isam4j.support.Cleanup;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Opens the generations of one index: the one that a manifest names, and each that follows. */
public final class GenerationOpener {
  private final IndexContainer container;
  private final PageBuffer buffer;
  private final Cache.Account cache;
  final PrimeOpener primes;

  public GenerationOpener(IndexContainer container, PageBuffer buffer, Cache.Account cache) {
    this.container = container;
    this.buffer = buffer;
    this.cache = cache;
    this.primes = new PrimeOpener(container, buffer, cache);
  }

  /**
   * Opens what a manifest names, and returns the view of the last whole commit. Writes nothing.
   *
   * @param upper see {@link PrimeOpener#open}
   * @param onceLogIsOpen runs as soon as it is settled where the log ends, and may throw
   */
  public View open(Manifest manifest, IndexContainer upper, Runnable onceLogIsOpen) {
    try (var cleanup = new Cleanup()) {
      PrimeArea prime = primes.open(manifest.prime(), upper);
      prime.resources().forEach(cleanup::add);
      Log log = cleanup.add(Log.open(container, manifest.overflow(), buffer));
      onceLogIsOpen.run();
      View view = replay(prime, log, manifest.state(), manifest.state().checkpoint(), cleanup);
      cleanup.dismiss();
      return view;
    }
  }

  /**
   * Throws unless the chains that a checkpoint has given a view are those that its records make.
   */
  public void checkChains(Manifest manifest, View view) {
    try (var cleanup = new Cleanup()) {
      Generation replayed =
          replay(view.prime(), view.generation.log, manifest.state(), null, cleanup).generation;
      for (int segment = 0; segment < view.prime().segmentCount(); segment++) {
        if (!view.generation.chains(segment).covers(replayed.chains(segment))) {
          throw replayed.log.corrupt(
              manifest.state().chains().get(segment).mergedPosition(),
              "expected the chains of the checkpoint, found others");
        }
      }
    }
  }

  private View replay(
      PrimeArea prime,
      Log log,
      LogState state,
      @Nullable FinishedSegment checkpoint,
      Cleanup cleanup) {
    Start start =
        startChains(prime, log, state, checkpoint, new Chains[prime.segmentCount()], 0, cleanup);
    var generation = new Generation(prime, start.chains.toArray(new Chains[0]), log, cache);
    return new Replay(generation, start.linkFrom, state.position(), state.deleted())
        .finish(state.entryCount());
  }

  /** The chains of each segment, and the position from which they lack records. */
  @SuppressWarnings("ArrayRecordComponent")
  record Start(List<Chains> chains, long[] linkFrom) {}

  /**
   * Makes the chains that a replay starts from.
   *
   * @param kept for each segment, chains that it has already, or null
   * @param keptUpTo those have the records before this position
   */
  Start startChains(
      PrimeArea prime,
      Log log,
      LogState state,
      @Nullable FinishedSegment checkpoint,
      @Nullable Chains[] kept,
      long keptUpTo,
      Cleanup cleanup) {
    long end = log.length();
    var start = new Start(new ArrayList<>(), new long[kept.length]);
    Map<Long, Integer> byFirstRecord = new HashMap<>();
    for (int segment = 0; segment < kept.length; segment++) {
      ChainsSummary summary = state.chains().get(segment);
      Chains chains = kept[segment];
      start.linkFrom[segment] = Math.max(summary.mergedPosition(), chains == null ? 0 : keptUpTo);
      if (chains == null) {
        long chainedFrom = Math.min(end, summary.chainedFrom());
        chains = cleanup.add(newChains(prime, segment, log, chainedFrom, summary.balance()));
        if (summary.mergedPosition() < state.checkpointPosition()) {
          byFirstRecord.put(summary.mergedPosition(), segment);
        }
      }
      start.chains.add(chains);
    }
    if (checkpoint != null && !byFirstRecord.isEmpty()) {
      restore(checkpoint, state, start, byFirstRecord, end);
    }
    return start;
  }

  /** A segment takes the checkpoint's chains if they start with the first record that it needs. */
  private void restore(
      FinishedSegment checkpoint,
      LogState state,
      Start start,
      Map<Long, Integer> byFirstRecord,
      long logEnd) {
    try (PagedSegment pages = container.open(checkpoint, PageBuffer.pooled(0))) {
      Checkpoint.read(
          ByteStream.of(pages),
          state.checkpointPosition(),
          logEnd,
          first -> {
            Integer segment = byFirstRecord.remove(first);
            if (segment == null) {
              return null;
            }
            start.linkFrom[segment] = state.checkpointPosition();
            return start.chains.get(segment);
          });
    }
  }

  Chains newChains(PrimeArea prime, int segment, Log log, long chainedFrom, Balance balance) {
    PrimeSegment of = prime.segment(segment);
    return new Chains(
        log, of.clusterCount(), of.summary().entryCount(), chainedFrom, balance, cache);
  }

  LogFollower newLogFollower() {
    return new LogFollower(container, buffer);
  }

  Generation newGeneration(PrimeArea prime, Chains[] chains, Log log) {
    return new Generation(prime, chains, log, cache);
  }
}
