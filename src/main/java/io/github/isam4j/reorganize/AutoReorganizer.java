package io.github.isam4j.reorganize;

import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.overflow.OverflowState;
import io.github.isam4j.view.Generation;
import io.github.isam4j.view.Generations;
import io.github.isam4j.view.View;
import java.nio.file.Path;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts reorganizations in the background when they are due, retries those that fail, and slows
 * writers that outrun them.
 */
public final class AutoReorganizer {
  private static final Logger LOG = LoggerFactory.getLogger(AutoReorganizer.class);

  private static final long FIRST_RETRY_MILLIS = 100;
  private static final long LAST_RETRY_MILLIS = 60_000;

  // About what the Reorganizer spends on a write. The delay is that times the excess, squared.
  private static final double NANOS_PER_RECORD = 8000;
  private static final double NANOS_PER_BYTE = 32;
  private static final double MAX_EXCESS = 8;
  private static final long MIN_PAUSE_NANOS = 1_000_000;
  private static final long MAX_PAUSE_NANOS = 1_000_000_000;

  /** One pool for all indexes, whose threads end when they are idle. */
  private static final ScheduledThreadPoolExecutor SHARED = sharedPool();

  private final IndexContainer container;
  private final Generations generations;
  private final Reorganizer reorganizer;
  private final Thresholds thresholds;
  private final Executor executor;

  /** Set from the decision to reorganize until one has succeeded. */
  private final AtomicBoolean underWay = new AtomicBoolean();

  private final AtomicLong failureCount = new AtomicLong();
  private final AtomicLong owedNanos = new AtomicLong();

  /** The last wait after a failure, or 0 if the last attempt did not fail. */
  private volatile long retryMillis;

  private volatile @Nullable Future<?> retry;

  public AutoReorganizer(
      IndexContainer container,
      Generations generations,
      Reorganizer reorganizer,
      Thresholds thresholds,
      @Nullable Executor executor) {
    this.container = container;
    this.generations = generations;
    this.reorganizer = reorganizer;
    this.thresholds = thresholds;
    this.executor = executor != null ? executor : SHARED;
  }

  private static ScheduledThreadPoolExecutor sharedPool() {
    int threads = Math.max(2, Math.min(4, Runtime.getRuntime().availableProcessors() / 2));
    var pool =
        new ScheduledThreadPoolExecutor(
            threads,
            task -> {
              var thread = new Thread(null, task, "isam4j-reorganizer", 0, false);
              thread.setDaemon(true);
              thread.setContextClassLoader(AutoReorganizer.class.getClassLoader());
              return thread;
            });
    pool.setKeepAliveTime(1, TimeUnit.SECONDS);
    pool.allowCoreThreadTimeOut(true);
    pool.setRemoveOnCancelPolicy(true);
    return pool;
  }

  public long failureCount() {
    return failureCount.get();
  }

  /** Called by each writer after its commit, holding nothing. */
  public void afterCommit(View before, View after) {
    if (!underWay.get()) {
      startIfDue(after);
    } else if (retryMillis == 0) {
      slowDown(before.state(), after);
    }
  }

  public void startIfDue(View view) {
    if (thresholds.isDue(view) && underWay.compareAndSet(false, true)) {
      submit();
    }
  }

  /**
   * For an index that is about to close, which gives up a reorganization. One that deletes have
   * made due is worth the wait: it costs less than they did, and nothing else would free their
   * space.
   */
  public void reclaimSpace() {
    try {
      if (retryMillis == 0 && thresholds.isMostlyDead(generations.view())) {
        reorganizer.reorganizeIf(thresholds::isMostlyDead);
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      LOG.warn("{} keeps its unused space until it is next opened", container.path(), e);
    }
  }

  /** For an index that has begun to close. */
  public void stop() {
    Future<?> waiting = retry;
    if (waiting != null) {
      waiting.cancel(false);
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
    try {
      reorganizer.reorganizeIf(thresholds::isDue);
      retryMillis = 0;
      underWay.set(false);
      startIfDue(generations.view());
    } catch (RuntimeException | Error e) {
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
    Path path = container.path();
    if (!container.isWritable()) {
      LOG.warn(
          "The reorganization of {} failed; none runs until the index is opened again",
          path,
          failure);
      return;
    }
    LOG.warn("The reorganization of {} failed; trying again in {} ms", path, millis, failure);
    retry = SHARED.schedule(this::submit, millis, TimeUnit.MILLISECONDS);
    if (generations.isClosed()) {
      stop();
    }
  }

  private void slowDown(OverflowState before, View after) {
    double excess = Math.min(MAX_EXCESS, thresholds.excess(after));
    if (excess > 0) {
      double nanos =
          NANOS_PER_RECORD * (after.state().recordCount() - before.recordCount())
              + NANOS_PER_BYTE * (after.state().position() - before.position());
      if (owedNanos.addAndGet((long) (nanos * excess * excess)) >= MIN_PAUSE_NANOS) {
        pause(Math.min(MAX_PAUSE_NANOS, owedNanos.getAndSet(0)), after.generation);
      }
    }
  }

  /** Ends early when the reason has gone, and on an interrupt. */
  private void pause(long nanos, Generation crowded) {
    long end = System.nanoTime() + nanos;
    while (end - System.nanoTime() > 0
        && generations.current().equals(crowded)
        && !generations.isClosed()
        && !Thread.currentThread().isInterrupted()) {
      LockSupport.parkNanos(MIN_PAUSE_NANOS);
    }
  }
}
