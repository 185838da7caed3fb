package io.github.isam4j.benchmarks;

import static java.util.Objects.requireNonNull;

import io.github.isam4j.benchmarks.changes.Change;
import io.github.isam4j.benchmarks.changes.Changes;
import io.github.isam4j.benchmarks.comparison.Comparison;
import io.github.isam4j.benchmarks.compression.Compression;
import io.github.isam4j.benchmarks.compression.Values;
import io.github.isam4j.benchmarks.data.DataSet;
import io.github.isam4j.benchmarks.harness.Form;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.large.Large;
import io.github.isam4j.benchmarks.limits.Limit;
import io.github.isam4j.benchmarks.limits.Limits;
import io.github.isam4j.benchmarks.report.Report;
import io.github.isam4j.benchmarks.results.Cell;
import io.github.isam4j.benchmarks.results.Results;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.StoreKind;
import io.github.isam4j.benchmarks.ycsb.Ycsb;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command line of {@code benchmarks/run}. */
@Command(
    name = "benchmarks/run",
    sortOptions = false,
    description =
        "Measures isam4j. A whole run in the full form also rewrites docs/performance.md.")
public final class Main implements Callable<Integer> {
  private enum Action {
    COMPARE,
    CHANGES,
    COMPRESSION,
    LARGE,
    LIMITS,
    PUBLISH
  }

  @Parameters(
      arity = "0..1",
      paramLabel = "ACTION",
      description = {
        "compare (default): isam4j beside its peers, and YCSB",
        "changes: what a change to a large store costs, beside RocksDB",
        "compression: what compression saves and costs, beside RocksDB with Zstandard",
        "large: a store that is larger than the memory, beside RocksDB",
        "limits: isam4j alone, at its limits",
        "publish: write the saved results into the docs",
        "build: only build"
      })
  private Action action = Action.COMPARE;

  @Option(names = "--form", description = "full (default), quick or tiny")
  private Form form = Form.FULL;

  @Option(names = "--rows", split = ",", paramLabel = "ROW", description = "${sys:rows}")
  private List<Row> rows = List.of();

  @Option(names = "--data", split = ",", paramLabel = "DATA", description = "${sys:data}, ycsb")
  private List<String> data = List.of();

  @Option(names = "--stores", split = ",", paramLabel = "STORE", description = "${sys:stores}")
  private List<StoreKind> stores = List.of();

  @Option(names = "--checks", split = ",", paramLabel = "CHECK", description = "${sys:checks}")
  private List<Limit> checks = List.of();

  @Option(names = "--changes", split = ",", paramLabel = "CHANGE", description = "${sys:changes}")
  private List<Change> changes = List.of();

  @Option(names = "--records", split = ",", description = "for the changes: 4000000, 40000000")
  private List<Integer> records = List.of();

  @Option(names = "--values", split = ",", paramLabel = "KIND", description = "${sys:values}")
  private List<Values> values = List.of();

  @Option(names = "--resume", description = "go on with the last run; skip what it has measured")
  private boolean resume;

  @Option(
      names = "--rounds",
      description = "JVMs that measure each thing, in turns: 3 in the full form, or else 1")
  private @Nullable Integer givenRounds;

  private int rounds;

  @Option(names = "--iterations", description = "samples of each read and of synced commits")
  private @Nullable Integer iterations;

  @Option(names = "--scale", description = "share of the full sizes, in place of the form's")
  private @Nullable Double scale;

  @Option(names = "--jvm", paramLabel = "OPTION", description = "for the JVMs that measure")
  private List<String> jvmOptions = List.of();

  @Option(names = "--work", description = "holds data, stores and results (benchmarks/work)")
  private Path work = projectFile("benchmarks/work");

