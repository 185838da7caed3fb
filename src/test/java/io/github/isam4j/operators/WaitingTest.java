package io.github.isam4j.operators;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.simulation.ObservedFileSystem;
import io.github.isam4j.simulation.Step;
import io.github.isam4j.storage.FileSystem;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** No wait is endless and silent. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class WaitingTest {
  private final PrintStream standardError = System.err;
  private final ByteArrayOutputStream log = new ByteArrayOutputStream();

  @BeforeEach
  void captureLog() {
    System.setErr(new PrintStream(log, true, UTF_8));
  }

  @AfterEach
  void releaseLog() {
    System.setErr(standardError);
  }

  @Test
  void interruptCancelsALongWaitWithNothingWritten() throws Exception {
    try (var index = open("index")) {
      try (var unused = index.begin()) {
        var writer =
            start(
                () -> {
                  Thread.currentThread().interrupt();
                  assertThrows(CancellationException.class, () -> index.put(1L, 1L));
                  return Thread.interrupted();
                });
        assertTrue(writer.get());
      }
      index.put(2L, 2L);
      assertNull(index.get(1L));
    }
  }

  @Test
  void shortWaitEndsInTheWriteThoughInterrupted() throws Exception {
    try (var index = open("index")) {
      var transaction = index.begin();
      var worker = start(() -> afterAPause(transaction::commit));
      Thread.currentThread().interrupt();
      index.put(1L, 1L);
      assertTrue(Thread.interrupted());
      worker.get();
      assertEquals(1, index.get(1L));
    }
  }

  @Test
  void writeWaitsForATransactionThatWasHandedToAWorker() throws Exception {
    try (var index = open("index")) {
      var transaction = index.begin();
      transaction.put(1L, 1L);
      var worker = start(() -> afterAPause(transaction::commit));
      index.put(1L, 2L);
      worker.get();
      assertEquals(2, index.get(1L));
    }
  }

  @Test
  void droppedTransactionIsReportedAndAClosedOneIsNot() throws InterruptedException {
    try (var dropped = open("dropped");
        var closed = open("tidy")) {
      closed.begin().close();
      dropped.begin().put(1L, 1L);
      while (!logged("dropped without a commit")) {
        System.gc();
        Thread.sleep(10);
      }
      dropped.put(2L, 2L);
      assertEquals(1, dropped.size());
      assertFalse(logged("tidy"));
    }
  }

  /** All at once, since each takes ten seconds. */
  @Test
  void longWaitsAreReportedAndADeadlockIsBroken() throws Exception {
    var stalls = new AtomicBoolean();
    var stalled = new Semaphore(0);
    var mayGoOn = new Semaphore(0);
    FileSystem slow =
        ObservedFileSystem.over(
            FileSystem.memory(),
            step -> {
              if (step.kind() == Step.Kind.SYNC && stalls.getAndSet(false)) {
                stalled.release();
                mayGoOn.acquireUninterruptibly();
              }
            });
    try (var left = open("left");
        var right = open("right");
        var stuck =
            Directories.open(Path.of("stuck"), IsamOptions.defaults().withFileSystem(slow))) {
      stuck.put(1L, 1L);
      stalls.set(true);
      var syncer = start(() -> afterAPause(stuck::sync));
      stalled.acquire();
      var closers =
          List.of(start(() -> afterAPause(stuck::close)), start(() -> afterAPause(stuck::close)));

      var bothBegun = new CyclicBarrier(2);
      int cancelledCount = 0;
      for (var writer :
          List.of(
              start(() -> writeBoth(left, right, bothBegun)),
              start(() -> writeBoth(right, left, bothBegun)))) {
        try {
          writer.get();
        } catch (ExecutionException e) {
          assertInstanceOf(CancellationException.class, e.getCause());
          cancelledCount++;
        }
      }
      assertEquals(1, cancelledCount);
      assertEquals(List.of(1L, 1L), List.of(left.size(), right.size()));
      assertTrue(logged("seconds for a transaction"), log::toString);

      while (!logged("sync of the index at stuck") || !logged("to close the index at stuck")) {
        Thread.sleep(10);
      }
      mayGoOn.release();
      syncer.get();
      for (var closer : closers) {
        closer.get();
      }
    }
  }

  private static boolean writeBoth(
      IsamIndex<Long, Long> first, IsamIndex<Long, Long> second, CyclicBarrier bothBegun)
      throws Exception {
    try (var transaction = first.begin()) {
      long key = Thread.currentThread().getId();
      transaction.put(key, key);
      bothBegun.await();
      second.put(key, key);
      transaction.commit();
      return true;
    }
  }

  private static boolean afterAPause(Runnable action) throws InterruptedException {
    Thread.sleep(100);
    action.run();
    return true;
  }

  private boolean logged(String part) {
    return log.toString(UTF_8).contains(part);
  }

  private static FutureTask<Boolean> start(Callable<Boolean> work) {
    var task = new FutureTask<>(work);
    var thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
    return task;
  }

  private static IsamIndex<Long, Long> open(String name) {
    return Directories.open(
        Path.of(name), IsamOptions.defaults().withFileSystem(FileSystem.memory()));
  }
}
