package io.github.isam4j.cli;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.SalvageReport;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "salvage",
    description = {
      "Copy all that is readable of a damaged index into a new one.",
      "The original stays as it is. The report says which keys are lost or may be stale.",
      "A database is copied whole, and --index only narrows the report."
    },
    footer = {
      "%nExample:",
      "  isam salvage ages ages-saved",
      "%nExit status: 0 nothing is lost, 1 keys are lost or may be stale, 2 error."
    })
final class SalvageCommand implements Subcommand {
  @Mixin DirectoryArgument directory = new DirectoryArgument();

  @Parameters(index = "1", paramLabel = "TARGET", description = "A new or empty directory.")
  Path target = Path.of("");

  @Override
  public int run(Terminal terminal) {
    DirectoryArgument.requireVacant(target);
    try (var interruption = Interruption.watch()) {
      SalvageReport report = IsamIndex.salvage(directory.existing(), target, terminal.options());
      try {
        report = directory.name == null ? report : report.of(directory.name);
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(
            e.getMessage() + ". All that is readable has been copied to " + target + ".", e);
      }
      terminal.printLine(report.toString());
      // A script that goes on to delete the original must not take a partial copy for a whole one.
      return report.isComplete() ? Isam.FOUND : Isam.NOT_FOUND;
    }
  }
}
