package io.github.isam4j.table;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Transaction;
import io.github.isam4j.engine.ListenerGuard;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.sort.ExternalSorter;
import io.github.isam4j.storage.Container;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import io.github.isam4j.support.Wait;
import io.github.isam4j.table.layout.KeySpace;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** A table's index, and the turns that transactions and bulk changes take at it. */
final class TableStore implements AutoCloseable {
  /** A load sorts its records and its unique values beside the index's own sort. */
  private static final int SORT_BUDGET_DIVISOR = 4;

  final Path directory;
  final IsamIndex<byte[], byte[]> index;
  private final IsamOptions options;

  /** Hears the index's tasks and the table's own, of which the index knows nothing. */
  private final ListenerGuard listener;

  /**
   * Held through a bulk change, which derives entries from a snapshot that must stay current.
   * Transactions only look at it, so that they can still share a sync.
   */
  private final ReentrantLock bulkLock = new ReentrantLock();

  /** Opened with the index, so that it stays with the same directory. */
  private final Container storage;

  TableStore(Path directory, IsamOptions options) {
    this.directory = directory;
    this.options = options;
    this.listener = new ListenerGuard(options.progressListener()::onProgress);
    IsamOptions guarded = options.withProgressListener(listener::onProgress);
    this.index = IsamIndex.open(directory, KeySpace.CODEC, KeySpace.CODEC, guarded);
    try (var cleanup = new Cleanup()) {
      cleanup.add(index);
      this.storage = options.fileSystem().open(directory);
      cleanup.dismiss();
    }
  }

  Transaction<byte[], byte[]> begin() {
    return Objects.requireNonNull(tryBegin(Wait.FOREVER));
  }

  @Nullable Transaction<byte[], byte[]> tryBegin(Duration timeout) {
    listener.requireOutside();
    long start = System.nanoTime();
    long timeoutNanos = Math.max(0, TimeUnit.NANOSECONDS.convert(timeout));
    for (long left = timeoutNanos; ; left = timeoutNanos - (System.nanoTime() - start)) {
      Transaction<byte[], byte[]> transaction = index.tryBegin(Duration.ofNanos(left));
      if (transaction == null || !bulkLock.isLocked()) {
        return transaction;
      }
      transaction.close();
      requireNoOwnBulkChange();
      left = Math.max(0, timeoutNanos - (System.nanoTime() - start));
      if (!Wait.tryLockOrCancel(bulkLock, left, Wait.SHORT_NANOS, "write", this::describeWait)) {
        return null;
      }
      bulkLock.unlock();
    }
  }

  /** Runs some work while no transaction is open. */
  void exclusively(Runnable work) {
    listener.requireOutside();
    requireNoOwnBulkChange();
    index.begin().close(); // Throws, rather than hang below, if this thread has a transaction open.
    Wait.lockOrCancel(bulkLock, 0, "work", this::describeWait);
    try {
      index.begin().close(); // Waits for the last transaction that did not see the lock.
      work.run();
    } finally {
      bulkLock.unlock();
    }
  }

  private String describeWait() {
    return "a load or a change of keys in the table at " + directory;
  }

  private void requireNoOwnBulkChange() {
    if (bulkLock.isHeldByCurrentThread()) {
      throw new IllegalStateException(
          "This thread would wait for its own load of the table at " + directory);
    }
  }

  void reorganize() {
    listener.requireOutside();
    index.reorganize();
  }

  void requireWritable() {
    index.size(); // Throws if the index is closed.
    if (options.readOnly()) {
      throw new UnsupportedOperationException("The table at " + directory + " is open read-only");
    }
  }

  /** Its runs lie beside the index's own, so that the next open deletes any that a crash leaves. */
  ExternalSorter newSorter() {
    requireWritable();
    var container = new IndexContainer(storage, UUID.randomUUID());
    return new ExternalSorter(container, options.sortMemoryBytes() / SORT_BUDGET_DIVISOR);
  }

  /** Reports the start of a task. */
  Progress start(String task, long total) {
    var progress = new Progress(task, total, listener);
    progress.report();
    return progress;
  }

  @Override
  public void close() {
    listener.requireOutside();
    index.close();
  }
}
