package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.ColumnIndex.Reading;
import io.github.isam4j.flatfile.key.Moment;
import io.github.isam4j.flatfile.key.TextKey;
import io.github.isam4j.flatfile.scan.Excerpt;
import io.github.isam4j.flatfile.scan.RecordScanner;
import io.github.isam4j.flatfile.scan.ScanException;
import java.time.Year;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes one column's keys during a pass over the file, and learns how the column spells its numbers
 * or dates. A cell that reads two ways is settled by the others, also by those further on.
 */
final class KeyReader {
  private final Source source;
  private final ColumnIndex index;
  private final KeyType type;
  private final String column;
  private final Consumer<Note> notes;
  private final boolean isNew;
  private final int thisYear = Year.now(ZoneOffset.UTC).getValue();
  private final OddRecords invalid;
  private final OddRecords missing;
  private final OddRecords future;
  private final OddRecords unixTimes;
  private final OddRecords americanZones;

  private int spellings;
  private int minOffset;
  private int maxOffset;
  private @Nullable Flaw flaw;
  private long flawedPosition = -1;

  /** What has narrowed the spellings, for messages. */
  private String evidence;

  /** Whether the rest of the file has been searched for evidence in vain. */
  private boolean isUnsettled;

  /** An index that is not new refuses no cell, since its rows must stay searchable. */
  KeyReader(Source source, ColumnIndex index, boolean isNew, Consumer<Note> notes) {
    this.source = source;
    this.index = index;
    this.isNew = isNew;
    this.type = index.key().type();
    this.column = "column " + source.columns.describe(index.column());
    this.notes = notes;
    this.invalid = tally("are no " + type.noun() + ", and sort last", Setting.NONE, 10);
    this.missing = tally("stand for no value, and count as empty", Setting.NONE, 10);
    this.future =
        tally("have a year of two digits, which is read as a future one", Setting.CENTURY, 3);
    this.unixTimes = tally("are read as Unix times", Setting.NONE, 1);
    this.americanZones = tally("are read in a time zone of North America", Setting.NONE, 1);
    this.spellings = index.spellings();
    this.minOffset = index.minOffset();
    this.maxOffset = index.maxOffset();
    this.flaw = index.flaw();
    this.evidence = spellings == index.key().spellings() ? "as stated" : "in the rows before";
  }

  private OddRecords tally(String what, Setting setting, int examples) {
    return new OddRecords("Cells of " + column + " that " + what, setting, examples);
  }

  int id() {
    return index.id();
  }

  byte[] keyOf(RecordScanner row, boolean isAppended) {
    String cell = cellOf(row);
    Reading reading = index.read(cell, spellings);
    if (reading.isAmbiguous()) {
      narrow(reading, row);
      settle(cell, row, isAppended);
      reading = index.read(cell, spellings);
    }
    byte[] key = reading.key();
    if (key == null || reading.isAmbiguous()) {
      reject(cell, reading, row, isAppended || !isNew);
      return ColumnIndex.invalidKey(cell);
    }
    // The start of a cell that is still being written is no evidence.
    if (!isAppended || row.hasLineEnd()) {
      narrow(reading, row);
    }
    Moment moment = reading.moment();
    if (moment != null) {
      observe(moment, row, cell);
    } else if (key.length == 0 && !cell.isEmpty()) {
      missing.add(row, cell);
    }
    return key;
  }

  private void observe(Moment moment, RecordScanner row, String cell) {
    minOffset = Math.min(minOffset, moment.offsetSeconds());
    maxOffset = Math.max(maxOffset, moment.offsetSeconds());
    if (moment.shortYear() > thisYear && index.key().century() == 0) {
      future.add(row, cell);
    }
    if (isNew && moment.assumption() != Moment.Assumption.NONE) {
      (moment.assumption() == Moment.Assumption.UNIX_TIME ? unixTimes : americanZones)
          .add(row, cell);
    }
  }

  private String cellOf(RecordScanner row) {
    return TextKey.trim(row.keyCell(index.column()));
  }

  /** Whether the row lacks the number or date that this column should have. */
  boolean lacksValue(RecordScanner row) {
    Reading reading = index.read(cellOf(row), type.spellings);
    return !type.isText() && (reading.key() == null || reading.isEmpty());
  }

  /** Whether the row's cell is valid in no spelling, and would be refused. */
  boolean refuses(RecordScanner row) {
    return !index.key().keepsInvalid() && index.read(cellOf(row), type.spellings).key() == null;
  }

