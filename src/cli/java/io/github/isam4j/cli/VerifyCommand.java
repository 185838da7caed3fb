package io.github.isam4j.cli;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.database.IsamDatabase;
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
    try (var opened = directory.read(terminal)) {
      String held = opened.isWholeDatabase() ? verify(opened.database()) : verify(opened.bytes());
      terminal.printLine(directory.describe() + " is sound: " + held + ".");
    }
    return Isam.FOUND;
  }

  private static String verify(IsamDatabase database) {
    database.verify();
    return Words.indexes(database.names().size());
  }

  private static String verify(IsamIndex<byte[], byte[]> index) {
    index.verify();
    Summary summary = Summary.of(index);
    StoredTable table = summary.table();
    if (table != null) {
      table.verify();
    }
    return summary.amount();
  }
}
