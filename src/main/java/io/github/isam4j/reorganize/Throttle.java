package io.github.isam4j.reorganize;

import io.github.isam4j.support.Cache;
import io.github.isam4j.view.Generations;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Slows writers that outrun the Reorganizer. A writer owes a little time for each byte that it
 * writes, and pays in short pauses. The time grows with the square of how far the backlog is past
 * its limit. So writers settle at the Reorganizer's pace, and no single write waits for a whole
 * step. For any thread.
 */
final class Throttle {
  /** Slowing begins when the garbage is this far past the byte share. */
  private static final double GARBAGE_FACTOR = 1.1;

  /**
   * Inserts leave no garbage, and slowing them sooner would make more steps, each with less to do.
   */
  private static final double OUTRUN_FACTOR = 4;

  private static final double HEAP_FACTOR = 1.25;

  /** At an excess of a tenth, a byte costs its writer about what it costs the Reorganizer. */
  private static final double NANOS_PER_BYTE = 1000;

  private static final double MAX_EXCESS = 1.5;
  private static final long MIN_PAUSE_NANOS = 500_000;
  private static final long MAX_PAUSE_NANOS = 1_000_000_000;

  private final Generations generations;
  private final AtomicLong owedNanos = new AtomicLong();
  private final AtomicLong delayedNanos = new AtomicLong();
  private volatile double nanosPerByte;

  Throttle(Generations generations) {
    this.generations = generations;
  }

  /**
   * Sets the pace. A backlog of no more than {@code harmlessBytes} slows nobody but for the heap.
   */
  void update(Backlog backlog, Thresholds thresholds, Cache.Account cache, long harmlessBytes) {
    double harmless = Math.max((double) harmlessBytes, 2.0 * thresholds.minBytes());
    double garbage =
        backlog.garbageBytes()
            / Math.max(harmless, GARBAGE_FACTOR * thresholds.byteShare() * backlog.liveBytes());
    double records =
        backlog.sum(segment -> segment.tally().recordCount())
            / (OUTRUN_FACTOR
                * thresholds.recordShare()
                * Math.max(1, backlog.sum(SegmentBacklog::primeEntries)));
    double unmerged =
        backlog.sum(segment -> segment.tally().recordBytes())
            / Math.max(SpaceGuard.HARMLESS_BYTES, harmless);
    double heap = cache.mustRelieve() ? cache.claimShare() / HEAP_FACTOR : 0;
    double excess =
        Math.min(MAX_EXCESS, Math.max(Math.max(garbage, heap), Math.min(records, unmerged)) - 1);
    nanosPerByte = excess > 0 ? NANOS_PER_BYTE * excess * excess : 0;
  }

  /** Has a writer pay for so many bytes. A pause ends early after a step, and on an interrupt. */
  void delay(long bytes) {
    double price = nanosPerByte;
    if (price == 0 || owedNanos.addAndGet((long) (price * bytes)) < MIN_PAUSE_NANOS) {
      return;
    }
    long nanos = Math.min(MAX_PAUSE_NANOS, owedNanos.getAndSet(0));
    long start = System.nanoTime();
    while (System.nanoTime() - start < nanos
        && nanosPerByte >= price
        && !generations.isClosed()
        && !Thread.currentThread().isInterrupted()) {
      LockSupport.parkNanos(MIN_PAUSE_NANOS);
    }
    delayedNanos.addAndGet(System.nanoTime() - start);
  }

  Duration delayed() {
    return Duration.ofNanos(delayedNanos.get());
  }
}
