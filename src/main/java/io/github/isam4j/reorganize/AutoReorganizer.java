package io.github.isam4j.reorganize;

import io.github.isam4j.error.IsamException;
import io.github.isam4j.support.Background;
import io.github.isam4j.view.Committer;
import io.github.isam4j.view.Generations;
import io.github.isam4j.view.View;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks at the backlog as writers add to it, has the background take the steps that are due, and
 * tries again after a failure. Without thresholds it takes no step, and writers checkpoint the log
 * themselves.
 */
public final class AutoReorganizer {
  private static final Logger LOG = LoggerFactory.getLogger(AutoReorganizer.class);

  private static final long FIRST_RETRY_MILLIS = 100;
  private static final long LAST_RETRY_MILLIS = 60_000;

  /** After so many steps the thread is offered to other indexes. */
  private static final int STEPS_PER_TASK = 4;

  /** A look costs a little for each segment, so there is one for so many bytes of change each. */
  private static final int CHANGE_BYTES_PER_SEGMENT = 256;

  /** A writer checkpoints for itself when the background is so far behind with that. */
  private static final int OVERDUE_CHECKPOINT_SHARE = 4;

  /**
   * A close reads at most so many bytes for each that was changed since the open, but takes a step.
   */
  private static final int CLOSING_BYTES_PER_CHANGE = 8;

  private final Workshop shop;
  private final Generations generations;
  private final Reorganizer reorganizer;
  private final @Nullable Thresholds thresholds;
  private final Executor executor;
  private final Throttle throttle;
  private final SpaceGuard space;

  /** Set from the decision to start until the background has nothing more to do. */
  private final AtomicBoolean underWay = new AtomicBoolean();

  /** Whether a thread is at that work now. */
  private volatile boolean running;

  private volatile boolean closing;

  /**
   * The bytes that commits have written and freed since the open, and where the next look is due.
   */
  private final AtomicLong changedBytes = new AtomicLong();

  private volatile long nextLook;
  private volatile long averageEntryBytes;
  private final AtomicLong failureCount = new AtomicLong();

  /** The last wait after a failure, or 0 if the last attempt did not fail. */
  private volatile long retryMillis;

  private volatile @Nullable Future<?> retry;

  public AutoReorganizer(
      Workshop shop, Reorganizer reorganizer, @Nullable Thresholds thresholds, Executor executor) {
    this.shop = shop;
    this.generations = shop.generations();
    this.reorganizer = reorganizer;
    this.thresholds = thresholds;
    this.executor = executor;
    this.throttle = new Throttle(generations);
    this.space = new SpaceGuard(shop, thresholds == null ? null : reorganizer);
    if (thresholds != null) {
      shop.cache().setRelief(this::start);
    }
  }

  public long failureCount() {
    return failureCount.get();
  }

  public Duration writersDelayed() {
    return throttle.delayed();
  }

  /** See {@link SpaceGuard#require}. */
  public void beforeCommit(long bytes, boolean addsEntries) {
    space.require(bytes, addsEntries);
  }

  /** Called by each writer after its commit, holding nothing. */
  public void afterCommit(Committer.Outcome commit) {
    long written = commit.after().position() - commit.before().position();
    long rangeDeleted = commit.rangeDeletedEntries();
    long changed =
        changedBytes.addAndGet(written + commit.freedBytes() + rangeDeleted * averageEntryBytes);
    if (thresholds != null && rangeDeleted * averageEntryBytes >= thresholds.minBytes()) {
      start(); // The background takes stock, and the large delete returns at once.
    } else if (changed >= nextLook) {
      look();
      checkpointIfOverdue();
    }
    if (underWay.get() && retryMillis == 0) {
      throttle.delay(written);
    }
  }

