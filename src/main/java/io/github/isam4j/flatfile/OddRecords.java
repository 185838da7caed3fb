package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.scan.Excerpt;
import io.github.isam4j.flatfile.scan.RecordScanner;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Counts records of one odd kind, and remembers where the first few are. */
final class OddRecords {
  private static final int MAX_EXAMPLES = 10;

  private final String what;
  private final Setting setting;
  private final int maxExamples;
  private final List<String> examples = new ArrayList<>();
  private long count;

  OddRecords(String what, Setting setting) {
    this(what, setting, MAX_EXAMPLES);
  }

  OddRecords(String what, Setting setting, int maxExamples) {
    this.maxExamples = maxExamples;
    this.what = what;
    this.setting = setting;
  }

  /** The cell is empty if there is none to show. */
  void add(RecordScanner record, String cell) {
    if (count++ < maxExamples) {
      examples.add(record.where() + (cell.isEmpty() ? "" : " " + Excerpt.of(cell)));
    }
  }

  void report(Consumer<Note> notes) {
    if (count > 0) {
      String where = String.join(", ", examples) + (count > maxExamples ? ", ..." : "");
      notes.accept(new Note(what + ": " + count + " (" + where + ").", setting));
    }
  }
}
