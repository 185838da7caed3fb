package io.github.isam4j.support;

import java.lang.reflect.UndeclaredThrowableException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes several reads, so that their waits for the device overlap. The caller starts on them alone.
 * Once one has been slow, daemon threads that all indexes share take some of the others. Those
 * threads end when they are idle, and the caller never waits for one to become free.
 */
public final class OverlappedReads {
  /** A read from the system's cache takes a fraction of this, and one from a device longer. */
  private static final long SLOW_NANOS = 20_000;

  private static final int HELPERS_PER_CALL = 7;
  private static final int MAX_THREADS = 32;
  private static final Executor POOL =
      new ThreadPoolExecutor(
          0,
          MAX_THREADS,
          1,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          new Background.Daemons("isam4j-reader"),
          new ThreadPoolExecutor.DiscardPolicy());

  private final int count;
  private final IntConsumer read;
  private final AtomicInteger next = new AtomicInteger();
  private final CountDownLatch unfinished;
  private volatile @Nullable Throwable failure;

  private OverlappedReads(int count, IntConsumer read) {
    this.count = count;
    this.read = read;
    this.unfinished = new CountDownLatch(count);
  }

  /** Makes the reads from 0 up to the count. All have ended when this returns or throws. */
  public static void run(int count, IntConsumer read) {
    new OverlappedReads(count, read).run();
  }

  private void run() {
    for (long before = System.nanoTime(), now; readNext(); before = now) {
      now = System.nanoTime();
      if (now - before > SLOW_NANOS) {
        callHelpers();
        readAll();
      }
    }
    if (unfinished.getCount() > 0) {
      Wait.until(
          nanos -> unfinished.await(nanos, TimeUnit.NANOSECONDS),
          () -> "the storage to read pages");
    }
    if (failure instanceof RuntimeException e) {
      throw e;
    } else if (failure instanceof Error e) {
      throw e;
    } else if (failure != null) {
      // Storage that is written in another language may throw a checked exception.
      throw new UndeclaredThrowableException(failure, "A read has failed: " + failure);
    }
  }

  private void callHelpers() {
    try {
      for (int called = 0; called < HELPERS_PER_CALL && next.get() < count - 1; called++) {
        POOL.execute(this::readAll);
      }
    } catch (OutOfMemoryError noThread) {
      // The caller makes the reads that nobody else takes.
    }
  }

  private void readAll() {
    for (boolean more = true; more; ) {
      more = readNext();
    }
  }

  private boolean readNext() {
    int number = next.getAndIncrement();
    if (number >= count) {
      return false;
    }
    try {
      if (failure == null) {
        read.accept(number);
      }
    } catch (Throwable e) {
      failure = e;
    } finally {
      unfinished.countDown();
    }
    return true;
  }
}
