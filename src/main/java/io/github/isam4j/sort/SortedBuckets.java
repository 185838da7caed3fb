package io.github.isam4j.sort;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.support.Wait;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The entries of buckets for ascending ranges, in key order. While one bucket is read, a helper may
 * sort the next few. The reader does whatever the helper has not begun, so it never waits in a
 * queue. For one thread.
 */
final class SortedBuckets implements EntrySource {
  private static final int MAX_AHEAD = 4;

  /** Fewer entries are sorted before a helper has woken. */
  private static final int MIN_HELPED_COUNT = 512;

  private final Bucket[] buckets;
  private final Splitters splitters;
  private final Executor helper;
  private final long aheadBytes;

  /** The sorts of the buckets from {@link #next} on. */
  private final Deque<Sort> sorts = new ArrayDeque<>();

  private int next;
  private EntrySource entries = PackedEntries.EMPTY.entries();

  /** The sorts that run ahead take no more than {@code aheadBytes} together. */
  SortedBuckets(Bucket[] buckets, Splitters splitters, Executor helper, long aheadBytes) {
    this.buckets = buckets;
    this.splitters = splitters;
    this.helper = helper;
    this.aheadBytes = aheadBytes;
  }

  @Override
  public @Nullable Entry next() {
    Entry entry = entries.next();
    while (entry == null && next < buckets.length) {
      // The budget has room for one sorted copy, so the last must go before the next is made.
      entries = PackedEntries.EMPTY.entries();
      entries = takeNext().entries();
      entry = entries.next();
    }
    return entry;
  }

  private PackedEntries takeNext() {
    Sort first = sorts.isEmpty() ? sortOf(next) : sorts.remove();
    next++;
    for (int range = next + sorts.size();
        sorts.size() < MAX_AHEAD && range < buckets.length && suitsHelper(buckets[range]);
        range++) {
      sorts.add(sortOf(range));
      offer(sorts.getLast());
    }
    // Where the helper is still at the first, later ones fill the time.
    first.run();
    for (Iterator<Sort> later = sorts.iterator(); first.lock.isLocked() && later.hasNext(); ) {
      later.next().run();
    }
    return first.take();
  }

  /** Weakly, as the helper's queue may keep it long after a reader has given up. */
  private void offer(Sort sort) {
    var offered = new WeakReference<>(sort);
    try {
      helper.execute(
          () -> {
            Sort wanted = offered.get();
            if (wanted != null) {
              wanted.run();
            }
          });
    } catch (RejectedExecutionException | OutOfMemoryError noHelp) {
      // A pool throws the latter if it cannot start a thread. The reader does the sort in its turn.
    }
  }

  private boolean suitsHelper(Bucket bucket) {
    return !bucket.isAscending()
        && bucket.count() >= MIN_HELPED_COUNT
        && PackedEntries.bytesToSort(bucket.count(), bucket.heapBytes()) <= aheadBytes / MAX_AHEAD;
  }

  private Sort sortOf(int range) {
    return new Sort(buckets[range].content(), splitters.sharedBytes(range));
  }

  /** The sort of one bucket, done by whichever thread comes first. */
  private static final class Sort {
    private final ReentrantLock lock = new ReentrantLock();
    private final int sharedBytes;

    /** Guarded by the lock. Their sorted copy takes their place. */
    private PackedEntries content;

    Sort(PackedEntries content, int sharedBytes) {
      this.content = content;
      this.sharedBytes = sharedBytes;
    }

    /** Does nothing while another thread is at it. */
    void run() {
      if (lock.tryLock()) {
        try {
          content = content.sorted(sharedBytes);
        } finally {
          lock.unlock();
        }
      }
    }

    /** Leaves nothing to sort for a helper that comes late. */
    PackedEntries take() {
      Wait.lock(lock, () -> "another thread to sort a bucket");
      try {
        return content.sorted(sharedBytes);
      } finally {
        content = PackedEntries.EMPTY;
        lock.unlock();
      }
    }
  }
}
