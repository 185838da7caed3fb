package io.github.isam4j.crash;

import io.github.isam4j.Durability;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.simulation.Fault;
import io.github.isam4j.simulation.Step;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/** Has another thread write at the moments at which one thread's work lets writers in. */
final class WritesBeside {
  /** Writes beside the steps make more steps due, so they must end. */
  private static final int MAX_WRITES = 16;

  private static final Executor OTHER_THREADS =
      Executors.newCachedThreadPool(
          task -> {
            var thread = new Thread(task);
            thread.setDaemon(true);
            return thread;
          });

  private final Runnable write;
  private final Durability durability;
  private final Thread worker = Thread.currentThread();
  private int left = MAX_WRITES;
  private boolean renamed;

  /** A write's failure is not the work's, so it is thrown only when that has ended. */
  private Runnable outcome = () -> {};

  WritesBeside(Runnable write, Durability durability) {
    this.write = write;
    this.durability = durability;
  }

  /** Comes between the decision on a step and its effect. */
  Fault after(Step step, Fault fault) {
    if (Thread.currentThread().equals(worker) && step.kind().writes()) {
      // Under SYNC a write would wait for this very sync.
      boolean syncsLog =
          step.kind() == Step.Kind.SYNC
              && step.name().contains(SegmentId.OVERFLOW)
              && durability != Durability.SYNC;
      if ((renamed || syncsLog) && fault != Fault.FAIL) {
        arrive();
      }
      renamed = step.kind() == Step.Kind.RENAME;
    }
    return fault;
  }

  void arrive() {
    try {
      if (left-- > 0) {
        runInAnotherThread(write);
      }
    } catch (RuntimeException | Error e) {
      left = 0;
      outcome =
          () -> {
            throw e;
          };
    }
  }

  void requireNoFailure() {
    outcome.run();
  }

  /** A listener must not write. It waits for the other thread, so the steps keep their order. */
  static void runInAnotherThread(Runnable writes) {
    try {
      CompletableFuture.runAsync(writes, OTHER_THREADS).join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) e.getCause();
    }
  }
}
