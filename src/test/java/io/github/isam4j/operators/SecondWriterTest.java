package io.github.isam4j.operators;

import static io.github.isam4j.operators.Directories.WRITER;
import static io.github.isam4j.operators.Directories.keysIn;
import static io.github.isam4j.operators.Directories.open;
import static io.github.isam4j.operators.Directories.put;
import static io.github.isam4j.operators.Directories.range;
import static io.github.isam4j.operators.OtherProcess.DONE;
import static io.github.isam4j.operators.OtherProcess.IN_CONTAINER;
import static io.github.isam4j.operators.OtherProcess.LOCKED;
import static io.github.isam4j.operators.OtherProcess.assumeWorking;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.error.StorageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A second writer is refused, or the first stops; and a writer that is gone blocks nobody. */
@EnabledOnOs(OS.LINUX)
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SecondWriterTest {
  @TempDir private Path parent;
  private Path directory;

  @BeforeEach
  void nameTheDirectory() {
    directory = parent.resolve("index");
  }

  @ParameterizedTest
  @CsvSource({"true, false", "false, true", "true, true"})
  void secondIsRefusedThoughTheLockWasCopiedOrDeleted(boolean copied, boolean deleted)
      throws IOException {
    try (var second = new OtherProcess()) {
      try (var first = put(open(directory, WRITER), 0, 300)) {
        loseLock(copied, deleted);
        assertEquals(LOCKED, second.ask("open", directory));
        assertThrows(IndexLockedException.class, () -> open(directory, WRITER));
        put(first, 300, 400).reorganize();
        Path moved = Files.move(directory, parent.resolve("moved"));
        assertEquals(LOCKED, second.ask("open", moved));
        Files.move(moved, directory);
      }
      assertEquals(DONE, second.ask("open", directory));
      assertEquals("400", second.ask("size"));
    }
  }

  /** With 10 puts the first writer's appends are written, and with 300 they go into room. */
  @ParameterizedTest
  @CsvSource({"10, true, false", "300, true, false", "300, false, true", "300, true, true"})
  void firstStopsAtItsNextPutWhenAnotherContainerGetsIn(long count, boolean copied, boolean deleted)
      throws Exception {
    try (var second = new OtherProcess(assumeWorking(IN_CONTAINER))) {
      var first = put(open(directory, WRITER), 0, count);
      assertEquals(LOCKED, second.ask("open", directory));
      loseLock(copied, deleted);
      assertEquals(DONE, second.ask("openSynced", directory));
      assertEquals(DONE, second.ask("put", count, count + 100));
      assertStopped(first);
      assertEquals(DONE, second.ask("put", count + 100, count + 110));
      assertThrows(IndexLockedException.class, () -> open(directory, WRITER));
      assertEquals(DONE, second.ask("close"));
      assertEquals(range(0, count + 110), keysIn(directory));
    }
  }

  @Test
  void syncTakesADroppedLockBack() throws Exception {
    try (var second = new OtherProcess(assumeWorking(IN_CONTAINER));
        var first = open(directory, WRITER)) {
      for (boolean deleted : List.of(false, true)) {
        loseLock(true, deleted);
        put(first, 0, 1).sync();
        assertEquals(LOCKED, second.ask("open", directory));
      }
    }
  }

  /** Nothing is left by which the two could know of each other, but the segment itself. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void firstDoesNotOverwriteASecondThatGoesOnInTheSameRoom(boolean firstHasWritten)
      throws IOException {
    put(open(directory, WRITER), 0, 300).close();
    var first = open(directory, WRITER);
    if (firstHasWritten) {
      put(first, 0, 300).reorganize();
      put(first, 0, 300).sync();
    }
    Directories.deleteAllLockFiles(directory);
    try (var second = new OtherProcess()) {
      assertEquals(DONE, second.ask("openSynced", directory));
      assertEquals(DONE, second.ask("put", 300, 400));
    }
    assertThrows(
        StorageException.class,
        () -> {
          try (first) {
            put(first, 1000, 1100);
          }
        });
    assertEquals(range(0, 400), keysIn(directory));
  }

  @Test
  void copyOfALiveIndexBlocksNobodyWhereverItIsRestored() throws IOException {
    Path copy = parent.resolve("copy");
    try (var second = new OtherProcess()) {
      try (var first = put(open(directory, WRITER), 0, 300)) {
        Directories.copy(directory, copy);
        Path another = Directories.copy(copy, parent.resolve("another"));
        assertEquals(DONE, second.ask("open", another));
        assertEquals(DONE, second.ask("put", 300, 310));
        put(first, 300, 320);
      }
      Directories.copyInPlace(copy, directory);
      assertEquals(DONE, second.ask("open", directory));
      assertEquals(DONE, second.ask("close"));
      Directories.copyInPlace(copy, directory);
      open(directory, WRITER).close();
    }
  }

  @Test
  void copyMadeOfHardLinksIsNotAppendedTo() throws IOException {
    put(open(directory, WRITER), 0, 300).close();
    Path copy = Files.createDirectory(parent.resolve("copy"));
    for (Path file : Directories.filesIn(directory)) {
      Files.createLink(copy.resolve(file.getFileName()), file);
    }
    put(open(directory, WRITER), 300, 310).close();
    assertEquals(range(0, 300), keysIn(copy));
    assertEquals(range(0, 310), keysIn(directory));
  }

  @Test
  void killedWriterBlocksNobodyThoughTheNextHasItsProcessId() throws Exception {
    for (long start = 0; start < 900; start += 300) {
      try (var writer = new OtherProcess(assumeWorking(IN_CONTAINER))) {
        assertEquals(DONE, writer.ask("open", directory));
        assertEquals(DONE, writer.ask("put", start, start + 300));
      }
    }
    open(directory, WRITER).close();
    assertEquals(range(0, 900), keysIn(directory));
  }

  @Test
  void zombieBlocksNobody() throws Exception {
    // The shell turns into a parent that never waits for its child.
    var launcher = List.of("sh", "-c", "exec 3<&0; \"$@\" <&3 & exec sleep 100", "sh");
    var writer = new OtherProcess(launcher);
    try {
      assertEquals(DONE, writer.ask("open", directory));
      ProcessHandle jvm = writer.process.children().findFirst().orElseThrow();
      jvm.destroyForcibly();
      Path threads = Path.of("/proc", Long.toString(jvm.pid()), "task");
      while (Directories.filesIn(threads).size() > 1
          || !Files.readString(threads.resolveSibling("stat")).contains(") Z")) {
        Thread.sleep(10);
      }
      open(directory, WRITER).close();
    } finally {
      writer.process.descendants().forEach(ProcessHandle::destroyForcibly);
      writer.process.destroyForcibly().waitFor();
    }
  }

  private void loseLock(boolean copied, boolean deleted) throws IOException {
    if (copied) {
      Directories.copy(directory, parent.resolve("copy"));
    }
    if (deleted) {
      Files.delete(directory.resolve("lock"));
    }
  }

  private static void assertStopped(IsamIndex<Long, Long> index) {
    String message = assertThrows(StorageException.class, () -> index.put(-1L, -1L)).getMessage();
    assertTrue(message.contains("another writer"), message);
    assertThrows(StorageException.class, index::reorganize);
    assertEquals(0, index.get(0L));
    assertThrows(StorageException.class, index::close);
  }
}
