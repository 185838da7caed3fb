package io.github.isam4j.operators;

import static io.github.isam4j.operators.Directories.READER;
import static io.github.isam4j.operators.Directories.WRITER;
import static io.github.isam4j.operators.Directories.createLoaded;
import static io.github.isam4j.operators.Directories.filesIn;
import static io.github.isam4j.operators.Directories.open;
import static io.github.isam4j.operators.Directories.put;
import static io.github.isam4j.operators.Directories.range;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IndexView;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.Range;
import io.github.isam4j.SmallSegments;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.fixture.Fixtures;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a refresh does on a real disk, also when others touch the directory. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "moves and deletes files that are in use")
class FollowingTest {
  @TempDir Path root;

  private static Set<Long> keysOf(IndexView<Long, Long> view) {
    try (var entries = view.stream(Range.all())) {
      return entries.map(Map.Entry::getKey).collect(Collectors.toSet());
    }
  }

  @Test
  void tellsOfEachCommitAndLoadButNotOfAStepOrAClose() {
    Path directory = createLoaded(root.resolve("index"), 0, 100);
    var reader = open(directory, READER);
    try (reader;
        var cursor = reader.scan(Range.atLeast(99L))) {
      try (var writer = open(directory, WRITER)) {
        assertFalse(reader.refresh());
        put(writer, 100, 101);
        assertFalse(writer.refresh());
        assertNull(reader.get(100L));
        assertTrue(reader.refresh());
        assertEquals(100L, reader.get(100L));
        writer.reorganize();
        assertFalse(reader.refresh());
        try (var loader = writer.loader()) {
          loader.add(0L, -1L);
          loader.commit();
        }
        assertTrue(reader.refresh());
        assertEquals(-1L, reader.asMap().get(0L));
      }
      assertFalse(reader.refresh());
      assertTrue(cursor.next());
      assertFalse(cursor.next());
    }
    assertThrows(IllegalStateException.class, reader::refresh);
  }

  @Test
  void holdsNoMoreFilesOrHeapAfterManyRefreshes() throws IOException {
    assumeTrue(Files.exists(Path.of("/proc/self/maps")));
    Path directory = createLoaded(root.resolve("index"), 0, 2000);
    var steps = SmallSegments.of(WRITER, 4096).withAutoReorganize(true);
    try (var reader = open(directory, READER)) {
      try (var writer =
          open(
              directory,
              steps
                  .withReorganizeThresholds(0.5, 1, 30_000)
                  .withReorganizeExecutor(Runnable::run))) {
        for (long commit = 0; commit < 6000; commit++) {
          writer.put(commit * 7 % 2000, commit);
          assertTrue(reader.refresh());
          assertEquals(commit, reader.get(commit * 7 % 2000));
        }
        assertTrue(writer.stats().reorganizations() > 3);
      }
      reader.refresh();
      List<String> held = new ArrayList<>(Files.readAllLines(Path.of("/proc/self/maps")));
      for (Path descriptor : filesIn(Path.of("/proc/self/fd"))) {
        try {
          held.add(Files.readSymbolicLink(descriptor).toString());
        } catch (IOException closedMeanwhile) {
          // Such as that of the listing.
        }
      }
      held.removeIf(line -> !line.contains(directory.toString()));
      assertTrue(held.stream().noneMatch(line -> line.endsWith("(deleted)")), held::toString);
      assertTrue(held.size() <= filesIn(directory).size(), held::toString);
      assertTrue(reader.stats().cacheBytes() < 200_000);
    }
  }

