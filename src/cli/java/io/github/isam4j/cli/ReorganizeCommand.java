package io.github.isam4j.cli;

import io.github.isam4j.Codec;
import io.github.isam4j.IndexStats;
import io.github.isam4j.IsamIndex;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "reorganize",
    description = "Merge the overflow into a new prime area. No writer may be open.",
    footer = {"%nExamples:", "  isam reorganize ages", "  isam reorganize ages --compression"})
final class ReorganizeCommand implements Subcommand {
  @Mixin DirectoryArgument directory = new DirectoryArgument();

  @Option(
      names = "--compression",
      negatable = true,
      description = "Compress the values from now on, or no longer. By default it stays as it is.")
  @Nullable Boolean compression;

  @Override
  public int run(Terminal terminal) {
    directory.read(terminal).close(); // A writer would make an index in an empty directory.
    var options = terminal.options().withAutoReorganize(false);
    options = compression == null ? options : options.withCompression(compression);
    try (var interruption = Interruption.watch();
        var index = IsamIndex.open(directory.path, Codec.BYTES, Codec.BYTES, options)) {
      IndexStats before = index.stats();
      index.reorganize();
      terminal.printLine(
          "Reorganized %s: merged %s."
              .formatted(
                  directory.path,
                  Words.count(before.overflowRecords(), "overflow record", "overflow records")));
      IndexStats after = index.stats();
      if (compression != null || after.compression()) {
        terminal.printLine("Compression is " + Words.compression(after) + ".");
      }
    }
    return Isam.FOUND;
  }
}
