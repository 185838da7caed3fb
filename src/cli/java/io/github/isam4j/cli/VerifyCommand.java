package io.github.isam4j.cli;

import io.github.isam4j.table.StoredTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "verify",
    description = "Read and check all of an index, and a table's secondary keys.",
    footer = {"%nExample:", "  isam verify ages"})
final class VerifyCommand implements Subcommand {
  @Mixin DirectoryArgument directory = new DirectoryArgument();

  @Override
  public int run(Terminal terminal) {
    try (var index = directory.read(terminal)) {
      index.verify();
      String held = Words.entries(index.size());
      if (StoredTable.isTable(index.stats())) {
        StoredTable table = StoredTable.of(index);
        table.verify();
        held = Words.count(table.size(), "record", "records");
      }
      terminal.printLine(directory.path + " is sound: " + held + ".");
    }
    return Isam.FOUND;
  }
}
