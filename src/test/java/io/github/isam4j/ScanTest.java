package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.storage.FileSystem;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Scans at the edges of the order, and among writes. */
class ScanTest {
  @Test
  void everyPairOfEdgeBoundsAgreesWithATreeMap() {
    List<byte[]> edges = new ArrayList<>(List.of(new byte[0]));
    for (int first : new int[] {0, 0x7F, 0x80, 0xFF}) {
      edges.add(new byte[] {(byte) first});
      edges.add(new byte[] {(byte) first, 0});
      edges.add(new byte[] {(byte) first, (byte) 0xFF});
    }
    var options = IsamOptions.defaults().withFileSystem(FileSystem.memory()).withClusterSize(2);
    try (var index = new ModelledIndex(Path.of("index"), options)) {
      // The first and the last edge stay absent, so that some bounds lie past either end.
      for (int i = 1; i < edges.size() - 1; i++) {
        index.put(edges.get(i), new byte[] {(byte) i});
        if (i % 4 == 0) {
          index.reorganize();
        }
      }
      for (int low = 0; low < edges.size(); low++) {
        index.lookAround(edges.get(low));
        index.scan(new Operation.Bounds(edges.get(low), true, null, false, true));
        for (byte[] high : edges.subList(low, edges.size())) {
          for (int flags = 0; flags < 4; flags++) {
            index.scan(
                new Operation.Bounds(edges.get(low), flags < 2, high, flags % 2 == 0, false));
          }
        }
      }
    }
  }

  @Test
  void aCursorThatAnErrorHasStruckSkipsNothing() {
    var disk = new SimulatedFileSystem();
    var options = IsamOptions.defaults().withFileSystem(disk).withPageBufferBytes(16 << 10);
    try (var index = IsamIndex.open(Path.of("index"), Codec.INT, Codec.INT, options)) {
      try (var loader = index.loader()) {
        IntStream.range(0, 20_000).forEach(key -> loader.add(key, key));
        loader.commit();
      }
      try (var cursor = index.scan(Range.all())) {
        disk.beforeEachStep(
            step -> {
              throw new OutOfMemoryError("made up");
            });
        assertThrows(
            OutOfMemoryError.class,
            () -> IntStream.range(0, 20_000).forEach(key -> assertTrue(cursor.next())));
        disk.beforeEachStep(step -> {});

        assertThrows(IllegalStateException.class, cursor::key);
        assertThrows(OutOfMemoryError.class, cursor::next);
        assertTrue(cursor.seek(15_000));
        assertEquals(15_000, cursor.key());
      }
    }
  }

  @Test
  void emojiSortAfterThePrivateUseAreaEverywhere() {
    List<String> inOrder = List.of("z", "\uE000", "\uFFFF", "\uD83D\uDE00", "\uD83D\uDE00\uE000");
    try (var index = IsamIndex.inMemory(Codec.STRING, Codec.INT)) {
      inOrder.forEach(key -> index.put(key, 0));
      for (int round = 0; round < 2; round++) {
        assertEquals(inOrder, index.stream(Range.all()).map(Map.Entry::getKey).toList());
        assertEquals(inOrder, inOrder.stream().sorted(index.asMap().comparator()).toList());
        assertEquals(inOrder.get(3), index.higher("\uFFFF").getKey());
        index.reorganize();
      }
    }
  }

  @Test
  void aSlowScanKeepsItsViewThroughWritesAndReorganizations(@TempDir Path directory) {
    // Replaced segments are deleted by the executor, which here runs at once.
    var options = IsamOptions.defaults().withReorganizeExecutor(Runnable::run);
    try (var index = IsamIndex.open(directory, Codec.INT, Codec.INT, options)) {
      IntStream.range(0, 3000).forEach(key -> index.put(key, key));
      index.reorganize();
      IntStream.range(3000, 4000).forEach(key -> index.put(key, key));
      try (var cursor = index.scan(Range.all())) {
        for (int key = 0; key < 4000; key++) {
          assertTrue(cursor.next());
          assertEquals(List.of(key, key), List.of(cursor.key(), cursor.value()));
          index.delete(3999 - key);
          index.put(key + 1, -1);
          if (key % 1000 == 500) {
            index.reorganize();
          }
        }
        assertEquals(2, generations(directory));
        assertFalse(cursor.next());
        assertEquals(1, generations(directory));
        for (int key : new int[] {3500, 1}) {
          assertTrue(cursor.seek(key));
          assertEquals(List.of(key, key), List.of(cursor.key(), cursor.value()));
        }
      }
    }
  }

  @Test
  void aSeekTakesTheLeadingPartsOfATupleForAllKeysThatBeginWithThem() {
    try (var index = IsamIndex.inMemory(Codec.tuple(Codec.STRING, Codec.INT), Codec.INT)) {
      for (String name : List.of("a", "b", "c")) {
        IntStream.range(0, 3).forEach(number -> index.put(Tuple.of(name, number), number));
      }
      try (var up = index.scan(Range.all());
          var down = index.scan(Range.<Tuple>all().reversed())) {
        assertTrue(up.seek(Tuple.of("b")) && down.seek(Tuple.of("b")));
        assertEquals(List.of(Tuple.of("b", 0), Tuple.of("b", 2)), List.of(up.key(), down.key()));
      }
    }
  }

  @Test
  void aRefusedSeekLeavesTheCursorWhereItWas() {
    try (var index = IsamIndex.inMemory(Codec.STRING, Codec.INT)) {
      index.put("a", 1);
      var cursor = index.scan(Range.all());
      assertTrue(cursor.next());
      assertThrows(NullPointerException.class, () -> cursor.seek(null));
      assertThrows(IllegalArgumentException.class, () -> cursor.seek("\uD83D"));
      assertEquals("a", cursor.key());
      assertFalse(cursor.seek("b".repeat(100_000)));
      assertThrows(IllegalStateException.class, cursor::key);
      cursor.close();
      assertThrows(IllegalStateException.class, () -> cursor.seek("a"));
    }
  }

  @Test
  @Timeout(60)
  void writingFromInsideAScanWorks() {
    try (var index = IsamIndex.inMemory(Codec.INT, Codec.INT)) {
      IntStream.range(0, 1000).forEach(key -> index.put(key, key));
      index.stream(Range.all())
          .forEach(
              entry -> {
                try (var transaction = index.begin()) {
                  transaction.delete(entry.getKey());
                  transaction.put(entry.getKey() + 1000, entry.getValue());
                  transaction.commit();
                }
              });
      assertEquals(1000, index.size());
      assertEquals(Map.entry(1000, 0), index.first());
      assertEquals(Map.entry(1999, 999), index.last());
    }
  }

  private static long generations(Path directory) {
    return FileSystem.disk().open(directory).list().stream()
        .filter(name -> name.contains("-level0-"))
        .count();
  }
}
