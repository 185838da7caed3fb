package io.github.isam4j.benchmarks.changes;

import static java.util.stream.Collectors.joining;

import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Jvm;
import io.github.isam4j.benchmarks.harness.Machine;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Runs the changes, the two stores taking turns, and keeps the outcomes in a file for each cell.
 */
public final class Changes {
  /** The numbers of records in the full form. */
  public static final List<Integer> SIZES = List.of(4_000_000, 40_000_000);

  public static final List<StoreKind> STORES = List.of(StoreKind.ISAM4J, StoreKind.ROCKSDB);
  private static final int HEAP_MEBIBYTES = 1024;

  private Changes() {}

  /**
   * Measures each cell until it has so many samples, going on after a failure. Tells whether there
   * was none.
   */
  public static boolean run(
      Settings settings,
      List<Integer> sizes,
      List<Change> changes,
      List<StoreKind> stores,
      int rounds,
      boolean resume,
      List<String> jvmOptions) {
    boolean succeeded = true;
    for (int size : sizes) {
      for (Change change : changes) {
        stores.stream()
            .filter(store -> !resume)
            .forEach(store -> Directories.delete(file(settings, size, change, store)));
        for (int round = 0; round < rounds; round++) {
          for (StoreKind store : stores) {
            Path file = file(settings, size, change, store);
            if (outcomes(file).size() <= round) {
              List<String> arguments =
                  List.of(
                      store.name(),
                      change.name(),
                      Integer.toString(settings.scaled(size)),
                      file.toString());
              succeeded &=
                  Jvm.succeeds(
                      Jvm.forStores(settings, HEAP_MEBIBYTES)
                          .with(jvmOptions)
                          .process(ChangeRun.class, arguments));
              settings.dropScratch();
            }
          }
        }
      }
    }
    TextFiles.write(machineFile(settings), Machine.describe(settings));
    return succeeded;
  }

  /** All saved outcomes as Markdown, which is empty if there are none. */
  public static String tables(Settings settings) {
    String tables = SIZES.stream().map(size -> table(settings, size)).collect(joining());
    return tables.isEmpty() ? "" : TextFiles.read(machineFile(settings)) + "\n" + tables;
  }

  private static String table(Settings settings, int size) {
    var lines = new StringBuilder();
    for (Change change : Change.values()) {
      List<List<ChangeRun.Outcome>> cells =
          STORES.stream().map(store -> outcomes(file(settings, size, change, store))).toList();
      if (cells.stream().anyMatch(cell -> !cell.isEmpty())) {
        lines.append(
            Stream.of(
                    change.title,
                    medians(cells, ChangeRun.Outcome::written),
                    medians(cells, ChangeRun.Outcome::peak),
                    medians(cells, ChangeRun.Outcome::sizeAfter),
                    change.isMadeOfPuts() ? medians(cells, ChangeRun.Outcome::nanosPerPut) : "",
                    medians(cells, ChangeRun.Outcome::longestMillis),
                    Integer.toString(cells.stream().mapToInt(List::size).min().orElseThrow()))
                .collect(joining(" | ", "| ", " |\n")));
      }
    }
    return lines.isEmpty()
        ? ""
        : "\n| With %s records: isam4j / RocksDB | Written | Peak size | Size afterwards | A put, ns | Longest call, ms | Runs |\n"
                .formatted(Figures.exact(settings.scaled(size)))
            + "| --- | ---: | ---: | ---: | ---: | ---: | ---: |\n"
            + lines;
  }

  private static String medians(
      List<List<ChangeRun.Outcome>> cells, ToDoubleFunction<ChangeRun.Outcome> figure) {
    return cells.stream()
        .map(cell -> cell.stream().mapToDouble(figure).sorted().toArray())
        .map(values -> values.length == 0 ? "-" : Figures.of(Figures.median(values)))
        .collect(joining(" / "));
  }

  private static List<ChangeRun.Outcome> outcomes(Path file) {
    return TextFiles.read(file).lines().map(ChangeRun.Outcome::of).toList();
  }

  private static Path file(Settings settings, int size, Change change, StoreKind store) {
    return settings
        .results()
        .resolve("change-%d-%s-%s.txt".formatted(size, Names.of(change), Names.of(store)));
  }

  private static Path machineFile(Settings settings) {
    return settings.results().resolve("changes-machine.txt");
  }
}
