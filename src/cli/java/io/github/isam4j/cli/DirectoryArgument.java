package io.github.isam4j.cli;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine.Parameters;

/** The directory of an index or a table, which is the first argument of most commands. */
final class DirectoryArgument {
  private static final Set<String> LEFT_BY_SYSTEMS =
      Set.of("lost+found", "Thumbs.db", "desktop.ini", "System Volume Information", "$RECYCLE.BIN");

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

  /** The library takes a directory with only such files for empty too. */
  private static boolean isBystander(String name) {
    return name.startsWith(".") || LEFT_BY_SYSTEMS.contains(name);
  }

  /** Refuses a place for a new index where something could be lost. */
  static void requireVacant(Path target) {
    if (Files.exists(target)) {
      try (Stream<Path> children = Files.list(target)) {
        if (!children.allMatch(child -> isBystander(child.getFileName().toString()))) {
          throw new IllegalArgumentException(target + " is not empty. Name a new directory.");
        }
      } catch (IOException e) {
        throw new IllegalArgumentException(target + " is in the way. Name a new directory.", e);
      }
    }
  }
}
