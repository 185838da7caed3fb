package io.github.isam4j.kafka;

import io.github.isam4j.Loader;
import io.github.isam4j.error.IsamException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/**
 * Changelog records that were restored but are not in the index yet. They get there before the
 * store is next read, written or committed: a few by a transaction, many by a bulk load. Guarded by
 * the store.
 */
final class RestoreBacklog {
  private static final long MAX_HEAP_BYTES = 8 << 20;

  /** Fewer records are not worth the syncs of a load. */
  static final int MIN_LOAD_RECORDS = 10_000;

  /** A load rewrites the index, and about so many entries cost what one transactional put does. */
  private static final int ENTRIES_PER_PUT = 16;

  private final StoreIndex index;
  private List<Write> waiting = new ArrayList<>();
  private long heapBytes;
  private long recordsSinceSettled;
  private @Nullable Loader<byte[], byte[]> loader;

  /** Set once a failed load has lost records that Kafka Streams counts as restored. */
  private @Nullable Throwable loss;

  RestoreBacklog(StoreIndex index) {
    this.index = index;
  }

  void add(List<Write> writes) {
    requireNoLoss();
    waiting.addAll(writes);
    recordsSinceSettled += writes.size();
    for (Write write : writes) {
      heapBytes += write.heapBytes();
    }
    long entries = index.sizeAfter(List.of());
    if (loader == null
        && recordsSinceSettled >= Math.max(MIN_LOAD_RECORDS, entries / ENTRIES_PER_PUT)) {
      loader = index.loader();
    }
    if (loader != null || heapBytes >= MAX_HEAP_BYTES) {
      passOn();
    }
  }

  /** After a failure the writes still wait, and passing them on again gives the same result. */
  private void passOn() {
    if (loader == null) {
      index.apply(waiting, index.checkpoint());
    } else {
      try {
        Write.hand(waiting, loader::add, loader::delete);
      } catch (IsamException e) {
        throw index.failure("restore", e);
      }
    }
    waiting = new ArrayList<>();
    heapBytes = 0;
  }

  /** Puts all records into the index. Costs nothing where there are none. */
  void settle() {
    settle(index.checkpoint());
  }

  /** A load takes the checkpoint along, which saves starting an overflow just for that. */
  void settle(Checkpoint next) {
    if (recordsSinceSettled == 0) {
      return;
    }
    requireNoLoss();
    passOn();
    if (loader != null) {
      try (var full = loader) {
        loader = null;
        inOwnThread(() -> index.commit(full, next));
      } catch (ExecutionException | RuntimeException | Error e) {
        loss = e instanceof ExecutionException ? Objects.requireNonNullElse(e.getCause(), e) : e;
        throw index.failure("restore", loss);
      }
    }
    recordsSinceSettled = 0;
  }

  /**
   * An interrupt cancels a load, and a query's thread must not be able to do that. Nor may it run a
   * pool's other tasks meanwhile, as it would in {@code CompletableFuture.join}.
   */
  private static void inOwnThread(Runnable work) throws ExecutionException {
    var task = new FutureTask<>(work, true);
    new Thread(task, "isam4j-restore").start();
    boolean interrupted = false;
    try {
      while (true) {
        try {
          task.get();
          return;
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void requireNoLoss() {
    if (loss != null) {
      throw index.failure("restore", loss);
    }
  }

  /** Drops the records. No committed offset counts them, so they will be restored again. */
  void discard() {
    if (loader != null) {
      loader.close();
    }
  }
}