  /** Takes stock, and starts the background if anything is due. */
  public void look() {
    View view = generations.latest();
    Backlog backlog = Backlog.of(view);
    Thresholds due = thresholds != null ? thresholds : Thresholds.DEFAULT;
    long minBytes = Math.min(due.minBytes(), shop.segmentSize().unitBytes());
    nextLook =
        changedBytes.get()
            + Math.max(minBytes / 16, CHANGE_BYTES_PER_SEGMENT * (backlog.segments().size() - 1L));
    averageEntryBytes = 1 + backlog.liveBytes() / Math.max(1, view.size());

    shop.cache()
        .claim(
            view.pinnedBytes(),
            backlog.sum(SegmentBacklog::claimedBytes) + backlog.rangeHeapBytes());
    if (thresholds != null) {
      boolean stepIsComing = running || executor.equals(Background.POOL);
      throttle.update(backlog, thresholds, shop.cache(), space.harmlessBytes(stepIsComing));
      if (!underWay.get()
          && (plan(backlog, thresholds) != null
              || reorganizer.logKeeper.isRollDue()
              || reorganizer.logKeeper.checkpointShare() >= 1)) {
        start();
      }
    }
  }

  private @Nullable Step plan(Backlog backlog, Thresholds due) {
    return new Planner(due, backlog, shop.targetBytes(backlog.liveBytes(), space.lastUsableBytes()))
        .next(shop.cache().mustRelieve());
  }

  private long step(Thresholds due) {
    return reorganizer.step(due, view -> plan(Backlog.of(view), due));
  }

  /** The commit has been made, so a failure here is not its caller's. */
  private void checkpointIfOverdue() {
    if (reorganizer.logKeeper.checkpointShare()
            >= (thresholds == null ? 1 : OVERDUE_CHECKPOINT_SHARE)
        && !Thread.currentThread().isInterrupted()) {
      try {
        reorganizer.ifIdle(() -> reorganizer.keepLog(false));
      } catch (IsamException | IllegalStateException e) {
        nextLook = changedBytes.get() + shop.segmentSize().unitBytes();
        LOG.warn("Could not write a checkpoint of {}", shop.container().path(), e);
      }
    }
  }

  private void start() {
    if (!closing && underWay.compareAndSet(false, true)) {
      submit();
    }
  }

  private void submit() {
    try {
      executor.execute(this::run);
    } catch (RuntimeException | OutOfMemoryError e) {
      fail(e);
    }
  }

  private void run() {
    Thresholds due = Objects.requireNonNull(thresholds);
    try {
      running = true;
      // The application's own executor may run a task in its caller, whose stack must not grow.
      for (int steps = 0;
          !closing && (steps < STEPS_PER_TASK || !executor.equals(Background.POOL));
          steps++) {
        boolean stepped = step(due) > 0;
        reorganizer.keepLog(true);
        look();
        if (!stepped) {
          break;
        }
      }
      retryMillis = 0;
      running = false;
      underWay.set(false);
      look();
    } catch (RuntimeException | Error e) {
      running = false;
      fail(e);
    }
  }

  private void fail(Throwable failure) {
    if (generations.isClosed()) {
      return;
    }
    long millis = Math.min(LAST_RETRY_MILLIS, Math.max(FIRST_RETRY_MILLIS, 2 * retryMillis));
    retryMillis = millis;
    failureCount.incrementAndGet();
    Path path = shop.container().path();
    if (!shop.container().isWritable()) {
      LOG.warn(
          "The reorganization of {} failed; none runs until the index is opened again",
          path,
          failure);
      return;
    }
    LOG.warn("The reorganization of {} failed; trying again in {} ms", path, millis, failure);
    retry = Background.POOL.schedule(this::submit, millis, TimeUnit.MILLISECONDS);
    if (closing) {
      cancelRetry();
    }
  }

  /**
   * For an index that is about to close. It takes the steps that are due, as far as the writes
   * since the open have earned them, so that a program that never runs for long keeps its index in
   * shape.
   */
  public void finishDueSteps() {
    closing = true;
    cancelRetry();
    Thresholds due = thresholds;
    if (due == null || retryMillis != 0 || !shop.container().isWritable()) {
      return;
    }
    Runnable steps =
        () -> {
          long budget = CLOSING_BYTES_PER_CHANGE * changedBytes.get();
          for (long read = 1; read > 0 && budget >= 0; budget -= read) {
            look();
            read = step(due);
          }
        };
    try {
      // A reorganization that the user has called for may be long, and is not waited for.
      if (running) {
        steps.run();
      } else {
        reorganizer.ifIdle(steps);
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      LOG.warn("{} keeps its unused space until it is next opened", shop.container().path(), e);
    }
  }

  private void cancelRetry() {
    Future<?> waiting = retry;
    if (waiting != null) {
      waiting.cancel(false);
    }
  }
}
