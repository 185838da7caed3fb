package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * The heap follows one budget, whatever the size of the data and the number of indexes. Each
 * program runs with the default options, in a heap that is far smaller than what it works on.
 */
class OneHeapBudgetTest {
  @TempDir Path directory;

  @Test
  void aRangeDeleteOfMillionsOfEntriesIsOneRecord() throws Exception {
    SmallHeap.run(32, DeleteAll.class, directory);
  }

  @Test
  void twentyIndexesWithLongChainsShareTheBudget() throws Exception {
    SmallHeap.run(24, LongChains.class, directory);
  }

  @Test
  void aPutCostsTheSameInAnIndexOfAnySize() throws Exception {
    SmallHeap.run(24, PutsAtTwoSizes.class, directory);
  }

  @Test
  void moreRangeDeletesThanTheHeapHoldsAreMerged() throws Exception {
    SmallHeap.run(16, SmallRanges.class, directory);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void fiveHundredIndexesFitTheUsualFileLimitAndASmallHeap() throws Exception {
    SmallHeap.runWithFileLimit(1024, 48, SmallIndexes.class, directory);
  }

  static final class DeleteAll {
    private static final long COUNT = 5_000_000;

    private DeleteAll() {}

    public static void main(String[] arguments) {
      try (var index = loaded(Path.of(arguments[0]), COUNT);
          var before = index.snapshot()) {
        long writtenBytes = index.stats().bytesWritten();
        assertEquals(COUNT, index.deleteRange(Range.all()));
        assertNull(index.first());
        assertNull(index.last());
        assertEquals(0, index.size());
        assertTrue(index.stats().bytesWritten() - writtenBytes < 100_000);
        assertEquals(COUNT - 1, before.last().getValue());
      }
    }
  }

  static final class LongChains {
    private static final long LOADED = 400_000;
    private static final long PUT = 70_000;

    private LongChains() {}

    public static void main(String[] arguments) {
      List<IsamIndex<Long, Long>> indexes = new ArrayList<>();
      for (int i = 0; i < 20; i++) {
        var index = loaded(Path.of(arguments[0], "i" + i), LOADED);
        indexes.add(index);
        LongStream.range(LOADED, LOADED + PUT).forEach(key -> index.put(key, key));
        indexes.forEach(each -> assertEquals(LOADED + PUT - 1, each.last().getValue()));
      }
      indexes.forEach(IsamIndex::close);
    }
  }

  /** The work of a put is what is written for it, reorganizations included. */
  static final class PutsAtTwoSizes {
    private static final long PUTS = 450_000;
    private static final long ENTRY_BYTES = 2 * Long.BYTES;

    private PutsAtTwoSizes() {}

    public static void main(String[] arguments) {
      // In the writer's thread, so that the steps are the same in each run.
      var options = IsamOptions.defaults().withReorganizeExecutor(Runnable::run);
      for (long size : new long[] {400_000, 4_000_000}) {
        try (var index = loaded(Path.of(arguments[0], "i" + size), size, options)) {
          check(index, "ascending", 4, n -> size + n);
          check(index, "to one key", 3, n -> size / 2);
          check(index, "descending", 6, n -> -1 - n);
          check(index, "scattered", 5, n -> n * 1_000_003 % size);
          assertEquals(size + 2 * PUTS, index.size());
        }
      }
    }

    private static void check(
        IsamIndex<Long, Long> index, String order, double limit, LongUnaryOperator keyOf) {
      long before = index.stats().bytesWritten();
      for (long n = 0; n < PUTS; n++) {
        index.put(keyOf.applyAsLong(n), n);
      }
      assertEquals(PUTS - 1, index.get(keyOf.applyAsLong(PUTS - 1)));
      double ratio = (double) (index.stats().bytesWritten() - before) / (PUTS * ENTRY_BYTES);
      String result = "%d entries, %s: %.2f bytes for each".formatted(index.size(), order, ratio);
      System.out.println(result);
      assertTrue(ratio < limit, result);
    }
  }

  /** Deletes so few entries that only the heap makes a step due. */
  static final class SmallRanges {
    private static final long RANGES = 120_000;
    private static final long SPACING = 20;

    private SmallRanges() {}

    public static void main(String[] arguments) {
      try (var index = loaded(Path.of(arguments[0]), RANGES * SPACING)) {
        for (long n = 0; n < RANGES; n++) {
          long key = n * 7919 % RANGES * SPACING;
          assertEquals(1, index.deleteRange(Range.closedOpen(key, key + 1)));
        }
        assertEquals(RANGES * (SPACING - 1), index.size());
        assertEquals(
            index.size(),
            index.stream(Range.all()).filter(entry -> entry.getKey() % SPACING != 0).count());
        assertTrue(index.stats().overflowRecords() < RANGES / 2);
      }
    }
  }

  /**
   * Each keeps its lock and its log open. The log is too short to be mapped, and all of it is read.
   */
  static final class SmallIndexes {
    private static final long COUNT = 100;

    private SmallIndexes() {}

    public static void main(String[] arguments) {
      List<IsamIndex<Long, byte[]>> indexes = new ArrayList<>();
      for (int i = 0; i < 500; i++) {
        var index = IsamIndex.open(Path.of(arguments[0], "i" + i), Codec.LONG, Codec.BYTES);
        indexes.add(index);
        LongStream.range(0, COUNT).forEach(key -> index.put(key, new byte[1200]));
      }
      for (IsamIndex<Long, byte[]> index : indexes) {
        LongStream.range(0, COUNT).forEach(key -> assertEquals(1200, index.get(key).length));
      }
      indexes.get(0).reorganize();
      indexes.forEach(IsamIndex::close);
    }
  }

  private static IsamIndex<Long, Long> loaded(Path directory, long count) {
    return loaded(directory, count, IsamOptions.defaults());
  }

  private static IsamIndex<Long, Long> loaded(Path directory, long count, IsamOptions options) {
    var index = IsamIndex.open(directory, Codec.LONG, Codec.LONG, options);
    try (var loader = index.loader()) {
      LongStream.range(0, count).forEach(key -> loader.add(key, key));
      loader.commit();
    }
    return index;
  }
}
