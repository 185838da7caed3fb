package io.github.isam4j.cli;

import io.github.isam4j.Codec;
import io.github.isam4j.Range;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "scan",
    description = "Print the entries of an index or a table in key order.",
    sortOptions = false,
    footer = {
      "%nExamples:",
      "  isam scan ages --prefix A",
      "  isam scan books --by year --from 1800 --to 1899 --count"
    })
final class ScanCommand implements Subcommand {
  @Mixin DirectoryArgument directory = new DirectoryArgument();

  @Option(names = "--by", paramLabel = "NAME", description = "Go by this secondary key of a table.")
  @Nullable String by;

  @Mixin Selection selection = new Selection();

  @Override
  public int run(Terminal terminal) {
    if (selection.ways() > 1) {
      throw new IllegalArgumentException("Give either --prefix, or --from and --to.");
    }
    try (var entries = Entries.open(directory, by, terminal)) {
      Range<Object> range = range(entries.keys());
      try (var cursor = entries.scan(selection.reverse ? range.reversed() : range)) {
        long found = 0;
        // With a limit of 0, one step still tells whether there is anything.
        while (found < Math.max(1, selection.limit) && cursor.next()) {
          if (found++ < selection.limit && !selection.count) {
            terminal.printLine(entries.line(cursor, selection.json));
          }
        }
        return selection.finish(terminal, found);
      }
    }
  }

  private Range<Object> range(Codec<Object> keys) {
    if (selection.prefix != null) {
      return Range.prefix(TextForm.parse(keys, selection.prefix));
    } else if (selection.from == null) {
      return selection.to == null ? Range.all() : Range.atMost(TextForm.parse(keys, selection.to));
    }
    Object from = TextForm.parse(keys, selection.from);
    return selection.to == null
        ? Range.atLeast(from)
        : Range.closed(from, TextForm.parse(keys, selection.to));
  }
}
