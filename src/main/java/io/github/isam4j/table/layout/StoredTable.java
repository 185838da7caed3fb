package io.github.isam4j.table.layout;

import io.github.isam4j.Codec;
import io.github.isam4j.Cursor;
import io.github.isam4j.IndexStats;
import io.github.isam4j.IndexView;
import io.github.isam4j.Range;
import io.github.isam4j.support.Progress;
import java.util.List;

/**
 * Reads a table without the application's classes, for the command line. Open its directory as an
 * index with {@link Codec#BYTES}, and keys and records come as {@link Codec#forName} describes.
 * Safe for any number of threads.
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

  public static boolean isTable(IndexStats stats) {
    return stats.keyCodecName().equals(KeySpace.CODEC.name());
  }

  /** The view is one that does not change: a snapshot, or an index opened read-only. */
  public static StoredTable of(IndexView<byte[], byte[]> view) {
    TableMetadata metadata = TableMetadata.read(view);
    String bytes = Codec.BYTES.name();
    return new StoredTable(
        view, metadata != null ? metadata : new TableMetadata(bytes, bytes, List.of()));
  }

  public Codec<Object> keyCodec() {
    return keys;
  }

  public Codec<Object> recordCodec() {
    return records;
  }

  public List<String> secondaryKeyNames() {
    return metadata.names();
  }

  public Codec<Object> codecOf(String secondaryKey) {
    return Codec.forName(metadata.require(secondaryKey).codecName());
  }

  public String kindOf(String secondaryKey) {
    return metadata.require(secondaryKey).kind().label();
  }

  public long size() {
    return reader.size();
  }

  public Cursor<Object, Object> scan(Range<Object> range) {
    return reader.scan(range);
  }

  public Cursor<Object, Object> scan(String secondaryKey, Range<Object> range) {
    return reader.scan(metadata.require(secondaryKey), codecOf(secondaryKey), range, () -> {});
  }

  /**
   * Checks that the records decode and match their count, and that every entry of a secondary key
   * leads to one. Only the application's functions can tell that each record has the right entries.
   */
  public void verify() {
    new TableCheck<>(reader, Progress.silent("table check")).againstMetadata(metadata);
  }
}
