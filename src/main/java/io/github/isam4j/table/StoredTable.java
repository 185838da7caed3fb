package io.github.isam4j.table;

import io.github.isam4j.Codec;
import io.github.isam4j.Cursor;
import io.github.isam4j.IndexStats;
import io.github.isam4j.IndexView;
import io.github.isam4j.Range;
import io.github.isam4j.support.Progress;
import io.github.isam4j.table.layout.TableCheck;
import io.github.isam4j.table.layout.TableMetadata;
import io.github.isam4j.table.layout.TableReader;
import io.github.isam4j.table.layout.TableSpaces;
import java.util.List;

/**
 * Reads a table without the application's classes, for tools that inspect or export it. Open the
 * table as an index, with {@link Codec#BYTES} for keys and values, and pass it to {@link #of}. That
 * works for a table in a database too. Keys and records are decoded as {@link Codec#forName}
 * describes. Safe for any number of threads.
 *
 * <p>Reads fail as those of {@link IndexView} do. A method that takes the name of a secondary key
 * throws {@link IllegalArgumentException} if the table has no such key.
 */
public final class StoredTable {
  private final TableMetadata metadata;
  private final Codec<Object> keys;
  private final Codec<Object> records;
  private final TableReader<Object, Object> reader;

  private StoredTable(IndexView<byte[], byte[]> view, TableMetadata metadata) {
    this.metadata = metadata;
    this.keys = Codec.forName(metadata.keyCodecName());
    this.records = Codec.forName(metadata.recordCodecName());
    this.reader = new TableReader<>(view, "The table", keys, records);
  }

  /**
   * Tells a table from a plain index.
   *
   * @param stats the statistics of the index
   * @return whether the index holds a table
   */
  public static boolean isTable(IndexStats stats) {
    return stats.keyCodecName().equals(TableSpaces.CODEC.name());
  }

  /**
   * Reads the description of a table.
   *
   * @param view an index for which {@link #isTable} is true; it must not change, so pass a
   *     snapshot, or a read-only index that is not refreshed
   * @return the table, which can be read for as long as the view is open
   */
  public static StoredTable of(IndexView<byte[], byte[]> view) {
    TableMetadata metadata = TableMetadata.read(view);
    String bytes = Codec.BYTES.name();
    return new StoredTable(
        view, metadata != null ? metadata : new TableMetadata(bytes, bytes, List.of()));
  }

  /** {@return the codec of the primary key} */
  public Codec<Object> keyCodec() {
    return keys;
  }

  /** {@return the codec of the records} */
  public Codec<Object> recordCodec() {
    return records;
  }

  /** {@return the names of the secondary keys} */
  public List<String> secondaryKeyNames() {
    return metadata.names();
  }

  /**
   * Tells how a secondary key is stored.
   *
   * @param secondaryKey the key's name
   * @return its codec
   */
  public Codec<Object> codecOf(String secondaryKey) {
    return Codec.forName(metadata.require(secondaryKey).codecName());
  }

  /**
   * Tells how a secondary key was declared.
   *
   * @param secondaryKey the key's name
   * @return {@code "plain"} for {@link SecondaryKey#of}, {@code "unique"} for {@link
   *     SecondaryKey#unique}, or {@code "multi"} for {@link SecondaryKey#multi}
   */
  public String kindOf(String secondaryKey) {
    return metadata.require(secondaryKey).kind().label();
  }

  /** {@return the number of records} */
  public long size() {
    return reader.size();
  }

  /**
   * Reads records in the order of their primary keys.
   *
   * @param range the primary keys
   * @return a cursor over primary keys and records, which the caller closes
   */
  public Cursor<Object, Object> scan(Range<Object> range) {
    return reader.scan(range);
  }

  /**
   * Reads records in the order of a secondary key.
   *
   * @param secondaryKey the key's name
   * @param range its values
   * @return a cursor over those values and the records, which the caller closes
   */
  public Cursor<Object, Object> scan(String secondaryKey, Range<Object> range) {
    return reader.scan(
        metadata.require(secondaryKey), codecOf(secondaryKey), range, () -> {}, () -> {});
  }

  /**
   * Reads the whole table. It checks that every record decodes, that the stored number of records
   * is right, and that every entry of a secondary key leads to a record. Only {@link
   * IsamTable#verify}, which has the keys' functions, can also check that each record has the right
   * entries.
   *
   * @throws io.github.isam4j.error.CorruptIndexException if a check fails
   * @throws java.util.concurrent.CancellationException if the thread is interrupted
   */
  public void verify() {
    new TableCheck<>(reader, Progress.silent("table check")).againstMetadata(metadata);
  }
}
