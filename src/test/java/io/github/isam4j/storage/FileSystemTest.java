package io.github.isam4j.storage;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.error.StorageException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** One contract for the disk and for memory. */
class FileSystemTest {
  @TempDir Path parent;

  static Stream<FileSystem> fileSystems() {
    return Stream.of(FileSystem.disk(), FileSystem.memory());
  }

  @ParameterizedTest
  @MethodSource("fileSystems")
  void containersAreCreatedListedAndDropped(FileSystem fileSystem) {
    Path path = parent.resolve("b");
    assertThrows(StorageException.class, () -> fileSystem.open(path));
    fileSystem.create(path).create("segment").close();
    fileSystem.create(parent.resolve("a"));
    assertEquals(List.of(parent.resolve("a"), path), fileSystem.list(parent));
    assertEquals(List.of("segment"), fileSystem.create(path).list());

    fileSystem.drop(path);
    assertFalse(fileSystem.exists(path));
  }

  @ParameterizedTest
  @MethodSource("fileSystems")
  void aSegmentOnlyGrowsAndARenameReplaces(FileSystem fileSystem) {
    Container container = fileSystem.create(parent);
    container.create("old").close();
    try (Segment out = container.create("new")) {
      out.append(new byte[] {1, 2}, 0, 2);
    }
    assertThrows(StorageException.class, () -> container.create("new"));
    container.rename("new", "old");
    assertEquals(List.of("old"), container.list());

    try (Segment in = container.open("old");
        Segment out = container.openForAppend("old")) {
      byte[] found = new byte[3];
      out.read(0, found, 0, 1);
      out.append(new byte[] {3}, 0, 1);
      in.read(0, found, 0, 3);
      assertArrayEquals(new byte[] {1, 2, 3}, found);
      assertThrows(StorageException.class, () -> in.read(1, found, 0, 3));
      assertThrows(StorageException.class, () -> in.append(found, 0, 1));
    }
    assertEquals(3, container.sizeBytes());
  }

  @ParameterizedTest
  @MethodSource("fileSystems")
  void noSegmentHasANameThatLeadsToTheLockOrOutside(FileSystem fileSystem) {
    Container container = fileSystem.create(parent.resolve("inner"));
    container.create("locks").close();
    String absolute = parent.resolve("x").toString();
    for (String name :
        List.of(
            "lock",
            "LOCK",
            "./lock",
            "lock.",
            "lock ",
            "lock::$DATA",
            "../x",
            "..\\x",
            absolute,
            "",
            ".",
            "..",
            "x\0")) {
      assertThrows(IllegalArgumentException.class, () -> container.create(name));
      assertThrows(IllegalArgumentException.class, () -> container.open(name));
      assertThrows(IllegalArgumentException.class, () -> container.openForAppend(name));
      assertThrows(IllegalArgumentException.class, () -> container.rename("locks", name));
      assertThrows(IllegalArgumentException.class, () -> container.rename(name, "locks"));
      assertThrows(IllegalArgumentException.class, () -> container.delete(name));
    }
    assertEquals(List.of("locks"), container.list());
  }

  @ParameterizedTest
  @MethodSource("fileSystems")
  void theLockHasOneHolderAtATime(FileSystem fileSystem) {
    Container.Lock first = fileSystem.create(parent).lock();
    assertThrows(IndexLockedException.class, () -> fileSystem.open(parent).lock());
    first.close();
    try (Container.Lock unused = fileSystem.open(parent).lock()) {
      first.close();
      assertThrows(IndexLockedException.class, () -> fileSystem.open(parent).lock());
    }
  }
}
