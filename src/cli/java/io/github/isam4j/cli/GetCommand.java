package io.github.isam4j.cli;

import io.github.isam4j.Range;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "get",
    description = "Print the value of a key in an index, or a table's record.",
    footer = {
      "%nExamples:",
      "  isam get ages Ada",
      "  isam get books --by author Austen --json",
      "  isam get shop --index stock bolt"
    })
final class GetCommand implements Subcommand {
  @Mixin DirectoryArgument directory = new DirectoryArgument();

  @Parameters(
      index = "1",
      paramLabel = "KEY",
      description = "Bytes are hexadecimal, and the parts of a tuple stand between commas.")
  String key = "";

  @Option(
      names = "--by",
      paramLabel = "NAME",
      description = "Print every record with KEY in this secondary key.")
  @Nullable String by;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Override
  public int run(Terminal terminal) {
    int status = Isam.NOT_FOUND;
    try (var entries = Entries.open(directory, by, terminal)) {
      Object parsed = TextForm.parse(entries.keys(), key);
      try (var found = entries.scan(Range.closed(parsed, parsed))) {
        while (found.next()) {
          terminal.printLine(json ? Json.of(found.value()) : TextForm.format(found.value()));
          status = Isam.FOUND;
        }
      }
    }
    return status;
  }
}
