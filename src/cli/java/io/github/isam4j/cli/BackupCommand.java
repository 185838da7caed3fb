package io.github.isam4j.cli;

import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "backup",
    description = "Copy an index as it is at one moment, even while it is written.",
    footer = {"%nExample:", "  isam backup ages ages-copy"})
final class BackupCommand implements Subcommand {
  @Mixin DirectoryArgument directory = new DirectoryArgument();

  @Parameters(index = "1", paramLabel = "TARGET", description = "A new or empty directory.")
  Path target = Path.of("");

  @Override
  public int run(Terminal terminal) {
    DirectoryArgument.requireVacant(target);
    try (var interruption = Interruption.watch();
        var opened = directory.read(terminal)) {
      opened.bytes().backup(target);
      terminal.printLine("Copied " + directory.describe() + " to " + target + ".");
    }
    return Isam.FOUND;
  }
}
