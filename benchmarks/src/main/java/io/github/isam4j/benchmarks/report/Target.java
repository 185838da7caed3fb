package io.github.isam4j.benchmarks.report;

import io.github.isam4j.benchmarks.data.DataSet;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.results.Row;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What isam4j aims at in one line of a table.
 *
 * @param isCeiling whether the ratio is a cost that must stay within the bound, not a speed-up
 */
record Target(double bound, boolean isCeiling) {
  static Optional<Target> of(Row row, @Nullable DataSet dataSet) {
    if (dataSet != null && !dataSet.hasTargets()) {
      return Optional.empty();
    }
    double bound =
        switch (row) {
          case LOOKUP -> byData(dataSet, 3, 2.5, 2);
          case OVERFLOW_LOOKUP -> byData(dataSet, 2.4, 2, 1.6);
          case ABSENT_LOOKUP, GET_ALL, SCAN_NO_ALLOCATION -> 1.5;
          case TWO_THREADS -> 1.8;
          case SCAN, YCSB_A, YCSB_B, YCSB_C, YCSB_D, YCSB_E, YCSB_F -> 1;
          case SEEK, SORTED_LOAD -> 1.3;
          case UNSORTED_LOAD -> 2;
          case ADD -> 2.5;
          case FILL -> 1.2;
          case SYNCED_COMMIT -> 1.25;
          case SIZE -> byData(dataSet, 1.15, 1, 0.8);
          case REORGANIZING_TAIL -> 3;
          case LOOKUP_IN_TURNS,
              BARE_SYNC,
              IDLE_TAIL,
              POOLED_LOOKUP,
              POOLED_SCAN,
              COLD,
              BYTES_WRITTEN,
              LONGEST_STALL ->
              Double.NaN;
        };
    boolean isCeiling = row == Row.SYNCED_COMMIT || row == Row.SIZE || row == Row.REORGANIZING_TAIL;
    return Double.isNaN(bound) ? Optional.empty() : Optional.of(new Target(bound, isCeiling));
  }

  boolean isMetBy(double value) {
    return isCeiling ? value <= bound : value >= bound;
  }

  @Override
  public String toString() {
    return (isCeiling ? "≤ " : "≥ ") + Figures.target(bound);
  }

  private static double byData(
      @Nullable DataSet dataSet, double ids, double records, double words) {
    return dataSet == DataSet.IDS ? ids : dataSet == DataSet.RECORDS ? records : words;
  }
}
