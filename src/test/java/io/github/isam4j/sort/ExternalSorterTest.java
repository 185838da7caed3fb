package io.github.isam4j.sort;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.support.Progress;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ForkJoinPool;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ExternalSorterTest {
  private final Container storage = FileSystem.memory().create(Path.of("runs"));
  private final IndexContainer container = new IndexContainer(storage, new UUID(1, 2));

  @Property(tries = 40, seed = "20263")
  void anyBudgetGivesTheLastEntryOfEachKeyInOrder(
      @ForAll long seed,
      @ForAll @IntRange(max = 20_000) int count,
      @ForAll @IntRange(min = 1, max = 2_000_000) int budgetBytes) {
    sortAndCheck(new Random(seed), count, budgetBytes);
  }

  @Test
  void aSmallBudgetTakesSeveralPasses() {
    assertTrue(sortAndCheck(new Random(1), 60_000, 1) >= 2);
  }

  @Test
  void anAmpleBudgetTakesNoPass() {
    assertEquals(0, sortAndCheck(new Random(2), 300_000, 1 << 28));
  }

  @Test
  void aSpillThatIsCancelledLosesNothing() {
    var random = new Random(3);
    var model = new TreeMap<byte[], byte[]>(Arrays::compareUnsigned);
    int cancelCount = 0;
    try (var sorter = new ExternalSorter(container, 4 << 20, ForkJoinPool.commonPool())) {
      for (int i = 0; i < 400_000; i++) {
        byte[] key = Integer.toString(random.nextInt(200_000)).getBytes(UTF_8);
        byte[] value = Integer.toString(i).getBytes(UTF_8);
        if (i % 3 != 0 || cancelCount == 0) {
          Thread.currentThread().interrupt();
        }
        try {
          sorter.add(Entry.of(key, value));
          model.put(key, value);
        } catch (CancellationException e) {
          cancelCount++;
        } finally {
          Thread.interrupted();
        }
      }
      assertTrue(cancelCount > 0);
      assertEquals(400_000 - cancelCount, sorter.valueCount());
      assertYields(model, sorter.sorted(Progress.silent("sort")));
    }
    assertEquals(List.of(), storage.list());
  }

  @Test
  void aBufferThatLeavesNoRoomToReadTheRunsIsSpilled() {
    Entry entry = Entry.of(new byte[1], new byte[100_000]);
    try (var sorter = new ExternalSorter(container, 256 * 1024)) {
      while (storage.list().size() < 24) {
        sorter.add(entry);
      }
      sorter.sorted(Progress.silent("sort"));
      assertEquals(25, storage.list().size());
    }
  }

  @Test
  void aClosedSorterKeepsNoEntry() {
    var sorter = new ExternalSorter(container, 1 << 20);
    sorter.add(Entry.of(new byte[1], new byte[1]));
    sorter.close();
    assertNull(sorter.sorted(Progress.silent("sort")).next());
  }

  /** Returns the number of merge passes. */
  private int sortAndCheck(Random random, int count, long budgetBytes) {
    var model = new TreeMap<byte[], byte[]>(Arrays::compareUnsigned);
    int passCount;
    try (var sorter = new ExternalSorter(container, budgetBytes)) {
      for (int i = 0; i < count; i++) {
        // Keys that tie for a long way, and differ by trailing zeros.
        byte[] key = new byte[random.nextInt(20)];
        for (int at = random.nextInt(20); at < key.length; at++) {
          key[at] = (byte) (random.nextInt(4) * 0x55);
        }
        byte[] value = new byte[random.nextInt(random.nextInt(2000) == 0 ? 100_000 : 10)];
        random.nextBytes(value);
        model.put(key, random.nextInt(10) == 0 ? null : value);
        sorter.add(Entry.of(key, model.get(key)));
      }
      assertYields(model, sorter.sorted(Progress.silent("sort")));
      passCount = sorter.passCount();
    }
    assertEquals(List.of(), storage.list());
    return passCount;
  }

  static void assertYields(Map<byte[], byte[]> model, EntrySource sorted) {
    model.forEach(
        (key, value) -> {
          Entry entry = sorted.next();
          assertArrayEquals(key, entry.copyKey());
          assertArrayEquals(value, entry.copyValueOrNull());
        });
    assertNull(sorted.next());
  }
}
