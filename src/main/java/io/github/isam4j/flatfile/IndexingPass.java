package io.github.isam4j.flatfile;

import io.github.isam4j.Loader;
import io.github.isam4j.ProgressListener;
import io.github.isam4j.flatfile.key.TextKey;
import io.github.isam4j.flatfile.scan.Dialect;
import io.github.isam4j.flatfile.scan.Excerpt;
import io.github.isam4j.flatfile.scan.Place;
import io.github.isam4j.flatfile.scan.RecordScanner;
import io.github.isam4j.flatfile.scan.Remedy;
import io.github.isam4j.flatfile.scan.RowCheck;
import io.github.isam4j.flatfile.scan.ScanException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a data file, which gives a loader the postings of every column index. New indexes
 * get all rows; those that exist get the rows that were appended.
 *
 * <p>A bad record is refused while someone asks for an index. A bad record that was appended later
 * is only noted, since the owner of a file must not be able to stop the searches of its other rows.
 */
final class IndexingPass {
  private static final int PROGRESS_BYTES = 1 << 20;

  private final Source source;
  private final Loader<byte[], byte[]> loader;
  private final ProgressListener progress;
  private final Consumer<Note> notes;

  /** The records from this position on count as appended. */
  private final long appendedFrom;

  private final List<KeyReader> readers = new ArrayList<>();
  private final RowCheck check;
  private final Footer footer;
  private final OddRecords blank = new OddRecords("Blank rows, not indexed", Setting.NONE);
  private final OddRecords comments = new OddRecords("Comments, not indexed", Setting.COMMENTS);
  private final OddRecords overlong =
      new OddRecords(
          "Rows with more cells than the header, perhaps for want of quotes", Setting.NONE);
  private final OddRecords joined =
      new OddRecords(
          "Rows in which two quotes join what looks like several rows or cells", Setting.QUOTES);

  private Place last;
  private long rowCount;
  private boolean followsBlank;
  private boolean hasSeenForeignText;
  private @Nullable Flaw skipped;
  private @Nullable Flaw waiting;

  /** Where the records end: at a footer or an unfinished record, once one has been met. */
  private long endBytes;

  IndexingPass(
      Source source,
      long appendedFrom,
      Loader<byte[], byte[]> loader,
      ProgressListener progress,
      Consumer<Note> notes) {
    this.source = source;
    this.appendedFrom = appendedFrom;
    this.loader = loader;
    this.progress = progress;
    this.notes = notes;
    this.check = new RowCheck(source.file, source.layout, source.sizeBytes);
    this.footer = new Footer(source, readers);
    this.last = source.firstRecord;
    this.endBytes = source.sizeBytes;
  }

  /** Has all rows go to these new indexes. */
  void include(List<ColumnIndex> indexes) {
    indexes.forEach(index -> readers.add(new KeyReader(source, index, true, notes)));
  }

  /**
   * Reads up to the last record that was indexed before, and takes that record out of the indexes
   * that exist: it may have lacked its line end, and be longer now. If a new key shows that the
   * last rows are a footer, they all are taken out.
   */
  void resume(Coverage before, List<ColumnIndex> existing) {
    Place from = before.last();
    if (!readers.isEmpty()) {
      from = read(source.firstRecord, from.position());
    }
    if (endBytes == source.sizeBytes) {
      last = from;
    }
    rowCount = before.rowCount();
    skipped = before.skipped();
    var old = new Source(source.file, source.layout, before.endBytes()).probe().seek(from);
    while (old.nextRow()) {
      rowCount--;
      for (ColumnIndex index : existing) {
        String cell = TextKey.trim(old.keyCell(index.column()));
        loader.delete(Posting.encode(index.id(), index.keyOf(cell), old.position()));
        if (index.flaw() != null) {
          loader.delete(Posting.encode(index.id(), ColumnIndex.invalidKey(cell), old.position()));
        }
      }
    }
    existing.forEach(index -> readers.add(new KeyReader(source, index, false, notes)));
  }

  /** Reads the rest, and returns the catalog to commit. */
  FileCatalog finish(Dialect stated, Fingerprint fingerprint) {
    if (endBytes == source.sizeBytes) {
      read(last, endBytes);
    }
    progress.onProgress("read", source.sizeBytes, source.sizeBytes);
    List.of(blank, comments, overlong, joined).forEach(tally -> tally.report(notes));
    List<ColumnIndex> indexes = new ArrayList<>();
    readers.forEach(reader -> indexes.add(reader.finish()));
    indexes.sort(Comparator.comparingInt(ColumnIndex::column));
    var coverage = new Coverage(last, endBytes, rowCount, skipped, waiting);
    return new FileCatalog(false, stated, source.layout, fingerprint, coverage, indexes);
  }

