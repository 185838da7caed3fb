package io.github.isam4j.prime;

import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Wait;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/**
 * Syncs and closes finished segments: a large one in a thread of its own, while the caller writes
 * the next. For one thread.
 *
 * <p>It waits for the thread itself, not for a {@code CompletableFuture}. In a pool's thread that
 * would run the application's other tasks under the caller's locks, and without heap it may never
 * complete.
 */
final class OverlappedSyncs implements AutoCloseable {
  /** A smaller segment is synced about as quickly as a thread starts. */
  static final long MIN_OVERLAPPED_BYTES = 2 << 20;

  private final ThreadFactory threads;
  private @Nullable Thread running;

  /** Set by that thread, and read once it has ended. */
  private @Nullable Throwable failure;

  OverlappedSyncs() {
    this(task -> new Thread(null, task, "isam4j-sync", 0, false));
  }

  OverlappedSyncs(ThreadFactory threads) {
    this.threads = threads;
  }

  /**
   * Runs work that adds segments. The last sync may go on afterwards, so that it overlaps with the
   * next work. If this throws, all segments are closed.
   */
  @SuppressWarnings("ReferenceEquality")
  void during(Runnable work) {
    try {
      work.run();
    } catch (Throwable e) {
      awaitRunning();
      if (failure == e.getCause()) {
        // The container has refused a later sync because of this one.
        throwAnyFailure();
      } else if (failure != null && failure != e) {
        e.addSuppressed(failure);
      }
      throw e;
    }
  }

  /** Returns once all segments are closed. They are durable unless this throws. */
  void finish() {
    awaitRunning();
    throwAnyFailure();
  }

  /** If this throws, perhaps for the segment before, the caller must close the files. */
  void add(List<SegmentWriter> finished, long length) {
    if (length < MIN_OVERLAPPED_BYTES || !tryStart(finished)) {
      syncAndClose(finished);
    }
  }

  private boolean tryStart(List<SegmentWriter> finished) {
    finish();
    try {
      Thread thread = threads.newThread(() -> syncAndNoteFailure(finished));
      thread.start();
      running = thread;
      return true;
    } catch (OutOfMemoryError noThread) {
      return false;
    }
  }

  private void syncAndNoteFailure(List<SegmentWriter> finished) {
    try {
      syncAndClose(finished);
    } catch (Throwable e) {
      failure = e;
    }
  }

  private static void syncAndClose(List<SegmentWriter> finished) {
    try (var cleanup = new Cleanup()) {
      finished.forEach(cleanup::add);
      finished.forEach(SegmentWriter::sync);
    }
  }

  /** Waits for a sync that nobody needs any more. If it fails, the container knows of that. */
  @Override
  public void close() {
    awaitRunning();
  }

  /** Waits, also through an interrupt, whose flag stays set. */
  private void awaitRunning() {
    if (running != null) {
      Wait.join(running, () -> "the storage to sync a new segment");
      running = null;
    }
  }

  private void throwAnyFailure() {
    if (failure instanceof RuntimeException e) {
      throw e;
    } else if (failure instanceof Error e) {
      throw e;
    } else if (failure != null) {
      throw new UndeclaredThrowableException(failure);
    }
  }
}
