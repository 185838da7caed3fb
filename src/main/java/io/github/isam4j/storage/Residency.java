package io.github.isam4j.storage;

import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * Whether all files that this JVM has mapped fit in memory together. If they do not, the memory is
 * <em>crowded</em>. Any thread may call, and none waits for another.
 *
 * <p>A fault in a mapping has the system read its whole read-ahead, which can be megabytes. That
 * warms files that fit, and is ruinous for those that do not. So in crowded memory a page is asked
 * for by itself before it is touched. Only a page that was checked a short while ago is taken to be
 * there still: all checks are forgotten long before the system could have evicted their pages.
 */
final class Residency {
  /** Up to so much is taken to fit anywhere, which spares a small index all questions. */
  private static final long SMALL_BYTES = 16 << 20;

  /** The checks are forgotten when this fraction of the memory has been read or written anew. */
  private static final int TURNOVER_DIVISOR = 16;

  /** They are also forgotten after so long, since other programs use the memory too. */
  private static final long TRUST_NANOS = TimeUnit.SECONDS.toNanos(10);

  private static final long LOOK_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** Page tables take 1/512 of what is mapped and cannot be evicted. This gives them an eighth. */
  private static final int MAX_MAPPED_PER_MEMORY = 64;

  /** Weak, as the collector unmaps an index that was dropped without a close. */
  private static final Set<Reference<Extent>> EXTENTS = ConcurrentHashMap.newKeySet();

  /** What has been mapped since the last look, less what has been unmapped. */
  private static final AtomicLong DRIFT_BYTES = new AtomicLong();

  private static final AtomicLong TURNOVER_BYTES = new AtomicLong();
  private static final AtomicBoolean LOOKING = new AtomicBoolean();

  private static volatile LongSupplier memory = () -> Resources.fileCacheBytes();

  // As of the last look.
  private static volatile boolean crowded;
  private static volatile long mappedBytes;
  private static volatile long memoryBytes = SMALL_BYTES;
  private static volatile long measuredAtNanos = System.nanoTime() - LOOK_NANOS;
  private static volatile long forgotAtNanos;

  private Residency() {}

  static boolean isCrowded() {
    return crowded;
  }

  /** Whether so much is mapped that further files had better be read by position. */
  static boolean isOverMapped() {
    return crowded && mappedBytes / MAX_MAPPED_PER_MEMORY > memoryBytes;
  }

  /** Counts a mapped file's extent, and returns what {@link #remove} takes. */
  static Reference<Extent> add(Extent extent) {
    Reference<Extent> entry = new WeakReference<>(extent);
    EXTENTS.add(entry);
    noteChange(extent.sizeBytes());
    if (crowded) {
      // It may just have been written, and have pushed other pages out.
      TURNOVER_BYTES.addAndGet(extent.sizeBytes());
    }
    return entry;
  }

  static void remove(Reference<Extent> entry, long sizeBytes) {
    EXTENTS.remove(entry);
    noteChange(-sizeBytes);
  }

  private static void noteChange(long bytes) {
    long driftBytes = Math.abs(DRIFT_BYTES.addAndGet(bytes));
    if (driftBytes > Math.max(Math.min(SMALL_BYTES, memoryBytes), mappedBytes / 16)) {
      look();
    }
  }

  /** Comes before pages are read that have not been checked, and so may not be in memory. */
  static void beforeRead(long bytes) {
    if (!crowded && mappedBytes + DRIFT_BYTES.get() <= Math.min(SMALL_BYTES, memoryBytes)) {
      return;
    }
    long now = System.nanoTime();
    if (now - measuredAtNanos > LOOK_NANOS) {
      look();
    }
    if (crowded
        && (TURNOVER_BYTES.addAndGet(bytes) > memoryBytes / TURNOVER_DIVISOR
            || now - forgotAtNanos > TRUST_NANOS)) {
      forgetChecks();
    }
  }

  private static void look() {
    if (!LOOKING.compareAndSet(false, true)) {
      return;
    }
    try {
      DRIFT_BYTES.set(0);
      // A file that is open twice is in memory once.
      Set<Object> places = new HashSet<>();
      long total = 0;
      for (Iterator<Reference<Extent>> entries = EXTENTS.iterator(); entries.hasNext(); ) {
        Extent extent = entries.next().get();
        if (extent == null) {
          entries.remove();
        } else if (places.add(extent.place())) {
          total += extent.sizeBytes();
        }
      }
      mappedBytes = total;
      if (System.nanoTime() - measuredAtNanos > LOOK_NANOS) {
        measureMemory();
      }
      boolean wasCrowded = crowded;
      crowded = total > memoryBytes;
      if (crowded && !wasCrowded) {
        forgetChecks();
      }
    } finally {
      LOOKING.set(false);
    }
  }

  private static void measureMemory() {
    memoryBytes = memory.getAsLong();
    measuredAtNanos = System.nanoTime();
  }

  private static void forgetChecks() {
    TURNOVER_BYTES.set(0);
    forgotAtNanos = System.nanoTime();
    for (Reference<Extent> entry : EXTENTS) {
      Extent extent = entry.get();
      if (extent != null) {
        extent.forgetChecks();
      }
    }
  }

  /** For tests, which cannot fill the real memory. */
  static void measureMemoryBy(LongSupplier bytes) {
    memory = bytes;
    measureMemory();
    look();
  }

  /** As of the last look. */
  static long mappedBytes() {
    return mappedBytes;
  }
}
