package io.github.isam4j.view;

import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.overflow.Appender;
import io.github.isam4j.overflow.Checkpoint;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.support.Wait;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Makes every change to the log and to the manifest. Commits go one at a time, under the append
 * lock. Manifests go one at a time too, under a lock of their own, and take the append lock only
 * for moments in which nothing is synced. So a writer does not wait for the Reorganizer's syncs.
 *
 * <p>An {@link Error}, such as a full heap, may strike between any two statements, also between a
 * change to the storage and the same change in memory. So after one, only a reopen is safe.
 */
public final class Committer {
  /** So much of the log may be left for a new generation to take over while nobody commits. */
  private static final long LAG_BYTES = 64 << 10;

  private final IndexContainer container;
  private final Generations generations;
  private final Appender appender;

  /** Taken before the append lock. */
  private final ReentrantLock manifestLock = new ReentrantLock();

  /** Fair, so that a writer and the Reorganizer take turns. */
  private final ReentrantLock appendLock = new ReentrantLock(true);

  private final Supplier<String> appendWait;

  public Committer(IndexContainer container, Generations generations, Appender appender) {
    this.container = container;
    this.generations = generations;
    this.appender = appender;
    this.appendWait = () -> "another thread's commit to the index at " + container.path();
  }

  /**
   * The views before and after a commit, and what its writer has made of it.
   *
   * @param freedBytes the keys and values that it has replaced, or deleted one by one
   */
  public record Outcome(
      View before, View after, long freedBytes, long rangeDeletedEntries, long result) {}

  /** Commits what the writer does, whole or not at all, and shows it to readers. */
  public Outcome commit(ToLongFunction<Commit> writer) {
    Outcome outcome = tryCommit(writer);
    for (; outcome == null; outcome = tryCommit(writer)) {
      restartIf(() -> !generations.isClosed() && appender.isTorn());
    }
    return outcome;
  }

  /** Returns null, having done nothing, if the log is torn. */
  private @Nullable Outcome tryCommit(ToLongFunction<Commit> writer) {
    Wait.lock(appendLock, appendWait);
    try {
      View before = generations.view();
      container.requireWritable();
      if (!appender.tryResume()) {
        return null;
      }
      try (var commit = new Commit(before, appender.begin())) {
        long result = writer.applyAsLong(commit);
        View after = commit.finish();
        generations.publish(after);
        return new Outcome(
            before, after, commit.freedBytes(), commit.rangeDeletedEntries(), result);
      }
    } catch (Error e) {
      container.distrust(e);
      throw e;
    } finally {
      appendLock.unlock();
    }
  }

  /** Returns once all commits so far survive power loss. */
  public void sync() {
    container.requireWritable();
    if (appender.hasRecoveredCommits()) {
      restartIf(
          () -> {
            generations.requireOpen();
            return appender.hasRecoveredCommits();
          });
    }
    awaitSync(generations.latest());
  }

  /** Returns once the commits of a view that {@link #commit} has given survive power loss. */
  public void awaitSync(View view) {
    appender.awaitSync(view.position());
  }

  /** Makes the commits that a recovery has found durable, if there are any. */
  public void secureRecovered() {
    container.requireWritable();
    if (appender.hasRecoveredCommits()) {
      restartIf(appender::hasRecoveredCommits);
    }
  }

  private void restartIf(BooleanSupplier isNeeded) {
    try (NewSegments segments = newSegments()) {
      changeManifest(
          () ->
              exclusively(
                  () -> {
                    if (isNeeded.getAsBoolean()) {
                      restart(segments);
                    }
                  }));
    }
    generations.sweep();
  }

  private void restart(NewSegments segments) {
    Manifest old = generations.manifest();
    appender.restart(
        old.overflow(),
        segments,
        overflow -> publish(old.next(0, 0, old.prime(), overflow, old.state()), segments));
  }

  /** Runs an action while nobody commits. */
  public void exclusively(Runnable action) {
    exclusivelyGet(
        () -> {
          action.run();
          return true;
        });
  }

  /** As {@link #exclusively}, with a result. */
  public <T> T exclusivelyGet(Supplier<T> action) {
    Wait.lock(appendLock, appendWait);
    try {
      return action.get();
    } finally {
      appendLock.unlock();
    }
  }

  /**
   * Makes a generation the current one. First a manifest names it, with the log synced up to the
   * commit that the manifest describes. Only then do readers and writers move over, so that every
   * record on storage is in the chains of whichever manifest a crash leaves.
   *
   * @param segments has the generation's new segments, if any
   */
  public void switchTo(NextGeneration next, long addedReorganizations, NewSegments segments) {
    // A commit that has failed may lie whole in a torn tail. It must not come back after a load.
    if (exclusivelyGet(appender::isTorn)) {
      restartIf(appender::isTorn);
    }
    changeManifest(
        () -> {
          catchUp(next);
          Manifest manifest =
              exclusivelyGet(
                  () ->
                      describe(
                          next.viewOf(generations.view()),
                          addedReorganizations,
                          next.addedLoads(),
                          null,
                          0));
          syncAndPublish(manifest, segments);
          catchUp(next);
          exclusively(() -> generations.publish(next.takeOverFrom(generations.latest())));
        });
  }

