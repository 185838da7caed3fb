package io.github.isam4j.kafka;

import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/**
 * Runs a bulk load in a thread of its own. An interrupt cancels a load, and a query's thread must
 * not be able to do that. Nor may it run a pool's other tasks while it waits, as it would in {@code
 * CompletableFuture.join}.
 */
final class LoadThread {
  private final FutureTask<Boolean> task;

  LoadThread(Runnable work) {
    task = new FutureTask<>(work, true);
    new Thread(task, "isam4j-load").start();
  }

  /** Waits for the end, through interrupts, and returns what the work threw. May be repeated. */
  @Nullable Throwable awaitFailure() {
    boolean interrupted = false;
    try {
      while (true) {
        try {
          task.get();
          return null;
        } catch (InterruptedException e) {
          interrupted = true;
        } catch (ExecutionException e) {
          return Objects.requireNonNullElse(e.getCause(), e);
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
