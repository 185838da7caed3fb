package io.github.isam4j.cli;

import java.util.Iterator;
import java.util.List;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "completion",
    description = "Print a script that completes commands and flags in bash and zsh.",
    footer = {"%nExample:", "  isam completion > ~/.isam-completion && source ~/.isam-completion"})
final class CompletionCommand implements Subcommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "SHELL",
      completionCandidates = Shells.class,
      description = "bash or zsh. One script serves both.")
  String shell = "bash";

  static final class Shells implements Iterable<String> {
    static final List<String> NAMES = List.of("bash", "zsh");

    @Override
    public Iterator<String> iterator() {
      return NAMES.iterator();
    }
  }

  @Override
  public int run(Terminal terminal) {
    if (!Shells.NAMES.contains(shell)) {
      throw new IllegalArgumentException(
          "There is completion for bash and zsh, not for " + shell + ".");
    }
    terminal.printLine(AutoComplete.bash("isam", Isam.parserFor()).stripTrailing());
    return Isam.FOUND;
  }
}
