package io.github.isam4j.overflow;

import io.github.isam4j.support.Wait;
import java.nio.file.Path;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;

/** Lets any number of threads wait for the log to be synced, with one sync for all that wait. */
final class GroupSync {
  private final Path path;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition turnEnded = lock.newCondition();

  /** Guarded by the lock. */
  private boolean turnTaken;

  /** Changed only by the thread whose turn it is. */
  private volatile long syncedPosition;

  GroupSync(Path path, long syncedPosition) {
    this.path = path;
    this.syncedPosition = syncedPosition;
  }

  long syncedPosition() {
    return syncedPosition;
  }

  /**
   * Returns once the log is synced up to a position.
   *
   * @param sync makes the log durable, alone, and returns up to where it is
   */
  void await(long position, LongSupplier sync) {
    if (takeTurnUnlessSynced(position)) {
      try {
        syncedPosition = sync.getAsLong();
      } finally {
        endTurn();
      }
    }
  }

  /** Runs an action while no sync runs. The action returns up to where the log is durable. */
  void betweenSyncs(LongSupplier action) {
    await(Long.MAX_VALUE, action);
  }

  private boolean takeTurnUnlessSynced(long position) {
    lock.lock();
    try {
      if (mustWait(position)) {
        Wait.until(
            nanos -> awaitTurn(position, nanos),
            () -> "another thread's sync of the index at " + path);
      }
      if (syncedPosition >= position) {
        return false;
      }
      turnTaken = true;
      return true;
    } finally {
      lock.unlock();
    }
  }

  private boolean mustWait(long position) {
    return turnTaken && syncedPosition < position;
  }

  private boolean awaitTurn(long position, long maxNanos) throws InterruptedException {
    long left = maxNanos;
    while (mustWait(position) && left > 0) {
      left = turnEnded.awaitNanos(left);
    }
    return !mustWait(position);
  }

  private void endTurn() {
    lock.lock();
    try {
      turnTaken = false;
      turnEnded.signalAll();
    } finally {
      lock.unlock();
    }
  }
}
