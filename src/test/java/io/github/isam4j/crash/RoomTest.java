package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.Segment;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Room on a real disk. */
class RoomTest {
  private static final IsamOptions OPTIONS = IsamOptions.defaults().withAutoReorganize(false);

  @TempDir private Path parent;
  private Path directory;

  @BeforeEach
  void requireSuitableDisk() throws IOException {
    assumeTrue(Room.isKeptIn(parent));
    directory = parent.toRealPath().resolve("index");
  }

  @Test
  void smallPutsGoThroughMappingsThatTheCloseReleases() throws IOException {
    try (var index = open(OPTIONS)) {
      put(index, 0, 20_000);
      assertRoomIsMapped();
      try (var reader = open(OPTIONS.withReadOnly(true))) {
        assertHolds(reader, 20_000);
      }
    }
    assertEquals(0, writableMappingCount());
  }

  @Test
  void writerThatSyncsOftenGetsNoRoom() throws IOException {
    try (var index = open(OPTIONS)) {
      for (int start = 0; start < 1000; start += 100) {
        put(index, start, start + 100);
        index.sync();
      }
    }
    assertFalse(Room.isIn(directory));
  }

  @Test
  void writerThatGoesOverToFrequentSyncsGivesItsMappingUpUntilItStops() throws IOException {
    try (var index = open(OPTIONS)) {
      put(index, 0, 1000);
      for (int key = 1000; key < 1020; key++) {
        put(index, key, key + 1);
        index.sync();
        if (key == 1002) {
          assertRoomIsMapped();
        }
      }
      assertEquals(0, writableMappingCount());
      put(index, 1020, 2000);
      assertRoomIsMapped();
      assertHolds(index, 2000);
    }
  }

  @Test
  void closeReleasesAMappingThatIsStillBeingMade() throws IOException {
    for (int count = 254; count < 260; count++) {
      putAndClose(0, count);
      assertEquals(0, writableMappingCount());
    }
  }

  @Test
  void reopenGoesOnInTheRoomOfTheSameSegment() throws IOException {
    putAndClose(0, 300);
    List<Path> segments = Room.overflowSegments(directory);
    long sizeBytes = Files.size(segments.get(0));

    putAndClose(300, 400);
    assertEquals(segments, Room.overflowSegments(directory));
    assertEquals(sizeBytes, Files.size(segments.get(0)));

    putAndClose(400, 5000);
    assertEquals(segments, Room.overflowSegments(directory));
    try (var index = open(OPTIONS)) {
      assertHolds(index, 5000);
    }
  }

  @Test
  void interruptedWriterMakesRoomAndKeepsItsFlag() throws IOException {
    try (var index = open(OPTIONS)) {
      Thread.currentThread().interrupt();
      try {
        put(index, 0, 5000);
      } finally {
        assertTrue(Thread.interrupted());
      }
      assertRoomIsMapped();
      assertHolds(index, 5000);
    }
  }

  @Test
  void salvageTakesRoomForNoDamage() throws IOException {
    putAndClose(0, 300);
    assertTrue(Room.isIn(directory));

    var report = IsamIndex.salvage(directory, parent.resolve("saved"), OPTIONS);
    assertEquals(List.of(), report.damage());
    assertTrue(report.isComplete());
    assertEquals(300, report.entryCount());
  }

  @Test
  void segmentAppendsOnlyOverZerosAndNotAfterItsClose() throws IOException {
    Container container = FileSystem.disk().create(directory);
    byte[] ones = new byte[10];
    Arrays.fill(ones, (byte) 1);
    Segment segment = container.create("log");
    try (segment) {
      segment.append(ones, 0, ones.length);
      for (long wrong : new long[] {-1, 9, 11}) {
        assertFalse(segment.keepRoomFrom(wrong));
      }
      assertTrue(segment.keepRoomFrom(10));
      IntStream.range(1, 500).forEach(i -> segment.append(ones, 0, ones.length));
      assertEquals(5000, segment.sizeBytes());
      assertRoomIsMapped();
    }
    assertThrows(StorageException.class, () -> segment.append(ones, 0, ones.length));
  }

  private void putAndClose(int start, int end) {
    try (var index = open(OPTIONS)) {
      put(index, start, end);
    }
  }

  private static void put(IsamIndex<Integer, Integer> index, int start, int end) {
    IntStream.range(start, end).forEach(key -> index.put(key, ~key));
  }

  private static void assertHolds(IsamIndex<Integer, Integer> index, int count) {
    assertEquals(count, index.size());
    IntStream.range(0, count).forEach(key -> assertEquals(~key, index.get(key)));
    index.verify();
  }

  /** A second mapping is the one that follows the first. */
  private void assertRoomIsMapped() throws IOException {
    long count = writableMappingCount();
    assertTrue(count == 1 || count == 2, count + " mappings");
  }

  private long writableMappingCount() throws IOException {
    return Files.readAllLines(Path.of("/proc/self/maps")).stream()
        .filter(line -> line.contains(" rw-s ") && line.contains(directory.toString()))
        .count();
  }

  private IsamIndex<Integer, Integer> open(IsamOptions options) {
    return IsamIndex.open(directory, Codec.INT, Codec.INT, options);
  }
}