  @Test
  void staysWithItsDirectoryWhenAnotherTakesThePath() throws IOException {
    Path directory = createLoaded(root.resolve("index"), 0, 10);
    try (var writer = open(directory, WRITER);
        var reader = open(directory, READER)) {
      Files.move(directory, root.resolve("moved"));
      createLoaded(directory, 500, 600);
      assertFalse(reader.refresh());
      put(writer, 10, 20).reorganize();
      assertTrue(reader.refresh());
      assertEquals(range(0, 20), keysOf(reader));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void failsAndKeepsItsViewWhenAnotherIndexHasTakenItsPlace(boolean sameDirectory)
      throws IOException {
    Path directory = createLoaded(root.resolve("index"), 0, 10);
    try (var reader = open(directory, READER)) {
      if (sameDirectory) {
        Directories.empty(directory);
      } else {
        Directories.deleteTree(directory);
      }
      assertThrows(StorageException.class, reader::refresh);
      createLoaded(directory, 500, 600);
      String message = assertThrows(StorageException.class, reader::refresh).getMessage();
      assertTrue(message.contains(sameDirectory ? "Another index" : "replaced"), message);
      assertEquals(range(0, 10), keysOf(reader));
    }
  }

  @Test
  void goesBackWithItsIndexWhenOlderFilesAreRestored() throws IOException {
    Path directory = createLoaded(root.resolve("index"), 0, 10);
    Path copy = Directories.copy(directory, root.resolve("copy"));
    put(open(directory, WRITER), 10, 500).close();
    try (var reader = open(directory, READER);
        var before = reader.snapshot()) {
      Directories.empty(directory);
      Directories.copy(copy, directory);
      assertTrue(reader.refresh());
      assertEquals(range(0, 10), keysOf(reader));
      assertEquals(range(0, 500), keysOf(before));
    }
  }

  /** Puts change no manifest, so the restored one is the one that the reader knows. */
  @ParameterizedTest
  @ValueSource(longs = {10, 15, 2000})
  void goesBackAlsoWhenOnlyTheLogIsOlder(long endAfterRestore) throws IOException {
    Path directory = createLoaded(root.resolve("index"), 0, 10);
    Path copy = Directories.copy(directory, root.resolve("copy"));
    try (var reader = open(directory, READER)) {
      try (var writer = open(directory, WRITER)) {
        put(writer, -500, 0);
        assertTrue(reader.refresh());
      }
      Directories.empty(directory);
      Directories.copy(copy, directory);
      try (var writer = open(directory, WRITER)) {
        put(writer, 10, endAfterRestore);
        assertTrue(reader.refresh());
        assertEquals(range(0, endAfterRestore), keysOf(reader));
        assertFalse(reader.refresh());
      }
    }
  }

  @Test
  void noticesARestoredIndexThatHasReachedTheSameRevisionByAnotherLoad() throws IOException {
    Path directory = createLoaded(root.resolve("index"), 0, 10);
    Path copy = Directories.copy(directory, root.resolve("copy"));
    try (var reader = open(createLoaded(directory, -10, 0), READER)) {
      Directories.empty(directory);
      createLoaded(Directories.copy(copy, directory), 10, 20);
      assertTrue(reader.refresh());
      assertEquals(range(0, 20), keysOf(reader));
    }
  }

  @Test
  void followsACopyWhoseFilesAreReplaced() throws IOException {
    Path directory = createLoaded(root.resolve("index"), 0, 10);
    var mirror = new Directories.Mirror(directory, root.resolve("mirror"), TimeUnit.NANOSECONDS);
    mirror.update();
    try (var writer = open(directory, WRITER);
        var reader = open(mirror.copy, READER)) {
      for (long end = 410; end < 2000; end += 400) {
        put(writer, end - 400, end).sync();
        mirror.update();
        assertTrue(reader.refresh());
        assertEquals(range(0, end), keysOf(reader));
      }
    }
  }

  @Test
  void reportsASyncedCommitThatIsDamaged() throws IOException {
    Path directory = createLoaded(root.resolve("index"), 0, 10);
    try (var writer = open(directory, WRITER);
        var reader = open(directory, READER)) {
      put(writer, 10, 11).sync();
      put(writer, 11, 12);
      Path log =
          filesIn(directory).stream()
              .filter(file -> file.getFileName().toString().contains("overflow"))
              .findAny()
              .orElseThrow();
      try (var file = new RandomAccessFile(log.toFile(), "rw")) {
        file.seek(40);
        file.write(0x55);
      }
      assertThrows(CorruptIndexException.class, reader::refresh);
      assertEquals(range(0, 10), keysOf(reader));
    }
  }

  record Book(String title) {}

  record RatedBook(String title, Integer stars) {}

  @Test
  void refusesValuesThatItsCodecCannotRead() {
    Path directory = root.resolve("index");
    try (var writer = IsamIndex.open(directory, Codec.LONG, Codec.record(Book.class))) {
      writer.put(1L, new Book("Emma"));
    }
    try (var reader = IsamIndex.open(directory, Codec.LONG, Codec.record(Book.class), READER);
        var raw = IsamIndex.open(directory, Codec.BYTES, Codec.BYTES, READER);
        var writer = IsamIndex.open(directory, Codec.LONG, Codec.record(RatedBook.class))) {
      writer.put(1L, new RatedBook("Emma", 5));
      assertThrows(IncompatibleIndexException.class, reader::refresh);
      assertEquals(new Book("Emma"), reader.get(1L));
      assertTrue(raw.refresh());
      assertEquals(writer.stats().valueCodecName(), raw.stats().valueCodecName());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"index", "killed", "restarted", "room"})
  void followsAndBacksUpAnIndexOfFormatOneThroughItsUpgrade(String fixture) throws IOException {
    Path directory = Directories.copy(Fixtures.ROOT.resolve(fixture), root.resolve("index"));
    Path backup = root.resolve("backup");
    try (var reader = IsamIndex.open(directory, Codec.STRING, Codec.STRING, READER)) {
      assertFalse(reader.refresh());
      reader.updateBackup(backup);
      try (var writer = IsamIndex.open(directory, Codec.STRING, Codec.STRING, WRITER);
          var replica = IsamIndex.open(backup, Codec.STRING, Codec.STRING, READER)) {
        assertFalse(reader.refresh());
        for (Runnable change :
            List.<Runnable>of(() -> {}, () -> writer.put("new", "entry"), writer::reorganize)) {
          change.run();
          reader.refresh();
          reader.verify();
          reader.updateBackup(backup);
          replica.refresh();
          replica.verify();
          assertEquals(writer.asMap(), reader.asMap());
          assertEquals(writer.asMap(), replica.asMap());
        }
      }
    }
  }
}
