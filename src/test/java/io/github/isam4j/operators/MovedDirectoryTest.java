package io.github.isam4j.operators;

import static io.github.isam4j.operators.Directories.READER;
import static io.github.isam4j.operators.Directories.WRITER;
import static io.github.isam4j.operators.Directories.createLoaded;
import static io.github.isam4j.operators.Directories.keysIn;
import static io.github.isam4j.operators.Directories.open;
import static io.github.isam4j.operators.Directories.put;
import static io.github.isam4j.operators.Directories.range;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.StorageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Directories that are moved, replaced, restored and copied under an open index. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "It moves and deletes nothing that is in use")
class MovedDirectoryTest {
  @TempDir private Path parent;
  private Path current;
  private Path newcomer;

  @BeforeEach
  void createTwoIndexes() {
    current = createLoaded(parent.resolve("current"), 0, 1000);
    newcomer = createLoaded(parent.resolve("newcomer"), 5000, 6000);
    try (var index = open(newcomer, WRITER)) {
      index.reorganize();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void handleReadsVerifiesAndBacksUpItsOwnIndexAfterASwap(boolean readOnly) throws IOException {
    try (var index = open(current, readOnly ? READER : WRITER)) {
      swap(current);
      assertEquals(999, index.get(999L));
      index.verify();
      index.backup(parent.resolve("backup"));
      assertTrue(index.stats().bytesOnDisk() > 0);
    }
    assertEquals(range(0, 1000), keysIn(parent.resolve("backup")));
    assertEquals(range(0, 1000), keysIn(parent.resolve("old")));
    assertEquals(range(5000, 6000), keysIn(current));
  }

  @Test
  void newcomerCanBeOpenedAndWrittenBesideTheOldHandle() throws IOException {
    try (var old = open(current, WRITER)) {
      swap(current);
      try (var fresh = open(current, WRITER)) {
        put(fresh, 6000, 6300);
        put(old, 1000, 1300).reorganize();
      }
    }
    assertEquals(range(0, 1300), keysIn(parent.resolve("old")));
    assertEquals(range(5000, 6300), keysIn(current));
  }

  @Test
  void deletedDirectoryIsNotTakenForItsSuccessor() throws IOException {
    var old = put(open(current, WRITER), 1000, 1010);
    try (var reader = open(current, READER)) {
      Directories.deleteTree(current);
      createLoaded(current, 0, 5);
      assertMessage("moved, replaced or deleted", reader::verify);
      assertEquals(1010, reader.size());
    }
    assertMessage("moved, replaced or deleted", old::sync);
    assertThrows(StorageException.class, old::close);
    assertEquals(range(0, 5), keysIn(current));
  }

  @Test
  void verifyDoesNotPassAnotherIndexOffAsItsOwn() throws IOException {
    try (var reader = open(current, READER)) {
      Directories.copy(newcomer, current);
      assertMessage("Another index", reader::verify);
    }
  }

  @Test
  void closeLeavesTheFilesOfARestoreThatIsUnderWay() throws IOException {
    Path manifest = newcomer.resolve("manifest.isam");
    Path aside = Files.move(manifest, parent.resolve("manifest"));
    try (var unused = open(current, WRITER)) {
      Directories.copy(newcomer, current);
    }
    Files.write(current.resolve(manifest.getFileName()), Files.readAllBytes(aside));
    assertEquals(range(5000, 6000), keysIn(current));
  }

  /** The manifest is the same in both, so only the overflow shows the restore. */
  @ParameterizedTest
  @CsvSource({"10, false", "10, true", "300, false", "300, true"})
  void earlierCopyOfTheSameIndexIsNotWrittenOver(long count, boolean inPlace) throws Exception {
    var index = put(open(current, WRITER), 1000, 1000 + count);
    Path copy = Directories.copy(current, parent.resolve("copy"));
    put(index, 2000, 2010).sync();
    if (inPlace) {
      Directories.copyInPlace(copy, current);
    } else {
      Directories.copy(copy, current);
    }
    Thread.sleep(1);
    assertMessage("no longer owns", () -> put(index, 3000, 3010).sync());
    assertThrows(StorageException.class, index::close);
    assertEquals(range(0, 1000 + count), keysIn(current));
  }

  @ParameterizedTest
  @CsvSource({"false, false", "false, true", "true, false", "true, true"})
  void targetThatIsSwappedUnderACopyIsLeftWhole(boolean salvages, boolean cancelled)
      throws IOException {
    Path target = parent.resolve("target");
    IsamOptions options =
        READER.withProgressListener(
            (task, done, total) -> {
              if (done == total && Files.exists(target) && Files.exists(newcomer)) {
                swap(target);
                if (cancelled) {
                  throw new StorageException("The listener found it moved or replaced.");
                }
              }
            });
    try (var index = open(current, options)) {
      assertMessage(
          "moved or replaced",
          salvages
              ? () -> IsamIndex.salvage(current, target, options)
              : () -> index.backup(target));
    }
    assertEquals(range(5000, 6000), keysIn(target));
    assertFalse(Files.exists(parent.resolve("old/manifest.isam")));
  }

  /** Whole seconds are all that rsync compares. */
  @ParameterizedTest
  @CsvSource({"false, false", "false, true", "true, false", "true, true"})
  void copyBySizeAndTimeSeesEachSyncAndClose(boolean reopens, boolean closes) throws IOException {
    var mirror = new Directories.Mirror(current, parent.resolve("mirror"), TimeUnit.SECONDS);
    var index = put(open(current, WRITER), 1000, 1300);
    for (long end : List.of(1320L, 1340L)) {
      if (reopens) {
        index.close();
        index = open(current, WRITER);
      }
      mirror.update();
      put(index, end - 20, end);
      if (closes) {
        index.close();
        index = open(current, WRITER);
      } else {
        index.sync();
      }
      mirror.update();
      assertEquals(range(0, end), keysIn(mirror.copy));
    }
    index.close();
  }

  private void swap(Path directory) {
    try {
      Files.move(directory, parent.resolve("old"));
      Files.move(newcomer, directory);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void assertMessage(String part, Runnable call) {
    String message = assertThrows(StorageException.class, call::run).getMessage();
    assertTrue(message.contains(part), message);
  }
}