  /** Whether the row's cell has one key by what is known so far. */
  boolean understands(RecordScanner row) {
    Reading reading = index.read(cellOf(row), spellings);
    return reading.key() != null && !reading.isAmbiguous();
  }

  String describeInvalid(RecordScanner row) {
    return Excerpt.of(cellOf(row)) + " in " + column + " is no " + type.noun();
  }

  private boolean narrow(Reading reading, RecordScanner row) {
    if (reading.spellings() == spellings || reading.key() == null) {
      return false;
    }
    spellings = reading.spellings();
    evidence = "as on " + row.where();
    return true;
  }

  /** Leaves the cell one reading if another cell does, or else if convention does. */
  private void settle(String cell, RecordScanner row, boolean isAppended) {
    if (!isUnsettled && readAhead(cell, row, isAppended)) {
      // One slip, such as 31-Apr-24, is enough to leave only this order.
      if (spellings == Spelling.YEAR_FIRST.bit) {
        report(cell, "with the year first, " + evidence);
      }
      return;
    }
    isUnsettled = true;
    int usual = type.usualSpellings(cell, spellings);
    // Whoever writes decimal commas does not part cells with commas.
    boolean isNumber = type == KeyType.NUMBER;
    if (usual != spellings && (!isNumber || source.layout.dialect().delimiterCode() == ',')) {
      spellings = usual;
      evidence = "as on " + row.where();
      report(
          cell,
          isNumber
              ? "with a decimal point, since commas part the cells"
              : "with the day first, as spreadsheets write it");
    }
  }

  private void report(String cell, String how) {
    String text = "In %s, %s is read %s.".formatted(column, Excerpt.of(cell), how);
    notes.accept(new Note(text, spellingSetting()));
  }

  /** Reads on to a cell that rules out all but one reading. At most twice for a column. */
  private boolean readAhead(String cell, RecordScanner row, boolean isAppended) {
    RecordScanner ahead = source.scan(row.nextPlace());
    try {
      while (ahead.nextRow() && (!isAppended || ahead.hasLineEnd())) {
        source.file.stopIfInterrupted();
        if (narrow(index.read(cellOf(ahead), spellings), ahead)
            && !index.read(cell, spellings).isAmbiguous()) {
          return true;
        }
      }
    } catch (ScanException malformed) {
      // The pass reports this record when it gets there.
    }
    return false;
  }

  /** Refuses a cell that has no one key, or notes that it is indexed as invalid. */
  private void reject(String cell, Reading reading, RecordScanner row, boolean isLenient) {
    String problem = describeInvalid(row);
    boolean readsOtherwise = index.read(cell, type.spellings).key() != null;
    Setting setting = spellingSetting();
    if (reading.isAmbiguous()) {
      problem =
          "%s in %s can be read %s, and no other cell settles which."
              .formatted(Excerpt.of(cell), column, Spelling.describe(spellings));
    } else if (readsOtherwise && index.key().spellings() == type.spellings) {
      // One cell may be a slip, but until someone says which, neither spelling can be trusted.
      problem +=
          " %s, %s. Either way, some cells are invalid."
              .formatted(Spelling.describe(spellings), evidence);
    } else if (index.key().keepsInvalid()) {
      invalid.add(row, cell);
      return;
    } else {
      problem += readsOtherwise ? " " + Spelling.describe(spellings) + ", " + evidence : "";
      problem += "." + type.whyInvalid(cell);
      setting = Setting.INVALID_CELLS;
    }
    if (!isLenient) {
      throw new FileFormatException(row.locate(problem), row.position(), setting);
    }
    flaw = Flaw.add(flaw, row.where() + ": " + problem, setting);
    flawedPosition = row.position();
  }

  /** Whether this row's cell has just been indexed as invalid, though it should be refused. */
  boolean isFlawed(RecordScanner row) {
    return flawedPosition == row.position();
  }

  private Setting spellingSetting() {
    return type == KeyType.NUMBER ? Setting.DECIMAL_MARK : Setting.DATE_ORDER;
  }

  /** Reports the odd cells, and returns the index with what has been learnt. */
  ColumnIndex finish() {
    List.of(invalid, missing, future, unixTimes, americanZones)
        .forEach(tally -> tally.report(notes));
    return new ColumnIndex(
        index.id(), index.column(), index.key(), spellings, minOffset, maxOffset, flaw);
  }
}
