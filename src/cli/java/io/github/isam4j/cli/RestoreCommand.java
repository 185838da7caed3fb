package io.github.isam4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.error.StorageException;
import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "restore",
    description = "Make a new index or table from a dump.",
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

  @Override
  public int run(Terminal terminal) {
    try (InputStream in =
        file == null || file.toString().equals("-")
            ? terminal.in()
            : new FileInputStream(file.toFile())) {
      var lines = new BufferedReader(new InputStreamReader(in, UTF_8), 64 * 1024);
      Dump.Header header = Dump.readHeader(lines);
      restore(terminal, header, lines);
      terminal.printLine("Restored " + directory + ".");
    } catch (IOException e) {
      throw new StorageException("Cannot read the dump: " + e.getMessage(), e);
    }
    return Isam.FOUND;
  }

  private void restore(Terminal terminal, Dump.Header header, BufferedReader lines)
      throws IOException {
    var options = terminal.options().withPageSize(header.pageSize());
    try (var interruption = Interruption.watch();
        var staging = new Staging(directory)) {
      try (var index =
              IsamIndex.open(
                  staging.path(),
                  named(header.keyCodec()),
                  named(header.valueCodec()),
                  options.withFileSystem(staging.fileSystem()));
          var loader = index.loader()) {
        new Dump(terminal.progress()).readEntries(lines, header, loader::add);
        loader.commit();
      }
      staging.publish();
    }
  }

  private static Codec<byte[]> named(String name) {
    return Codec.of(name, bytes -> bytes, bytes -> bytes);
  }
}
