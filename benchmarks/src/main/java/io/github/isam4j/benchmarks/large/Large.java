package io.github.isam4j.benchmarks.large;

import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Form;
import io.github.isam4j.benchmarks.harness.Jvm;
import io.github.isam4j.benchmarks.harness.Machine;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.PageCache;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.nio.file.Path;
import java.util.List;

/**
 * Runs the two stores in turns, one on the disk at a time, and keeps a file of figures for each.
 */
public final class Large {
  public static final List<StoreKind> STORES = List.of(StoreKind.ISAM4J, StoreKind.ROCKSDB);

  private static final int FULL_RECORDS = 30_000_000;
  private static final int HEAP_MEBIBYTES = 128;

  private Large() {}

  static int records(Settings settings) {
    return settings.scaled(FULL_RECORDS);
  }

  /** Measures each store until it has so many rounds. Tells whether nothing failed. */
  public static boolean run(
      Settings settings, List<StoreKind> stores, int rounds, boolean resume, List<String> options) {
    if (!resume) {
      stores.forEach(store -> Directories.delete(file(settings, store)));
    }
    boolean succeeded = true;
    for (int round = 0; round < rounds; round++) {
      for (StoreKind store : stores) {
        if (samples(settings, store, Figure.LOAD).length <= round) {
          succeeded &= runOnce(settings, store, new Jvm(settings, HEAP_MEBIBYTES).with(options));
          settings.dropScratch();
          TextFiles.write(machineFile(settings), Machine.describe(settings));
        }
      }
    }
    return succeeded;
  }

  /** A round that is cut short leaves no figure. */
  private static boolean runOnce(Settings settings, StoreKind store, Jvm jvm) {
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
    Path file = file(settings, store);
    TextFiles.write(file, TextFiles.read(file) + TextFiles.read(figures));
    return true;
  }

  /** The saved figures as Markdown, which is empty unless both stores have some. */
  public static String table(Settings settings) {
    int rounds =
        STORES.stream().mapToInt(it -> samples(settings, it, Figure.LOAD).length).min().orElse(0);
    if (rounds == 0) {
      return "";
    }
    var table = new StringBuilder(TextFiles.read(machineFile(settings)));
    table.append(
        rounds < Form.FULL.rounds()
            ? " These figures come from fewer than three JVMs."
            : " Each figure is the median of %d JVMs, with the least and the most."
                .formatted(rounds));
    table.append("\n\n| With %s records".formatted(Figures.exact(records(settings))));
    table.append(" | isam4j | RocksDB | Ratio |\n| --- | ---: | ---: | ---: |\n");
    for (Figure figure : Figure.values()) {
      double[] own = samples(settings, StoreKind.ISAM4J, figure);
      double[] peer = samples(settings, StoreKind.ROCKSDB, figure);
      double ratio = Figures.median(peer) / Figures.median(own);
      String shown = ratio >= 0.01 && ratio <= 100 ? Figures.of(ratio) + "×" : "";
      table.append(String.join(" | ", "| " + figure.title, cell(own), cell(peer), shown) + " |\n");
    }
    return table.toString();
  }

  private static String cell(double[] sorted) {
    String range =
        " (%s to %s)".formatted(Figures.of(sorted[0]), Figures.of(sorted[sorted.length - 1]));
    return Figures.of(Figures.median(sorted)) + (sorted.length > 1 ? range : "");
  }

  /** In ascending order. */
  private static double[] samples(Settings settings, StoreKind store, Figure figure) {
    String label = figure + " ";
    return TextFiles.read(file(settings, store))
        .lines()
        .filter(line -> line.startsWith(label))
        .mapToDouble(line -> Double.parseDouble(line.substring(label.length())))
        .sorted()
        .toArray();
  }

  private static Path file(Settings settings, StoreKind store) {
    return settings.results().resolve("large-" + Names.of(store) + ".txt");
  }

  private static Path machineFile(Settings settings) {
    return settings.results().resolve("large-machine.txt");
  }
}
