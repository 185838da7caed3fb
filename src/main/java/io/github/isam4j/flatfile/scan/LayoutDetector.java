package io.github.isam4j.flatfile.scan;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/** Settles what a dialect leaves open, from the start of the file and the columns asked for. */
public final class LayoutDetector {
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
    Sample sample = choose(dialect);
    if (!names.isEmpty() && !sample.headerHasNames() && dialect.commentCode() == Dialect.DETECT) {
      Sample commented = choose(dialect.withComment(Dialect.NONE));
      sample = commented.headerHasNames() ? commented : sample;
    }
    int delimiter = sample.dialect.delimiterCode();
    dialect =
        delimiter > 0
            ? dialect.withDelimiter((char) delimiter)
            : dialect.withDelimiter(Dialect.NONE);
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
            "%s, line %s: this has fewer cells than the rows below, and may be the header or a title."
                .formatted(file.path(), header.line()),
            header.position(),
            Remedy.SKIPPED_LINES);
      } else if (header.line() > start.line()) {
        String text =
            "The header is on line " + header.line() + "; what is above it is not indexed.";
        notes.accept(text, Remedy.SKIPPED_LINES);
      }
    }
    return new Layout(dialect, sample.width(), header);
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

  private Sample choose(Dialect open) {
    if (open.delimiterCode() != Dialect.DETECT) {
      return sample(open);
    }
    List<Sample> tables = new ArrayList<>();
    for (char delimiter : DELIMITERS) {
      tables.add(sample(open.withDelimiter(delimiter)));
    }
    Sample commas = tables.get(0);
    boolean allEmpty = tables.stream().allMatch(Sample::isEmpty);
    tables.removeIf(table -> table.width() == 1);
    if (tables.stream().anyMatch(Sample::headerHasNames)) {
      tables.removeIf(table -> !table.headerHasNames());
    } else {
      Sample single = sample(open.withDelimiter(Dialect.NONE));
      if (tables.isEmpty() || single.headerHasNames()) {
        // With nothing to go by, rows that come later most likely have commas.
        return allEmpty ? commas : single;
      }
    }
    for (Sample table : tables) {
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

  private Sample sample(Dialect as) {
    return new Sample(file, sizeBytes, as, start, names, highestNumber);
  }
}
