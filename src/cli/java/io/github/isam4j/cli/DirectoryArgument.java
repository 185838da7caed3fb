package io.github.isam4j.cli;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.format.SegmentId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import picocli.CommandLine.Parameters;

/** The directory of an index or a table, which is the first argument of most commands. */
final class DirectoryArgument {
  @Parameters(index = "0", paramLabel = "DIRECTORY", description = "An index or a table.")
  Path path = Path.of("");

  /** Takes no lock and writes nothing, so it works beside a writer. */
  IsamIndex<byte[], byte[]> read(Terminal terminal) {
    return read(terminal, Codec.BYTES, Codec.BYTES);
  }

  <K, V> IsamIndex<K, V> read(Terminal terminal, Codec<K> keys, Codec<V> values) {
    return IsamIndex.open(existing(), keys, values, terminal.options().withReadOnly(true));
  }

  Path existing() {
    if (!Files.isDirectory(path)) {
      String found = Files.exists(path) ? "a file. To search a data file, use isam find" : "none";
      throw new IllegalArgumentException(
          "Expected the directory of an index at " + path + ", found " + found + ".");
    }
    return path;
  }

  /** Refuses a place for a new index where something could be lost. */
  static void requireVacant(Path target) {
    if (Files.exists(target)) {
      try (Stream<Path> children = Files.list(target)) {
        // The library takes a directory with only these for empty too.
        if (!children.allMatch(child -> SegmentId.isBystander(child.getFileName().toString()))) {
          throw new IllegalArgumentException(target + " is not empty. Name a new directory.");
        }
      } catch (IOException e) {
        throw new IllegalArgumentException(target + " is in the way. Name a new directory.", e);
      }
    }
  }
}
