package io.github.isam4j.benchmarks.report;

import static java.util.stream.Collectors.joining;

import io.github.isam4j.benchmarks.data.DataSet;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Ratios;
import io.github.isam4j.benchmarks.harness.Section;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import io.github.isam4j.benchmarks.results.Cell;
import io.github.isam4j.benchmarks.results.Results;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.StoreKind;
import io.github.isam4j.benchmarks.ycsb.Ycsb;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What is published of the comparison with all peers. */
final class InCache {
  /** The work that a user would decide by. Any other is summarized only if isam4j loses it. */
  private static final Set<Row> MAIN_ROWS =
      EnumSet.of(
          Row.LOOKUP,
          Row.ABSENT_LOOKUP,
          Row.SCAN,
          Row.SEEK,
          Row.FIRST_LOAD,
          Row.FIRST_ADD,
          Row.FILL,
          Row.PUT_AND_SYNC,
          Row.SIZE,
          Row.COLD);

  /** The README shows the figures of this data set, on which every peer takes part. */
  private static final DataSet SHOWN = DataSet.RECORDS;

  private final Settings settings;
  private final Results results;

  InCache(Settings settings) {
    this.settings = settings;
    results = new Results(settings.results());
  }

  Section section() {
    List<DataSet> dataSets =
        outcomes().flatMap(it -> Stream.ofNullable(it.own().cell().dataSet())).distinct().toList();
    int most =
        dataSets.stream().mapToInt(it -> it.count(settings)).max().orElse(Ycsb.records(settings));
    return new Section(
        "beside the best peer in each kind of work, in stores of up to %s small entries"
            .formatted(Figures.exact(most)),
        rows().map(this::ratios).toList(),
        rows()
            .filter(row -> row.yardstick().isEmpty())
            .filter(row -> MAIN_ROWS.contains(row) || Overview.hasLoss(ratios(row)))
            .map(this::ratios)
            .toList(),
        machine()
            + "\n\n"
            + Tables.of(settings, results, Cell.all(), false).stripTrailing()
            + "\n");
  }

  /**
   * For the README: the main rows on one data set, and the row in which isam4j does worst. Empty if
   * that data set has not been measured beside a peer.
   */
  String headline() {
    List<Outcome> shown =
        outcomes()
            .filter(it -> it.own().cell().dataSet() == SHOWN && it.row().yardstick().isEmpty())
            .toList();
    if (shown.isEmpty()) {
      return "";
    }
    Row worst =
        Collections.min(shown, Comparator.comparingDouble(it -> ratios(it.row()).least())).row();
    String table =
        "| Work | isam4j | Best peer | Ratio | Ratio on all data sets |\n"
            + "| --- | ---: | ---: | ---: | ---: |\n"
            + shown.stream()
                .filter(it -> MAIN_ROWS.contains(it.row()) || it.row() == worst)
                .map(this::line)
                .collect(joining());
    String peers =
        Stream.of(StoreKind.values())
            .filter(store -> store != StoreKind.ISAM4J)
            .filter(
                store ->
                    rows().anyMatch(row -> results.latest(new Cell(row, SHOWN, store)).isPresent()))
            .map(StoreKind::title)
            .collect(joining(", "));
    String conditions =
        "**In cache**, with one thread and %s records of a 16-byte key and a 100-byte value. The peers are %s. %s"
            .formatted(Figures.exact(SHOWN.count(settings)), peers, machine());
    return Overview.wrapped(conditions, "") + "\n" + Figures.explained(table);
  }

  private String line(Outcome outcome) {
    return "| %s (%s) | %s | %s (%s) | %s | %s |\n"
        .formatted(
            outcome.row().title(),
            outcome.row().unit(),
            Figures.of(outcome.own().mean()),
            Figures.of(outcome.other().orElseThrow().mean()),
            outcome.against(),
            Ratios.exactly(outcome.ratio().orElseThrow()) + Figures.mark(outcome.jvms()),
            ratios(outcome.row()).range());
  }

  private String machine() {
    return TextFiles.read(results.machineFile());
  }

  /** The rows that have a ratio. */
  private Stream<Row> rows() {
    return outcomes().map(Outcome::row).distinct();
  }

  private Stream<Outcome> outcomes() {
    return Stream.of(Row.values()).flatMap(row -> Outcome.compared(results, row).stream());
  }

  private Ratios ratios(Row row) {
    List<Outcome> outcomes = Outcome.compared(results, row);
    return new Ratios(
        row.title() + (row.yardstick().isPresent() ? ", against " + outcomes.get(0).against() : ""),
        outcomes.stream().map(it -> it.ratio().orElseThrow()).toList(),
        outcomes.stream().mapToInt(Outcome::jvms).min().orElseThrow());
  }
}
