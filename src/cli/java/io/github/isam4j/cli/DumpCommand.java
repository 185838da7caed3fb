package io.github.isam4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.error.StorageException;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "dump",
    description = "Write an index, a table or a database as text that restore reads.",
    footer = {
      "%nExamples:",
      "  isam dump ages ages.dump",
      "  isam dump ages | gzip > ages.dump.gz"
    })
final class DumpCommand implements Subcommand {
  @Mixin DirectoryArgument directory = new DirectoryArgument();

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "FILE",
      description = "A new file. Without it, standard output.")
  @Nullable Path file;

  @Override
  public int run(Terminal terminal) {
    var dump = new Dump(terminal.progress());
    try (var opened = directory.read(terminal)) {
      IsamIndex<byte[], byte[]> index = opened.bytes();
      if (file == null || file.toString().equals("-")) {
        dump.write(index, terminal::printLine);
      } else {
        writeFile(dump, index, file);
      }
    } catch (IOException e) {
      throw new StorageException("Cannot write " + file + ": " + e.getMessage(), e);
    }
    return Isam.FOUND;
  }

  private static void writeFile(Dump dump, IsamIndex<byte[], byte[]> index, Path file)
      throws IOException {
    try (var interruption = Interruption.watch()) {
      if (!file.toFile().createNewFile()) {
        throw new IllegalArgumentException(file + " exists. Name a new file.");
      }
      OwnPath own = OwnPath.of(file);
      try (var stream = new FileOutputStream(file.toFile())) {
        var out = new BufferedOutputStream(stream);
        dump.write(index, line -> out.write(line.concat("\n").getBytes(UTF_8)));
        out.flush();
        stream.getFD().sync();
      } catch (IOException | RuntimeException | Error e) {
        own.deleteIfPossible();
        throw e;
      }
    }
  }
}
