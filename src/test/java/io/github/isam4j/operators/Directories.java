package io.github.isam4j.operators;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Indexes in which each key is its own value, and the tools of a shell. */
final class Directories {
  static final IsamOptions WRITER = IsamOptions.defaults().withAutoReorganize(false);
  static final IsamOptions READER = WRITER.withReadOnly(true);

  private Directories() {}

  static IsamIndex<Long, Long> open(Path directory, IsamOptions options) {
    return IsamIndex.open(directory, Codec.LONG, Codec.LONG, options);
  }

  static IsamIndex<Long, Long> put(IsamIndex<Long, Long> index, long from, long to) {
    LongStream.range(from, to).forEach(key -> index.put(key, key));
    return index;
  }

  /** Makes a closed index whose entries are in its prime area. */
  static Path createLoaded(Path directory, long from, long to) {
    try (var index = open(directory, WRITER);
        var loader = index.loader()) {
      LongStream.range(from, to).forEach(key -> loader.add(key, key));
      loader.commit();
    }
    return directory;
  }

  static Set<Long> range(long from, long to) {
    return LongStream.range(from, to).boxed().collect(Collectors.toCollection(TreeSet::new));
  }

  /** Verifies an index, and returns its keys. */
  static Set<Long> keysIn(Path directory) {
    try (var index = open(directory, READER);
        var entries = index.stream(Range.all())) {
      index.verify();
      Set<Long> keys = new TreeSet<>();
      entries.forEach(
          entry -> {
            assertEquals(entry.getKey(), entry.getValue());
            keys.add(entry.getKey());
          });
      return keys;
    }
  }

  static List<Path> filesIn(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.sorted().toList();
    }
  }

  /** Copies each file to a new inode. */
  static Path copy(Path from, Path to) throws IOException {
    Files.createDirectories(to);
    for (Path file : filesIn(from)) {
      Files.copy(file, to.resolve(file.getFileName()), REPLACE_EXISTING, COPY_ATTRIBUTES);
    }
    return to;
  }

  /** Copies as {@code cp} does, which empties and refills the files that are there. */
  static void copyInPlace(Path from, Path to) throws IOException {
    for (Path file : filesIn(from)) {
      Files.write(to.resolve(file.getFileName()), Files.readAllBytes(file));
    }
  }

  static void empty(Path directory) throws IOException {
    for (Path file : filesIn(directory)) {
      Files.delete(file);
    }
  }

  static void deleteTree(Path root) throws IOException {
    try (Stream<Path> paths = Files.walk(root)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }

  /** Deletes the files that are no segments. */
  static void deleteAllLockFiles(Path directory) throws IOException {
    for (Path file : filesIn(directory)) {
      if (file.getFileName().toString().startsWith("lock")) {
        Files.delete(file);
      }
    }
  }

  /** Keeps a copy up to date as {@code rsync --delete} does, by each file's size and time. */
  static final class Mirror {
    final Path copy;
    private final Path original;
    private final TimeUnit precision;
    private final Map<Path, List<Long>> copied = new HashMap<>();

    Mirror(Path original, Path copy, TimeUnit precision) throws IOException {
      this.original = original;
      this.copy = Files.createDirectory(copy);
      this.precision = precision;
    }

    void update() throws IOException {
      for (Path file : filesIn(copy)) {
        if (!Files.exists(original.resolve(file.getFileName()))) {
          Files.delete(file);
          copied.remove(file.getFileName());
        }
      }
      for (Path file : filesIn(original)) {
        var stamp = List.of(Files.size(file), Files.getLastModifiedTime(file).to(precision));
        if (!stamp.equals(copied.put(file.getFileName(), stamp))) {
          Files.copy(file, copy.resolve(file.getFileName()), REPLACE_EXISTING);
        }
      }
    }
  }
}
