package io.github.isam4j.flatfile.scan;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/** Settles what a dialect leaves open, from the start of the file and the columns asked for. */
public final class LayoutDetector {
  public static final String ESCAPES_FOUND =
      "Backslashes are read as escapes, since the rows fit only then.";

  private static final int GLANCE_BYTES = 4096;
  private static final List<Character> DELIMITERS = List.of(',', ';', '\t', '|');
  private static final String SEPARATOR_LINE = "sep=";

  private final ByteSource file;
  private final long sizeBytes;
  private final List<String> names = new ArrayList<>();
  private final BiConsumer<String, Remedy> notes;
  private int highestNumber;
  private Dialect dialect;
  private Place start;

  private LayoutDetector(
      ByteSource file,
      long sizeBytes,
      Dialect stated,
      List<String> columns,
      BiConsumer<String, Remedy> notes) {
    this.file = file;
    this.sizeBytes = sizeBytes;
    this.notes = notes;
    for (String column : columns) {
      int number = Columns.number(column);
      highestNumber = Math.max(highestNumber, number);
      if (number < 0 && stated.hasHeader()) {
        names.add(column);
      }
    }
    var detected = EncodingDetector.detect(file, sizeBytes, stated);
    this.dialect = stated.withEncoding(detected.charset());
    this.start = new Place(detected.markBytes(), 1);
  }

  public static Layout detect(
      ByteSource file,
      long sizeBytes,
      Dialect stated,
      List<String> columns,
      BiConsumer<String, Remedy> notes) {
    var detector = new LayoutDetector(file, sizeBytes, stated, columns, notes);
    detector.skipLines();
    return stated.isDelimited() ? detector.detectDelimited() : detector.detectSliced();
  }

  private RecordScanner plainLines() {
    Dialect plain =
        dialect.isFixedLength()
            ? dialect
            : Dialect.lines().withEncoding(dialect.encoding().orElseThrow());
    return scanner(plain);
  }

  private RecordScanner scanner(Dialect as) {
    var syntax = new Syntax(as, Integer.MAX_VALUE);
    return new RecordScanner(file, syntax, sizeBytes, 16 * 1024).seek(start);
  }

  private void skipLines() {
    RecordScanner lines = plainLines();
    for (int i = 0; i < dialect.skippedLines() && lines.next(); i++) {
      start = lines.nextPlace();
    }
  }

  private Layout detectSliced() {
    return new Layout(dialect, Math.max(1, dialect.widths().length), headerOrStart());
  }

  private Layout detectDelimited() {
    readSeparatorLine();
    if (dialect.delimiterCode() == Dialect.DETECT) {
      OtherFormats.refuseMarkup(file, textAt(start));
    }
    FirstRows sample = choose(dialect);
    if (!names.isEmpty() && !sample.headerHasNames()) {
      sample = lookFurtherForNames(sample);
    }
    if (sample.dialect.hasEscapes() && dialect.presumesNoEscapes()) {
      notes.accept(ESCAPES_FOUND, Remedy.ESCAPES);
    }
    // The rows keep their comments, even if the header is written as one.
    dialect = sample.dialect.withComment(dialect.commentCode());
    if (sample.isEmpty()) {
      RecordScanner rows = scanner(dialect);
      return new Layout(dialect, rows.nextRow() ? rows.cellCount() : 1, headerOrStart());
    } else if (!dialect.hasHeader()) {
      return new Layout(dialect, sample.width(), start);
    }
    Place header = sample.firstPlace();
    if (dialect.skippedLines() == Dialect.DETECT) {
      if (sample.headerMayBeTitle() && names.isEmpty()) {
        throw new ScanException(
            "%s, line %s: this has fewer cells than the rows below, and may be the header or a title. If it is the header, %s lines are above it."
                .formatted(file.path(), header.line(), header.line() - 1),
            header.position(),
            Remedy.SKIPPED_LINES);
      } else if (header.line() > start.line()) {
        String text =
            "The header is on line " + header.line() + "; what is above it is not indexed.";
        notes.accept(text, Remedy.SKIPPED_LINES);
      }
    }
    if (dialect.isAligned() && sample.headerHasExtraCell() && textAt(header).startsWith("# ")) {
      int markBytes = CodeUnits.unitBytes(dialect.encoding().orElseThrow());
      var afterMark = new Place(header.position() + markBytes, header.line());
      return new Layout(dialect, sample.width() - 1, afterMark);
    }
    return new Layout(dialect, sample.width(), header);
  }

  private String textAt(Place place) {
    int length = (int) Math.min(GLANCE_BYTES, sizeBytes - place.position());
    return new String(file.read(place.position(), length), dialect.encoding().orElseThrow());
  }

