package io.github.isam4j.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The flags that {@code find} and {@code scan} share: which keys, and how much of them to print.
 */
final class Selection {
  @Option(names = "--prefix", paramLabel = "P", description = "Keys that begin with P.")
  @Nullable String prefix;

  @Option(names = "--from", paramLabel = "A", description = "Keys from A on.")
  @Nullable String from;

  @Option(names = "--to", paramLabel = "B", description = "Keys up to and including B.")
  @Nullable String to;

  @Option(names = "--reverse", description = "From last to first.")
  boolean reverse;

  @Option(names = "--limit", paramLabel = "N", description = "At most N.")
  long limit = Long.MAX_VALUE;

  @Option(names = "--count", description = "Print only how many there are.")
  boolean count;

  @Option(names = "--json", description = "Print one JSON value on each line.")
  boolean json;

  /** Checks the flags, and tells in how many ways they choose keys. */
  int ways() {
    if (limit < 0) {
      throw new IllegalArgumentException("--limit takes a number from 0, not " + limit + ".");
    }
    return (prefix == null ? 0 : 1) + (from == null && to == null ? 0 : 1);
  }

  /** Prints the count if that was asked for, and returns the exit status. */
  int finish(Terminal terminal, long found) {
    if (count) {
      terminal.printLine(Long.toString(Math.min(found, limit)));
    }
    return found > 0 ? Isam.FOUND : Isam.NOT_FOUND;
  }
}
