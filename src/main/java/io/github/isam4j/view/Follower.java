package io.github.isam4j.view;

import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.ChainsSummary;
import io.github.isam4j.overflow.Log;
import io.github.isam4j.overflow.LogFollower;
import io.github.isam4j.prime.PrimeArea;
import io.github.isam4j.prime.PrimeSegment;
import io.github.isam4j.support.Cleanup;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Moves a read-only index on to what its writer has stored since. It does in memory what the writer
 * has done: it links the new records into the chains, and for a step it makes a generation that
 * shares with the last one all that the step has left alone. For one thread at a time.
 */
@SuppressWarnings("ReferenceEquality")
public final class Follower {
  /** How an attempt to move has ended. */
  public enum Outcome {
    SAME_COMMIT,
    NEW_COMMIT,
    /** The manifest was replaced meanwhile, and readers have the view that they had. */
    OVERTAKEN
  }

  private final Generations generations;
  private final GenerationOpener opener;
  private final LogFollower logs;

  /**
   * Set if the next view needs a log and chains of its own: after a restore, or if a failure has
   * left records in the chains that the latest view does not have.
   */
  private boolean startsOver;

  public Follower(Generations generations, GenerationOpener opener) {
    this.generations = generations;
    this.opener = opener;
    this.logs = opener.newLogFollower();
  }

  /** Says that the stored index has not gone on from the one that the readers have. */
  public void noteRestore() {
    startsOver = true;
  }

  /**
   * Gives readers the last whole commit under a manifest. After a failure they keep their view.
   *
   * @param upper see {@link GenerationOpener#open}
   * @param isCurrent whether the manifest is still the stored one. Under a later one the log may
   *     have commits that follow a load, or records that point along other chains.
   * @param check sees the view before any reader does, and may throw
   */
  public Outcome moveTo(
      Manifest manifest,
      IndexContainer upper,
      BooleanSupplier isCurrent,
      Consumer<PinnedView> check) {
    View old = generations.latest();
    Manifest oldManifest = generations.manifest();
    try (var cleanup = new Cleanup()) {
      Log log = old.generation.log;
      boolean onlyLogChanges =
          manifest == oldManifest && !startsOver && logs.tryExtend(log, manifest.overflow());
      if (onlyLogChanges) {
        if (log.length() == old.position()) {
          return Outcome.SAME_COMMIT;
        }
      } else if (startsOver || !logs.tryFollow(log, manifest.overflow())) {
        log = cleanup.add(logs.open(manifest.overflow()));
      }
      if (!isCurrent.getAsBoolean()) {
        return Outcome.OVERTAKEN;
      }
      View view =
          onlyLogChanges ? extend(old) : rebuild(old, oldManifest, manifest, upper, log, cleanup);
      try (PinnedView candidate = generations.hold(view)) {
        check.accept(candidate);
      }
      cleanup.dismiss();
      generations.follow(manifest, view);
      startsOver = false;
      boolean isSameCommit =
          log == old.generation.log
              && view.position() == old.position()
              && manifest.loads() == oldManifest.loads();
      return isSameCommit ? Outcome.SAME_COMMIT : Outcome.NEW_COMMIT;
    }
  }

  private View extend(View old) {
    long[] linkFrom = new long[old.prime().segmentCount()];
    Arrays.fill(linkFrom, old.position());
    startsOver = true;
    return new Replay(old.generation, linkFrom, old.position(), old.deleted()).finish(old.size());
  }

  private View rebuild(
      View old,
      Manifest oldManifest,
      Manifest manifest,
      IndexContainer upper,
      Log log,
      Cleanup cleanup) {
    PrimeArea prime = old.prime();
    if (!prime.summary().files().equals(manifest.prime().files())) {
      Set<AutoCloseable> shared = new HashSet<>(prime.resources());
      prime = opener.primes.open(manifest.prime(), upper, prime);
      prime.resources().stream().filter(one -> !shared.contains(one)).forEach(cleanup::add);
    }
    LogState state = manifest.state();
    boolean sameLog = log == old.generation.log;
    @Nullable Chains[] kept =
        sameLog
            ? keptChains(old, oldManifest.state(), prime, state)
            : new Chains[prime.segmentCount()];
    GenerationOpener.Start start =
        opener.startChains(prime, log, state, state.checkpoint(), kept, old.position(), cleanup);
    Generation generation = old.generation;
    if (prime != old.prime() || !start.chains().equals(generation.allChains())) {
      generation = opener.newGeneration(prime, start.chains().toArray(new Chains[0]), log);
      cleanup.add(generation.tombstoneRanges);
    } else if (state.position() <= old.position()) {
      return extend(old);
    }
    var replay = new Replay(generation, start.linkFrom(), state.position(), state.deleted());
    IntStream.range(0, kept.length)
        .filter(segment -> kept[segment] != null)
        .forEach(replay::noteBalancedToLinks);
    startsOver = true;
    return replay.finish(state.entryCount());
  }

  /**
   * Returns for each segment its old chains, or null if they must be built again. Chains depend
   * only on the segment, its range of keys and its records. So they are kept if segment and range
   * are the same, and no step has merged or copied any of their records.
   */
  private static @Nullable Chains[] keptChains(
      View old, LogState oldState, PrimeArea prime, LogState state) {
    Map<PrimeSegment, Integer> oldIndexes = new HashMap<>();
    for (int index = 0; index < old.prime().segmentCount(); index++) {
      oldIndexes.put(old.prime().segment(index), index);
    }
    @Nullable Chains[] kept = new Chains[prime.segmentCount()];
    for (int index = 0; index < kept.length; index++) {
      Integer oldIndex = oldIndexes.get(prime.segment(index));
      if (oldIndex == null
          || !Arrays.equals(old.prime().lowOf(oldIndex + 1), prime.lowOf(index + 1))) {
        continue;
      }
      Chains chains = old.generation.chains(oldIndex);
      ChainsSummary summary = state.chains().get(index);
      long merged = summary.mergedPosition();
      // Records that the old view has not seen may have come and gone, and changed the balance.
      boolean missesNone =
          merged <= old.position()
              || (merged == state.position()
                  && summary.balance().addedEntries() == chains.balance().addedEntries());
      if (missesNone
          && oldState.chains().get(oldIndex).mergedPosition() <= merged
          && merged <= chains.firstPosition()) {
        kept[index] = chains;
      }
    }
    return kept;
  }
}
