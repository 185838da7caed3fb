package io.github.isam4j.operators;

import static io.github.isam4j.operators.Directories.READER;
import static io.github.isam4j.operators.Directories.WRITER;
import static io.github.isam4j.operators.Directories.createLoaded;
import static io.github.isam4j.operators.Directories.filesIn;
import static io.github.isam4j.operators.Directories.keysIn;
import static io.github.isam4j.operators.Directories.open;
import static io.github.isam4j.operators.Directories.put;
import static io.github.isam4j.operators.Directories.range;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.SmallSegments;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IndexLockedException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code updateBackup} copies on a real disk, and what it refuses. */
class UpdatedBackupTest {
  @TempDir Path root;
  private Path directory;
  private Path backup;

  @BeforeEach
  void createIndex() {
    directory = createLoaded(root.resolve("index"), 0, 1000);
    backup = root.resolve("backup");
  }

  /** Reading the lock's file would drop the lock. */
  private static Map<Path, ByteBuffer> contentsOf(Path directory) throws IOException {
    Map<Path, ByteBuffer> contents = new HashMap<>();
    for (Path file : filesIn(directory)) {
      contents.put(
          file, ByteBuffer.wrap(file.endsWith("lock") ? new byte[0] : Files.readAllBytes(file)));
    }
    return contents;
  }

  private static Path fileOf(Path directory, String kind) throws IOException {
    Path largest = null;
    for (Path file : filesIn(directory)) {
      if (file.getFileName().toString().contains(kind)
          && (largest == null || Files.size(file) > Files.size(largest))) {
        largest = file;
      }
    }
    return largest;
  }

  private static void assertRefused(IsamIndex<Long, Long> index, Path target, String reason)
      throws IOException {
    Map<Path, ByteBuffer> before = contentsOf(target);
    String message =
        assertThrows(IllegalArgumentException.class, () -> index.updateBackup(target)).getMessage();
    assertTrue(message.contains(reason) && message.contains(target.toString()), message);
    assertEquals(before, contentsOf(target));
  }

  @Test
  void writesOnlyWhatIsNewAndOverwritesNoByte() throws IOException {
    try (var index = open(directory, SmallSegments.of(WRITER, 16_384))) {
      try (var loader = index.loader()) {
        LongStream.range(1000, 100_000).forEach(key -> loader.add(key, key));
        loader.commit();
      }
      index.updateBackup(backup);
      Map<Path, ByteBuffer> first = contentsOf(backup);
      index.updateBackup(backup);
      assertEquals(first, contentsOf(backup));
      for (long end = 100_500; end <= 102_000; end += 500) {
        put(index, end - 500, end);
        if (end == 101_500) {
          index.reorganize();
        }
        Map<Path, ByteBuffer> before = contentsOf(backup);
        index.updateBackup(backup);
        long written = 0;
        for (Map.Entry<Path, ByteBuffer> file : contentsOf(backup).entrySet()) {
          ByteBuffer old = before.get(file.getKey());
          int oldBytes = old == null || file.getKey().endsWith("manifest.isam") ? 0 : old.limit();
          assertTrue(oldBytes == 0 || old.equals(file.getValue().slice(0, oldBytes)));
          written += file.getValue().limit() - oldBytes;
        }
        assertTrue(written < index.stats().bytesOnDisk() / 20, written + " bytes");
      }
    }
    assertEquals(range(0, 102_000), keysIn(backup));
  }

  @Test
  void manyUpdatesLeaveFewFiles() throws IOException {
    try (var index = open(directory, WRITER)) {
      index.updateBackup(backup);
      put(index, 1000, 1001).updateBackup(backup);
      int fileCount = filesIn(backup).size();
      for (long key = 1001; key < 1010; key++) {
        put(index, key, key + 1).updateBackup(backup);
      }
      assertEquals(fileCount, filesIn(backup).size());
    }
    assertEquals(range(0, 1010), keysIn(backup));
  }

  @Test
  void refusesWhatIsNotItsOwnBackup() throws IOException {
    Path other = createLoaded(root.resolve("other"), 0, 10);
    Path foreign = Files.createDirectory(root.resolve("foreign"));
    Files.writeString(foreign.resolve("notes.txt"), "precious");
    Path damaged = Directories.copy(directory, root.resolve("damaged"));
    Files.delete(damaged.resolve("manifest.isam"));
    try (var index = open(directory, READER);
        var another = open(other, READER)) {
      another.updateBackup(backup);
      index.backup(root.resolve("whole"));
      assertRefused(index, other, "another index");
      assertRefused(index, backup, "a backup of another index");
      assertRefused(index, root.resolve("whole"), "a copy that cannot be updated");
      assertRefused(index, Directories.copy(directory, root.resolve("copy")), "another index");
      assertRefused(index, foreign, "notes.txt");
      assertRefused(index, damaged, "other files");
      assertRefused(index, directory, "outside the index");
    }
  }

  @Test
  void refusesABackupThatHasBeenWrittenToAlsoBeforeItsWriterHasClosed() throws IOException {
    List<Consumer<IsamIndex<Long, Long>>> changes =
        List.of(
            copy -> copy.put(-1L, -1L),
            IsamIndex::reorganize,
            copy -> {
              try (var loader = copy.loader()) {
                loader.delete(0L);
                loader.commit();
              }
            });
    try (var index = put(open(directory, WRITER), 1000, 1010)) {
      for (Consumer<IsamIndex<Long, Long>> change : changes) {
        Path target = Files.createTempDirectory(root, "backup");
        index.updateBackup(target);
        try (var copy = open(target, WRITER)) {
          assertThrows(IndexLockedException.class, () -> index.updateBackup(target));
          change.accept(copy);
          assertRefused(index, target, "has been written to");
        }
        assertRefused(index, target, "has been written to");
        assertTrue(keysIn(target).containsAll(range(1, 1010)));
      }
    }
  }

