package io.github.isam4j.prime;

import static io.github.isam4j.prime.OverlappedSyncs.MIN_OVERLAPPED_BYTES;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.simulation.Step;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class OverlappedSyncsTest {
  private final SimulatedFileSystem disk = new SimulatedFileSystem();
  private final IndexContainer container =
      new IndexContainer(disk.create(Path.of("index")), new UUID(1, 2));
  private final List<Thread> syncers = new CopyOnWriteArrayList<>();
  private OverlappedSyncs syncs = new OverlappedSyncs();

  @Test
  void withoutAThreadTheCallerSyncs() {
    syncs =
        new OverlappedSyncs(
            task -> {
              throw new OutOfMemoryError("unable to create native thread");
            });
    inEachSlowSync(() -> {});
    runToEnd(this::addTwo);
    assertEquals(List.of(Thread.currentThread(), Thread.currentThread()), syncers);
    assertEquals(List.of(), disk.leaks());
  }

  @Test
  void aSyncGoesOnAfterItsWorkUntilItIsAwaited() {
    var mayEnd = new CompletableFuture<Integer>();
    inEachSlowSync(mayEnd::join);
    syncs.during(this::add);
    assertFalse(disk.leaks().isEmpty());
    mayEnd.complete(0);
    syncs.close();
    assertEquals(1, syncers.size());
    assertEquals(List.of(), disk.leaks());
  }

  @Test
  void anInterruptEndsNoWaitAndIsKept() {
    inEachSlowSync(() -> {});
    Thread.currentThread().interrupt();
    runToEnd(this::addTwo);
    assertTrue(Thread.interrupted());
    assertEquals(2, syncers.size());
    assertEquals(List.of(), disk.leaks());
  }

  @Test
  void workThatFailsWaitsForTheSyncAndReportsItsFailureToo() {
    var failure = new IllegalStateException("of the sync");
    inEachSlowSync(
        () -> {
          throw failure;
        });
    var thrown =
        assertThrows(CancellationException.class, () -> addAndThrow(new CancellationException()));
    assertEquals(List.of(failure), List.of(thrown.getSuppressed()));
    assertEquals(List.of(), disk.leaks());
  }

  /** A JVM that is out of memory throws the same object in every thread. */
  @Test
  void bothThreadsMayFailWithTheSameObject() {
    var failure = new IllegalStateException("shared");
    inEachSlowSync(
        () -> {
          throw failure;
        });
    assertSame(failure, assertThrows(RuntimeException.class, () -> addAndThrow(failure)));
  }

  @Test
  void anErrorInTheLastSyncReachesTheCaller() {
    var failure = new InternalError("of the sync");
    inEachSlowSync(
        () -> {
          throw failure;
        });
    assertSame(failure, assertThrows(Error.class, () -> runToEnd(this::add)));
    assertFalse(container.isWritable());
  }

  /** Such a task could use the index while its thread has the locks of a rebuild. */
  @Test
  void aPoolThreadRunsNoOtherTaskWhileItWaits() {
    inEachSlowSync(() -> {});
    ForkJoinPool pool = ForkJoinPool.commonPool();
    var intruded = new AtomicBoolean();
    var done = new CompletableFuture<Integer>();
    Runnable writer =
        () -> {
          Thread waiter = Thread.currentThread();
          // More than the pool's other threads can take, as each of those stays with its first.
          for (int i = 0; i < 2 * pool.getParallelism(); i++) {
            var unused =
                CompletableFuture.runAsync(
                    () -> {
                      if (!waiter.equals(Thread.currentThread())) {
                        while (!done.isDone()) {
                          LockSupport.parkNanos(1_000_000);
                        }
                      } else if (!done.isDone()) {
                        intruded.set(true);
                      }
                    },
                    pool);
          }
          try {
            runToEnd(this::add);
            done.complete(0);
          } catch (RuntimeException e) {
            done.completeExceptionally(e);
          }
        };
    pool.execute(writer);
    done.join();
    assertFalse(intruded.get());
  }

  private void inEachSlowSync(Runnable action) {
    disk.beforeEachStep(
        step -> {
          if (step.kind() == Step.Kind.SYNC) {
            long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(100);
            while (System.nanoTime() - end < 0) {
              LockSupport.parkNanos(end - System.nanoTime());
            }
            syncers.add(Thread.currentThread());
            action.run();
          }
        });
  }

  private void runToEnd(Runnable work) {
    syncs.during(work);
    syncs.finish();
  }

  private void addAndThrow(RuntimeException failure) {
    syncs.during(
        () -> {
          add();
          throw failure;
        });
  }

  private void addTwo() {
    add();
    add();
  }

  private void add() {
    SegmentWriter out = new NewSegments(container, 4096).create(SegmentId.LAST_LEVEL);
    out.finish();
    syncs.add(List.of(out), MIN_OVERLAPPED_BYTES);
  }
}
