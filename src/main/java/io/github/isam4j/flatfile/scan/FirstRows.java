package io.github.isam4j.flatfile.scan;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToIntFunction;

/** The first rows of a delimited file as one delimiter would have them, and which is the header. */
final class FirstRows {
  private static final int MAX_BYTES = 1 << 20;
  static final int MAX_ROWS = 500;

  /**
   * @param used the cells up to the last that is not empty
   * @param numbers the cells that look like numbers or dates
   * @param hasMark whether it begins as a comment does
   * @param hasNames whether it has every column that was asked for by name
   */
  record Line(
      Place place,
      int cells,
      int used,
      BitSet numbers,
      boolean hasNames,
      boolean hasMark,
      boolean followsBlank,
      boolean isClean) {
    boolean hasNumber() {
      return !numbers.isEmpty();
    }
  }

  final Dialect dialect;
  private final List<Line> lines = new ArrayList<>();
  private final int usualUsed;
  private final int first;
  private final int width;
  private boolean hasBackslash;
  private boolean isMalformed;

  /**
   * @param names the columns that were asked for by name
   * @param highestNumber the highest that was asked for by number
   */
  FirstRows(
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
    boolean seeksHeader = dialect.hasHeader() && dialect.skippedLines() == Dialect.DETECT;
    this.first = seeksHeader && !lines.isEmpty() ? HeaderChoice.among(lines, usualUsed) : 0;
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
          lines.add(describe(scanner, names, followsBlank));
        }
        followsBlank = scanner.kind() == RecordScanner.Kind.BLANK;
      }
    } catch (ScanException e) {
      // The rows before it are the sample. If this delimiter is chosen, indexing reports the rest.
      isMalformed = !e.isCutShort() || cutAt < 0;
    }
  }

  private Line describe(RecordScanner row, List<String> names, boolean followsBlank) {
    var columns = new Columns(row.cells());
    List<String> cells = columns.names();
    int used = cells.size();
    while (used > 1 && cells.get(used - 1).isEmpty()) {
      used--;
    }
    var numbers = new BitSet();
    for (int i = 0; i < used; i++) {
      numbers.set(i, CellText.beginsLikeNumber(cells.get(i)));
    }
    boolean hasNames =
        !names.isEmpty() && names.stream().noneMatch(name -> columns.matching(name).isEmpty());
    hasBackslash |= row.text().contains("\\");
    return new Line(
        row.place(),
        cells.size(),
        used,
        numbers,
        hasNames,
        cells.get(0).startsWith("#"),
        followsBlank,
        !row.hasStrayQuote());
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

  boolean hasHeaderOf(FirstRows other) {
    return !isEmpty() && !other.isEmpty() && firstPlace().equals(other.firstPlace());
  }

  /** The first row that has the names, even if it is not the header. */
  Optional<Place> placeOfNames() {
    return lines.stream().filter(Line::hasNames).findFirst().map(Line::place);
  }

  /** Whether the header has a cell more than the first row, as "# year month" has. */
  boolean headerHasExtraCell() {
    return lines.stream()
        .skip(first)
        .filter(line -> !line.hasMark)
        .limit(1)
        .anyMatch(line -> width == line.used + 1);
  }

  /** Whether reading backslashes as escapes might mend this sample. */
  boolean mayNeedEscapes(int highestNumber) {
    return isMalformed || (hasBackslash && (!isUniform() || width < highestNumber));
  }

  /** Whether the same bytes give more whole rows than in the other sample. */
  boolean hasMoreWholeRowsThan(FirstRows other) {
    return !isMalformed
        && hasBackslash
        && rowsOfWidth(width) > other.rowsOfWidth(width)
        && (other.isMalformed || fit() >= other.fit());
  }

  boolean isUniform() {
    return rowsOfWidth(width) == lines.size() - first;
  }

  private long rowsOfWidth(int cells) {
    return lines.stream().skip(first).filter(line -> line.isClean && line.cells == cells).count();
  }

  /** Whether the header is too short for the rows, yet too wide to be plainly a title. */
  boolean headerMayBeTitle() {
    return !lines.isEmpty() && !headerHasNames() && width < usualUsed;
  }

  /** The rows that have just the table's width. */
  double fit() {
    return (double) rowsOfWidth(width) / lines.size();
  }

  /** Whether this reading is better than the other beyond doubt. */
  boolean beats(FirstRows other) {
    long earlier = other.firstPlace().position() - firstPlace().position();
    if (earlier == 0 && fit() == other.fit()) {
      // A tab in every row is no accident, as a comma may be.
      return dialect.delimiterCode() == '\t';
    }
    return fit() > 2 * other.fit() || (earlier >= 0 && fit() >= other.fit());
  }
}
