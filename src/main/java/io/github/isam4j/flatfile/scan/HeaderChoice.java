package io.github.isam4j.flatfile.scan;

import io.github.isam4j.flatfile.scan.FirstRows.Line;
import java.util.List;

/**
 * Tells which of a file's first rows is its header. The rows above the header are lost to finds.
 */
final class HeaderChoice {
  private final List<Line> lines;
  private final int usualUsed;

  private HeaderChoice(List<Line> lines, int usualUsed) {
    this.lines = lines;
    this.usualUsed = usualUsed;
  }

  /**
   * The row that has the names and is no row of data; failing that, the first that is no title.
   *
   * @param usualUsed how many cells most rows use
   */
  static int among(List<Line> lines, int usualUsed) {
    var choice = new HeaderChoice(lines, usualUsed);
    int belowTitle = choice.belowTitle();
    if (lines.get(belowTitle).hasNames() && choice.mayBeNamedHeader(belowTitle)) {
      return belowTitle;
    }
    for (int i = 0; i < lines.size(); i++) {
      if (lines.get(i).hasNames() && choice.mayBeNamedHeader(i)) {
        return i;
      }
    }
    return belowTitle == 0 || choice.isTitleAbove(belowTitle) ? belowTitle : 0;
  }

  /** A title uses at most half of the columns, or has a blank line below it. */
  private int belowTitle() {
    int firstFull = 0;
    while (firstFull < lines.size() - 1 && lines.get(firstFull).used() < usualUsed) {
      firstFull++;
    }
    int header = 0;
    while (header < firstFull
        && (2 * lines.get(header).used() <= usualUsed || lines.get(firstFull).followsBlank())) {
      header++;
    }
    return header;
  }

  /** Whether narrow rows are a title, and not the start of a table whose later rows are wider. */
  private boolean isTitleAbove(int at) {
    Line line = lines.get(at);
    List<Line> above = lines.subList(0, at);
    if (line.followsBlank()
        || standsOverNumbers(at)
        || above.stream().allMatch(title -> title.cells() >= line.used())) {
      return true;
    }
    boolean isOneCellEach = above.stream().allMatch(title -> title.used() == 1);
    return at < lines.size() - at
        && line.numbers().cardinality() < line.used()
        && (isOneCellEach || (at == 1 && !line.hasNumber()));
  }

  /** A mistyped name may well be a value further down, and that row must not become the header. */
  private boolean mayBeNamedHeader(int at) {
    Line line = lines.get(at);
    List<Line> above = lines.subList(0, at);
    Line asWide = above.stream().filter(row -> row.used() >= line.used()).findFirst().orElse(null);
    if (line.hasMark() && above.stream().allMatch(Line::hasMark)) {
      return true; // The last of the comments at the top often names the columns.
    } else if (asWide == null) {
      return at == 0 || line.followsBlank() || !continues(line, lines.get(at - 1));
    } else if (line.hasNumber() || line.used() < usualUsed) {
      return false;
    }
    // The rows above are as wide as the table, so only what they hold can show them to be a title.
    boolean beginsLargerBlock =
        line.followsBlank() && lines.size() - at > at && !lines.get(at + 1).followsBlank();
    return asWide.hasNumber()
        || beginsLargerBlock
        || (standsOverNumbers(at) && above.stream().noneMatch(Line::hasNumber));
  }

  private boolean standsOverNumbers(int at) {
    return !lines.get(at).hasNumber() && at + 1 < lines.size() && lines.get(at + 1).hasNumber();
  }

  /** Whether a row has numbers in just the columns in which a narrower row has them. */
  private static boolean continues(Line line, Line narrower) {
    return narrower.used() > 1
        && narrower.hasNumber()
        && line.numbers().get(0, narrower.used()).equals(narrower.numbers());
  }
}
