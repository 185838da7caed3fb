package io.github.isam4j.map;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.RangeTest;
import io.github.isam4j.storage.FileSystem;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the contract suite cannot see: size, threads, odd keys and storage. */
class MapTest {
  @Test
  void viewsAgreeWithATreeMapAcrossManyBatches() {
    Random random = new Random(1);
    TreeMap<Integer, Integer> model = new TreeMap<>();
    try (var index = IsamIndex.inMemory(Codec.INT, Codec.INT)) {
      for (int round = 0; round < 30; round++) {
        for (int i = 0; i < 500; i++) {
          int key = random.nextInt(-5000, 5000);
          assertEquals(model.put(key, i), index.asMap().put(key, i));
        }
        int from = random.nextInt(-5000, 5000);
        int to = from + random.nextInt(4000);
        NavigableMap<Integer, Integer> expected =
            model.subMap(from, false, to, true).descendingMap();
        NavigableMap<Integer, Integer> actual =
            index.asMap().subMap(from, false, to, true).descendingMap();
        assertEquals(List.copyOf(expected.entrySet()), List.copyOf(actual.entrySet()));
        if (round % 5 == 0) {
          expected.clear();
          actual.clear();
          index.reorganize();
        } else {
          assertEquals(
              expected.keySet().removeIf(key -> key % 7 == 0),
              actual.keySet().removeIf(key -> key % 7 == 0));
        }
        assertEquals(List.copyOf(model.entrySet()), List.copyOf(index.asMap().entrySet()));
      }
    }
  }

  @Test
  void boundsAtEdgeBytesAgreeWithATreeMap() {
    TreeMap<byte[], Integer> model = new TreeMap<>(Arrays::compareUnsigned);
    List<byte[]> keys = RangeTest.edgeKeys();
    try (var index = IsamIndex.inMemory(Codec.BYTES, Codec.INT)) {
      for (int i = 0; i < keys.size(); i += 2) {
        model.put(keys.get(i), i);
        index.put(keys.get(i), i);
        if (i == 20) {
          index.reorganize();
        }
      }
      for (byte[] from : keys) {
        for (byte[] to : keys.subList(keys.indexOf(from), keys.size())) {
          var expected = model.subMap(from, false, to, true);
          var actual = index.asMap().subMap(from, false, to, true);
          assertEquals(List.copyOf(expected.values()), List.copyOf(actual.values()));
          assertEquals(
              List.copyOf(expected.descendingMap().values()),
              List.copyOf(actual.descendingMap().values()));
        }
      }
    }
  }

  @Test
  void theComparatorIsTheIndexsOrder() {
    List<String> ordered =
        IntStream.of('z', 0xD7FF, 0xE000, 0xFFFF, 0x1F600).mapToObj(Character::toString).toList();
    try (var index = IsamIndex.inMemory(Codec.STRING, Codec.INT)) {
      ConcurrentNavigableMap<String, Integer> map = index.asMap();
      ordered.forEach(key -> map.put(key, 0));
      assertEquals(ordered, List.copyOf(map.keySet()));
      assertEquals(ordered, List.copyOf(new TreeMap<>(map).keySet()));
      assertEquals(ordered, ordered.stream().sorted().sorted(map.comparator()).toList());
      assertEquals(
          ordered.subList(2, 4), List.copyOf(map.subMap(ordered.get(2), ordered.get(4)).keySet()));
    }
  }

  @Test
  void keysThatCannotBeStoredAreAbsent() {
    try (var index = IsamIndex.inMemory(Codec.STRING, Codec.INT)) {
      for (String key :
          List.of(String.valueOf((char) 0xD800), "k".repeat(5000), "k".repeat(50_000))) {
        assertFalse(index.asMap().keySet().remove(key));
        assertNull(index.asMap().get(key));
        assertNull(index.asMap().remove(key));
        assertThrows(IllegalArgumentException.class, () -> index.asMap().put(key, 1));
      }
    }
  }

  @Test
  void arraysAreComparedByContentAndMayBeReused() {
    try (var index = IsamIndex.inMemory(Codec.BYTES, Codec.BYTES)) {
      ConcurrentNavigableMap<byte[], byte[]> map = index.asMap();
      IntStream.range(0, 50).forEach(i -> map.put(new byte[] {(byte) i}, new byte[] {1}));
      map.replaceAll((key, value) -> new byte[] {2});
      map.compute(
          new byte[] {7},
          (key, value) -> {
            value[0]++;
            return value;
          });
      assertTrue(map.remove(new byte[] {7}, new byte[] {3}));
      int seen = 0;
      for (Iterator<byte[]> keys = map.keySet().iterator(); keys.hasNext(); seen++) {
        keys.next()[0] = 127;
        keys.remove();
      }
      assertEquals(49, seen);
      assertTrue(map.isEmpty());
    }
  }

