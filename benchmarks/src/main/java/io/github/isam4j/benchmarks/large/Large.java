package io.github.isam4j.benchmarks.large;

import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Jvm;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.PageCache;
import io.github.isam4j.benchmarks.harness.Pair;
import io.github.isam4j.benchmarks.harness.Ratios;
import io.github.isam4j.benchmarks.harness.Rounds;
import io.github.isam4j.benchmarks.harness.Samples;
import io.github.isam4j.benchmarks.harness.Section;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Runs the two stores in turns, one on the disk at a time, and keeps a file of figures for each.
 */
public final class Large {
  public static final List<StoreKind> STORES = List.of(StoreKind.ISAM4J, StoreKind.ROCKSDB);

  private static final String NAME = "large";
  private static final int FULL_RECORDS = 30_000_000;
  private static final int HEAP_MEBIBYTES = 128;

  private final Settings settings;

  public Large(Settings settings) {
    this.settings = settings;
  }

  static int records(Settings settings) {
    return settings.scaled(FULL_RECORDS);
  }

  /** Measures each store. Tells whether nothing failed. */
  public boolean run(Rounds rounds, List<StoreKind> stores) {
    Jvm jvm = new Jvm(settings, HEAP_MEBIBYTES).with(rounds.jvmOptions());
    return rounds.run(NAME, stores.stream().map(store -> job(jvm, store)).toList());
  }

  private Rounds.Job job(Jvm jvm, StoreKind store) {
    return new Rounds.Job(
        file(store), () -> samples(store, Figure.LOAD).count(), () -> runOnce(jvm, store));
  }

  /** A round that is cut short leaves no figure. */
  private boolean runOnce(Jvm jvm, StoreKind store) {
    Path directory = settings.scratch("large");
    Path figures = settings.scratch("large-figures").resolve("figures");
    for (String phase : List.of(LargeRun.LOAD, LargeRun.USE)) {
      if (PageCache.isObservable()) {
        PageCache.evict(directory);
      }
      var arguments = List.of(phase, store.name(), directory.toString(), figures.toString());
      if (!Jvm.succeeds(jvm.process(LargeRun.class, arguments))) {
        return false;
      }
    }
    TextFiles.append(file(store), TextFiles.read(figures));
    return true;
  }

  /** All saved figures. */
  public Section section() {
    String count = Figures.exact(records(settings));
    var table = new StringBuilder("| With " + count + " records");
    table.append(" | isam4j | RocksDB | Ratio |\n| --- | ---: | ---: | ---: |\n");
    for (Figure figure : Figure.values()) {
      table.append("| %s | %s |\n".formatted(figure.title(), pair(figure).cells()));
    }
    return new Section(
        "beside RocksDB, with %s values of %s bytes and a heap of %d MiB"
            .formatted(count, Figures.exact(LargeRun.VALUE_BYTES), HEAP_MEBIBYTES),
        Stream.of(Figure.values()).map(this::ratios).toList(),
        Stream.of(Figure.values()).filter(Figure::isTime).map(this::ratios).toList(),
        Rounds.machine(settings, NAME) + "\n\n" + Figures.explained(table.toString()));
  }

  private Ratios ratios(Figure figure) {
    return Ratios.of(figure.work, Stream.of(pair(figure)));
  }

  private Pair pair(Figure figure) {
    return new Pair(samples(StoreKind.ISAM4J, figure), samples(StoreKind.ROCKSDB, figure));
  }

  private Samples samples(StoreKind store, Figure figure) {
    String label = figure + " ";
    return new Samples(
        TextFiles.read(file(store))
            .lines()
            .filter(line -> line.startsWith(label))
            .mapToDouble(line -> Double.parseDouble(line.substring(label.length()))));
  }

  private Path file(StoreKind store) {
    return settings.results().resolve("large-" + Names.of(store) + ".txt");
  }
}