  @Option(names = "--docs", description = "holds performance.md (docs)")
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
    require(
        action == Action.CHANGES || (changes.isEmpty() && records.isEmpty()),
        "--changes and --records belong to the action changes");
    require(
        action == Action.COMPRESSION || values.isEmpty(),
        "--values belongs to the action compression");
    rounds = givenRounds == null ? form.rounds() : givenRounds;
    Settings settings = settings();
    boolean succeeded =
        switch (action) {
          case COMPARE -> compare(settings);
          case CHANGES -> measureChanges(settings);
          case COMPRESSION -> measureCompression(settings);
          case LARGE -> measureLarge(settings);
          case LIMITS -> checkLimits(settings);
          case PUBLISH -> true;
        };
    boolean whole =
        Stream.of(rows, data, stores, checks, changes, records, values).allMatch(List::isEmpty);
    if (action == Action.PUBLISH || (succeeded && whole && form == Form.FULL && scale == null)) {
      new Report(settings).publish(docs);
      System.err.println("Wrote " + docs.resolve("performance.md"));
    }
    System.err.println((succeeded ? "" : "FAILED, see above. ") + "Results: " + settings.results());
    return succeeded ? 0 : 1;
  }

  private Settings settings() {
    double share = scale == null ? form.scale() : scale;
    int samples = iterations == null ? form.iterations() : iterations;
    require(share >= Form.TINY.scale() && share <= 1, "--scale must be from 0.0005 to 1");
    require(samples >= 1 && rounds >= 1, "--iterations and --rounds must be at least 1");
    String now = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
    Settings fresh = new Settings(now, form, share, samples, work.toAbsolutePath());
    String run = resume ? new Results(fresh.results()).lastRun().orElse(now) : now;
    return new Settings(run, form, share, samples, fresh.work());
  }

  private boolean compare(Settings settings) {
    require(checks.isEmpty(), "--checks belongs to the action limits");
    List<Cell> cells = selectedCells();
    boolean succeeded = true;
    Report.stamp(settings);
    for (int round = 1; round <= rounds; round++) {
      Results saved = new Results(settings.results());
      int wanted = round;
      Map<Boolean, List<Cell>> due =
          cells.stream()
              .filter(cell -> saved.rounds(settings.run(), cell).size() < wanted)
              .collect(Collectors.partitioningBy(cell -> cell.row().isYcsb()));
      succeeded &= Comparison.run(settings, requireNonNull(due.get(false)), jvmOptions);
      succeeded &= Ycsb.run(settings, requireNonNull(due.get(true)), jvmOptions);
    }
    Report report = new Report(settings);
    report.save();
    System.out.print("\n" + report.tables(cells));
    return succeeded;
  }

  private List<Cell> selectedCells() {
    List<String> known = Cell.all().stream().map(Cell::dataName).distinct().toList();
    require(known.containsAll(data), "--data takes " + String.join(", ", known));
    List<Row> yardsticks = rows.stream().flatMap(row -> row.yardstick().stream()).toList();
    List<Cell> cells =
        Cell.all().stream()
            .filter(
                cell ->
                    selects(rows, cell.row())
                        || (yardsticks.contains(cell.row()) && cell.store() == StoreKind.ISAM4J))
            .filter(cell -> selects(data, cell.dataName()) && selects(stores, cell.store()))
            .filter(cell -> cell.dataSet() != DataSet.WORDS || hasWordList())
            .toList();
    require(!cells.isEmpty(), "None of these rows is measured for these stores on this data");
    return cells;
  }

  private boolean measureChanges(Settings settings) {
    require(
        rows.isEmpty() && data.isEmpty() && checks.isEmpty(),
        "--rows, --data and --checks do not belong to the action changes");
    require(Changes.SIZES.containsAll(records), "--records takes " + Changes.SIZES);
    require(Changes.STORES.containsAll(stores), "The changes are measured for isam4j and rocksdb");
    boolean succeeded =
        Changes.run(
            settings,
            records.isEmpty() ? Changes.SIZES : records,
            changes.isEmpty() ? List.of(Change.values()) : changes,
            stores.isEmpty() ? Changes.STORES : stores,
            rounds,
            resume,
            jvmOptions);
    System.out.print("\n" + Changes.tables(settings));
    return succeeded;
  }

  private boolean measureCompression(Settings settings) {
    require(
        Stream.of(rows, data, stores, checks).allMatch(List::isEmpty),
        "--rows, --data, --stores and --checks do not belong to the action compression");
    boolean succeeded =
        Compression.run(
            settings,
            values.isEmpty() ? List.of(Values.values()) : values,
            rounds,
            resume,
            jvmOptions);
    System.out.print("\n" + Compression.table(settings) + "\n" + Compression.verdicts(settings));
    return succeeded;
  }

  private boolean measureLarge(Settings settings) {
    require(
        rows.isEmpty() && data.isEmpty() && checks.isEmpty(),
        "--rows, --data and --checks do not belong to the action large");
    require(Large.STORES.containsAll(stores), "The action large measures isam4j and rocksdb");
    boolean succeeded =
        Large.run(settings, stores.isEmpty() ? Large.STORES : stores, rounds, resume, jvmOptions);
    System.out.print("\n" + Large.table(settings));
    return succeeded;
  }

  private boolean checkLimits(Settings settings) {
    require(
        rows.isEmpty() && data.isEmpty() && stores.isEmpty(),
        "--rows, --data and --stores belong to the action compare");
    List<Limit> due =
        Stream.of(Limit.values())
            .filter(limit -> selects(checks, limit) && (limit != Limit.WORDS || hasWordList()))
            .toList();
    boolean succeeded = Limits.run(settings, due, rounds, resume, jvmOptions);
    System.out.print("\n" + Limits.table(settings, true));
    return succeeded;
  }

  /** Only the tiny form may go without the words, so that it runs on any machine. */
  private boolean hasWordList() {
    boolean present = Files.exists(DataSet.WORD_LIST);
    require(
        present || form == Form.TINY,
        "The words need " + DataSet.WORD_LIST + ": install Debian's package wpolish");
    return present;
  }

  private static <T> boolean selects(List<T> selection, T candidate) {
    return selection.isEmpty() || selection.contains(candidate);
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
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
