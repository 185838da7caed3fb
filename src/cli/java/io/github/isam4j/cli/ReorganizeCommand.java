package io.github.isam4j.cli;

import io.github.isam4j.Codec;
import io.github.isam4j.IndexStats;
import io.github.isam4j.IsamIndex;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "reorganize",
    description = "Merge the overflow into a new prime area. No writer may be open.",
    footer = {"%nExample:", "  isam reorganize ages"})
final class ReorganizeCommand implements Subcommand {
  @Mixin DirectoryArgument directory = new DirectoryArgument();

  @Override
  public int run(Terminal terminal) {
    directory.read(terminal).close(); // A writer would make an index in an empty directory.
    var options = terminal.options().withAutoReorganize(false);
    try (var interruption = Interruption.watch();
        var index = IsamIndex.open(directory.path, Codec.BYTES, Codec.BYTES, options)) {
      IndexStats before = index.stats();
      index.reorganize();
      terminal.printLine(
          "Reorganized %s: merged %s."
              .formatted(
                  directory.path,
                  Words.count(before.overflowRecords(), "overflow record", "overflow records")));
    }
    return Isam.FOUND;
  }
}
