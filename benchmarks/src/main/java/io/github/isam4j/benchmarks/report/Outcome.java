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

  /** The outcomes of {@code row} on every data set where isam4j has been measured. */
  static List<Outcome> all(Results results, Row row) {
    return Cell.all().stream()
        .filter(cell -> cell.row() == row && cell.store() == StoreKind.ISAM4J)
        .flatMap(cell -> of(results, row, cell.dataSet()).stream())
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
      case GET_ALL, TWO_THREADS -> "single lookups";
      case SYNCED_COMMIT -> "a bare sync";
      case REORGANIZING_TAIL -> "idle";
      default ->
          other.map(it -> it.cell().store().title()).orElse("")
              + (row().peersRow() == row() ? "" : " after 10% more");
    };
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

  boolean isWonByPeer() {
    return row().yardstick().isEmpty() && other.filter(it -> it.mean() < own.mean()).isPresent();
  }
}
