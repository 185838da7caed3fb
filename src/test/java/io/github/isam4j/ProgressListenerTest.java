package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;

/** What a listener may do to the index that it listens to. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ProgressListenerTest {
  private volatile Runnable atNextReport = () -> {};

  private final IsamIndex<Integer, Integer> index =
      IsamIndex.inMemory(
          Codec.INT,
          Codec.INT,
          IsamOptions.defaults()
              .withProgressListener(
                  (task, done, total) -> {
                    Runnable action = atNextReport;
                    atNextReport = () -> {};
                    action.run();
                  }));

  @Test
  void aWriteFailsInsteadOfWaitingForALoadThatWaitsForTheListener() throws Exception {
    try (index) {
      var load = new FutureTask<>(this::load, null);
      atNextReport =
          () -> {
            startUntilItWaits(load);
            index.put(2, 2);
          };
      assertThrows(IllegalStateException.class, index::reorganize);
      load.get();
      assertEquals(Map.of(1, 1), index.asMap());
    }
  }

  @Test
  void aCloseFailsInsteadOfWaitingForACloseThatWaitsForTheListener() throws Exception {
    var close = new FutureTask<>(index::close, null);
    atNextReport =
        () -> {
          startUntilItWaits(close);
          index.close();
        };
    assertThrows(IllegalStateException.class, index::reorganize);
    close.get();
  }

  @Test
  void aListenerMayOnlyReadWhileOtherThreadsWrite() {
    List<Executable> refused =
        List.of(
            () -> index.put(1, 1),
            () -> index.insert(1, 1),
            () -> index.update(1, 1),
            () -> index.delete(1),
            () -> index.deleteRange(Range.all()),
            () -> index.asMap().put(1, 1),
            index::begin,
            this::load,
            index::reorganize,
            index::close);
    try (index) {
      atNextReport =
          () -> {
            index.verify();
            refused.forEach(call -> assertThrows(IllegalStateException.class, call));
            CompletableFuture.runAsync(() -> index.put(2, 2)).join();
            assertEquals(2, index.get(2));
          };
      index.reorganize();
      index.put(3, 3);
      assertEquals(Map.of(2, 2, 3, 3), index.asMap());
    }
  }

  private void load() {
    try (var loader = index.loader()) {
      loader.add(1, 1);
      loader.commit();
    }
  }

  private static void startUntilItWaits(Runnable task) {
    var thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
    while (thread.isAlive() && thread.getState() != Thread.State.TIMED_WAITING) {
      LockSupport.parkNanos(1_000_000);
    }
  }
}
