package io.github.isam4j.support;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;

/**
 * One thread's wait, which is never silent for long: it logs a warning after 10 seconds, and again
 * each time its length has doubled. An interrupt does not end it, and the flag is set again when
 * the wait is closed.
 */
public final class Wait implements AutoCloseable {
  /** A write that has waited for longer than this may be cancelled by an interrupt. */
  public static final long SHORT_NANOS = TimeUnit.SECONDS.toNanos(3);

  /** A timeout that never comes. */
  public static final Duration FOREVER = Duration.ofNanos(Long.MAX_VALUE);

  private static final long FIRST_WARNING_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** Blocks for at most so long, and returns whether the wait is over. */
  public interface Attempt {
    boolean succeedsWithin(long nanos) throws InterruptedException;
  }

  private final Supplier<String> what;
  private final long startNanos = System.nanoTime();
  private long warningNanos = FIRST_WARNING_NANOS;
  private boolean interrupted = Thread.interrupted();

  /** The supplier completes the sentence "The thread has waited for ...". */
  public Wait(Supplier<String> what) {
    this.what = what;
  }

  /** Repeats an attempt until it succeeds. */
  public static void until(Attempt attempt, Supplier<String> what) {
    try (var wait = new Wait(what)) {
      boolean over = false;
      while (!over) {
        over = wait.attempt(attempt, Long.MAX_VALUE);
      }
    }
  }

  /** Takes a lock, behind those who already wait for it. */
  public static void lock(ReentrantLock lock, Supplier<String> what) {
    if (lock.hasQueuedThreads() || !lock.tryLock()) {
      until(nanos -> lock.tryLock(nanos, TimeUnit.NANOSECONDS), what);
    }
  }

  /** As {@link #lock}, but an interrupt cancels the task. */
  public static void lockOrCancel(ReentrantLock lock, String task, Supplier<String> what) {
    Attempt attempt = time -> lock.tryLock(time, TimeUnit.NANOSECONDS);
    try (var wait = new Wait(what)) {
      do {
        if (wait.isInterrupted()) {
          throw Progress.cancelled(task);
        }
      } while (!wait.attempt(attempt, Long.MAX_VALUE));
    }
  }

  /** Returns once a thread has ended. */
  public static void join(Thread thread, Supplier<String> what) {
    until(
        nanos -> {
          TimeUnit.NANOSECONDS.timedJoin(thread, nanos);
          return !thread.isAlive();
        },
        what);
  }

  /** Makes one attempt. It ends early on an interrupt, and when a warning is due. */
  public boolean attempt(Attempt attempt, long maxNanos) {
    long waited = waitedNanos();
    if (waited >= warningNanos) {
      warningNanos = 2 * waited;
      LoggerFactory.getLogger(Wait.class)
          .warn(
              "The thread '{}' has waited {} seconds for {}",
              Thread.currentThread().getName(),
              TimeUnit.NANOSECONDS.toSeconds(waited),
              what.get());
    }
    try {
      return attempt.succeedsWithin(Math.min(maxNanos, warningNanos - waited));
    } catch (InterruptedException e) {
      interrupted = true;
      return false;
    }
  }

  public long waitedNanos() {
    return System.nanoTime() - startNanos;
  }

  /** Whether the thread was interrupted before or during the wait. */
  public boolean isInterrupted() {
    return interrupted;
  }

  public boolean hasWarned() {
    return warningNanos > FIRST_WARNING_NANOS;
  }

  @Override
  public void close() {
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
