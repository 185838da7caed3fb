package io.github.isam4j.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The directory that is the first argument of most commands, and the index that is meant in it. */
final class DirectoryArgument {
  private static final Set<String> LEFT_BY_SYSTEMS =
      Set.of("lost+found", "Thumbs.db", "desktop.ini", "System Volume Information", "$RECYCLE.BIN");

  @Parameters(
      index = "0",
      paramLabel = "DIRECTORY",
      description = "An index, a table or a database.")
  Path path = Path.of("");

  @Option(
      names = "--index",
      paramLabel = "NAME",
      description = "This index or table of a database.")
  @Nullable String name;

  Opened read(Terminal terminal) {
    return new Opened(existing(), name, terminal.options());
  }

  /** What a message calls it. */
  String describe() {
    return name == null ? path.toString() : Words.name(name) + " in " + path;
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
    if (!isVacant(target)) {
      throw new IllegalArgumentException(target + " is not empty. Name a new directory.");
    }
  }

  static boolean isVacant(Path target) {
    if (!Files.exists(target)) {
      return true;
    }
    try (Stream<Path> children = Files.list(target)) {
      return children.allMatch(child -> isBystander(child.getFileName().toString()));
    } catch (IOException e) {
      throw new IllegalArgumentException(target + " is in the way. Name a new directory.", e);
    }
  }
}
