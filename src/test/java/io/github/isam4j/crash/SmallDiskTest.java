package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.storage.FileSystem;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Fills a real file system, so it runs only where the property names a small one for that. */
@EnabledIfSystemProperty(named = "isam4j.smallDisk", matches = ".+")
class SmallDiskTest {
  private static final long MAX_DISK_BYTES = 256 << 20;
  private static final byte[] VALUE = new byte[1000];

  private Path directory;
  private Path ballast;

  @BeforeEach
  void findTheDisk() throws IOException {
    Path root = Path.of(System.getProperty("isam4j.smallDisk"));
    assertTrue(Files.getFileStore(root).getTotalSpace() <= MAX_DISK_BYTES, root + " is not small");
    directory = Files.createTempDirectory(root, "index");
    ballast = Files.createTempFile(root, "ballast", "");
  }

  @AfterEach
  void emptyTheDisk() throws IOException {
    if (ballast != null) {
      Files.deleteIfExists(ballast);
      FileSystem.disk().drop(directory);
    }
  }

  @Test
  void fullDiskIsReportedAndWritingGoesOnOnceThereIsRoom() throws IOException {
    IsamOptions options = IsamOptions.defaults().withAutoReorganize(false).withSortMemoryBytes(1);
    int count = 0;
    try (var index = IsamIndex.open(directory, Codec.INT, Codec.BYTES, options)) {
      List<Runnable> work =
          List.of(() -> index.put(-1, new byte[300_000]), index::reorganize, () -> load(index));
      for (Runnable action : work) {
        for (int end = count + 300; count < end; count++) {
          index.put(count, VALUE);
        }
        fillDisk();
        requireNoSpace(action);
        assertEquals(count, index.stream(Range.all()).count());
        assertEquals(List.of(), Crashes.temporaryIn(FileSystem.disk().open(directory)));
        Files.delete(ballast);
        action.run();
        index.deleteRange(Range.lessThan(0));
      }
      fillDisk();
      requireNoSpace(() -> index.put(-1, new byte[300_000]));
      requireNoSpace(index::close);
    }
    try (var index = IsamIndex.open(directory, Codec.INT, Codec.BYTES, options)) {
      assertEquals(count, index.size());
      index.verify();
      Files.delete(ballast);
      index.put(count, VALUE);
    }
  }

  private static void load(IsamIndex<Integer, byte[]> index) {
    try (var loader = index.loader()) {
      IntStream.range(-300, 0).forEach(key -> loader.add(key, VALUE));
      loader.commit();
    }
  }

  /** Leaves room for the work to start. */
  private void fillDisk() throws IOException {
    byte[] piece = new byte[4096];
    try (OutputStream out = Files.newOutputStream(ballast)) {
      while (Files.getFileStore(directory).getUsableSpace() > 100_000) {
        out.write(piece);
      }
    }
  }

  private static void requireNoSpace(Runnable action) {
    String message = assertThrows(StorageException.class, action::run).getMessage();
    assertTrue(message.contains("No space left"), message);
  }
}
