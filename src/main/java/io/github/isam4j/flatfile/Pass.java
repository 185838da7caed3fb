package io.github.isam4j.flatfile;

import io.github.isam4j.Loader;
import io.github.isam4j.ProgressListener;
import io.github.isam4j.flatfile.scan.Dialect;
import io.github.isam4j.flatfile.scan.Place;
import io.github.isam4j.flatfile.scan.RecordScanner;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/**
 * One pass over a data file, which gives a loader the postings of every column index. New indexes
 * get all rows; those that exist get the rows that were appended.
 */
final class Pass {
  private static final int PROGRESS_BYTES = 1 << 20;

  private final Source source;
  private final Loader<byte[], byte[]> loader;
  private final ProgressListener progress;
  private final Consumer<Note> notes;
  private final List<KeyReader> readers = new ArrayList<>();
  private final Tally blank = new Tally("Blank rows, not indexed", Setting.NONE);
  private final Tally comments = new Tally("Comments, not indexed", Setting.COMMENTS);
  private final Tally overlong =
      new Tally("Rows with more cells than the header, perhaps for want of quotes", Setting.NONE);

  private Place last;
  private long rowCount;

  Pass(
      Source source,
      Loader<byte[], byte[]> loader,
      ProgressListener progress,
      Consumer<Note> notes) {
    this.source = source;
    this.loader = loader;
    this.progress = progress;
    this.notes = notes;
    this.last = source.firstRecord;
  }

  /** Has the rows that follow go to these indexes too. */
  void include(List<ColumnIndex> indexes) {
    indexes.forEach(index -> readers.add(new KeyReader(source, index, notes)));
  }

  /**
   * Reads up to the last record that was indexed before, and takes that record out of the indexes
   * that exist: it may have lacked its line end, and be longer now.
   */
  void resume(FileCatalog before, List<ColumnIndex> existing) {
    if (!readers.isEmpty()) {
      read(source.firstRecord, before.last().position());
    }
    last = before.last();
    rowCount = before.rowCount();
    var old = new Source(source.file, source.layout, before.fingerprint().sizeBytes()).probe();
    if (old.seek(last).nextRow()) {
      rowCount--;
      for (ColumnIndex index : existing) {
        byte[] key = index.keyOf(old.keyCell(index.column()));
        loader.delete(Posting.encode(index.id(), key, old.position()));
      }
    }
    include(existing);
  }

  /** Reads the rest, and returns the catalog to commit. */
  FileCatalog finish(Dialect stated, Fingerprint fingerprint) {
    read(last, source.sizeBytes);
    progress.onProgress("read", source.sizeBytes, source.sizeBytes);
    List.of(blank, comments, overlong).forEach(tally -> tally.report(notes));
    List<ColumnIndex> indexes = new ArrayList<>();
    readers.forEach(reader -> indexes.add(reader.finish()));
    indexes.sort(Comparator.comparingInt(ColumnIndex::column));
    return new FileCatalog(stated, source.layout, fingerprint, last, rowCount, indexes);
  }

  private void read(Place from, long until) {
    RecordScanner record = source.scan(from);
    long nextReport = 0;
    while (record.next() && record.position() < until) {
      last = record.place();
      if (record.position() >= nextReport) {
        source.file.stopIfInterrupted();
        progress.onProgress("read", record.position(), source.sizeBytes);
        nextReport = record.position() + PROGRESS_BYTES;
      }
      switch (record.kind()) {
        case ROW -> add(record);
        case BLANK -> blank.add(record, "");
        case COMMENT -> comments.add(record, "");
      }
    }
  }

  private void add(RecordScanner row) {
    row.requireText();
    for (KeyReader reader : readers) {
      loader.add(Posting.encode(reader.id(), reader.keyOf(row), row.position()), Posting.VALUE);
    }
    rowCount++;
    int width = source.layout.width();
    if (row.cellCount() > width && source.header != null && !row.isBlankFrom(width)) {
      overlong.add(row, "");
    }
  }
}
