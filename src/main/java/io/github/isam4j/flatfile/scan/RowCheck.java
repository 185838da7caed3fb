package io.github.isam4j.flatfile.scan;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Notices a row that scans, but most likely not as its writer meant: two stray quotes have paired
 * up, or a backslash escapes a character. For one thread.
 */
public final class RowCheck {
  private static final int BUFFER_BYTES = 1024;

  private final Dialect dialect;
  private final int width;
  private final String delimiter;
  private final RecordScanner withEscapes;
  private final RecordScanner lines;

  public RowCheck(ByteSource file, Layout layout, long sizeBytes) {
    this.dialect = layout.dialect();
    this.width = layout.width();
    this.delimiter = String.valueOf((char) dialect.delimiterCode());
    var escaped = new Syntax(dialect.withEscapes(true), width);
    var plain = new Syntax(dialect.withQuotes(false).withEscapes(false), width);
    this.withEscapes = new RecordScanner(file, escaped, sizeBytes, BUFFER_BYTES);
    this.lines = new RecordScanner(file, plain, sizeBytes, BUFFER_BYTES);
  }

  /**
   * Tells whether the row's quotes may be stray ones.
   *
   * @throws ScanException if there is little doubt that the row is misread
   */
  public boolean hasDoubtfulQuotes(RecordScanner row) {
    boolean fits = row.cellCount() == width && !row.hasStrayQuote();
    if (!dialect.isDelimited() || (fits && !row.spansLines())) {
      return false;
    }
    String text = row.text();
    if (!fits && text.contains("\\") && fitsWithEscapes(row.place())) {
      throw escapes(row);
    } else if (!dialect.presumesQuotes() || width == 1 || !text.contains("\"")) {
      return false;
    } else if (!row.spansLines()) {
      return row.cellCount() < width && split(text).size() == width;
    }
    List<List<String>> inside = linesOf(row);
    long whole = inside.stream().filter(cells -> cells.size() == width).count();
    if (whole == inside.size() && whole > 1 && areAlike(inside)) {
      throw row.refusal(
          "a quote here and one on line %s would join %s rows into one."
              .formatted(row.nextPlace().line() - 1, whole),
          Remedy.QUOTES);
    }
    return whole > 1 && 2 * whole > inside.size();
  }

  /** The cells that each line of a row would have if the quotes around line breaks were text. */
  private List<List<String>> linesOf(RecordScanner row) {
    List<List<String>> all = new ArrayList<>();
    List<String> line = new ArrayList<>();
    for (String cell : row.cells()) {
      String[] pieces = cell.split("[\r\n]+", -1);
      for (int i = 0; i < pieces.length; i++) {
        if (i > 0) {
          all.add(line);
          line = new ArrayList<>();
        }
        line.addAll(pieces.length == 1 ? List.of(cell) : split(pieces[i]));
      }
    }
    all.add(line);
    return all;
  }

  private List<String> split(String line) {
    return List.of(line.split(Pattern.quote(delimiter), -1));
  }

  /** Prose has commas, but it seldom has tabs, or a number at the same place in every line. */
  private boolean areAlike(List<List<String>> rows) {
    return delimiter.equals("\t")
        || IntStream.range(0, width)
            .anyMatch(
                i ->
                    rows.stream()
                        .allMatch(cells -> cells.get(i).strip().matches("[-+]?\\d[-\\d.,:/ ]*")));
  }

  /** Gives the true cause, if a record could not be scanned for want of escapes. */
  public ScanException explain(RecordScanner record, ScanException failure) {
    boolean isAboutQuotes = failure.remedy() == Remedy.QUOTES;
    return isAboutQuotes && fitsWithEscapes(record.place()) ? escapes(record) : failure;
  }

  private static ScanException escapes(RecordScanner row) {
    return row.refusal("the row fits only if a backslash escapes what follows it.", Remedy.ESCAPES);
  }

  private boolean fitsWithEscapes(Place place) {
    return dialect.presumesNoEscapes()
        && isWholeRow(withEscapes.seek(place))
        && !withEscapes.hasStrayQuote()
        && withEscapes.text().contains("\\");
  }

  private boolean isWholeRow(RecordScanner scanner) {
    try {
      return scanner.next() && scanner.cellCount() == width;
    } catch (ScanException malformed) {
      return false;
    }
  }

  /** Where to go on after a record that is malformed, or null if it may be only unfinished. */
  public @Nullable Place placeAfter(RecordScanner record, ScanException failure) {
    if (!failure.isCutShort() && failure.remedy() == Remedy.ENCODING) {
      return record.hasLineEnd() ? record.nextPlace() : null;
    }
    try {
      lines.seek(record.place()).next();
    } catch (ScanException tooLongOrCut) {
      return null;
    }
    Place next = lines.nextPlace();
    // An open quote may begin a cell of several lines, unless a whole row comes next.
    boolean isOver =
        lines.hasLineEnd()
            && (!failure.isCutShort() || (width > 1 && isWholeRow(lines) && lines.hasLineEnd()));
    return isOver ? next : null;
  }

  /** Whether the file ends within the first line of a record. */
  public boolean isOnLastLine(RecordScanner record) {
    try {
      return lines.seek(record.place()).next() && !lines.hasLineEnd();
    } catch (ScanException failure) {
      return failure.isCutShort();
    }
  }
}
