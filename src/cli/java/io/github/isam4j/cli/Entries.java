package io.github.isam4j.cli;

import io.github.isam4j.Codec;
import io.github.isam4j.Cursor;
import io.github.isam4j.IndexStats;
import io.github.isam4j.Range;
import io.github.isam4j.table.StoredTable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Keys and values as the application sees them: those of an index, or a table's records by their
 * primary key or by a secondary one.
 */
record Entries(
    Opened opened, Codec<Object> keys, Function<Range<Object>, Cursor<Object, Object>> scanner)
    implements AutoCloseable {

  static Entries open(
      DirectoryArgument directory, @Nullable String secondaryKey, Terminal terminal) {
    Opened opened = directory.read(terminal);
    try {
      return of(opened, directory, secondaryKey, terminal);
    } catch (RuntimeException e) {
      opened.close();
      throw e;
    }
  }

  private static Entries of(
      Opened opened,
      DirectoryArgument directory,
      @Nullable String secondaryKey,
      Terminal terminal) {
    if (opened.isWholeDatabase()) {
      throw new IllegalArgumentException(
          "%s is a database, so choose an index or a table with --index NAME. %s"
              .formatted(directory.path, opened.listOfNames()));
    }
    IndexStats stats = opened.bytes().stats();
    if (StoredTable.isTable(stats)) {
      StoredTable table = StoredTable.of(opened.bytes());
      return secondaryKey == null
          ? new Entries(opened, table.keyCodec(), table::scan)
          : new Entries(
              opened, table.codecOf(secondaryKey), range -> table.scan(secondaryKey, range));
    }
    if (secondaryKey != null) {
      throw new IllegalArgumentException(
          "--by is for tables, and " + directory.describe() + " is a plain index.");
    }
    if (stats.keyCodecName().equals("indexed-file")) {
      terminal.tell(
          "note: %s holds the indexes of a data file, whose keys are raw bytes here. To search that file, use isam find FILE COLUMN VALUE."
              .formatted(directory.path));
    }
    var keys = Codec.forName(stats.keyCodecName());
    return new Entries(
        opened, keys, opened.typed(keys, Codec.forName(stats.valueCodecName()))::scan);
  }

  Cursor<Object, Object> scan(Range<Object> range) {
    return scanner.apply(range);
  }

  /** One line, whatever the key and the value hold. */
  String line(Cursor<Object, Object> at, boolean json) {
    if (!json) {
      return escape(TextForm.format(at.key())) + "\t" + escape(TextForm.format(at.value()));
    }
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("key", at.key());
    object.put("value", at.value());
    return Json.of(object);
  }

  private static String escape(String text) {
    return text.replace("\\", "\\\\")
        .replace("\t", "\\t")
        .replace("\n", "\\n")
        .replace("\r", "\\r");
  }

  @Override
  public void close() {
    opened.close();
  }
}
