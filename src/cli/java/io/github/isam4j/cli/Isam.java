package io.github.isam4j.cli;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The command line's entry point. */
@Command(
    name = "isam",
    description = "Indexes a data file where it lies, and works with isam4j indexes and tables.",
    versionProvider = Isam.Version.class,
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "%nExamples:",
      "  isam index people.csv --key name:nocase --key born:date",
      "  isam find people.csv born --from 1900-01-01 --to 1909-12-31",
      "  isam stats people.csv.isam",
      "%nExit status: 0 found or done, 1 not found or salvaged with losses, 2 error."
    })
final class Isam {
  static final int FOUND = 0;
  static final int NOT_FOUND = 1;
  static final int ERROR = 2;

  private static final List<Class<? extends Subcommand>> COMMANDS =
      List.of(
          IndexCommand.class,
          FindCommand.class,
          GetCommand.class,
          ScanCommand.class,
          StatsCommand.class,
          VerifyCommand.class,
          ReorganizeCommand.class,
          BackupCommand.class,
          SalvageCommand.class,
          DumpCommand.class,
          RestoreCommand.class,
          CompletionCommand.class);

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Isam.class.getPackage().getImplementationVersion();
      return new String[] {"isam " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }

  /** Picocli's own would show the user an exception, and no way out. */
  private static final class PathConverter implements ITypeConverter<Path> {
    @Override
    public Path convert(String name) {
      try {
        return Path.of(name);
      } catch (InvalidPathException e) {
        throw new TypeConversionException(
            e.getMessage() + ". For a name that is not ASCII, set LC_ALL=C.UTF-8.");
      }
    }
  }

  private Isam() {}

  public static void main(String[] args) {
    // Whatever the library would log, a command reports by itself.
    System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
    System.setProperty("slf4j.internal.verbosity", "WARN");
    // Picocli would spend part of each start on looking for types that no option has.
    System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
    System.setProperty("picocli.disable.closures", "true");
    System.exit(run(Terminal.ofProcess(), Arguments.recover(args)));
  }

  /** Runs one command, and returns its exit status. */
  static int run(Terminal terminal, String... args) {
    int status = FOUND;
    try {
      FindCommand find = PlainFind.parse(args);
      status = find != null ? find.run(terminal) : execute(terminal, withHelpAsFlag(args));
      terminal.flush();
      return status;
    } catch (Terminal.ClosedPipeException e) {
      return status; // The reader has all that it wants, and a finished command keeps its verdict.
    } catch (RuntimeException | Error e) {
      terminal.flushAfterFailure();
      terminal.tell("isam: " + Advice.explain(e));
      return ERROR;
    }
  }

  private static int execute(Terminal terminal, String[] args) {
    CommandLine commandLine = parserFor(args);
    var text = new StringWriter();
    commandLine.setOut(new PrintWriter(text));
    try {
      var parsed = commandLine.parseArgs(args);
      if (CommandLine.printHelpIfRequested(parsed)) {
        terminal.printLine(text.toString().stripTrailing());
        return FOUND;
      } else if (!parsed.hasSubcommand()) {
        terminal.tell(commandLine.getUsageMessage().stripTrailing());
        return ERROR;
      }
      return ((Subcommand) parsed.subcommand().commandSpec().userObject()).run(terminal);
    } catch (ParameterException e) {
      if (e.getCommandLine().getParent() == null) {
        text.append(
            "The commands are " + String.join(", ", commandLine.getSubcommands().keySet()) + ".\n");
      } else {
        UnmatchedArgumentException.printSuggestions(e, new PrintWriter(text));
      }
      String command = e.getCommandLine().getCommandSpec().qualifiedName();
      terminal.tell("isam: " + e.getMessage() + "\n" + text + "Try '" + command + " --help'.");
      return ERROR;
    }
  }

  static CommandLine parserFor(String... args) {
    var commandLine = new CommandLine(new Isam());
    for (var command : commandsFor(args)) {
      commandLine.addSubcommand(command);
    }
    // A value may begin with @, and nothing is a cluster of short options.
    commandLine.setExpandAtFiles(false).setPosixClusteredShortOptionsAllowed(false);
    return commandLine.registerConverter(Path.class, new PathConverter());
  }

  /** The command that is named, or else all. Picocli's reflection on the rest delays the start. */
  private static List<Class<? extends Subcommand>> commandsFor(String[] args) {
    for (var command : COMMANDS) {
      if (args.length > 0 && command.getAnnotation(Command.class).name().equals(args[0])) {
        return List.of(command);
      }
    }
    return COMMANDS;
  }

  /** Takes "help find" for "find --help". */
  private static String[] withHelpAsFlag(String[] args) {
    if (args.length == 0 || !args[0].equals("help")) {
      return args;
    }
    return args.length == 1 ? new String[] {"--help"} : new String[] {args[1], "--help"};
  }
}
