package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.simulation.ObservedFileSystem;
import io.github.isam4j.simulation.Step;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.support.Background;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is written and stored follows what has changed, and not the size of the index. */
class SegmentWorkTest {
  private static final int ENTRY_BYTES = 100;
  private static final long COUNT = 40_000;
  private static final long LOADED_BYTES = COUNT * ENTRY_BYTES;
  private static final Path PATH = Path.of("index");

  private final Random random = new Random(1);
  private final FileSystem storage = FileSystem.memory();
  private final Deque<Runnable> heldBack = new ArrayDeque<>();

  /** The defaults at a sixty-fourth of their size. */
  private final IsamOptions small =
      SmallSegments.of(IsamOptions.defaults(), 16 << 10)
          .withReorganizeThresholds(0.25, 0.5, 16 << 10)
          .withPageSize(1024)
          .withFileSystem(storage)
          .withReorganizeExecutor(heldBack::add);

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aProgramThatNeverRunsForLongKeepsItsIndexInShape(boolean backgroundRuns) {
    IsamOptions options = backgroundRuns ? small.withReorganizeExecutor(Background.POOL) : small;
    loaded(options).close();
    long largest = 0;
    for (int run = 0; run < 60; run++) {
      try (var index = open(options)) {
        random.longs(COUNT / 25, 0, COUNT).forEach(key -> index.put(key, value()));
      }
      largest = Math.max(largest, storage.open(PATH).sizeBytes());
    }
    System.out.println("Largest size for each byte: " + (double) largest / LOADED_BYTES);
    assertTrue(largest < 1.8 * LOADED_BYTES, largest + " bytes");
  }

  @Test
  void aSortedLoadPastItsSortBudgetIsWrittenOnceAndNeedsNoSecondCopy() {
    var volume = new QuotaStorage(LOADED_BYTES * 5 / 4, false);
    try (var index =
        loaded(small.withFileSystem(volume.fileSystem()).withSortMemoryBytes(100_000))) {
      IndexStats stats = index.stats();
      assertTrue(stats.segments().size() > 10);
      assertTrue(
          stats.bytesWritten() < 1.05 * stats.bytesOnDisk(), stats.bytesWritten() + " bytes");
      assertEquals(COUNT, index.stream(Range.all()).count());
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {COUNT, -COUNT / 4})
  void aSortedLoadPastEitherEndWritesLittleMoreThanItself(long firstKey) {
    try (var index = loaded(small.withSortMemoryBytes(100_000))) {
      long before = index.stats().bytesWritten();
      load(index, firstKey, COUNT / 4);
      long writtenBytes = index.stats().bytesWritten() - before;
      assertTrue(writtenBytes < 1.5 * LOADED_BYTES / 4, writtenBytes + " bytes");
      assertEquals(COUNT + COUNT / 4, index.stream(Range.all()).count());
    }
  }

  @Test
  void aSegmentThatNothingHasChangedIsNeverRewritten() {
    try (var index = loaded(small.withReorganizeExecutor(Runnable::run))) {
      Set<String> untouched = lastLevel();
      int segmentCount = index.stats().segments().size();
      for (long n = 0; n < COUNT; n++) {
        index.put(COUNT / 2 + random.nextInt(100), value());
        index.put(COUNT + n, value());
      }
      index.deleteRange(Range.closedOpen(COUNT / 2, COUNT / 2 + 50));
      load(index, COUNT / 2, 10);
      index.reorganize();
      untouched.retainAll(lastLevel());
      // The keys in the middle may lie in two segments, and the last one may be small.
      assertTrue(segmentCount > 10 && untouched.size() >= segmentCount - 3, untouched::toString);

      Set<String> all = lastLevel();
      long before = index.stats().bytesWritten();
      index.reorganize();
      assertEquals(all, lastLevel());
      assertTrue(index.stats().bytesWritten() - before < 20_000);
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 20000", "10000, 30000", "20000, 40000", "1, 39999"})
  void theSpaceOfARangeDeleteComesBackUnasked(long from, long to) {
    try (var index = loaded(small)) {
      IndexStats before = index.stats();
      assertEquals(to - from, index.deleteRange(Range.closedOpen(from, to)));
      assertTrue(index.stats().bytesWritten() - before.bytesWritten() < 100);
      runBackground();
      IndexStats after = index.stats();
      double leftShare = 1 - (double) (to - from) / COUNT;
      assertTrue(after.bytesOnDisk() < (leftShare + 0.05) * before.bytesOnDisk(), after::toString);
      assertTrue(after.bytesWritten() - before.bytesWritten() < 0.15 * LOADED_BYTES);
    }
  }

  @Test
  void theSpaceOfManySmallRangeDeletesComesBackForLinearWork() {
    try (var index = loaded(small.withReorganizeExecutor(Runnable::run))) {
      IndexStats before = index.stats();
      long rangeCount = COUNT / 4;
      for (long n = 0; n < rangeCount; n++) {
        long key = n * 7919 % rangeCount * 4;
        assertEquals(3, index.deleteRange(Range.closedOpen(key, key + 3)));
      }
      IndexStats after = index.stats();
      long writtenBytes = after.bytesWritten() - before.bytesWritten();
      System.out.println("Small ranges: " + after + ", written " + writtenBytes);
      assertTrue(after.bytesOnDisk() < 0.5 * before.bytesOnDisk(), after::toString);
      // A segment is rewritten when about a quarter of it has gone.
      assertTrue(writtenBytes < 7 * 3 * rangeCount * ENTRY_BYTES, writtenBytes + " bytes");
    }
  }

  @Test
  void theLastReaderLeavesReplacedSegmentsToTheBackground() {
    List<Step> steps = new ArrayList<>();
    try (var index = loaded(small.withFileSystem(ObservedFileSystem.over(storage, steps::add)))) {
      Set<String> replaced = lastLevel();
      try (var cursor = index.scan(Range.all())) {
        load(index, 0, COUNT);
        runBackground();
        assertTrue(cursor.next());
        steps.clear();
      }
      assertEquals(List.of(), steps);
      assertTrue(lastLevel().containsAll(replaced));
      runBackground();
      assertTrue(Collections.disjoint(replaced, lastLevel()));
    }
  }

  private void runBackground() {
    while (!heldBack.isEmpty()) {
      heldBack.remove().run();
    }
  }

  /** The last level's files that have entries. */
  private Set<String> lastLevel() {
    Container container = storage.open(PATH);
    Set<String> names = new TreeSet<>();
    for (String name : container.list()) {
      try (Segment segment = container.open(name)) {
        if (name.contains("-lastlevel-") && segment.sizeBytes() > 4096) {
          names.add(name);
        }
      }
    }
    return names;
  }

  private IsamIndex<Long, byte[]> loaded(IsamOptions options) {
    var index = open(options);
    load(index, 0, COUNT);
    return index;
  }

  private void load(IsamIndex<Long, byte[]> index, long firstKey, long count) {
    try (var loader = index.loader()) {
      LongStream.range(firstKey, firstKey + count).forEach(key -> loader.add(key, value()));
      loader.commit();
    }
  }

  private byte[] value() {
    byte[] value = new byte[ENTRY_BYTES - Long.BYTES];
    random.nextBytes(value);
    return value;
  }

  private static IsamIndex<Long, byte[]> open(IsamOptions options) {
    return IsamIndex.open(PATH, Codec.LONG, Codec.BYTES, options);
  }
}
