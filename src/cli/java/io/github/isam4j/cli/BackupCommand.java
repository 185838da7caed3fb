package io.github.isam4j.cli;

import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "backup",
    description = "Copy an index as it is at one moment, even while it is written.",
    footer = {"%nExamples:", "  isam backup ages ages-copy", "  isam backup --update ages nightly"})
final class BackupCommand implements Subcommand {
  @Mixin DirectoryArgument directory = new DirectoryArgument();

  @Parameters(index = "1", paramLabel = "TARGET", description = "A new or empty directory.")
  Path target = Path.of("");

  @Option(
      names = "--update",
      description = "Bring a backup that this flag has made up to date, or make the first one.")
  boolean update;

  @Override
  public int run(Terminal terminal) {
    if (!update) {
      DirectoryArgument.requireVacant(target);
    } else if (directory.name != null) {
      throw new IllegalArgumentException(
          "--update copies the files that a database's indexes share. Leave out --index.");
    }
    try (var interruption = Interruption.watch();
        var opened = directory.read(terminal)) {
      if (update) {
        opened.bytes().updateBackup(target);
        terminal.printLine(target + " is up to date with " + directory.describe() + ".");
      } else {
        opened.bytes().backup(target);
        terminal.printLine("Copied " + directory.describe() + " to " + target + ".");
      }
    }
    return Isam.FOUND;
  }
}
