package io.github.isam4j.benchmarks.report;

import io.github.isam4j.benchmarks.data.DataSet;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.results.Row;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What isam4j aims at in one line of a table. It is shown on the console, and not published.
 *
 * @param isCeiling whether isam4j's own figure must stay within the bound, whatever its ratio
 */
record Target(double bound, boolean isCeiling) {
  static Optional<Target> of(Row row, @Nullable DataSet dataSet) {
    if (dataSet != null && !dataSet.hasTargets()) {
      return Optional.empty();
    }
    double bound =
        switch (row) {
          case LOOKUP -> byData(dataSet, 3, 2.5, 2.5);
          case OVERFLOW_LOOKUP, OVERWRITTEN_LOOKUP -> byData(dataSet, 2.4, 2, 2);
          case ABSENT_LOOKUP, SCAN_NO_ALLOCATION, SEEK, FIRST_ADD -> 1.5;
          case TWO_THREADS -> 1.8;
          case YCSB_A, YCSB_B, YCSB_C, YCSB_D, YCSB_E, YCSB_F -> 1;
          case SCAN, SORTED_LOAD -> 1.3;
          case GET_ALL, UNSORTED_LOAD -> 2;
          case ADD -> 2.5;
          case FIRST_LOAD, FILL -> 1.2;
          case PUT_AND_SYNC, SYNCED_COMMIT -> 0.8;
          case SIZE -> byData(dataSet, 1.15, 1, 0.8);
          case REORGANIZING_TAIL -> 0.33;
          case LOOKUP_IN_TURNS,
              LOOKUP_BESIDE_WRITER,
              TYPED_LOOKUP,
              BARE_SYNC,
              IDLE_TAIL,
              POOLED_LOOKUP,
              POOLED_SCAN,
              COLD,
              BYTES_WRITTEN,
              LONGEST_STALL ->
              Double.NaN;
        };
    return Double.isNaN(bound) ? Optional.empty() : Optional.of(new Target(bound, row == Row.SIZE));
  }

  boolean isMetBy(double value) {
    return isCeiling ? value <= bound : value >= bound;
  }

  @Override
  public String toString() {
    return (isCeiling ? "≤ %s× raw" : "≥ %s×").formatted(Figures.target(bound));
  }

  private static double byData(
      @Nullable DataSet dataSet, double ids, double records, double words) {
    return dataSet == DataSet.IDS ? ids : dataSet == DataSet.RECORDS ? records : words;
  }
}
