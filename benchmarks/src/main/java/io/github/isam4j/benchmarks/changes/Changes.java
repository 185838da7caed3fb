package io.github.isam4j.benchmarks.changes;

import static java.util.stream.Collectors.joining;

import io.github.isam4j.benchmarks.data.Records;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Jvm;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.Pair;
import io.github.isam4j.benchmarks.harness.Ratios;
import io.github.isam4j.benchmarks.harness.Rounds;
import io.github.isam4j.benchmarks.harness.Samples;
import io.github.isam4j.benchmarks.harness.Section;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Runs the changes, and keeps the outcomes in a file for each size, change and store. */
public final class Changes {
  /** The numbers of records in the full form. */
  public static final List<Integer> SIZES = List.of(4_000_000, 40_000_000);

  public static final List<StoreKind> STORES = List.of(StoreKind.ISAM4J, StoreKind.ROCKSDB);

  private static final String NAME = "changes";
  private static final int HEAP_MEBIBYTES = 1024;

  private enum Cost {
    WRITTEN("Bytes written (× changed)"),
    PEAK("Peak size (× live)"),
    SIZE_AFTER("Size afterwards (× live)"),
    PUT("Average put (ns)"),
    LONGEST("Longest call (ms)");

    final String title;

    Cost(String title) {
      this.title = title;
    }

    double of(ChangeRun.Outcome outcome) {
      return switch (this) {
        case WRITTEN -> outcome.written();
        case PEAK -> outcome.peak();
        case SIZE_AFTER -> outcome.sizeAfter();
        case PUT -> outcome.nanosPerPut();
        case LONGEST -> outcome.longestMillis();
      };
    }
  }

  private final Settings settings;

  public Changes(Settings settings) {
    this.settings = settings;
  }

  /** Measures each change at each size in each store. Tells whether nothing failed. */
  public boolean run(
      Rounds rounds, List<Integer> sizes, List<Change> changes, List<StoreKind> stores) {
    Jvm jvm = Jvm.forStores(settings, HEAP_MEBIBYTES).with(rounds.jvmOptions());
    List<Rounds.Job> jobs = new ArrayList<>();
    for (int size : sizes) {
      for (Change change : changes) {
        stores.forEach(store -> jobs.add(job(jvm, size, change, store)));
      }
    }
    return rounds.run(NAME, jobs);
  }

  private Rounds.Job job(Jvm jvm, int size, Change change, StoreKind store) {
    Path file = file(size, change, store);
    List<String> arguments =
        List.of(
            store.name(), change.name(), Integer.toString(settings.scaled(size)), file.toString());
    return new Rounds.Job(
        file,
        () -> outcomes(file).size(),
        () -> Jvm.succeeds(jvm.process(ChangeRun.class, arguments)));
  }

  /** All saved outcomes. */
  public Section section() {
    Change[] all = Change.values();
    Change[] puts = Stream.of(all).filter(Change::isMadeOfPuts).toArray(Change[]::new);
    List<Ratios> ratios =
        List.of(
            ratios("Average put", Cost.PUT, puts),
            ratios("Longest put", Cost.LONGEST, puts),
            ratios("Time to load 1% more", Cost.LONGEST, Change.LOAD_MORE),
            ratios("Time of a `deleteRange`", Cost.LONGEST, Change.DELETE_HALF),
            ratios("Bytes written", Cost.WRITTEN, all),
            ratios("Peak size on disk", Cost.PEAK, all),
            ratios("Size on disk afterwards", Cost.SIZE_AFTER, all));
    List<Integer> measured = SIZES.stream().filter(size -> !lines(size).isEmpty()).toList();
    String counts = measured.stream().map(this::count).collect(joining(" and of "));
    return new Section(
        "beside RocksDB, in stores of %s records of %d bytes".formatted(counts, Records.BYTES),
        ratios,
        ratios,
        Rounds.machine(settings, NAME)
            + "\n"
            + measured.stream().map(this::table).collect(joining()));
  }

  private Ratios ratios(String work, Cost cost, Change... changes) {
    return Ratios.of(
        work,
        SIZES.stream().flatMap(size -> Stream.of(changes).map(change -> pair(size, change, cost))));
  }

  private String table(int size) {
    String header =
        "| Change | Cost | isam4j | RocksDB | Ratio |\n| --- | --- | ---: | ---: | ---: |\n";
    return "\n### With " + count(size) + " records\n\n" + Figures.explained(header + lines(size));
  }

  private String lines(int size) {
    var lines = new StringBuilder();
    for (Change change : Change.values()) {
      for (Cost cost : Cost.values()) {
        Pair pair = pair(size, change, cost);
        if (!pair.isEmpty() && (cost != Cost.PUT || change.isMadeOfPuts())) {
          String title = cost == Cost.WRITTEN ? change.title : "";
          lines.append("| %s | %s | %s |\n".formatted(title, cost.title, pair.cells()));
        }
      }
    }
    return lines.toString();
  }

  private String count(int size) {
    return Figures.exact(settings.scaled(size));
  }

  private Pair pair(int size, Change change, Cost cost) {
    Function<StoreKind, Samples> samples =
        store -> new Samples(outcomes(file(size, change, store)).stream().mapToDouble(cost::of));
    return new Pair(samples.apply(StoreKind.ISAM4J), samples.apply(StoreKind.ROCKSDB));
  }

  private static List<ChangeRun.Outcome> outcomes(Path file) {
    return TextFiles.read(file).lines().map(ChangeRun.Outcome::of).toList();
  }

  private Path file(int size, Change change, StoreKind store) {
    return settings
        .results()
        .resolve("change-%d-%s-%s.txt".formatted(size, Names.of(change), Names.of(store)));
  }
}
