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
 * Reads a table without the application's classes, as a tool must. Open the table's directory as an
 * index with {@link Codec#BYTES} for keys and values. Its keys and records then come as {@link
 * Codec#forName} describes. Safe for any number of threads.
 *
 * <p>A method that takes the name of a secondary key throws {@link IllegalArgumentException} if the
 * table has no such key.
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
   * @param stats those of the index
   * @return whether the index holds a table
   */
  public static boolean isTable(IndexStats stats) {
    return stats.keyCodecName().equals(TableSpaces.CODEC.name());
  }

  /**
   * Reads the description of a table.
   *
   * @param view a table's index that does not change: a snapshot, or an index opened read-only
   * @return the table, which is good for as long as the view is open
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
   * @return {@code plain}, {@code unique} or {@code multi}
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
   * Checks that the records decode and match their count, and that every entry of a secondary key
   * leads to one. Only the application's functions can tell that each record has the right entries.
   *
   * @throws io.github.isam4j.error.CorruptIndexException if a check fails
   */
  public void verify() {
    new TableCheck<>(reader, Progress.silent("table check")).againstMetadata(metadata);
  }
}