  @Test
  void keysFromATimeOfLargerPagesAreStillFoundAndRemoved() {
    var options = IsamOptions.defaults().withFileSystem(FileSystem.memory());
    String key = "k".repeat(1000);
    try (var index = IsamIndex.open(Path.of("map"), Codec.STRING, Codec.INT, options)) {
      index.put(key, 1);
    }
    try (var index =
        IsamIndex.open(Path.of("map"), Codec.STRING, Codec.INT, options.withPageSize(512))) {
      assertEquals(1, index.asMap().get(key));
      assertEquals(1, index.asMap().remove(key));
      assertEquals(0, index.size());
    }
  }

  @Test
  void replaceAllMayChangeAValueInPlace() {
    try (var index = IsamIndex.inMemory(Codec.INT, Codec.BYTES)) {
      index.put(1, new byte[] {1});
      AtomicInteger calls = new AtomicInteger();
      index
          .asMap()
          .replaceAll(
              (key, value) -> {
                assertEquals(1, calls.incrementAndGet());
                value[0]++;
                return value;
              });
      assertEquals(2, index.get(1)[0]);
    }
  }

  @Test
  void compoundOperationsAreAtomic() {
    int threadCount = 4;
    int steps = 1000;
    var pool = Executors.newFixedThreadPool(threadCount);
    try (var index = IsamIndex.inMemory(Codec.INT, Codec.INT)) {
      ConcurrentNavigableMap<Integer, Integer> map = index.asMap();
      AtomicInteger computed = new AtomicInteger();
      AtomicInteger polled = new AtomicInteger();
      IntStream.range(0, steps).forEach(i -> map.put(steps + i, 1));
      map.put(-2, 0);
      Runnable work =
          () -> {
            for (int i = 0; i < steps; i++) {
              map.merge(-1, 1, Integer::sum);
              map.computeIfAbsent(i, key -> computed.incrementAndGet());
              int seen;
              do {
                seen = map.get(-2);
              } while (!map.replace(-2, seen, seen + 1));
              polled.addAndGet(map.tailMap(steps).pollFirstEntry() == null ? 0 : 1);
            }
          };
      Stream.generate(() -> CompletableFuture.runAsync(work, pool))
          .limit(threadCount)
          .toList()
          .forEach(CompletableFuture::join);
      assertEquals(Map.of(-2, threadCount * steps, -1, threadCount * steps), map.headMap(0));
      assertEquals(steps, computed.get());
      assertEquals(steps, polled.get());
    } finally {
      pool.shutdownNow();
    }
  }

  @Test
  void forEachAndStreamsMayWrite() {
    try (var index = IsamIndex.inMemory(Codec.INT, Codec.INT)) {
      ConcurrentNavigableMap<Integer, Integer> map = index.asMap();
      IntStream.range(0, 100).forEach(i -> map.put(i, i));
      map.forEach((key, value) -> map.put(key, value + 1));
      assertEquals(100, map.get(99));
      List<Integer> seen = map.keySet().stream().peek(key -> map.tailMap(50).clear()).toList();
      assertEquals(IntStream.range(0, 50).boxed().toList(), seen);
    }
  }

  @Test
  void aComputeFunctionThatWritesFailsInsteadOfHanging() {
    try (var index = IsamIndex.inMemory(Codec.INT, Codec.INT)) {
      ConcurrentNavigableMap<Integer, Integer> map = index.asMap();
      assertThrows(IllegalStateException.class, () -> map.computeIfAbsent(1, key -> map.put(2, 2)));
      assertTrue(map.isEmpty());
      assertNull(map.put(1, 1));
    }
  }

  @Test
  void anUnfinishedIteratorHoldsNoGenerationOnDisk(@TempDir Path directory) {
    var options = IsamOptions.defaults().withAutoReorganize(false);
    try (var index = IsamIndex.open(directory, Codec.INT, Codec.BYTES, options)) {
      IntStream.range(0, 2000).forEach(i -> index.put(i, new byte[1000]));
      index.reorganize();
      Iterator<Integer> keys = index.asMap().keySet().iterator();
      List<Integer> seen = new ArrayList<>(List.of(keys.next()));
      index.asMap().tailMap(10).clear();
      index.reorganize();
      long bytes = FileSystem.disk().open(directory).sizeBytes();
      assertTrue(bytes < 200_000, bytes + " bytes are left");
      keys.forEachRemaining(seen::add);
      assertEquals(IntStream.range(0, 10).boxed().toList(), seen);
    }
  }
}
