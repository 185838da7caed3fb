package io.github.isam4j.example;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.isam4j.Codec;
import io.github.isam4j.IndexStats;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.storage.FileSystem;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.stream.Stream;

/** Loads some real keys into an index, and shows each thing that an index does. */
public final class Tour {
  private Tour() {}

  /** Indexes the lines of the file that is named, or else the JDK's own class names. */
  public static void main(String[] arguments) throws IOException {
    Path directory = Files.createTempDirectory("isam4j-tour");
    try (Stream<String> lines = arguments.length > 0 ? linesOf(arguments[0]) : classNames()) {
      run(lines.iterator(), directory, System.out);
    } catch (UncheckedIOException e) {
      throw new IOException("Expected lines of UTF-8 or UTF-16 text. Convert the file first.", e);
    } finally {
      FileSystem.disk().drop(directory);
    }
  }

  static void run(Iterator<String> lines, Path directory, PrintStream out) {
    // By default the index reorganizes by itself. Here it waits, so that the overflow shows.
    var options = IsamOptions.defaults().withAutoReorganize(false);
    String added;
    try (var index = IsamIndex.open(directory, Codec.STRING, Codec.LONG, options)) {
      String sample = load(index, lines, out);
      show("After the load", index, out);

      out.printf("Look up %s: line %d%n", quote(sample), index.get(sample));
      out.println("Scan on from there:");
      try (var cursor = index.scan(Range.atLeast(sample))) {
        for (int shown = 0; shown < 5 && cursor.next(); shown++) {
          out.printf("  %s: line %d%n", quote(cursor.key()), cursor.value());
        }
      }

      String stem = sample.substring(0, sample.offsetByCodePoints(0, Math.min(60, length(sample))));
      for (long number = 1; number <= 1000; number++) {
        index.insert(stem + " #" + number, number);
      }
      added = stem + " #1000";
      show("After 1,000 inserts", index, out);

      index.reorganize();
      show("After reorganizing", index, out);
    }
    try (var index = IsamIndex.open(directory, Codec.STRING, Codec.LONG)) {
      out.printf(
          "Reopened: %,d entries, and %s is %d%n", index.size(), quote(added), index.get(added));
    }
  }

  /** Maps each line to its number, and returns one from about the middle. */
  private static String load(
      IsamIndex<String, Long> index, Iterator<String> lines, PrintStream out) {
    String sample = "";
    long number = 0;
    try (var loader = index.loader()) {
      while (lines.hasNext()) {
        String line = lines.next();
        number++;
        if (Codec.STRING.encode(line).length > index.maxKeyBytes()) {
          out.printf("Line %,d is too long for a key, and is left out.%n", number);
          continue;
        }
        loader.add(line, number);
        sample = Long.bitCount(number) == 1 && !line.isEmpty() ? line : sample;
      }
      loader.commit();
    }
    return sample;
  }

  private static void show(String moment, IsamIndex<?, ?> index, PrintStream out) {
    IndexStats stats = index.stats();
    out.printf("%n%s: %,d entries in %,d bytes%n", moment, index.size(), stats.bytesOnDisk());
    for (int level = 0; level < stats.segmentsPerLevel().size(); level++) {
      out.printf(
          "  level %d   %3d segments %,11d keys%n",
          level, stats.segmentsPerLevel().get(level), stats.entriesPerLevel().get(level));
    }
    out.printf(
        "  overflow  %3d segments %,11d records, longest chain %,d%n%n",
        stats.overflowSegments(), stats.overflowRecords(), stats.longestChain());
  }

  private static int length(String text) {
    return text.codePointCount(0, text.length());
  }

  /** A file's control characters must not reach the terminal. */
  private static String quote(String text) {
    return '"' + text.replaceAll("\\p{Cc}", "?") + '"';
  }

  /** Reads UTF-8, or UTF-16 where a byte-order mark says so. */
  @SuppressWarnings("StreamResourceLeak")
  private static Stream<String> linesOf(String name) throws IOException {
    Path file = Path.of(name);
    if (!Files.isRegularFile(file)) {
      throw new IOException("Expected a text file at " + file + ", found none");
    }
    String start;
    try (var in = Files.newInputStream(file)) {
      start = HexFormat.of().formatHex(in.readNBytes(2));
    }
    boolean wide = start.equals("feff") || start.equals("fffe");
    return Files.lines(file, wide ? UTF_16 : UTF_8)
        .map(line -> line.startsWith("\uFEFF") ? line.substring(1) : line);
  }

  @SuppressWarnings("StreamResourceLeak")
  private static Stream<String> classNames() throws IOException {
    return Files.walk(FileSystems.getFileSystem(URI.create("jrt:/")).getPath("/modules"))
        .filter(file -> file.toString().endsWith(".class"))
        .map(file -> file.subpath(2, file.getNameCount()).toString())
        .map(name -> name.substring(0, name.length() - ".class".length()).replace('/', '.'));
  }
}
