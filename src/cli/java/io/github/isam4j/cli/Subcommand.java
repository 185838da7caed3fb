package io.github.isam4j.cli;

/** A command whose options picocli has filled in. */
interface Subcommand {
  /** Returns the exit status. A user's mistake is an {@link IllegalArgumentException}. */
  int run(Terminal terminal);
}
