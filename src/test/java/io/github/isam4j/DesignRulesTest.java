package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.storage.FileSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The textbook's rules, seen from outside: in the statistics and in the files. */
class DesignRulesTest {
  private static final IsamOptions ON_CALL = IsamOptions.defaults().withAutoReorganize(false);

  @TempDir Path directory;

  @Test
  void theTextbookShapeHas4And8And24Keys() throws IOException {
    try (var index = open(ON_CALL.withLevels(3).withFanOut(2).withClusterSize(3))) {
      load(index, 24, number -> 8);

      assertEquals(List.of(4L, 8L, 24L), index.stats().entriesPerLevel());
      assertEquals(List.of(1, 2, 4), index.stats().segmentsPerLevel());
      assertEquals(List.of(1L, 2L, 4L), List.of(files("level0"), files("level1"), files("level2")));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 6, 10})
  void eachLevelHasTwiceTheSegmentsOfTheOneAbove(int levels) {
    FileSystem memory = FileSystem.memory();
    try (var index = open(ON_CALL.withLevels(levels).withFileSystem(memory))) {
      load(index, 5000, number -> 8);

      List<String> names = memory.open(directory).list();
      for (int level = 0; level <= levels; level++) {
        String part = "-level" + level + "-";
        long found = names.stream().filter(name -> name.contains(part)).count();
        assertEquals(level < levels ? 1 << level : 0, found);
      }
      index.verify();
    }
  }

  @Test
  void writesExtendOnlyTheOverflowAndOverwriteNoByte() throws IOException {
    try (var index = open(ON_CALL.withLevels(3))) {
      load(index, 20_000, number -> 8);
    }
    Map<String, byte[]> before = contents();
    var random = new Random(3);
    for (int round = 0; round < 4; round++) {
      try (var index = open(ON_CALL)) {
        List<Long> shape = index.stats().entriesPerLevel();
        for (int i = 0; i < 500; i++) {
          index.put(random.nextLong(40_000), new byte[random.nextInt(300)]);
          index.delete(random.nextLong(40_000));
        }
        assertEquals(shape, index.stats().entriesPerLevel());
        assertEquals(1, index.stats().overflowSegments());
      }
      Map<String, byte[]> after = contents();
      before.forEach(
          (name, old) -> {
            if (name.contains("-level") || name.contains("-filter-")) {
              assertArrayEquals(old, after.get(name), name);
            } else if (name.contains("-overflow-")) {
              byte[] committed = withoutRoom(old);
              assertTrue(after.get(name).length >= old.length, name);
              assertTrue(withoutRoom(after.get(name)).length > committed.length, name);
              assertArrayEquals(committed, Arrays.copyOf(after.get(name), committed.length), name);
            }
          });
      before = after;
    }
    assertEquals(1, files("overflow"));
  }

  @Test
  void theIndexRemembersItsShapeUntilItIsToldToForget() {
    open(ON_CALL.withLevels(4).withPageSize(512)).close();
    try (var index = open(ON_CALL)) {
      load(index, 10, number -> 8);
      assertEquals(List.of(1, 2, 4, 8), index.stats().segmentsPerLevel());
      assertEquals(256, index.maxKeyBytes());
    }
    try (var index = open(ON_CALL.withAutomaticShape())) {
      index.reorganize();
      assertEquals(List.of(1, 2), index.stats().segmentsPerLevel());
      assertEquals(4096, index.stats().pageSize());
    }
  }

  @Test
  void pagesAreFullWithTinyValues() throws IOException {
    assertFullAfterReorganizing(200_000, number -> 8);
  }

  @Test
  void pagesAreFullWithValuesOfMostOfAPage() throws IOException {
    assertFullAfterReorganizing(2000, number -> 3000);
  }

  @Test
  void pagesAreFullWithValuesFromOneByteTo100Kilobytes() throws IOException {
    var random = new Random(5);
    assertFullAfterReorganizing(2000, number -> (int) Math.pow(100_000, random.nextDouble()));
  }

  private void assertFullAfterReorganizing(int count, IntUnaryOperator valueBytes)
      throws IOException {
    try (var index = open(ON_CALL)) {
      var random = new Random(7);
      long rawBytes = 0;
      try (var transaction = index.begin()) {
        for (int number = 0; number < count; number++) {
          byte[] value = new byte[valueBytes.applyAsInt(number)];
          transaction.put(random.nextLong(), value);
          rawBytes += Long.BYTES + value.length;
        }
        transaction.commit();
      }
      index.reorganize();

      assertTrue(index.stats().occupancy() >= 0.95, index.stats().toString());
      // The same from the files, in case the statistics flatter. Random keys share little.
      long fileBytes = contents().values().stream().mapToLong(bytes -> bytes.length).sum();
      double limit = rawBytes / count < 100 ? 1.15 : 1 / 0.95;
      assertTrue(fileBytes <= limit * rawBytes, fileBytes + " bytes for " + rawBytes);
    }
  }

  private IsamIndex<Long, byte[]> open(IsamOptions options) {
    return IsamIndex.open(directory, Codec.LONG, Codec.BYTES, options);
  }

  private static void load(IsamIndex<Long, byte[]> index, int count, IntUnaryOperator valueBytes) {
    try (var loader = index.loader()) {
      for (int number = 0; number < count; number++) {
        loader.add(2L * number, new byte[valueBytes.applyAsInt(number)]);
      }
      loader.commit();
    }
  }

  private static byte[] withoutRoom(byte[] segment) {
    int length = segment.length;
    while (segment[length - 1] == 0) {
      length--;
    }
    return Arrays.copyOf(segment, length);
  }

  private long files(String kind) throws IOException {
    return contents().keySet().stream().filter(name -> name.contains("-" + kind + "-")).count();
  }

  /** Leaves the lock file alone, since closing it would drop the lock. */
  private Map<String, byte[]> contents() throws IOException {
    Map<String, byte[]> contents = new HashMap<>();
    for (String name : FileSystem.disk().open(directory).list()) {
      contents.put(name, Files.readAllBytes(directory.resolve(name)));
    }
    return contents;
  }
}
