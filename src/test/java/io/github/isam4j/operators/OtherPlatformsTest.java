package io.github.isam4j.operators;

import static io.github.isam4j.operators.Directories.READER;
import static io.github.isam4j.operators.Directories.WRITER;
import static io.github.isam4j.operators.Directories.createLoaded;
import static io.github.isam4j.operators.Directories.keysIn;
import static io.github.isam4j.operators.Directories.open;
import static io.github.isam4j.operators.Directories.put;
import static io.github.isam4j.operators.Directories.range;
import static io.github.isam4j.operators.OtherProcess.DONE;
import static io.github.isam4j.operators.OtherProcess.assumeWorking;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Range;
import io.github.isam4j.error.StorageException;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Odd file systems, locales and runtimes. The system's errors come from {@code strace}. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class OtherPlatformsTest {
  @TempDir private Path parent;
  private Path directory;

  @BeforeEach
  void nameTheDirectory() throws IOException {
    directory = parent.toRealPath().resolve("index");
  }

  @Test
  void storageThatCannotSyncADirectoryWorksWithOneWarning() throws Exception {
    try (var other = new OtherProcess(failing("fsync", "error=EINVAL", List.of(directory)))) {
      work(other, "open", directory);
      assertOneWarning(other, "power loss");
    }
    assertEquals(range(0, 1000), keysIn(directory));
  }

  @Test
  void otherFailuresOfADirectorysSyncAreNotPassedOver() throws Exception {
    try (var other = new OtherProcess(failing("fsync", "error=EIO", List.of(directory)))) {
      assertTrue(other.ask("open", directory).contains("Cannot sync"));
    }
  }

  @Test
  void storageThatCannotMapWorksWithOneWarning() throws Exception {
    List<Path> files = Directories.filesIn(createLoaded(directory, 0, 500));
    try (var other = new OtherProcess(failing("mmap", "error=ENODEV", files))) {
      work(other, "open", directory);
      assertOneWarning(other, "withPageBufferBytes");
    }
    assertEquals(range(0, 1000), keysIn(directory));
  }

  @Test
  void storageWithoutLocksIsRefusedWithTheWayOut() throws Exception {
    List<Path> lock = List.of(createLoaded(directory, 0, 5).resolve("lock"));
    try (var other = new OtherProcess(failing("fcntl", "error=ENOLCK", lock))) {
      assertTrue(other.ask("open", directory).contains("withReadOnly"));
      assertEquals(DONE, other.ask("openReadOnly", directory));
    }
  }

  /** Java reports EBUSY as it does a sharing violation, as a plain FileSystemException. */
  @Test
  void windowsRetriesARenameEvenInAnInterruptedThread() throws Exception {
    createLoaded(directory, 0, 5);
    var launcher = failing("rename,renameat,renameat2", "error=EBUSY:when=1..30", List.of());
    try (var other = new OtherProcess(launcher, "-Dos.name=Windows 11")) {
      assertEquals(DONE, other.ask("open", directory));
      assertEquals(DONE, other.ask("put", 5, 10));
      assertEquals(DONE, other.ask("interrupt"));
      assertEquals(DONE, other.ask("close"));
    }
    assertEquals(range(0, 10), keysIn(directory));
  }

  @ParameterizedTest
  @CsvSource({"tmpfs, ramfs, 0", "ramfs, tmpfs, 1"})
  void roomGoesByTheMountInEffect(String lower, String upper, String mappings) throws Exception {
    Files.createDirectory(directory);
    String mounts = "mount -t %s none \"$0\" && mount -t %s none \"$0\" && exec \"$@\"";
    var launcher =
        List.of("unshare", "--mount", "sh", "-c", mounts.formatted(lower, upper), "" + directory);
    try (var other = new OtherProcess(assumeWorking(launcher))) {
      assertEquals(DONE, other.ask("open", directory));
      assertEquals(DONE, other.ask("put", 0, 1000));
      assertEquals(mappings, other.ask("countMappings", directory, " rw-s "));
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void directoryWhoseNameTheLocaleCannotSpellWorks() throws Exception {
    String script = "mkdir -p \"$0/$(printf 'm\\303\\274de')\" && LC_ALL=C exec \"$@\"";
    try (var other = new OtherProcess(List.of("sh", "-c", script, parent.toString()))) {
      work(other, "openChildOf", parent);
      assertEquals(List.of(), other.log);
    }
    assertEquals(range(0, 1000), keysIn(Directories.filesIn(parent).get(0)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"C", "C.UTF-8"})
  @EnabledOnOs(OS.LINUX)
  void dataFileWhoseNameTheLocaleCannotSpellIsRefusedWithTheCause(String locale) throws Exception {
    String script = "echo a >\"$0/$(printf 'm\\374de')\" && LC_ALL=" + locale + " exec \"$@\"";
    try (var other = new OtherProcess(List.of("sh", "-c", script, parent.toString()))) {
      String answer = other.ask("indexChildOf", parent);
      assertTrue(answer.startsWith("The locale cannot spell the path"), answer);
    }
    assertEquals(1, Directories.filesIn(parent).size());
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void runtimeOfJavaBaseAloneWorksAndKeepsNoMapping() throws IOException {
    try (var other = new OtherProcess(List.of(), "--limit-modules", "java.base")) {
      work(other, "open", directory);
      assertEquals("0", other.ask("countMappings", directory, ""));
      if (Runtime.version().feature() < 22) {
        assertOneWarning(other, "jdk.unsupported");
      } else {
        assertEquals(List.of(), other.log);
      }
    }
  }

  /** A large segment is unpacked into a file, and a small one onto the heap. */
  @ParameterizedTest
  @ValueSource(longs = {100, 100_000})
  void indexInAZipIsReadAndNotWritten(long count) throws IOException {
    put(open(createLoaded(directory, 0, count), WRITER), count, count + 300).close();
    Path zip = parent.resolve("shipped.zip");
    try (var archive = FileSystems.newFileSystem(zip, Map.of("create", "true"))) {
      Path inside = Files.createDirectory(archive.getPath("index"));
      for (Path file : Directories.filesIn(directory)) {
        Files.copy(file, inside.resolve(file.getFileName().toString()));
      }
    }
    try (var archive = FileSystems.newFileSystem(zip)) {
      Path inside = archive.getPath("index");
      assertEquals(range(0, count + 300), keysIn(inside));
      try (var index = open(inside, READER)) {
        index.backup(parent.resolve("unpacked"));
      }
      String message =
          assertThrows(StorageException.class, () -> open(inside, WRITER)).getMessage();
      assertTrue(message.contains("withReadOnly"), message);
    }
    assertEquals(range(0, count + 300), keysIn(parent.resolve("unpacked")));
  }

  @Test
  void hiddenFilesNeitherPreventAnIndexNorAreTouched() throws IOException {
    Path backup = parent.resolve("backup");
    for (Path place : List.of(directory, backup)) {
      Files.writeString(Files.createDirectory(place).resolve(".gitkeep"), "kept");
    }
    try (var index = put(open(directory, WRITER), 0, 10)) {
      index.reorganize();
      index.backup(backup);
    }
    for (Path place : List.of(directory, backup)) {
      assertEquals(range(0, 10), keysIn(place));
      assertEquals("kept", Files.readString(place.resolve(".gitkeep")));
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void writerHoldsTwoDescriptorsAndAReaderNone() throws IOException {
    try (var writer = open(createLoaded(directory, 0, 100_000), WRITER.withLevels(5))) {
      assertEquals(1, descriptorCount());
      writer.reorganize();
      put(writer, 0, 20_000);
      try (var reader = open(directory, READER)) {
        assertEquals(writer.get(19_999L), reader.get(19_999L));
        assertEquals(2, descriptorCount());
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"openPooled, --add-modules", "openReadOnly, --limit-modules"})
  @EnabledOnOs(OS.LINUX)
  void moreSegmentsThanDescriptorsAreVerifiedAndHeldWhileTheWriterDeletesThem(
      String opening, String modules) throws IOException {
    var launcher = List.of("sh", "-c", "ulimit -n 200 && exec \"$@\"", "sh");
    try (var writer = open(createLoaded(directory, 0, 100_000), WRITER.withLevels(8));
        var other = new OtherProcess(launcher, modules, "java.base")) {
      writer.reorganize();
      List<Path> files = Directories.filesIn(directory);
      assertTrue(files.size() > 300, files::toString);
      assertEquals(DONE, other.ask(opening, directory));
      assertEquals(DONE, other.ask("verify"));

      writer.deleteRange(Range.all());
      writer.reorganize();
      assertTrue(files.stream().filter(Files::exists).count() < 100);
      assertEquals(DONE, other.ask("interrupt"));
      assertEquals(Long.toString(99_999L * 100_000 / 2), other.ask("sum"));
    }
  }

  private long descriptorCount() throws IOException {
    long count = 0;
    for (Path descriptor : Directories.filesIn(Path.of("/proc/self/fd"))) {
      try {
        count += Files.readSymbolicLink(descriptor).startsWith(directory) ? 1 : 0;
      } catch (IOException closedSinceTheListing) {
        // It was the listing's own.
      }
    }
    return count;
  }

  /** Has some system calls fail: for these files, or for all if there are none. */
  private List<String> failing(String calls, String how, List<Path> files)
      throws InterruptedException {
    List<String> launcher = new ArrayList<>(List.of("strace", "-f", "--seccomp-bpf", "-qq"));
    launcher.addAll(List.of("-o", parent.resolve("trace").toString()));
    launcher.addAll(List.of("-e", "trace=" + calls, "-e", "inject=" + calls + ":" + how));
    files.forEach(file -> launcher.addAll(List.of("-P", file.toString())));
    return assumeWorking(launcher);
  }

  private static void work(OtherProcess other, String open, Path path) throws IOException {
    assertEquals(DONE, other.ask(open, path));
    assertEquals(DONE, other.ask("put", 0, 500));
    assertEquals(DONE, other.ask("reorganize"));
    assertEquals(DONE, other.ask("put", 500, 1000));
    assertEquals(DONE, other.ask("verify"));
    assertEquals(DONE, other.ask("close"));
  }

  private static void assertOneWarning(OtherProcess other, String part) {
    assertEquals(1, other.log.size(), other.log::toString);
    assertTrue(other.log.get(0).contains(part), other.log::toString);
  }
}
