package io.github.isam4j.kafka;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Heap that all stores of the JVM share, so that its use does not grow with their number. There are
 * two budgets: an eighth of the heap for writes, and a sixteenth for the sorts of bulk loads. Safe
 * for any number of threads.
 */
final class HeapBudget {
  private static final long WRITE_BUDGET_BYTES = Runtime.getRuntime().maxMemory() / 8;
  static final long SORT_BUDGET_BYTES = Runtime.getRuntime().maxMemory() / 16;

  private static final AtomicLong WAITING_BYTES = new AtomicLong();
  private static final AtomicInteger SHARES = new AtomicInteger();
  private static final AtomicLong SORT_BYTES = new AtomicLong();

  private HeapBudget() {}

  /** Reserves heap for a bulk load, if there is room. One load may always run. */
  static boolean reserveSort(long bytes) {
    long before = SORT_BYTES.getAndUpdate(used -> admitsSort(used, bytes) ? used + bytes : used);
    return admitsSort(before, bytes);
  }

  private static boolean admitsSort(long usedBytes, long bytes) {
    return usedBytes == 0 || bytes <= SORT_BUDGET_BYTES - usedBytes;
  }

  static void releaseSort(long bytes) {
    SORT_BYTES.addAndGet(-bytes);
  }

  /** The heap that one store's staged writes and restored records take. Guarded by that store. */
  static final class Share {
    /** Counting in steps keeps most writes away from the counter that all threads share. */
    private static final long STEP_BYTES = 8 << 10;

    private long countedBytes;

    Share() {
      SHARES.incrementAndGet();
    }

    /**
     * Notes how much the store holds, and tells whether it must write that out. A store may always
     * keep a quarter of an even share, so that idle stores cannot force it to write singly.
     */
    boolean isExceededBy(long heldBytes) {
      if (Math.abs(heldBytes - countedBytes) >= STEP_BYTES) {
        count(heldBytes);
      }
      return WAITING_BYTES.get() > WRITE_BUDGET_BYTES && heldBytes > evenBytes() / 4;
    }

    long evenBytes() {
      return WRITE_BUDGET_BYTES / SHARES.get();
    }

    void count(long heldBytes) {
      WAITING_BYTES.addAndGet(heldBytes - countedBytes);
      countedBytes = heldBytes;
    }

    void close() {
      count(0);
      SHARES.decrementAndGet();
    }
  }
}
