package io.github.isam4j.benchmarks;

import static io.github.isam4j.benchmarks.Selection.require;

import io.github.isam4j.benchmarks.changes.Change;
import io.github.isam4j.benchmarks.compression.Values;
import io.github.isam4j.benchmarks.data.DataSet;
import io.github.isam4j.benchmarks.harness.Form;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.Rounds;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.limits.Limit;
import io.github.isam4j.benchmarks.report.Report;
import io.github.isam4j.benchmarks.results.Results;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command line of {@code benchmarks/run}. */
@Command(
    name = "benchmarks/run",
    sortOptions = false,
    description = "Measures isam4j. A whole run in the full form also publishes its figures.")
public final class Main implements Callable<Integer> {
  @Parameters(
      arity = "0..1",
      paramLabel = "ACTION",
      description = {
        "compare (default): isam4j beside its peers, and YCSB",
        "changes: what a change to a large store costs, beside RocksDB",
        "compression: what compression saves and costs, beside RocksDB with Zstandard",
        "large: a store that is larger than the memory, beside RocksDB",
        "limits: isam4j alone, at its limits",
        "publish: write the saved results into the docs and the README",
        "build: only build"
      })
  private Action action = Action.COMPARE;

  @Option(names = "--form", description = "full (default), quick or tiny")
  private Form form = Form.FULL;

  @Mixin private Selection selection = new Selection();

  @Option(names = "--resume", description = "go on with the last run; skip what it has measured")
  private boolean resume;

  @Option(
      names = "--rounds",
      description = "JVMs that measure each thing, in turns: 3 in the full form, or else 1")
  private @Nullable Integer rounds;

  @Option(names = "--iterations", description = "samples of each read and of synced commits")
  private @Nullable Integer iterations;

  @Option(names = "--scale", description = "share of the full sizes, in place of the form's")
  private @Nullable Double scale;

  @Option(names = "--jvm", paramLabel = "OPTION", description = "for the JVMs that measure")
  private List<String> jvmOptions = List.of();

  @Option(names = "--work", description = "holds data, stores and results (benchmarks/work)")
  private Path work = projectFile("benchmarks/work");

  @Option(names = "--docs", description = "holds performance.md, and lies beside README.md (docs)")
  private Path docs = projectFile("docs");

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "show this")
  @SuppressWarnings("UnusedVariable") // picocli reads it.
  private boolean help;

  private Main() {}

  /** Ends with 1 if anything failed or answered wrongly. A missed target is no failure. */
  public static void main(String[] arguments) {
    System.setProperty("rows", Names.all(Row.class));
    System.setProperty("data", Names.all(DataSet.class));
    System.setProperty("stores", Names.all(StoreKind.class));
    System.setProperty("checks", Names.all(Limit.class));
    System.setProperty("changes", Names.all(Change.class));
    System.setProperty("values", Names.all(Values.class));
    CommandLine command = new CommandLine(new Main());
    parseByName(command, Action.class);
    parseByName(command, Form.class);
    parseByName(command, Row.class);
    parseByName(command, StoreKind.class);
    parseByName(command, Limit.class);
    parseByName(command, Change.class);
    parseByName(command, Values.class);
    command.setExecutionExceptionHandler(
        (failure, commandLine, parsed) -> {
          if (failure instanceof IllegalArgumentException) {
            System.err.println(failure.getMessage());
            return CommandLine.ExitCode.USAGE;
          }
          throw failure;
        });
    System.exit(command.execute(arguments));
  }

  @Override
  public Integer call() {
    for (String option : selection.given()) {
      require(
          action.choices().contains(option),
          option + " does not belong to the action " + Names.of(action));
    }
    int roundCount = rounds == null ? form.rounds() : rounds;
    require(roundCount >= 1, "--rounds must be at least 1");
    Settings settings = settings();
    boolean succeeded =
        action.measure(new Rounds(settings, roundCount, resume, jvmOptions), selection);
    if (action == Action.PUBLISH
        || (succeeded && selection.given().isEmpty() && settings.isFull())) {
      List<String> published = new Report(settings).publish(docs);
      System.err.println("Published " + String.join(", ", published) + " in " + docs);
    }
    System.err.println((succeeded ? "" : "FAILED, see above. ") + "Results: " + settings.results());
    return succeeded ? 0 : 1;
  }

  private Settings settings() {
    double share = scale == null ? form.scale() : scale;
    int samples = iterations == null ? form.iterations() : iterations;
    require(share >= Form.TINY.scale() && share <= 1, "--scale must be from 0.0005 to 1");
    require(samples >= 1, "--iterations must be at least 1");
    String now = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
    Settings fresh = new Settings(now, form, share, samples, work.toAbsolutePath());
    String run = resume ? new Results(fresh.results()).lastRun().orElse(now) : now;
    return new Settings(run, form, share, samples, fresh.work());
  }

  private static Path projectFile(String name) {
    return Path.of(System.getProperty("benchmark.project", "."), name);
  }

  private static <E extends Enum<E>> void parseByName(CommandLine command, Class<E> type) {
    command.registerConverter(
        type,
        name -> {
          try {
            return Names.parse(type, name);
          } catch (IllegalArgumentException e) {
            throw new CommandLine.TypeConversionException(e.getMessage());
          }
        });
  }
}
