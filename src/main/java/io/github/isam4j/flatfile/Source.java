package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.scan.Columns;
import io.github.isam4j.flatfile.scan.Dialect;
import io.github.isam4j.flatfile.scan.Layout;
import io.github.isam4j.flatfile.scan.Place;
import io.github.isam4j.flatfile.scan.RecordScanner;
import io.github.isam4j.flatfile.scan.Syntax;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The first bytes of a data file, read by a layout: a header and records. Immutable. */
final class Source {
  /** Most records fit, and a lookup then costs one small read. */
  private static final int RANDOM_BYTES = 1024;

  final DataFile file;
  final Layout layout;
  final long sizeBytes;
  final Columns columns;
  final @Nullable Row header;

  /** What follows the header. */
  final Place firstRecord;

  private final Syntax syntax;

  Source(DataFile file, Layout layout, long sizeBytes) {
    this.file = file;
    this.layout = layout;
    this.sizeBytes = sizeBytes;
    this.syntax = new Syntax(layout.dialect(), layout.width());
    if (layout.dialect().hasHeader()) {
      var asText = new Syntax(layout.dialect().withComment(Dialect.NONE), layout.width());
      var scanner = new RecordScanner(file, asText, sizeBytes, RANDOM_BYTES).seek(layout.start());
      if (!scanner.nextRow()) {
        throw new FileFormatException(
            "Expected a header in " + file.path() + ", found no rows.", 0, Setting.NONE);
      }
      scanner.requireText();
      List<String> names = scanner.cells();
      this.columns = new Columns(names);
      this.header = new Row(scanner.position(), scanner.text(), names, columns);
      this.firstRecord = scanner.nextPlace();
    } else {
      this.columns = new Columns(List.of());
      this.header = null;
      this.firstRecord = layout.start();
    }
  }

  /** Whether the column, from 0, lies within the rows, or there are none yet to tell by. */
  boolean mayHaveColumn(int column) {
    return column < layout.width()
        || (header == null && layout.dialect().isDelimited() && !scan(firstRecord).nextRow());
  }

  /** Whether a name or a number means just one column that the file may have. */
  boolean hasColumn(String column) {
    List<Integer> matches = columns.matching(column);
    return matches.size() == 1 && mayHaveColumn(matches.get(0));
  }

  /** A scanner for reading on from a place. */
  RecordScanner scan(Place from) {
    return new RecordScanner(file, syntax, sizeBytes, RecordScanner.SEQUENTIAL_BYTES).seek(from);
  }

  /** A scanner for reading single records here and there. */
  RecordScanner probe() {
    return new RecordScanner(file, syntax, sizeBytes, RANDOM_BYTES);
  }
}
