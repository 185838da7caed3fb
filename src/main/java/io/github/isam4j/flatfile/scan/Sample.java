package io.github.isam4j.flatfile.scan;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;

/** The first rows of a delimited file as one delimiter would have them, and which is the header. */
final class Sample {
  private static final int MAX_BYTES = 1 << 20;
  private static final int MAX_ROWS = 500;

  /**
   * @param used the cells up to the last that is not empty
   * @param hasNames whether it has every column that was asked for by name
   */
  private record Line(
      Place place, int cells, int used, boolean hasNames, boolean followsBlank, boolean isClean) {}

  final Dialect dialect;
  private final List<Line> lines = new ArrayList<>();
  private final int usualUsed;
  private final int first;
  private final int width;

  /**
   * @param names the columns that were asked for by name
   * @param highestNumber the highest that was asked for by number
   */
  Sample(
      ByteSource file,
      long sizeBytes,
      Dialect dialect,
      Place start,
      List<String> names,
      int highestNumber) {
    this.dialect = dialect;
    long end = Math.min(sizeBytes, start.position() + MAX_BYTES);
    var syntax = new Syntax(dialect, Integer.MAX_VALUE);
    read(
        new RecordScanner(file, syntax, end, 16 * 1024).seek(start),
        names,
        end < sizeBytes ? end : -1);
    this.usualUsed = usual(Line::used);
    this.first = dialect.hasHeader() && dialect.skippedLines() == Dialect.DETECT ? findHeader() : 0;
    if (lines.isEmpty()) {
      this.width = 1;
    } else if (dialect.hasHeader()) {
      this.width = lines.get(first).cells;
    } else {
      boolean reached = lines.stream().anyMatch(line -> line.cells >= highestNumber);
      this.width = Math.max(usual(Line::cells), reached ? highestNumber : 1);
    }
  }

  private void read(RecordScanner scanner, List<String> names, long cutAt) {
    boolean followsBlank = false;
    try {
      while (lines.size() < MAX_ROWS && scanner.next() && scanner.nextPlace().position() != cutAt) {
        if (scanner.kind() == RecordScanner.Kind.ROW) {
          var columns = new Columns(scanner.cells());
          int used = columns.names().size();
          while (used > 1 && columns.names().get(used - 1).isEmpty()) {
            used--;
          }
          boolean hasNames =
              !names.isEmpty()
                  && names.stream().noneMatch(name -> columns.matching(name).isEmpty());
          lines.add(
              new Line(
                  scanner.place(),
                  scanner.cellCount(),
                  used,
                  hasNames,
                  followsBlank,
                  !scanner.hasStrayQuote()));
        }
        followsBlank = scanner.kind() == RecordScanner.Kind.BLANK;
      }
    } catch (ScanException e) {
      // The rows before it are the sample. If this delimiter is chosen, indexing reports the rest.
    }
  }

  /**
   * The commonest value, and of those the highest. Lines of a title do not outvote a small table.
   */
  private int usual(ToIntFunction<Line> measure) {
    Map<Integer, Integer> counts = new TreeMap<>();
    int from = 0;
    while (dialect.hasHeader()
        && from < lines.size() - 2
        && measure.applyAsInt(lines.get(from)) == 1) {
      from++;
    }
    lines
        .subList(from, lines.size())
        .forEach(line -> counts.merge(measure.applyAsInt(line), 1, Integer::sum));
    int usual = 1;
    for (var count : counts.entrySet()) {
      usual = count.getValue() >= counts.getOrDefault(usual, 0) ? count.getKey() : usual;
    }
    return usual;
  }

  /** The row that has the names; failing that, the first that is no title. */
  private int findHeader() {
    int firstFull = 0;
    while (firstFull < lines.size() && lines.get(firstFull).used < usualUsed) {
      firstFull++;
    }
    int header = 0;
    while (header < firstFull
        && (isNarrow(lines.get(header)) || lines.get(firstFull).followsBlank)) {
      header++;
    }
    if (header < lines.size() && lines.get(header).hasNames) {
      return header;
    }
    for (int i = 0; i < lines.size(); i++) {
      if (lines.get(i).hasNames) {
        return i;
      }
    }
    return header;
  }

  private boolean isNarrow(Line line) {
    return 2 * line.used <= usualUsed;
  }

  boolean isEmpty() {
    return lines.isEmpty();
  }

  /** The header's place, or else that of the first row. */
  Place firstPlace() {
    return lines.get(first).place;
  }

  int width() {
    return width;
  }

  boolean headerHasNames() {
    return !lines.isEmpty() && lines.get(first).hasNames;
  }

  /** Whether the header is too short for the rows, yet too wide to be plainly a title. */
  boolean headerMayBeTitle() {
    return !lines.isEmpty() && !headerHasNames() && width < usualUsed;
  }

  /** The rows that have just the table's width. */
  double fit() {
    long fitting =
        lines.stream().skip(first).filter(line -> line.isClean && line.cells == width).count();
    return (double) fitting / lines.size();
  }

  /** Whether this reading is better than the other beyond doubt. */
  boolean beats(Sample other) {
    long earlier = other.firstPlace().position() - firstPlace().position();
    if (earlier == 0 && fit() == other.fit()) {
      // A tab in every row is no accident, as a comma may be.
      return dialect.delimiterCode() == '\t';
    }
    return fit() > 2 * other.fit() || (earlier >= 0 && fit() >= other.fit());
  }
}
