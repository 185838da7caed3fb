package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.storage.FileSystem;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What {@link IsamIndexModelTest} cannot show of a count: its cost, and other threads' commits. */
@Timeout(60)
class CountTest {
  private final IsamOptions small =
      SmallSegments.of(IsamOptions.defaults(), 1024)
          .withPageSize(512)
          .withFileSystem(FileSystem.memory());

  /** Has the even keys below twice the count. */
  private static IsamIndex<Long, Long> loaded(IsamOptions options, long count) {
    var index = IsamIndex.open(Path.of("index"), Codec.LONG, Codec.LONG, options);
    try (var loader = index.loader()) {
      LongStream.range(0, count).forEach(id -> loader.add(2 * id, id));
      loader.commit();
    }
    return index;
  }

  @Test
  void aCountReadsAPageAtEachEndHoweverMuchLiesBetween() {
    var reads = new AtomicLong();
    var options =
        small
            .withFileSystem(CountingStorage.ofReads(FileSystem.memory(), "", reads))
            .withPageBufferBytes(1)
            .withAutoReorganize(false);
    Range<Long> half = Range.closedOpen(50_001L, 150_001L);
    try (var index = loaded(options, 100_000);
        var before = index.snapshot()) {
      assertTrue(index.stats().segments().size() > 10);
      assertEquals(50_000, index.count(half));
      reads.set(0);
      assertEquals(50_000, index.count(half));
      assertEquals(50_000, index.asMap().subMap(50_001L, 150_001L).size());
      assertTrue(reads.get() <= 2 * 4, reads + " reads");

      LongStream.range(0, 20).forEach(id -> index.put(10_000 * id + 5001, id));
      reads.set(0);
      assertEquals(50_010, index.count(half));
      assertEquals(50_000, before.count(half));
      assertTrue(reads.get() <= 2 * (4 + 10), reads + " reads");
    }
  }

  @Test
  void aCountIsExactAfterAStepHasCopiedRecordsForward() {
    var options =
        SmallSegments.of(small, 16_384)
            .withReorganizeThresholds(10, 0.05, 4096)
            .withReorganizeExecutor(Runnable::run);
    try (var index = loaded(options, 20_000)) {
      // The copies of these say nothing of what the prime area has.
      index.put(14_001L, 0L);
      index.delete(14_200L);
      index.delete(14_400L);
      index.put(14_600L, 0L);
      index.put(14_801L, 0L);
      index.delete(14_801L);
      LongStream.range(0, 5000).forEach(version -> index.put(0L, version));
      assertTrue(index.stats().overflowRecords() < 5000);
      // Of the six records, a copy has left the last of each key.
      assertEquals(5, index.stats().segments().get(1).overflowRecords());
      assertEquals(
          20_000, index.stats().segments().stream().mapToLong(SegmentStats::entries).sum());
      assertEquals(550 + 1 - 2, index.count(Range.closedOpen(13_900L, 15_000L)));
    }
  }

  /** Each commit moves an entry within the range, which so always has as many. */
  @Test
  void aCountIsOfOneCommitWhileOthersCommitAndReorganize() {
    Range<Long> range = Range.closedOpen(1001L, 9001L);
    try (var index = loaded(small.withReorganizeThresholds(0.2, 0.2, 4096), 5000);
        var first = index.snapshot()) {
      var writer =
          CompletableFuture.runAsync(
              () -> {
                var random = new Random(1);
                for (int i = 0; i < 4000; i++) {
                  try (var move = index.begin()) {
                    long from = random.nextLong(1001, 9001);
                    if (move.delete(from) && move.insert(random.nextLong(1001, 9001), from)) {
                      move.commit();
                    }
                  }
                }
              });
      while (!writer.isDone()) {
        assertEquals(4000, index.count(range));
        assertEquals(2000, first.count(Range.closedOpen(3000L, 7000L)));
      }
      writer.join();
      assertTrue(index.stats().reorganizations() > 1);
    }
  }

  @Test
  @SuppressWarnings("unchecked")
  void aViewOfTheUsersOwnCountsByScanning() {
    try (var index = loaded(small, 100)) {
      InvocationHandler releasedMethods =
          (proxy, method, arguments) ->
              method.isDefault()
                  ? InvocationHandler.invokeDefault(proxy, method, arguments)
                  : method.invoke(index, arguments);
      var own =
          (IndexView<Long, Long>)
              Proxy.newProxyInstance(
                  getClass().getClassLoader(), new Class<?>[] {IndexView.class}, releasedMethods);
      assertEquals(6, own.count(Range.closed(10L, 20L)));
    }
  }
}
