package io.github.isam4j.cli;

import io.github.isam4j.SegmentStats;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Draws the last level's segments in key order, each as a bar of its file and its overflow, with
 * the figures in columns beside it. Where there are too many for the rows, neighbours share one.
 */
final class SegmentChart {
  private static final List<String> UNITS = List.of("kB", "MB", "GB", "TB", "PB");

  private final int labelCells;
  private final int barCells;

  SegmentChart(int labelCells, int barCells) {
    this.labelCells = labelCells;
    this.barCells = barCells;
  }

  /** The sums of some neighbours. */
  private record Row(String label, long bytes, long entries, long overflowBytes, long records) {
    static Row of(List<SegmentStats> all, int first, int end) {
      List<SegmentStats> part = all.subList(first, end);
      return new Row(
          "  " + (first + 1) + (part.size() > 1 ? "-" + end : ""),
          part.stream().mapToLong(SegmentStats::bytes).sum(),
          part.stream().mapToLong(SegmentStats::entries).sum(),
          part.stream().mapToLong(SegmentStats::overflowBytes).sum(),
          part.stream().mapToLong(SegmentStats::overflowRecords).sum());
    }
  }

  /** Returns a heading and at most so many rows. */
  List<String> draw(List<SegmentStats> segments, int maxRows) {
    int perRow = (segments.size() - 1) / maxRows + 1;
    List<Row> rows = new ArrayList<>();
    for (int first = 0; first < segments.size(); first += perRow) {
      rows.add(Row.of(segments, first, Math.min(segments.size(), first + perRow)));
    }
    long fullBytes = rows.stream().mapToLong(row -> row.bytes + row.overflowBytes).max().orElse(0);
    List<List<String>> table = new ArrayList<>();
    table.add(
        List.of("Segment", "# its file, + its overflow", "file", "entries", "overflow", "records"));
    for (Row row : rows) {
      table.add(
          List.of(
              row.label,
              bar(row, fullBytes),
              size(row.bytes),
              Words.number(row.entries),
              size(row.overflowBytes),
              Words.number(row.records)));
    }
    return aligned(table);
  }

  /** A part that has any bytes gets a cell, however small it is. */
  private String bar(Row row, long fullBytes) {
    double cellsPerByte = (double) barCells / Math.max(1, fullBytes);
    int overflow = Math.min(barCells - 1, cells(row.overflowBytes, cellsPerByte));
    int file = Math.min(barCells - overflow, cells(row.bytes, cellsPerByte));
    return "#".repeat(file) + "+".repeat(overflow) + ".".repeat(barCells - file - overflow);
  }

  private static int cells(long bytes, double cellsPerByte) {
    return bytes == 0 ? 0 : (int) Math.max(1, Math.round(bytes * cellsPerByte));
  }

  private static String size(long bytes) {
    if (bytes < 1000) {
      return bytes + " B";
    }
    double amount = bytes / 1000.0;
    int unit = 0;
    for (; amount >= 999.95 && unit < UNITS.size() - 1; unit++) {
      amount /= 1000;
    }
    return String.format(Locale.ROOT, "%.1f %s", amount, UNITS.get(unit));
  }

  /** The label and the bar stand at the left of their columns, and the figures at the right. */
  private List<String> aligned(List<List<String>> table) {
    var format = new StringBuilder("%-" + labelCells + "s %-" + barCells + "s");
    for (int column = 2; column < table.get(0).size(); column++) {
      int cells = 0;
      for (List<String> line : table) {
        cells = Math.max(cells, line.get(column).length());
      }
      format.append(column == 2 ? " %" : "  %").append(cells).append('s');
    }
    return table.stream().map(line -> format.toString().formatted(line.toArray())).toList();
  }
}
