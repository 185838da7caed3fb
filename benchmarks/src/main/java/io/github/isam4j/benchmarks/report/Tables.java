package io.github.isam4j.benchmarks.report;

import static java.util.stream.Collectors.joining;

import io.github.isam4j.benchmarks.data.DataSet;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.Ratios;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.results.Cell;
import io.github.isam4j.benchmarks.results.Measurement;
import io.github.isam4j.benchmarks.results.Results;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.StoreKind;
import io.github.isam4j.benchmarks.ycsb.Ycsb;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The comparison as Markdown. It shows what was measured and nothing else. */
final class Tables {
  private final Settings settings;
  private final Results results;
  private final boolean withTargets;
  private final StringBuilder text = new StringBuilder();

  private Tables(Settings settings, Results results, boolean withTargets) {
    this.withTargets = withTargets;
    this.settings = settings;
    this.results = results;
  }

  /** A table for each data set, with those lines of {@code cells} that have a figure. */
  static String of(Settings settings, Results results, List<Cell> cells, boolean withTargets) {
    Tables tables = new Tables(settings, results, withTargets);
    List<Cell> measured = cells.stream().filter(cell -> results.latest(cell).isPresent()).toList();
    for (String data : measured.stream().map(Cell::dataName).distinct().toList()) {
      tables.table(measured.stream().filter(cell -> cell.dataName().equals(data)).toList());
    }
    return tables.text.toString();
  }

  private void table(List<Cell> cells) {
    DataSet dataSet = cells.get(0).dataSet();
    List<Row> rows = cells.stream().map(Cell::row).distinct().toList();
    List<StoreKind> stores =
        Stream.of(StoreKind.values())
            .filter(store -> rows.stream().anyMatch(row -> find(row, dataSet, store).isPresent()))
            .toList();
    int count = dataSet == null ? Ycsb.records(settings) : dataSet.count(settings);
    text.append("### " + (dataSet == null ? "YCSB" : Names.of(dataSet)));
    text.append(", " + Figures.exact(count) + " entries\n\n");
    var table = new StringBuilder();
    table.append(
        line("Work", stores.stream().map(StoreKind::title), "Ratio", "Compared with", "Target"));
    table.append(line("---", stores.stream().map(store -> "---:"), "---:", "---", "---"));
    for (Row row : rows) {
      Optional<Outcome> outcome = Outcome.of(results, row, dataSet);
      table.append(
          line(
              row.title() + " (" + row.unit() + ")",
              stores.stream()
                  .map(store -> find(row, dataSet, store).map(Tables::figure).orElse("")),
              outcome.flatMap(it -> it.ratio().map(ratio -> ratio(it, ratio))).orElse(""),
              outcome.filter(it -> it.other().isPresent()).map(Outcome::against).orElse(""),
              outcome.flatMap(it -> it.target().map(target -> target(it, target))).orElse("")));
    }
    text.append(Figures.explained(table.toString())).append('\n');
  }

  private Optional<Measurement> find(Row row, @Nullable DataSet dataSet, StoreKind store) {
    return results.latest(new Cell(row, dataSet, store));
  }

  private String line(
      String work, Stream<String> figures, String ratio, String against, String target) {
    return String.join(" | ", "| " + work, figures.collect(joining(" | ")), ratio, against)
        + (withTargets ? " | " + target + " |\n" : " |\n");
  }

  private static String figure(Measurement measurement) {
    return Figures.of(measurement.mean())
        + error(measurement.relativeError())
        + Figures.mark(measurement.jvms());
  }

  private static String ratio(Outcome outcome, double ratio) {
    String text = Ratios.exactly(ratio) + error(outcome.relativeError());
    return outcome.mixesRuns() ? text + " †" : text;
  }

  private static String target(Outcome outcome, Target target) {
    return target + outcome.isMet().map(met -> ": " + Figures.verdict(met)).orElse("");
  }

  private static String error(double share) {
    return Double.isNaN(share) ? "" : " ±" + (long) Math.ceil(100 * share) + "%";
  }
}
