package io.github.isam4j.operators;

import static io.github.isam4j.operators.Directories.createLoaded;
import static io.github.isam4j.operators.Directories.keysIn;
import static io.github.isam4j.operators.Directories.range;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.flatfile.FileFormat;
import io.github.isam4j.flatfile.FileKey;
import io.github.isam4j.flatfile.IndexedFile;
import io.github.isam4j.flatfile.KeyType;
import io.github.isam4j.table.IsamTable;
import io.github.isam4j.table.SecondaryKey;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What is built on an index keeps to its own directory too. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "It moves nothing that is in use")
class MovedTableAndFileTest {
  private static final SecondaryKey<Long, Long> NEGATED =
      SecondaryKey.of("negated", Codec.LONG, record -> -record);

  @TempDir private Path parent;

  @Test
  void tableLoadsAndSortsInItsOwnDirectory() throws IOException {
    Path own = Files.createDirectory(parent.resolve("own"));
    Path newcomer = createLoaded(parent.resolve("newcomer"), 0, 10);
    Path link = Files.createSymbolicLink(parent.resolve("current"), own);
    try (var table = openTable(link)) {
      Files.delete(link);
      Files.createSymbolicLink(link, newcomer);
      var untouched = Files.getLastModifiedTime(newcomer);
      try (var loader = table.loader()) {
        LongStream.range(0, 50_000).forEach(loader::add);
        loader.commit();
      }
      assertEquals(untouched, Files.getLastModifiedTime(newcomer));
    }
    assertEquals(range(0, 10), keysIn(newcomer));
    try (var table = openTable(own)) {
      assertEquals(50_000, table.size());
    }
  }

  @Test
  void firstBuildThatFailsDoesNotDeleteWhatHasTakenItsPlace() throws IOException {
    Path file = Files.writeString(parent.resolve("ages.csv"), "name,age\nAda,36\nAlan,41\n");
    Path directory = IndexedFile.directoryOf(file);
    var keys = List.of(FileKey.of("name", KeyType.TEXT));
    IndexedFile.build(file, FileFormat.delimited(), keys).close();
    Path built = Files.move(directory, parent.resolve("built"));
    IsamOptions swapping =
        IsamOptions.defaults()
            .withProgressListener(
                (task, done, total) -> {
                  if (Files.exists(directory)) {
                    move(directory, parent.resolve("aside"));
                    move(built, directory);
                    throw new CancellationException();
                  }
                });
    assertThrows(
        CancellationException.class,
        () -> IndexedFile.build(file, FileFormat.delimited(), keys, swapping));
    try (var indexed = IndexedFile.open(file)) {
      assertEquals(keys, indexed.keys());
    }
  }

  private static IsamTable<Long, Long> openTable(Path directory) {
    IsamOptions options = IsamOptions.defaults().withSortMemoryBytes(1 << 20);
    return IsamTable.open(
        directory, Codec.LONG, Codec.LONG, record -> record, List.of(NEGATED), options);
  }

  private static void move(Path from, Path to) {
    try {
      Files.move(from, to);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
