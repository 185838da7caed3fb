package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.storage.FileSystem;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Work and space stay bounded under the patterns that hurt an overflow. Work is counted in reads of
 * the storage, through a pool too small to keep a page, so that nothing here is timed.
 */
class GrowthTest {
  private final AtomicLong reads = new AtomicLong();
  private final AtomicLong appendedBytes = new AtomicLong();
  private final IsamOptions counted =
      IsamOptions.defaults()
          .withFileSystem(CountingStorage.over(FileSystem.memory(), reads, appendedBytes));

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aQueueStaysLinearDespiteItsTombstones(boolean fromTheEnd) {
    assertTrue(readsToDrain(16_000, fromTheEnd) < 1.5 * 8 * readsToDrain(2000, fromTheEnd));
  }

  private long readsToDrain(int count, boolean fromTheEnd) {
    try (var index = open("queue" + count, uncached())) {
      try (var loader = index.loader()) {
        LongStream.range(0, count).forEach(key -> loader.add(key, new byte[0]));
        loader.commit();
      }
      reads.set(0);
      for (long taken = 0; taken < count; taken++) {
        long key = (fromTheEnd ? index.last() : index.first()).getKey();
        assertEquals(fromTheEnd ? count - 1 - taken : taken, key);
        index.delete(key);
        // An urgent item, which lands among the tombstones.
        long urgent = fromTheEnd ? key + taken / 2 : key - taken / 2;
        index.put(urgent, new byte[0]);
        assertEquals(urgent, (fromTheEnd ? index.last() : index.first()).getKey());
        index.delete(urgent);
      }
      assertNull(index.first());
      return reads.get();
    }
  }

  @Test
  void aLookupInALongChainReadsAFewRecords() {
    try (var index = open("chain", uncached())) {
      var random = new Random(1);
      long[] keys = random.longs(50_000).toArray();
      Arrays.stream(keys).forEach(key -> index.put(key, new byte[1]));
      assertEquals(keys.length, index.stats().longestChain());
      reads.set(0);
      Arrays.stream(keys).forEach(key -> assertNotNull(index.get(key)));
      assertTrue(reads.get() < 2L * keys.length, reads + " reads");
    }
  }

  @Test
  void aMillionEntriesLeaveAQueueInOrder() {
    try (var index = IsamIndex.inMemory(Codec.INT, Codec.INT)) {
      try (var loader = index.loader()) {
        IntStream.range(0, 1_000_000).forEach(key -> loader.add(key, key));
        loader.commit();
      }
      for (int key = 0; key < 1_000_000; key++) {
        assertEquals(key, index.first().getKey());
        index.delete(key);
      }
      assertEquals(0, index.size());
    }
  }

  @Test
  void aSlidingWindowLevelsOffInSize() {
    try (var index = open("window", counted.withReorganizeExecutor(Runnable::run))) {
      long largest = 0;
      for (long step = 0; step < 100_000; step++) {
        index.put(step, new byte[100]);
        index.delete(step - 10_000);
        largest = step % 100 == 0 ? Math.max(largest, index.stats().bytesOnDisk()) : largest;
      }
      assertEquals(10_000, index.size());
      assertTrue(largest < 3 << 20, largest + " bytes");
    }
  }

  @Test
  void allReorganizationsTogetherWriteAFewTimesWhatWasPut() {
    try (var index = open("fill", counted.withReorganizeExecutor(Runnable::run))) {
      new Random(2).longs(200_000).forEach(key -> index.put(key, new byte[100]));
      assertTrue(index.stats().reorganizations() > 5);
      assertTrue(appendedBytes.get() < 8 * 200_000 * 108, appendedBytes + " bytes");
    }
  }

  @Test
  @Timeout(120)
  void deletingEverythingGivesTheSpaceBackUnasked(@TempDir Path directory)
      throws InterruptedException {
    try (var index = IsamIndex.open(directory, Codec.LONG, Codec.BYTES)) {
      try (var loader = index.loader()) {
        LongStream.range(0, 200).forEach(key -> loader.add(key, new byte[50_000]));
        loader.commit();
      }
      LongStream.range(0, 200).forEach(index::delete);
      while (FileSystem.disk().open(directory).sizeBytes() >= 2 << 20) {
        Thread.sleep(10);
      }
      assertEquals(0, index.size());
    }
  }

  @Test
  void closingRightAfterDeletingEverythingGivesTheSpaceBackToo() {
    try (var index = open("emptied", counted.withReorganizeExecutor(neverRun -> {}))) {
      try (var loader = index.loader()) {
        LongStream.range(0, 50_000).forEach(key -> loader.add(key, new byte[100]));
        loader.commit();
      }
      index.deleteRange(Range.all());
      assertTrue(index.stats().bytesOnDisk() > 5_000_000);
    }
    assertTrue(counted.fileSystem().open(Path.of("emptied")).sizeBytes() < 100_000);
  }

  @Test
  void aLoadOfTwentyTimesTheHeapComesOutSortedWithTheLastValues(@TempDir Path directory)
      throws IOException, InterruptedException {
    SmallHeap.run(HugeLoad.HEAP_MEBIBYTES, HugeLoad.class, directory);

    try (var index = IsamIndex.open(directory, Codec.LONG, Codec.BYTES);
        var cursor = index.scan(Range.all())) {
      long[] lastWriter = new long[HugeLoad.KEY_COUNT];
      for (long number = 0; number < HugeLoad.ENTRY_COUNT; number++) {
        lastWriter[(int) HugeLoad.keyOf(number)] = number;
      }
      for (int key = 0; key < lastWriter.length; key++) {
        assertTrue(cursor.next());
        assertEquals(key, cursor.key());
        assertArrayEquals(HugeLoad.valueOf(lastWriter[key]), cursor.value());
      }
      assertFalse(cursor.next());
    }
  }

  private IsamOptions uncached() {
    return counted.withAutoReorganize(false).withPageBufferBytes(1).withPageSize(512);
  }

  private static IsamIndex<Long, byte[]> open(String name, IsamOptions options) {
    return IsamIndex.open(Path.of(name), Codec.LONG, Codec.BYTES, options);
  }
}
