package io.github.isam4j.prime;

import io.github.isam4j.format.SegmentWriter;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * Syncs and closes finished segments: a large one in a thread of its own, while the caller writes
 * the next. All are durable once {@link #close} has returned. For one thread.
 */
final class OverlappedSyncs implements AutoCloseable {
  /** A smaller segment is synced about as quickly as a thread starts. */
  private static final long MIN_OVERLAPPED_BYTES = 2 << 20;

  private @Nullable CompletableFuture<?> running;

  /** If this throws, perhaps for the segment before, the caller must close the segment. */
  void add(SegmentWriter finished, long length) {
    Runnable syncAndClose =
        () -> {
          try (finished) {
            finished.sync();
          }
        };
    if (length < MIN_OVERLAPPED_BYTES) {
      syncAndClose.run();
    } else {
      awaitRunning();
      running =
          CompletableFuture.runAsync(
              syncAndClose, task -> new Thread(null, task, "isam4j-sync", 0, false).start());
    }
  }

  /** Waits, also through an interrupt, whose flag stays set. */
  private void awaitRunning() {
    CompletableFuture<?> sync = running;
    running = null;
    try {
      if (sync != null) {
        sync.join();
      }
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  @Override
  public void close() {
    awaitRunning();
  }
}