  /** Its log is long enough for a step at the open, and for a checkpoint at the close. */
  @Test
  void aBackupThatWasOnlyOpenedAndReadIsStillUpdated() {
    try (var index = put(open(directory, WRITER), 1000, 50_000)) {
      index.updateBackup(backup);
      try (var copy = open(backup, IsamOptions.defaults().withReorganizeExecutor(Runnable::run))) {
        assertEquals(50_000, copy.size());
        copy.sync();
      }
      put(index, 50_000, 50_001).updateBackup(backup);
    }
    assertEquals(range(0, 50_001), keysIn(backup));
  }

  @Test
  void refusesToGoBackToAnOlderView() throws IOException {
    try (var reader = open(directory, READER);
        var index = put(open(directory, WRITER), 1000, 1001)) {
      index.updateBackup(backup);
      assertRefused(reader, backup, "refresh it");
      reader.refresh();
      reader.updateBackup(backup);
    }
    assertEquals(range(0, 1001), keysIn(backup));
  }

  @ParameterizedTest
  @ValueSource(strings = {"lastlevel", "filter", "level0", "overflow", "spare"})
  void copiesAgainWhatWasDeletedFromTheBackupOrCutShort(String kind) throws IOException {
    try (var index = put(open(directory, WRITER), 1000, 1010)) {
      index.updateBackup(backup);
      Files.delete(fileOf(backup, kind));
      index.updateBackup(backup);
      assertEquals(range(0, 1010), keysIn(backup));
      Files.write(fileOf(backup, kind), new byte[100]);
      index.updateBackup(backup);
      assertEquals(range(0, 1010), keysIn(backup));
    }
  }

  /** The index has read the page before, and trusts it. */
  @ParameterizedTest
  @ValueSource(strings = {"lastlevel", "filter", "overflow"})
  void copiesNoDamage(String kind) throws IOException {
    try (var index = open(directory, WRITER)) {
      index.updateBackup(backup);
      put(index, 1000, 5000).reorganize();
      put(index, 5000, 5200);
    }
    try (var index = open(directory, READER)) {
      assertEquals(5200, index.asMap().keySet().stream().filter(index::containsKey).count());
      try (var file = new RandomAccessFile(fileOf(directory, kind).toFile(), "rw")) {
        file.seek(1000);
        int old = file.read();
        file.seek(1000);
        file.write(old ^ 1);
      }
      List<Path> before = filesIn(backup);
      assertThrows(CorruptIndexException.class, () -> index.updateBackup(backup));
      assertEquals(before, filesIn(backup));
    }
    assertEquals(range(0, 1000), keysIn(backup));
  }

  @Test
  void reportsProgressAndStopsAtAnInterrupt() {
    List<Long> left = new ArrayList<>();
    var watched = READER.withProgressListener((task, done, total) -> left.add(total - done));
    try (var index = open(directory, watched)) {
      Thread.currentThread().interrupt();
      assertThrows(CancellationException.class, () -> index.updateBackup(backup));
      assertTrue(Thread.interrupted());
      assertFalse(Files.exists(backup));
      index.updateBackup(backup);
      assertTrue(left.get(0) > 0 && left.get(left.size() - 1) == 0, left::toString);
    }
  }

  @Test
  void aReaderCopiesAndFollowsDictionariesThatTheWriterHasDeleted() throws IOException {
    Path texts = root.resolve("texts");
    try (var writer =
            IsamIndex.open(texts, Codec.LONG, Codec.STRING, WRITER.withCompression(true));
        var reader = IsamIndex.open(texts, Codec.LONG, Codec.STRING, READER)) {
      Map<Long, String> before = Map.of();
      for (String text : List.of("a first kind of text, number ", "QUITE ANOTHER SORT: #", "")) {
        Path dictionary = fileOf(texts, "dictionary");
        writer.deleteRange(Range.all());
        writer.reorganize();
        assertTrue(before.isEmpty() || !Files.exists(dictionary));
        try (var loader = writer.loader()) {
          LongStream.range(0, 4000).forEach(key -> loader.add(key, text.repeat(3) + key));
          loader.commit();
        }
        reader.updateBackup(backup);
        try (var copy = IsamIndex.open(backup, Codec.LONG, Codec.STRING, READER)) {
          copy.verify();
          assertEquals(before, new HashMap<>(copy.asMap()));
        }
        assertTrue(reader.refresh());
        before = new HashMap<>(reader.asMap());
        assertEquals(before, new HashMap<>(writer.asMap()));
      }
    }
  }

  @Test
  void anIndexOnTheHeapAndAReplicaAreBackedUpToo() {
    Path second = root.resolve("second");
    try (var index = put(IsamIndex.inMemory(Codec.LONG, Codec.LONG), 0, 10)) {
      index.updateBackup(backup);
      try (var replica = open(backup, READER)) {
        replica.updateBackup(second);
        put(index, 10, 20).updateBackup(backup);
        assertTrue(replica.refresh());
        replica.updateBackup(second);
      }
    }
    assertEquals(range(0, 20), keysIn(second));
  }

  @Test
  void aBackupThatHasLostItsManifestIsSalvaged() throws IOException {
    try (var index = put(open(directory, WRITER), 1000, 1010)) {
      index.updateBackup(backup);
    }
    Files.delete(backup.resolve("manifest.isam"));
    IsamIndex.salvage(backup, root.resolve("saved"), WRITER);
    assertEquals(range(0, 1010), keysIn(root.resolve("saved")));
  }
}