  /** Beside the writers, for as long as that gains on them. */
  private void catchUp(NextGeneration next) {
    for (long before = Long.MAX_VALUE, lag;
        (lag = next.lagBehind(generations.latest())) > LAG_BYTES && lag < before;
        before = lag) {
      next.catchUpWith(generations.latest());
    }
  }

  /** Goes on in a new segment of the log, so that the last one can go once it has been merged. */
  public void roll() {
    if (!exclusivelyGet(appender::tryResume)) {
      restartIf(appender::isTorn);
      return;
    }
    try (NewSegments segments = newSegments()) {
      changeManifest(() -> roll(segments));
    }
    generations.sweep();
  }

  private void roll(NewSegments segments) {
    try (Appender.NextSegment next = appender.prepareNext(segments)) {
      Manifest old = generations.manifest();
      Manifest latest = exclusivelyGet(() -> describe(generations.view(), 0, 0, null, 0));
      syncAndPublish(
          old.next(0, 0, latest.prime(), latest.overflow().withNext(next.id()), latest.state()),
          segments);
      exclusively(next::roll);
      next.finishRoll();
    }
  }

  /** Writes a checkpoint beside the writers. No step may run meanwhile. */
  public void checkpoint() {
    secureRecovered();
    Checkpoint checkpoint =
        exclusivelyGet(
            () ->
                new Checkpoint(
                    generations.latest().generation.allChains(), generations.latest().position()));
    try (NewSegments segments = newSegments()) {
      FinishedSegment file =
          segments.write(SegmentId.CHECKPOINT, out -> checkpoint.write(out, this::exclusively));
      changeManifest(
          () ->
              syncAndPublish(
                  exclusivelyGet(
                      () -> describe(generations.latest(), 0, 0, file, checkpoint.position())),
                  segments));
    }
    generations.sweep();
  }

  /** Has a manifest vouch for all commits so far. */
  public void vouch(long addedReorganizations) {
    secureRecovered();
    try (NewSegments none = newSegments()) {
      changeManifest(
          () ->
              syncAndPublish(
                  exclusivelyGet(
                      () -> describe(generations.latest(), addedReorganizations, 0, null, 0)),
                  none));
    }
    generations.sweep();
  }

  /** The last change of a closing index: it leaves all commits synced and vouched for. */
  public void finish(boolean withCheckpoint) {
    container.requireWritable();
    restartIf(appender::isTorn);
    Manifest manifest = generations.manifest();
    if (withCheckpoint && !manifest.isUntouchedBackup()) {
      checkpoint();
    } else if (manifest.overflow().end() != generations.latest().position()
        || manifest.overflow().next() != null) {
      vouch(0);
    }
  }

  /**
   * The next manifest, for a view at the end of the log. Without a checkpoint, the old one stays.
   */
  private Manifest describe(
      View view,
      long addedReorganizations,
      long addedLoads,
      @Nullable FinishedSegment checkpoint,
      long checkpointPosition) {
    Manifest old = generations.manifest();
    LogState state =
        checkpoint != null
            ? LogState.of(view, checkpoint, checkpointPosition)
            : LogState.of(view, old.state().checkpoint(), old.state().checkpointPosition());
    OverflowSummary overflow =
        view.generation.log.summaryFrom(Math.min(view.position(), view.generation.firstPosition()));
    return old.next(addedReorganizations, addedLoads, view.prime().summary(), overflow, state);
  }

  private void syncAndPublish(Manifest next, NewSegments segments) {
    appender.awaitRoll();
    appender.awaitSync(next.overflow().end());
    publish(next, segments);
  }

  private void publish(Manifest next, NewSegments segments) {
    Set<String> names = next.segmentNames();
    next.publish(container, !generations.manifest().segmentNames().containsAll(names));
    segments.handOver(names);
    generations.notePublished(next);
  }

  /** Holds the latest view, at a moment when it is of the generation that the manifest names. */
  public StoredView holdStored() {
    lockManifest();
    try {
      return generations.holdStored();
    } finally {
      manifestLock.unlock();
    }
  }

  private void lockManifest() {
    Wait.lock(manifestLock, () -> "another thread to write the manifest of " + container.path());
  }

  private void changeManifest(Runnable change) {
    lockManifest();
    try {
      container.requireWritable();
      change.run();
      generations.countReorganizations();
    } catch (Error e) {
      container.distrust(e);
      throw e;
    } finally {
      manifestLock.unlock();
    }
  }

  /**
   * Close the result only after {@link #changeManifest} has returned or thrown. By then a failure
   * that has left the manifest in doubt keeps the segments from being deleted.
   */
  public NewSegments newSegments() {
    return new NewSegments(container, generations.manifest().shape().pageBytesOrDefault());
  }
}
