package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.scan.Columns;
import io.github.isam4j.flatfile.scan.Excerpt;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Works out which of a file's column indexes can stay, and which must be made. */
final class IndexPlanner {
  /**
   * The indexes that a file is to have.
   *
   * @param kept those that need only the appended rows
   * @param fresh those that need all rows
   */
  record Plan(List<ColumnIndex> kept, List<ColumnIndex> fresh) {}

  private final Source source;
  private final Consumer<Note> notes;

  /** By column, the keys that no kept index serves. */
  private final Map<Integer, FileKey> wanted = new TreeMap<>();

  private final List<ColumnIndex> kept = new ArrayList<>();
  private final BitSet usedIds = new BitSet();

  private IndexPlanner(Source source, Consumer<Note> notes) {
    this.source = source;
    this.notes = notes;
  }

  /** The file is to have indexes for these keys, and for the other columns that had one. */
  static Plan plan(
      Source source,
      List<FileKey> keys,
      @Nullable FileCatalog before,
      boolean hasOnlyGrown,
      Consumer<Note> notes) {
    var planner = new IndexPlanner(source, notes);
    keys.forEach(planner::want);
    if (before != null) {
      planner.inherit(before, hasOnlyGrown);
    }
    List<ColumnIndex> fresh = new ArrayList<>();
    planner.wanted.forEach(
        (column, key) -> fresh.add(ColumnIndex.empty(planner.takeId(), column, key)));
    return new Plan(planner.kept, fresh);
  }

  private void inherit(FileCatalog before, boolean hasOnlyGrown) {
    boolean hasOldRows = hasOnlyGrown && before.coverage().rowCount() > 0 && !before.isOutdated();
    if (hasOldRows && source.layout.equals(before.layout())) {
      before.indexes().forEach(this::keepUnlessReplaced);
      return;
    }
    if (source.header != null && !before.stated().hasHeader()) {
      String text = "The first row was data when the file was last indexed, and is now its header.";
      notes.accept(new Note(text, Setting.HEADER));
    } else if (hasOldRows) {
      String text = "The file is not read as it was last time, so all its indexes are made again.";
      notes.accept(new Note(text, Setting.NONE));
    }
    before.keys().forEach(this::carryOver);
  }

  private void keepUnlessReplaced(ColumnIndex old) {
    FileKey key = wanted.getOrDefault(old.column(), old.key());
    if (key.readsLike(old.key())) {
      kept.add(old.withKey(key));
      wanted.remove(old.column());
      usedIds.set(old.id());
    }
  }

  private int takeId() {
    int id = usedIds.nextClearBit(1);
    if (id > Posting.MAX_ID) {
      throw new IllegalArgumentException("A file can have at most 65,535 indexes.");
    }
    usedIds.set(id);
    return id;
  }

  private void want(FileKey key) {
    String missing = null;
    if (source.columns.matching(key.column()).isEmpty()) {
      missing = Excerpt.of(key.column()) + ". " + source.columns.choices();
    } else if (!source.mayHaveColumn(source.columns.resolve(key.column()))) {
      missing = key.column() + ". Its rows have " + source.layout.width() + ".";
    }
    if (missing != null) {
      boolean mayBeUnsplit = source.layout.width() == 1 && source.layout.dialect().isDelimited();
      throw new FileFormatException(
          source.file.path() + " has no column " + missing,
          0,
          mayBeUnsplit ? Setting.DELIMITER : Setting.NONE);
    }
    doubtHeader(key);
    FileKey other = wanted.put(source.columns.resolve(key.column()), key);
    if (other != null && !other.readsLike(key)) {
      throw new IllegalArgumentException(
          "A column has one index, but " + other + " and " + key + " name the same column.");
    }
  }

  /** A number may be a column's name, and a header that has numbers for names may be a row. */
  private void doubtHeader(FileKey key) {
    int number = Columns.number(key.column());
    if (source.header == null || number < 1) {
      return;
    }
    String choice = source.columns.explainNumber(key.column());
    if (!choice.isEmpty()) {
      notes.accept(new Note(choice, Setting.NONE));
    }
    String name =
        source.columns.names().get(choice.isEmpty() ? source.columns.resolve(key.column()) : 0);
    if (isValue(name, KeyType.NUMBER) || isValue(name, KeyType.DATE)) {
      String text = "The header has " + Excerpt.of(name) + " for a column's name.";
      notes.accept(new Note(text, Setting.HEADER));
    }
  }

  private static boolean isValue(String name, KeyType type) {
    var reading = ColumnIndex.empty(0, 0, FileKey.of(name, type)).read(name, type.spellings);
    return reading.key() != null && !reading.isEmpty();
  }

  /** Makes an earlier index again, if the file still has its column. */
  private void carryOver(FileKey key) {
    if (source.hasColumn(key.column())) {
      wanted.putIfAbsent(source.columns.resolve(key.column()), key);
    } else {
      notes.accept(new Note("The index " + key + " is dropped: its column is gone.", Setting.NONE));
    }
  }
}
