package io.github.isam4j.benchmarks.report;

import io.github.isam4j.benchmarks.data.DataSet;
import io.github.isam4j.benchmarks.results.Cell;
import io.github.isam4j.benchmarks.results.Measurement;
import io.github.isam4j.benchmarks.results.Results;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** isam4j's figure in one line of a table, set against the best peer's or its own yardstick. */
record Outcome(Measurement own, Optional<Measurement> other, Optional<Target> target) {
  /** Empty if isam4j has not been measured in that line. */
  static Optional<Outcome> of(Results results, Row row, @Nullable DataSet dataSet) {
    Cell cell = new Cell(row, dataSet, StoreKind.ISAM4J);
    Optional<Measurement> other =
        row.yardstick().isPresent()
            ? results.latest(new Cell(row.yardstick().get(), dataSet, StoreKind.ISAM4J))
            : results.bestPeer(cell);
    return results.latest(cell).map(own -> new Outcome(own, other, Target.of(row, dataSet)));
  }

  /** The outcomes of {@code row} on every data set where it has a ratio. */
  static List<Outcome> compared(Results results, Row row) {
    return Cell.all().stream()
        .filter(cell -> cell.row() == row && cell.store() == StoreKind.ISAM4J)
        .flatMap(cell -> of(results, row, cell.dataSet()).stream())
        .filter(outcome -> outcome.ratio().isPresent())
        .toList();
  }

  Row row() {
    return own.cell().row();
  }

  /** How many times better isam4j does. */
  Optional<Double> ratio() {
    return other.map(it -> it.mean() / own.mean());
  }

  /** Names the other figure of the ratio. */
  String against() {
    return switch (row()) {
      case GET_ALL, TWO_THREADS -> "isam4j's single lookups";
      case SYNCED_COMMIT -> "a bare append and sync";
      case REORGANIZING_TAIL -> "isam4j while idle";
      default ->
          other.map(it -> it.cell().store().title()).orElse("")
              + (row().peersRow() == row() ? "" : " after adding 10%");
    };
  }

  /** How many JVMs have measured the figure of the ratio that has fewer. */
  int jvms() {
    return Math.min(own.jvms(), other.map(Measurement::jvms).orElse(0));
  }

  /** NaN if either figure has no error. */
  double relativeError() {
    return Math.hypot(
        own.relativeError(), other.map(Measurement::relativeError).orElse(Double.NaN));
  }

  /** Empty if there is no target, or nothing to compare with yet. */
  Optional<Boolean> isMet() {
    Optional<Double> judged = row() == Row.SIZE ? Optional.of(own.mean()) : ratio();
    return target.flatMap(it -> judged.map(it::isMetBy));
  }

  boolean mixesRuns() {
    return other.filter(it -> !it.run().equals(own.run())).isPresent();
  }
}
