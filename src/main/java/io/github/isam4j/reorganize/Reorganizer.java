package io.github.isam4j.reorganize;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.PeekingSource;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.overflow.Balance;
import io.github.isam4j.overflow.Tally;
import io.github.isam4j.prime.DescribedSegment;
import io.github.isam4j.prime.PrimeArea;
import io.github.isam4j.prime.PrimeSegment;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.SegmentSummary;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import io.github.isam4j.support.Wait;
import io.github.isam4j.view.Committer;
import io.github.isam4j.view.Generations;
import io.github.isam4j.view.NextGeneration;
import io.github.isam4j.view.View;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Folds the overflow into the prime area while others read and write. It works in steps: each takes
 * one segment or a few neighbours, has a {@link MergePass} write their successors, and has the
 * {@link Committer} switch to those. One step runs at a time, whether for the background, for
 * {@link #reorganize} or for a load.
 */
public final class Reorganizer {
  private static final Logger LOG = LoggerFactory.getLogger(Reorganizer.class);
  private static final String REORGANIZATION = "reorganization";
  private static final String LOAD = "load";

  /** So many bytes of records are copied while nobody else commits. */
  private static final int COPY_BATCH_BYTES = 32 << 10;

  private final Workshop shop;
  private final Generations generations;
  private final Committer committer;
  final LogKeeper logKeeper;

  /** Held for a whole step, so the current generation stays current and needs no hold. */
  private final ReentrantLock stepLock = new ReentrantLock(true);

  /**
   * Where the log ended when its pages were last marked to be checked again. Guarded by the lock.
   */
  private long recheckedAt;

  public Reorganizer(Workshop shop) {
    this.shop = shop;
    this.generations = shop.generations();
    this.committer = shop.committer();
    this.logKeeper = new LogKeeper(shop);
  }

  /** Merges all of the overflow, and rewrites each segment that has another shape than is set. */
  public void reorganize() {
    inTurn(
        REORGANIZATION,
        () -> {
          generations.view().generation.forgetChecks();
          if (logKeeper.lastSegmentBytes() > 0) {
            committer.roll();
          }
          long startNanos = System.nanoTime();
          View start = generations.view();
          Backlog backlog = Backlog.of(start);
          int levels = shop.shape().textbookLevels(start.size(), backlog.liveBytes());
          List<byte[]> due = segmentsToRewrite(start, levels);
          Progress progress =
              progress(
                  REORGANIZATION,
                  due.stream().mapToLong(low -> workOf(start, start.prime().segmentOf(low))).sum());
          if (due.isEmpty()) {
            progress.finish();
            committer.vouch(1);
          } else if (levels != Shape.UNSET) {
            View latest = generations.startStep();
            merge(latest, progress, true, pass -> pass.mergeAll(levels, latest.size()));
          } else {
            mergeInSteps(due, progress);
          }
          LOG.info(
              "Reorganized {} in {} ms: {} overflow records merged into {} of {} segments",
              shop.container().path(),
              TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos),
              backlog.sum(segment -> segment.tally().recordCount()),
              due.size(),
              start.prime().segmentCount());
        });
  }

  /**
   * Returns the lowest key of each segment that must be rewritten. Where the user has set the
   * levels or the fan-out, that is all segments or none.
   */
  private List<byte[]> segmentsToRewrite(View view, int textbookLevels) {
    PrimeArea prime = view.prime();
    PrimeSummary summary = prime.summary();
    List<byte[]> all = summary.segments().stream().map(SegmentSummary::low).toList();
    List<byte[]> due =
        IntStream.range(0, all.size())
            .filter(
                index ->
                    view.generation.chains(index).firstPosition() < view.position()
                        || view.deleted().overlaps(all.get(index), prime.lowOf(index + 1))
                        || !summary.segments().get(index).hasShape(shop.shape()))
            .mapToObj(all::get)
            .toList();
    if (textbookLevels != Shape.UNSET) {
      return due.isEmpty()
              && summary.levelCount() == textbookLevels
              && summary.extensionCount() == 0
          ? due
          : all;
    }
    // If the levels are no longer set, the index may have more levels than its segments need.
    return due.isEmpty() && summary.padding().size() > 1 && summary.padding().size() >= all.size()
        ? all.subList(0, 1)
        : due;
  }

  /** Neighbours that are due go together, for as long as they make about one segment. */
  private void mergeInSteps(List<byte[]> due, Progress progress) {
    for (int next = 0; next < due.size(); ) {
      View start = generations.startStep();
      PrimeArea prime = start.prime();
      long targetBytes = shop.targetBytes(Backlog.of(start).liveBytes());
      int first = prime.segmentOf(due.get(next++));
      int end = first + 1;
      long bytes = SegmentBacklog.of(start, first).liveBytes();
      for (int index;
          next < due.size() && (index = prime.segmentOf(due.get(next))) <= end;
          next++) {
        bytes += index < end ? 0 : SegmentBacklog.of(start, index).liveBytes();
        if (index == end && bytes > targetBytes) {
          break;
        }
        end = index + 1;
      }
      int stop = end;
      merge(start, progress, next == due.size(), pass -> pass.merge(first, stop, 0));
    }
  }

  /** The caller has the write permit, so that the load is the newest write. It is one step. */
  public void load(Load load) {
    inTurn(
        LOAD,
        () -> {
          View start = generations.startStep();
          start.generation.log.forgetChecks();
          Progress progress = progress(LOAD, load.valueCount());
          List<DescribedSegment> ready = load.finishSegments();
          var entries = new PeekingSource(ready.isEmpty() ? load.sorted(progress) : () -> null);
          long liveBytes = Backlog.of(start).liveBytes();
          long targetBytes = shop.targetBytes(liveBytes + load.addedBytes());
          int levels =
              start.size() > 0
                  ? Shape.UNSET
                  : shop.shape().textbookLevels(load.valueCount(), load.addedBytes());
          try (var pass =
              new MergePass(
                  start, shop.shape(), shop, load.segments(), targetBytes, entries, progress)) {
            PrimeArea prime = start.prime();
            if (levels != Shape.UNSET) {
              pass.mergeAll(levels, load.valueCount());
            } else if (!ready.isEmpty()) {
              pass.merge(
                  prime.segmentOf(ready.get(0).summary().low()),
                  prime.segmentOf(load.lastKey()) + 1,
                  0,
                  ready);
            }
            for (Entry entry = entries.peek(); entry != null; entry = entries.peek()) {
              int index = prime.segmentOf(entry.copyKey());
              // The last segment has all that is left, and any other is taken to have its share.
              double share =
                  index == prime.segmentCount() - 1
                      ? 1
                      : SegmentBacklog.of(start, index).liveBytes() / (1.0 + liveBytes);
              pass.merge(
                  index,
                  index + 1,
                  (long) (share * Math.max(0, load.addedBytes() - pass.loadedBytes())));
            }
            long addedEntries = pass.addedEntries();
            try (NextGeneration next = pass.finish()) {
              next.noteAdded(addedEntries);
              progress.finish();
              committer.switchTo(next, 0, load.segments());
            }
          }
          LOG.info("Loaded {} entries into {}", load.valueCount(), shop.container().path());
        });
  }

  /**
   * Takes the step that a planner chooses when the turn comes. Returns the bytes that the step has
   * read, or 0 if none was due.
   */
  long step(Thresholds thresholds, Function<View, @Nullable Step> planner) {
    long[] readBytes = {0};
    inTurn(
        REORGANIZATION,
        () -> {
          if (planner.apply(generations.view()) != null
              && logKeeper.isRollDueBeforeStep(thresholds)) {
            committer.roll();
          }
          View start = generations.startStep();
          Step step = planner.apply(start);
          if (step != null) {
            LOG.debug("Taking {} in {}", step, shop.container().path());
            readBytes[0] =
                1
                    + IntStream.range(step.first(), step.end())
                        .mapToObj(index -> SegmentBacklog.of(start, index))
                        .mapToLong(
                            segment ->
                                segment.tally().recordBytes()
                                    + (step.kind() == Step.Kind.MERGE ? segment.liveBytes() : 0))
                        .sum();
            take(step, start);
          }
        });
    return readBytes[0];
  }

  private void take(Step step, View start) {
    // Each step reads from nearly every page of the log. So the pages are checked again only
    // once all records from the time of the last check have been merged.
    if (start.generation.firstPosition() >= recheckedAt) {
      start.generation.log.forgetChecks();
      recheckedAt = start.position();
    }
    Progress progress =
        progress(
            REORGANIZATION,
            IntStream.range(step.first(), step.end())
                .mapToLong(index -> workOf(start, index))
                .sum());
    if (step.kind() == Step.Kind.MERGE) {
      merge(start, progress, true, pass -> pass.merge(step.first(), step.end(), 0));
    } else {
      copy(step, progress);
    }
  }

  /** Progress counts each record that is sorted, and each entry that is written. */
  private static long workOf(View view, int index) {
    SegmentBacklog segment = SegmentBacklog.of(view, index);
    return segment.tally().recordCount() + segment.liveEntries();
  }

  /** The last step of a reorganization ends its progress, and counts it in the statistics. */
  private void merge(View start, Progress progress, boolean isLast, Consumer<MergePass> work) {
    long targetBytes = shop.targetBytes(Backlog.of(start).liveBytes());
    try (var sweep = new Cleanup();
        NewSegments segments = committer.newSegments();
        var pass =
            new MergePass(start, shop.shape(), shop, segments, targetBytes, null, progress)) {
      sweep.addStep(generations::sweep);
      sweep.addStep(generations::endStep);
      work.accept(pass);
      try (NextGeneration next = pass.finish()) {
        if (isLast) {
          progress.finish();
        }
        committer.switchTo(next, isLast ? 1 : 0, segments);
      }
    }
  }

  /**
   * The copies are ordinary commits. So until the switch they are only newer versions of their
   * keys.
   */
  private void copy(Step step, Progress progress) {
    Map<PrimeSegment, Balance> balances = new HashMap<>();
    View start =
        committer.exclusivelyGet(
            () -> {
              View latest = generations.view();
              for (int index = step.first(); index < step.end(); index++) {
                balances.put(
                    latest.prime().segment(index), latest.generation.chains(index).balance());
              }
              return latest;
            });
    try (var records =
        new SortedOverflow(start, step.first(), step.end(), shop::newSorter, progress)) {
      for (Entry record = records.next(); record != null; ) {
        List<byte[]> keys = new ArrayList<>();
        for (long bytes = 0; record != null && bytes < COPY_BATCH_BYTES; record = records.next()) {
          keys.add(record.copyKey());
          bytes += Tally.BYTES_PER_RECORD + record.sizeBytes();
        }
        committer.commit(commit -> commit.copyForward(keys, start.position()));
        progress.handle(COPY_BATCH_BYTES);
      }
    }
    try (NewSegments none = committer.newSegments();
        NextGeneration next = NextGeneration.ofCopy(generations, shop.opener(), start, balances)) {
      progress.finish();
      committer.switchTo(next, 1, none);
    }
  }

  /** Rolls the log and writes a checkpoint, as far as either is due. */
  void keepLog(boolean rolls) {
    inTurn(
        REORGANIZATION,
        () -> {
          if (rolls && logKeeper.isRollDue()) {
            committer.roll();
          }
          if (logKeeper.checkpointShare() >= 1) {
            committer.checkpoint();
          }
        });
  }

  /** The log goes on rolling during a long step. */
  private Progress progress(String task, long total) {
    Progress progress =
        generations.progress(
            task,
            total,
            (name, done, all) -> {
              shop.listener().onProgress(name, done, all);
              if (!generations.isClosed() && logKeeper.isRollDue()) {
                committer.roll();
              }
            });
    progress.report();
    return progress;
  }

  /** Runs an action now, unless another thread is at a step. */
  void ifIdle(Runnable action) {
    if (!stepLock.isHeldByCurrentThread() && stepLock.tryLock()) {
      try {
        action.run();
      } finally {
        stepLock.unlock();
      }
    }
  }

  private void inTurn(String task, Runnable work) {
    Wait.lockOrCancel(stepLock, task, this::describeWait);
    try (var end = new Cleanup()) {
      end.addStep(stepLock::unlock);
      generations.requireOpen();
      committer.secureRecovered();
      end.addStep(generations::sweep);
      end.addStep(generations::endStep);
      work.run();
    }
  }

  /**
   * Syncs the log of a closing index, and writes its last manifest. It first waits for any step,
   * which stops at its next report of progress.
   */
  public void finish() {
    Wait.lock(stepLock, this::describeWait);
    try {
      committer.finish(logKeeper.isCheckpointDueAtClose());
    } finally {
      stepLock.unlock();
    }
  }

  private String describeWait() {
    return "a reorganization or load of the index at " + shop.container().path();
  }
}
