package io.github.isam4j.table;

import io.github.isam4j.Codec;
import io.github.isam4j.Cursor;
import io.github.isam4j.IndexStats;
import io.github.isam4j.IndexView;
import io.github.isam4j.Range;
import io.github.isam4j.format.Progress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table without the application's classes, for tools. Open its directory as an index with
 * {@link Codec#BYTES}, and keys and records come as {@link Codec#forName} describes. Safe for any
 * number of threads; costs and errors are those of {@link TableView}.
 */
public final class StoredTable {
  private final Catalog catalog;
  private final Codec<Object> keys;
  private final Codec<Object> records;
  private final TableReader<Object, Object> reader;

  private StoredTable(IndexView<byte[], byte[]> view, Catalog catalog) {
    this.catalog = catalog;
    this.keys = Codec.forName(catalog.keyCodecName());
    this.records = Codec.forName(catalog.recordCodecName());
    this.reader = new TableReader<>(view, "The table", keys, records);
  }

  /**
   * {@return whether an index holds a table}
   *
   * @param stats the index's statistics
   */
  public static boolean isTable(IndexStats stats) {
    return stats.keyCodecName().equals(KeySpace.CODEC.name());
  }

  /**
   * Reads a table's description.
   *
   * @param view a snapshot of the table's index, or that index opened read-only; the caller closes
   *     it when done with the result
   * @return the table
   */
  public static StoredTable of(IndexView<byte[], byte[]> view) {
    Catalog catalog = Catalog.read(view);
    String bytes = Codec.BYTES.name();
    return new StoredTable(view, catalog != null ? catalog : new Catalog(bytes, bytes, List.of()));
  }

  /** {@return the codec of the primary keys} */
  public Codec<Object> keyCodec() {
    return keys;
  }

  /** {@return the codec of the records} */
  public Codec<Object> recordCodec() {
    return records;
  }

  /** {@return the names of the secondary keys} */
  public List<String> secondaryKeyNames() {
    return catalog.names();
  }

  /**
   * {@return the codec of a secondary key's values}
   *
   * @param secondaryKey its name
   */
  public Codec<Object> codecOf(String secondaryKey) {
    return Codec.forName(catalog.require(secondaryKey).codecName());
  }

  /**
   * {@return "plain", "unique" or "multi"}
   *
   * @param secondaryKey the name of a secondary key
   */
  public String kindOf(String secondaryKey) {
    return catalog.require(secondaryKey).kind().label();
  }

  /** {@return the number of records} */
  public long size() {
    return reader.size();
  }

  /**
   * {@return a record, or null if there is none}
   *
   * @param key its primary key
   */
  public @Nullable Object get(Object key) {
    return reader.get(key);
  }

  /**
   * {@return a cursor of primary keys and records, to be closed}
   *
   * @param range the primary keys and the direction
   */
  public Cursor<Object, Object> scan(Range<Object> range) {
    return reader.scan(range);
  }

  /**
   * {@return a cursor of a secondary key's values and their records, to be closed}
   *
   * @param secondaryKey its name
   * @param range the values and the direction
   */
  public Cursor<Object, Object> scan(String secondaryKey, Range<Object> range) {
    return reader.scan(catalog.require(secondaryKey), codecOf(secondaryKey), range, () -> {});
  }

  /**
   * {@return how many entries a secondary key has in a range}
   *
   * @param secondaryKey its name
   * @param range the values
   */
  public long count(String secondaryKey, Range<Object> range) {
    return reader.count(catalog.require(secondaryKey).entries(range, codecOf(secondaryKey)));
  }

  /**
   * Checks that the records decode and match their count, and that every entry of a secondary key
   * leads to one. Only {@link IsamTable#verify} can tell that each record has the right entries.
   *
   * @throws io.github.isam4j.error.CorruptIndexException at the first fault
   * @throws java.util.concurrent.CancellationException on an interrupt
   */
  public void verify() {
    new TableCheck<>(reader, Progress.silent("table check")).againstCatalog(catalog);
  }
}
