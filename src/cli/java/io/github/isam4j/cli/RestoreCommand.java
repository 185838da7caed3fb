package io.github.isam4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.isam4j.Codec;
import io.github.isam4j.IndexStats;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.database.IsamDatabase;
import io.github.isam4j.error.StorageException;
import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "restore",
    description = "Make a new index, table or database from a dump.",
    footer = {
      "%nExamples:",
      "  isam restore ages-again ages.dump",
      "  gunzip < ages.dump.gz | isam restore ages-again"
    })
final class RestoreCommand implements Subcommand {
  @Parameters(index = "0", paramLabel = "DIRECTORY", description = "A new or empty directory.")
  Path directory = Path.of("");

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "FILE",
      description = "The dump. Without it, standard input.")
  @Nullable Path file;

  @Option(
      names = "--index",
      paramLabel = "NAME",
      description = "Add the index or table under this name to a database, which may exist.")
  @Nullable String name;

  @Override
  public int run(Terminal terminal) {
    try (InputStream in =
        file == null || file.toString().equals("-")
            ? terminal.in()
            : new FileInputStream(file.toFile())) {
      var lines = new BufferedReader(new InputStreamReader(in, UTF_8), 64 * 1024);
      Dump.Header header = Dump.readHeader(lines);
      restore(terminal, header, lines);
      terminal.printLine(
          "Restored " + (name == null ? "" : Words.name(name) + " in ") + directory + ".");
    } catch (IOException e) {
      throw new StorageException("Cannot read the dump: " + e.getMessage(), e);
    }
    return Isam.FOUND;
  }

  private void restore(Terminal terminal, Dump.Header header, BufferedReader lines)
      throws IOException {
    if (name != null && header.keyCodec().equals(Opened.DATABASE_CODEC)) {
      throw new IllegalArgumentException(
          "The dump is of a whole database. Restore it without --index, or dump one index with it.");
    }
    try (var interruption = Interruption.watch()) {
      if (name != null && !DirectoryArgument.isVacant(directory)) {
        addToDatabase(directory, name, terminal.options(), terminal, header, lines);
      } else {
        create(terminal, header, lines);
      }
    }
  }

  private void create(Terminal terminal, Dump.Header header, BufferedReader lines)
      throws IOException {
    try (var staging = new Staging(directory)) {
      var options =
          terminal.options().withPageSize(header.pageSize()).withFileSystem(staging.fileSystem());
      if (name != null) {
        addToDatabase(staging.path(), name, options, terminal, header, lines);
      } else {
        try (var index =
            IsamIndex.open(
                staging.path(), named(header.keyCodec()), named(header.valueCodec()), options)) {
          load(index, terminal, header, lines);
        }
      }
      staging.publish();
    }
  }

  private static void addToDatabase(
      Path path,
      String name,
      IsamOptions options,
      Terminal terminal,
      Dump.Header header,
      BufferedReader lines)
      throws IOException {
    try (var database = IsamDatabase.open(path, options)) {
      boolean existed = database.names().contains(name);
      var index = database.index(name, named(header.keyCodec()), named(header.valueCodec()));
      // One that is empty may be left from a restore that was killed.
      if (index.size() > 0 || !hasCodecsOf(header, index.stats())) {
        throw new IllegalArgumentException(
            "The database at %s has %s already. Name a new index."
                .formatted(path, Words.name(name)));
      }
      try {
        load(index, terminal, header, lines);
      } catch (IOException | RuntimeException e) {
        if (!existed) {
          database.drop(name);
        }
        throw e;
      }
    }
  }

  private static boolean hasCodecsOf(Dump.Header header, IndexStats stats) {
    return stats.keyCodecName().equals(header.keyCodec())
        && stats.valueCodecName().equals(header.valueCodec());
  }

  private static void load(
      IsamIndex<byte[], byte[]> index, Terminal terminal, Dump.Header header, BufferedReader lines)
      throws IOException {
    try (var loader = index.loader()) {
      new Dump(terminal.progress()).readEntries(lines, header, loader::add);
      loader.commit();
    }
  }

  private static Codec<byte[]> named(String name) {
    return Codec.of(name, bytes -> bytes, bytes -> bytes);
  }
}