  /** The header may be written as a comment. If it is not, this says what else may be the cause. */
  private FirstRows lookFurtherForNames(FirstRows sample) {
    if (dialect.commentCode() == Dialect.DETECT) {
      FirstRows commented = choose(dialect.withComment(Dialect.NONE));
      if (commented.headerHasNames()) {
        return commented;
      }
    }
    if (!String.join("", names).chars().allMatch(c -> c < CodeUnits.FOREIGN)) {
      RecordScanner lines = plainLines();
      for (int i = 0; i < FirstRows.MAX_ROWS && lines.next(); i++) {
        lines.requireText();
      }
    }
    Place row = sample.placeOfNames().orElse(null);
    if (row == null) {
      return sample;
    }
    RecordScanner header = scanner(sample.dialect).seek(sample.firstPlace());
    header.next();
    var columns = new Columns(header.cells());
    String missing =
        names.stream().filter(name -> columns.matching(name).isEmpty()).findFirst().orElseThrow();
    throw new ScanException(
        "%s has no column %s. %s Line %s has such a cell, but looks like data."
            .formatted(file.path(), Excerpt.of(missing), columns.choices(), row.line()),
        0,
        Remedy.SKIPPED_LINES);
  }

  private Place headerOrStart() {
    RecordScanner rows = scanner(dialect);
    return dialect.hasHeader() && rows.nextRow() ? rows.place() : start;
  }

  /** Excel's way to declare the delimiter: a first line such as "sep=;". */
  private void readSeparatorLine() {
    RecordScanner lines = plainLines();
    if (!lines.next() || lines.nextPlace().position() - start.position() > 64) {
      return;
    }
    String line = lines.text().replace("\"", "");
    int length = SEPARATOR_LINE.length();
    if (line.length() == length + 1
        && line.regionMatches(true, 0, SEPARATOR_LINE, 0, length)
        && line.charAt(length) > 0
        && line.charAt(length) < CodeUnits.FOREIGN) {
      start = lines.nextPlace();
      if (dialect.delimiterCode() == Dialect.DETECT) {
        dialect = dialect.withDelimiter(line.charAt(length));
      }
    }
  }

  private FirstRows choose(Dialect open) {
    if (open.delimiterCode() != Dialect.DETECT) {
      return sample(open);
    }
    List<FirstRows> tables = new ArrayList<>();
    for (char delimiter : DELIMITERS) {
      tables.add(sample(open.withDelimiter(delimiter)));
    }
    FirstRows commas = tables.get(0);
    boolean allEmpty = tables.stream().allMatch(FirstRows::isEmpty);
    tables.removeIf(table -> table.width() == 1);
    if (tables.stream().anyMatch(FirstRows::headerHasNames)) {
      tables.removeIf(table -> !table.headerHasNames());
    } else {
      FirstRows single = sample(open.withDelimiter(Dialect.NONE));
      // A name such as "name,city" is the whole header of a table, and does not make it one column.
      boolean isTable =
          tables.stream().anyMatch(table -> table.fit() > 0.5 && table.hasHeaderOf(single));
      if (tables.isEmpty() || (single.headerHasNames() && !isTable)) {
        // With nothing to go by, rows that come later most likely have commas.
        return allEmpty ? commas : single;
      }
    }
    for (FirstRows table : tables) {
      if (tables.stream().allMatch(other -> other.equals(table) || table.beats(other))) {
        return table;
      }
    }
    String rivals =
        tables.stream()
            .map(table -> (char) table.dialect.delimiterCode())
            .map(delimiter -> delimiter == '\t' ? "a tab" : "\"" + delimiter + "\"")
            .collect(Collectors.joining(" or "));
    throw new ScanException(
        "The delimiter of " + file.path() + " could be " + rivals + ".", 0, Remedy.DELIMITER);
  }

  /** The better of the readings that one delimiter allows. */
  private FirstRows sample(Dialect as) {
    FirstRows best = read(as.withAligned(false));
    if (as.delimiterCode() == ' ') {
      // Two spaces enclose an empty cell only if that alone gives every row the same width.
      FirstRows aligned = read(as.withAligned(true));
      best = !best.isEmpty() && best.isUniform() && !aligned.isUniform() ? best : aligned;
    }
    if (as.presumesNoEscapes() && best.mayNeedEscapes(highestNumber)) {
      FirstRows escaped = read(best.dialect.withEscapes(true));
      best = escaped.hasMoreWholeRowsThan(best) ? escaped : best;
    }
    return best;
  }

  private FirstRows read(Dialect as) {
    return new FirstRows(file, sizeBytes, as, start, names, highestNumber);
  }
}
