package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.storage.FileSystem;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;

/**
 * Writers that outrun the Reorganizer are slowed. The Reorganizer here runs only when a test lets
 * it, and the JVM counts how often the writer's thread waits, so nothing is timed.
 */
class SlowedWritersTest {
  private static final byte[] VALUE = new byte[16 << 10];
  private static final int PUTS_PER_MEBIBYTE = (1 << 20) / VALUE.length;

  private final Deque<Runnable> heldBack = new ArrayDeque<>();
  private final IsamOptions stalled =
      IsamOptions.defaults()
          .withFileSystem(FileSystem.memory())
          .withReorganizeExecutor(heldBack::add);

  @Test
  void theFurtherWritersAreAheadTheMoreOftenTheyPause() {
    try (var index = open(stalled)) {
      assertEquals(0, pausedPuts(index, 31), "An overflow below 32 MiB slows nobody");
      int littleAhead = pausedPuts(index, 4);
      int farAhead = pausedPuts(index, 4);
      assertTrue(
          littleAhead > 0 && farAhead > 3 * littleAhead, littleAhead + ", and then " + farAhead);
      assertEquals(39L * PUTS_PER_MEBIBYTE, index.size());
    }
  }

  @Test
  void writersRunFreelyOnceTheReorganizerHasCaughtUp() {
    try (var index = open(stalled)) {
      assertTrue(pausedPuts(index, 48) > 0);
      while (!heldBack.isEmpty()) {
        heldBack.remove().run();
      }
      assertEquals(0, pausedPuts(index, 24));
    }
  }

  @Test
  void readersOfACrowdedIndexNeverPause() {
    try (var index = open(stalled)) {
      assertTrue(pausedPuts(index, 48) > 0);
      long before = waitCount();
      for (long key = 0; key < index.size(); key++) {
        assertEquals(VALUE.length, index.get(key).length);
        assertEquals(key, index.floor(key).getKey());
      }
      assertEquals(before, waitCount());
    }
  }

  @Test
  void anOverflowThatIsSmallBesideThePrimeAreaSlowsNobody() {
    try (var index = open(stalled.withReorganizeThresholds(1, 1, 1))) {
      try (var loader = index.loader()) {
        for (long key = 0; key < 16L * PUTS_PER_MEBIBYTE; key++) {
          loader.add(key, VALUE);
        }
        loader.commit();
      }
      assertEquals(0, pausedPuts(index, 56));
      assertEquals(1, heldBack.size(), "A reorganization is due all the same");
    }
  }

  @Test
  void nobodyWaitsForAReorganizerThatIsOffOrFailing() {
    try (var index = open(stalled.withAutoReorganize(false))) {
      assertEquals(0, pausedPuts(index, 48));
    }
    IsamOptions failing =
        stalled
            .withFileSystem(FileSystem.memory())
            .withReorganizeExecutor(
                task -> {
                  throw new RejectedExecutionException();
                });
    try (var index = open(failing)) {
      pausedPuts(index, 8); // Reporting the first failure may wait for a lock.
      assertTrue(index.stats().failedReorganizations() > 0);
      assertEquals(0, pausedPuts(index, 40));
    }
  }

  @Test
  void anInterruptedWriterDoesNotPauseAndKeepsItsFlag() {
    try (var index = open(stalled)) {
      Thread.currentThread().interrupt();
      int paused = pausedPuts(index, 48);
      assertTrue(Thread.interrupted());
      assertEquals(0, paused);
      assertTrue(pausedPuts(index, 1) > 0);
    } finally {
      Thread.interrupted();
    }
  }

  private static IsamIndex<Long, byte[]> open(IsamOptions options) {
    return IsamIndex.open(Path.of("index"), Codec.LONG, Codec.BYTES, options);
  }

  /** Adds so much under new keys, and returns in how many of the puts this thread has waited. */
  private static int pausedPuts(IsamIndex<Long, byte[]> index, int mebibytes) {
    int paused = 0;
    for (int i = 0; i < mebibytes * PUTS_PER_MEBIBYTE; i++) {
      long before = waitCount();
      index.put(index.size(), VALUE);
      paused += waitCount() > before ? 1 : 0;
    }
    return paused;
  }

  @SuppressWarnings("deprecation") // Java 17 has no threadId().
  private static long waitCount() {
    long thread = Thread.currentThread().getId();
    return ManagementFactory.getThreadMXBean().getThreadInfo(thread).getWaitedCount();
  }
}
