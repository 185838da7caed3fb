package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.ColumnIndex.Reading;
import io.github.isam4j.flatfile.key.TextKey;
import io.github.isam4j.flatfile.scan.Excerpt;
import io.github.isam4j.flatfile.scan.RecordScanner;
import java.util.function.Consumer;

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
  private final Tally invalid;
  private int spellings;

  /** What has narrowed the spellings, for messages. */
  private String evidence;

  KeyReader(Source source, ColumnIndex index, Consumer<Note> notes) {
    this.source = source;
    this.index = index;
    this.type = index.key().type();
    this.column = "column " + source.columns.describe(index.column());
    this.notes = notes;
    this.invalid =
        new Tally(
            "Cells of " + column + " that are no " + type.noun() + ", and sort last", Setting.NONE);
    this.spellings = index.spellings();
    this.evidence = spellings == index.key().spellings() ? "as stated" : "in the rows before";
  }

  int id() {
    return index.id();
  }

  byte[] keyOf(RecordScanner row) {
    String cell = cellOf(row);
    Reading reading = index.read(cell, spellings);
    if (reading.isAmbiguous()) {
      narrow(reading, row);
      settle(cell, row);
      reading = index.read(cell, spellings);
    }
    byte[] key = reading.key();
    if (key == null) {
      return invalidKey(cell, row);
    }
    narrow(reading, row);
    return key;
  }

  private String cellOf(RecordScanner row) {
    return TextKey.trim(row.keyCell(index.column()));
  }

  private boolean narrow(Reading reading, RecordScanner row) {
    if (reading.spellings() == spellings || reading.key() == null) {
      return false;
    }
    spellings = reading.spellings();
    evidence = "as on " + row.where();
    return true;
  }

  /** Reads ahead to a cell that rules out all but one reading. At most twice for a column. */
  private void settle(String cell, RecordScanner row) {
    RecordScanner ahead = source.scan(row.nextPlace());
    while (ahead.nextRow()) {
      source.file.stopIfInterrupted();
      if (narrow(index.read(cellOf(ahead), spellings), ahead)
          && !index.read(cell, spellings).isAmbiguous()) {
        return;
      }
    }
    if (type == KeyType.NUMBER
        && source.layout.dialect().delimiterCode() == ','
        && cell.indexOf(',') < 0) {
      // Whoever writes decimal commas does not part cells with commas.
      spellings = Spelling.DECIMAL_POINT.bit;
      evidence = "as on " + row.where();
      notes.accept(
          new Note(
              "In %s, %s is read with a decimal point, since commas part the cells."
                  .formatted(column, Excerpt.of(cell)),
              Setting.DECIMAL_MARK));
      return;
    }
    throw refusal(
        row,
        "%s in %s can be read %s, and no other cell settles which."
            .formatted(Excerpt.of(cell), column, Spelling.describe(spellings)),
        spellingSetting());
  }

  private byte[] invalidKey(String cell, RecordScanner row) {
    Reading otherwise = index.read(cell, type.spellings);
    boolean isStated = index.key().spellings() != type.spellings;
    // One cell may be a slip, but until someone says which, neither spelling can be trusted.
    boolean contradicts = otherwise.key() != null && !isStated;
    if (index.key().keepsInvalid() && !contradicts) {
      invalid.add(row, cell);
      return ColumnIndex.invalidKey(cell);
    }
    String problem = Excerpt.of(cell) + " in " + column + " is no " + type.noun();
    if (otherwise.key() != null) {
      problem += " " + Spelling.describe(spellings) + ", " + evidence;
    }
    throw refusal(row, problem + ".", contradicts ? spellingSetting() : Setting.INVALID_CELLS);
  }

  private static FileFormatException refusal(RecordScanner row, String problem, Setting setting) {
    return new FileFormatException(row.locate(problem), row.position(), setting);
  }

  private Setting spellingSetting() {
    return type == KeyType.NUMBER ? Setting.DECIMAL_MARK : Setting.DATE_ORDER;
  }

  /** Reports the invalid cells, and returns the index with what has been learnt. */
  ColumnIndex finish() {
    invalid.report(notes);
    return index.withSpellings(spellings);
  }
}