  /** Returns the place of the first record that it has not taken. */
  private Place read(Place from, long until) {
    RecordScanner record = source.scan(from);
    long nextReport = 0;
    for (Place place = from; place.position() < until; place = record.nextPlace()) {
      if (place.position() >= nextReport) {
        source.file.stopIfInterrupted();
        progress.onProgress("read", place.position(), source.sizeBytes);
        nextReport = place.position() + PROGRESS_BYTES;
      }
      if (!take(record)) {
        endBytes = place.position();
        return place;
      }
    }
    return record.nextPlace();
  }

  /** Takes the next record, or returns false if the records end before it. */
  private boolean take(RecordScanner record) {
    try {
      record.next();
      if (record.kind() != RecordScanner.Kind.ROW) {
        followsBlank = record.kind() == RecordScanner.Kind.BLANK;
        (followsBlank ? blank : comments).add(record, "");
        last = record.place();
        return true;
      }
      record.requireText();
      if (isFooter(record) || isUnfinished(record)) {
        return false;
      }
      add(record);
      return true;
    } catch (ScanException e) {
      return recover(record, check.explain(record, e));
    }
  }

  private boolean isAppended(RecordScanner record) {
    return record.position() >= appendedFrom;
  }

  private boolean isFooter(RecordScanner row) {
    if (rowCount == 0 || !footer.beginsAt(row, followsBlank, isAppended(row))) {
      return false;
    }
    String text =
        "The footer from %s on is not indexed: %s.".formatted(row.where(), Excerpt.of(row.text()));
    notes.accept(new Note(text, Setting.FOOTER));
    return true;
  }

  /** Many files lack their last line end, so a row waits only if it is also incomplete. */
  private boolean isUnfinished(RecordScanner row) {
    if (row.hasLineEnd()) {
      return false;
    }
    for (KeyReader reader : readers) {
      if (isAppended(row) ? !reader.understands(row) : rowCount > 0 && reader.refuses(row)) {
        String problem = reader.refuses(row) ? reader.describeInvalid(row) : "a cell is not clear";
        waiting =
            new Flaw(
                1,
                row.where() + ": " + problem + ".",
                isAppended(row) ? Setting.NONE : Setting.INVALID_CELLS);
        return true;
      }
    }
    if (isAppended(row) && row.cellCount() < source.layout.width()) {
      waiting = new Flaw(1, row.where() + ": the row lacks cells and its line end.", Setting.NONE);
      return true;
    } else if (isAppended(row)) {
      String text = "the row has no line end, and is indexed as it stands.";
      notes.accept(new Note(row.locate(text), Setting.NONE));
    }
    return false;
  }

  private void add(RecordScanner row) {
    if (check.hasDoubtfulQuotes(row)) {
      joined.add(row, "");
    }
    byte[][] keys = new byte[readers.size()][];
    for (int i = 0; i < keys.length; i++) {
      keys[i] = readers.get(i).keyOf(row, isAppended(row));
    }
    boolean isFlawed = false;
    for (int i = 0; i < keys.length; i++) {
      loader.add(Posting.encode(readers.get(i).id(), keys[i], row.position()), Posting.VALUE);
      isFlawed |= readers.get(i).isFlawed(row);
    }
    // A flaw would be counted again if its row were read again.
    last = isFlawed && row.hasLineEnd() ? row.nextPlace() : row.place();
    rowCount++;
    followsBlank = false;
    hasSeenForeignText |= !row.isAscii();
    int width = source.layout.width();
    if (row.cellCount() > width && source.header != null && !row.isBlankFrom(width)) {
      overlong.add(row, "");
    }
  }

  /** Skips a malformed record, or returns false to wait for the rest of it, or refuses it. */
  private boolean recover(RecordScanner record, ScanException failure) {
    if (!isAppended(record) && !isBeingWritten(record, failure)) {
      throw failure;
    }
    String problem =
        String.valueOf(failure.getMessage()).substring((source.file.path() + ", ").length());
    Setting setting = Setting.of(failure.remedy());
    Place next = check.placeAfter(record, failure);
    if (next == null) {
      waiting = new Flaw(1, problem, setting == Setting.QUOTES ? setting : Setting.NONE);
      return false;
    }
    skipped = Flaw.add(skipped, problem, setting);
    last = next;
    record.seek(next);
    return true;
  }

  /** A short fixed-length record more likely shows a wrong length, and one odd byte a code page. */
  private boolean isBeingWritten(RecordScanner record, ScanException failure) {
    return rowCount > 0
        && !source.layout.dialect().isFixedLength()
        && (failure.isCutShort() || (failure.remedy() == Remedy.ENCODING && hasSeenForeignText))
        && check.isOnLastLine(record);
  }
}
