package io.github.isam4j.kafka;

import io.github.isam4j.error.IsamException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Changelog records that were restored but are not in the index yet. They get there before the
 * store is next read or written: a few by a transaction, many by a bulk load. Guarded by the store.
 *
 * <p>Under exactly-once, Kafka Streams commits a restoring store every 100 ms, and a load that
 * short does not pay for rewriting the index. So in a long restore a load stays open across
 * commits, and takes the last one's checkpoint along when it ends.
 */
final class RestoreBacklog {
  private static final long MAX_HEAP_BYTES = 8 << 20;

  /** Fewer records are not worth the syncs of a load. */
  static final int MIN_LOAD_RECORDS = 10_000;

  /** A load rewrites the index, and about so many entries cost what one transactional put does. */
  private static final int ENTRIES_PER_PUT = 16;

  /** After so many records in a row, a restore is long. */
  static final int LONG_RESTORE_RECORDS = 100_000;

  /** A load ends at the first commit after this time, which bounds the work that a kill undoes. */
  private static final long MAX_LOAD_NANOS = TimeUnit.SECONDS.toNanos(20);

  private final StoreIndex index;
  private final HeapBudget.Share share;
  private final long sortBytes;
  private List<Write> waiting = new ArrayList<>();
  private long heapBytes;
  private StoreIndex.@Nullable Load load;

  /** Since the store was last read or written, or committed with nothing new. */
  private long recordsInARow;

  private long recordsSinceCommit;

  /** The records that count towards starting a load, and when the first of them came. */
  private long recentRecords;

  private long recentSinceNanos;

  /** Whether the open load holds records that a commit has counted. */
  private boolean owesCommit;

  /** Set once a failed load has lost records that Kafka Streams counts as restored. */
  private @Nullable Throwable loss;

  RestoreBacklog(StoreIndex index, HeapBudget.Share share, long sortBytes) {
    this.index = index;
    this.share = share;
    this.sortBytes = sortBytes;
  }

  /** The checkpoint, here and below, is the one to write with any records that reach the index. */
  void add(List<Write> writes, Checkpoint checkpoint) {
    requireNoLoss();
    if (recentRecords == 0) {
      recentSinceNanos = System.nanoTime();
    }
    waiting.addAll(writes);
    recordsInARow += writes.size();
    recordsSinceCommit += writes.size();
    recentRecords += writes.size();
    for (Write write : writes) {
      heapBytes += write.heapBytes();
    }
    if (load == null
        && recentRecords >= Math.max(MIN_LOAD_RECORDS, index.records() / ENTRIES_PER_PUT)) {
      startLoadIfRoom();
    }
    if (load != null || heapBytes >= MAX_HEAP_BYTES || share.isExceededBy(heapBytes)) {
      passOn(checkpoint);
    }
  }

  private void startLoadIfRoom() {
    if (HeapBudget.reserveSort(sortBytes)) {
      try {
        load = index.new Load();
      } finally {
        if (load == null) {
          HeapBudget.releaseSort(sortBytes);
        }
      }
    }
  }

  /** After a failure the writes still wait, and passing them on again gives the same result. */
  private void passOn(Checkpoint checkpoint) {
    if (load == null) {
      index.apply(waiting, checkpoint);
    } else {
      try {
        waiting.forEach(load::add);
      } catch (IsamException e) {
        throw index.failure("restore", e);
      }
    }
    waiting = new ArrayList<>();
    heapBytes = 0;
    share.count(0);
  }

  boolean isEmpty() {
    return recordsInARow == 0;
  }

  boolean isLoading() {
    return load != null;
  }

  long heapBytes() {
    return heapBytes + (load == null ? 0 : sortBytes);
  }

  /**
   * Puts the records and a commit's checkpoint into the index, or into a load that goes on.
   *
   * @param mayLag whether the index may stay at an earlier commit for now
   */
  void commit(Checkpoint next, boolean mayLag) {
    requireNoLoss();
    boolean goesOn = mayLag && recordsSinceCommit > 0 && !KafkaRelease.isEndingRestore();
    recordsSinceCommit = 0;
    if (!goesOn) {
      settle(next);
      return;
    }
    passOn(next);
    boolean young = System.nanoTime() - recentSinceNanos < MAX_LOAD_NANOS;
    if (!young || (load != null && recordsInARow < LONG_RESTORE_RECORDS)) {
      endLoad(next);
    }
    owesCommit = load != null;
  }

  /** Puts all records into the index. Costs nothing where there are none. */
  void settle(Checkpoint checkpoint) {
    if (!isEmpty()) {
      requireNoLoss();
      passOn(checkpoint);
      endLoad(checkpoint);
      recordsInARow = 0;
    }
  }

  private void endLoad(Checkpoint checkpoint) {
    recentRecords = 0;
    StoreIndex.Load full = load;
    if (full != null) {
      try {
        loss = new LoadThread(() -> full.commit(checkpoint)).awaitFailure();
      } catch (RuntimeException | Error e) {
        loss = e;
      } finally {
        dropLoad();
      }
      requireNoLoss();
    }
  }

  private void dropLoad() {
    try (var dropped = load) {
      load = null;
      owesCommit = false;
      if (dropped != null) {
        HeapBudget.releaseSort(sortBytes);
      }
    }
  }

  private void requireNoLoss() {
    if (loss != null) {
      throw index.failure("restore", loss);
    }
  }

  /** Drops the records that no commit counts, since they will be restored again. */
  void close(Checkpoint checkpoint) {
    try {
      if (owesCommit) {
        settle(checkpoint);
      }
    } finally {
      dropLoad();
    }
  }
}
