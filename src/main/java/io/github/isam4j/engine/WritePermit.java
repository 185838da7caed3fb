package io.github.isam4j.engine;

import io.github.isam4j.view.Generations;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The right to write, which one transaction or single write has at a time. It is no lock, because a
 * transaction may end in another thread than it began in.
 */
final class WritePermit {
  private final Semaphore permit = new Semaphore(1);
  private final Generations generations;

  /** The thread that last used the permit, while it is taken. */
  private final AtomicReference<@Nullable Thread> user = new AtomicReference<>();

  WritePermit(Generations generations) {
    this.generations = generations;
  }

  /** Waits, also through an interrupt, whose flag stays set. */
  void acquire() {
    generations.requireOpen();
    if (!permit.tryAcquire()) {
      if (Thread.currentThread().equals(user.get())) {
        throw new IllegalStateException(
            "This thread would wait for its own open transaction or load."
                + " Write through that, or end it first.");
      }
      permit.acquireUninterruptibly();
    }
    if (generations.isClosed()) {
      permit.release();
      generations.requireOpen();
    }
    noteUse();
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
