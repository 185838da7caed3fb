package io.github.isam4j.benchmarks;

import static java.util.stream.Collectors.joining;

import io.github.isam4j.benchmarks.changes.Change;
import io.github.isam4j.benchmarks.changes.Changes;
import io.github.isam4j.benchmarks.compression.Values;
import io.github.isam4j.benchmarks.data.DataSet;
import io.github.isam4j.benchmarks.harness.Form;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.limits.Limit;
import io.github.isam4j.benchmarks.results.Cell;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The options that choose a part of a benchmark. One that is not given chooses everything. */
final class Selection {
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

  /** The names of the options that were given. */
  List<String> given() {
    Map<String, List<?>> options =
        Map.of(
            "--rows", rows,
            "--data", data,
            "--stores", stores,
            "--checks", checks,
            "--changes", changes,
            "--records", records,
            "--values", values);
    return options.entrySet().stream()
        .filter(option -> !option.getValue().isEmpty())
        .map(Map.Entry::getKey)
        .sorted()
        .toList();
  }

  /** The cells of the comparison, with those that their ratios need. */
  List<Cell> cells(Form form) {
    List<String> dataNames =
        chosen("--data", data, Cell.all().stream().map(Cell::dataName).distinct().toList());
    List<Row> yardsticks = rows.stream().flatMap(row -> row.yardstick().stream()).toList();
    List<Cell> cells =
        Cell.all().stream()
            .filter(
                cell ->
                    selects(rows, cell.row())
                        || (yardsticks.contains(cell.row()) && cell.store() == StoreKind.ISAM4J))
            .filter(cell -> dataNames.contains(cell.dataName()) && selects(stores, cell.store()))
            .filter(cell -> cell.dataSet() != DataSet.WORDS || hasWordList(form))
            .toList();
    require(!cells.isEmpty(), "None of these rows is measured for these stores on this data");
    return cells;
  }

  List<StoreKind> stores(List<StoreKind> offered) {
    require(
        offered.containsAll(stores),
        "This action measures only " + offered.stream().map(Names::of).collect(joining(" and ")));
    return chosen("--stores", stores, offered);
  }

  List<Integer> records() {
    return chosen("--records", records, Changes.SIZES);
  }

  List<Change> changes() {
    return chosen("--changes", changes, List.of(Change.values()));
  }

  List<Values> values() {
    return chosen("--values", values, List.of(Values.values()));
  }

  List<Limit> checks(Form form) {
    return Stream.of(Limit.values())
        .filter(limit -> selects(checks, limit) && (limit != Limit.WORDS || hasWordList(form)))
        .toList();
  }

  /** Only the tiny form may go without the words, so that it runs on any machine. */
  private static boolean hasWordList(Form form) {
    boolean present = Files.exists(DataSet.WORD_LIST);
    require(
        present || form == Form.TINY,
        "The words need " + DataSet.WORD_LIST + ": install Debian's package wpolish");
    return present;
  }

  private static <T> List<T> chosen(String option, List<T> given, List<T> offered) {
    require(
        offered.containsAll(given),
        option + " takes " + offered.stream().map(String::valueOf).collect(joining(", ")));
    return given.isEmpty() ? offered : given;
  }

  private static <T> boolean selects(List<T> selection, T candidate) {
    return selection.isEmpty() || selection.contains(candidate);
  }

  /** Refuses a command line. */
  static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }
}
