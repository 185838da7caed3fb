package io.github.isam4j.engine;

import io.github.isam4j.support.Wait;
import io.github.isam4j.view.Generations;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The right to write, which one transaction or single write has at a time. It is no lock, because a
 * transaction may end in another thread than it began in.
 *
 * <p>A short wait always ends with the permit. A long one is given up if the thread is interrupted,
 * if it waits for its own transaction, or if it is part of a deadlock.
 */
final class WritePermit {
  private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  /** What each thread in a long wait is waiting for, in all indexes. Guarded by itself. */
  private static final Map<Thread, WritePermit> LONG_WAITS = new HashMap<>();

  private final Semaphore permit = new Semaphore(1);
  private final Generations generations;
  private final Path path;

  /** The thread that last used the permit, while it is taken. */
  private final AtomicReference<@Nullable Thread> user = new AtomicReference<>();

  WritePermit(Generations generations, Path path) {
    this.generations = generations;
    this.path = path;
  }

  /** Waits, also through an interrupt while the wait is short. The interrupt's flag stays set. */
  void acquire() {
    tryAcquire(Long.MAX_VALUE);
  }

  /** As {@link #acquire}, but returns false once it has waited for so long. */
  boolean tryAcquire(long timeoutNanos) {
    generations.requireOpen();
    if (!permit.tryAcquire()) {
      try (var wait = new Wait(this::describeHolder)) {
        if (!await(wait, Math.max(0, timeoutNanos))) {
          return false;
        }
      }
    }
    if (generations.isClosed()) {
      permit.release();
      generations.requireOpen();
    }
    noteUse();
    return true;
  }

  private boolean await(Wait wait, long timeoutNanos) {
    Wait.Attempt attempt = nanos -> permit.tryAcquire(nanos, TimeUnit.NANOSECONDS);
    for (long left; (left = Math.min(timeoutNanos, Wait.SHORT_NANOS) - wait.waitedNanos()) > 0; ) {
      if (wait.attempt(attempt, left)) {
        return true;
      }
    }
    try {
      for (long left; (left = timeoutNanos - wait.waitedNanos()) > 0; ) {
        throwIfFutile(wait);
        if (wait.attempt(attempt, Math.min(left, LOOK_NANOS))) {
          return true;
        }
      }
      return false;
    } finally {
      synchronized (LONG_WAITS) {
        LONG_WAITS.remove(Thread.currentThread());
      }
    }
  }

  private void throwIfFutile(Wait wait) {
    if (Thread.currentThread().equals(user.get())) {
      throw new IllegalStateException(
          "This thread would wait for its own open transaction or load."
              + " Write through that, or end it first.");
    } else if (wait.isInterrupted()) {
      throw new CancellationException(
          "An interrupt cancelled a long wait for " + describeHolder() + "; nothing was written");
    }
    synchronized (LONG_WAITS) {
      LONG_WAITS.put(Thread.currentThread(), this);
      if (wait.hasWarned() && leadsBackToThisThread()) {
        // Leaving under the lock lets the other threads of the cycle go on waiting.
        LONG_WAITS.remove(Thread.currentThread());
        throw new CancellationException(
            "A deadlock cancelled the wait for %s; nothing was written. That thread waits for a transaction of this one. Begin transactions on several indexes in the same order everywhere."
                .formatted(describeHolder()));
      }
    }
  }

  private boolean leadsBackToThisThread() {
    WritePermit awaited = this;
    for (int step = 0; awaited != null && step < LONG_WAITS.size(); step++) {
      Thread holder = awaited.user.get();
      if (Thread.currentThread().equals(holder)) {
        return true;
      }
      awaited = LONG_WAITS.get(holder);
    }
    return false;
  }

  private String describeHolder() {
    Thread holder = user.get();
    return "a transaction, write or load in the index at "
        + path
        + (holder == null ? "" : ", last used by the thread '" + holder.getName() + "'");
  }

  void noteUse() {
    user.lazySet(Thread.currentThread());
  }

  void release() {
    user.lazySet(null);
    permit.release();
  }

  /** For a closed index: each waiter wakes the next, and throws. */
  void wakeAll() {
    permit.release();
  }
}
