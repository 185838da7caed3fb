package io.github.isam4j.benchmarks.results;

import io.github.isam4j.benchmarks.data.DataSet;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One place in the tables.
 *
 * @param dataSet null for YCSB, which makes its own data
 */
public record Cell(Row row, @Nullable DataSet dataSet, StoreKind store) {
  private static final String YCSB = "ycsb";

  /** Every cell there is, in the order of the tables. */
  public static List<Cell> all() {
    List<Cell> cells = new ArrayList<>();
    for (DataSet dataSet : DataSet.values()) {
      Stream.of(Row.values())
          .filter(row -> row.appliesTo(dataSet))
          .forEach(row -> cells.addAll(across(row, dataSet)));
    }
    Stream.of(Row.values()).filter(Row::isYcsb).forEach(row -> cells.addAll(across(row, null)));
    return cells;
  }

  /** One line of a table. */
  public static List<Cell> across(Row row, @Nullable DataSet dataSet) {
    return Stream.of(StoreKind.values())
        .filter(store -> row.appliesTo(store, dataSet))
        .map(store -> new Cell(row, dataSet, store))
        .toList();
  }

  /** The inverse of {@link #toString}. */
  public static Cell parse(String text) {
    String[] parts = text.split("/", -1);
    return new Cell(
        Names.parse(Row.class, parts[2]),
        parts[0].equals(YCSB) ? null : Names.parse(DataSet.class, parts[0]),
        Names.parse(StoreKind.class, parts[1]));
  }

  public String dataName() {
    return dataSet == null ? YCSB : Names.of(dataSet);
  }

  @Override
  public String toString() {
    return dataName() + "/" + Names.of(store) + "/" + Names.of(row);
  }
}
