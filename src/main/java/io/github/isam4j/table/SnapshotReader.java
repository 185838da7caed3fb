package io.github.isam4j.table;

import io.github.isam4j.Cursor;
import io.github.isam4j.Range;
import io.github.isam4j.Snapshot;
import io.github.isam4j.format.Cleanup;
import io.github.isam4j.table.layout.TableReader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A table's snapshot: its index's snapshot, read through its schema. */
final class SnapshotReader<K, R> implements TableSnapshot<K, R> {
  private final Snapshot<byte[], byte[]> snapshot;
  private final Schema<K, R> schema;
  final TableReader<K, R> reader;

  SnapshotReader(TableStore store, Schema<K, R> schema) {
    this.snapshot = store.index.snapshot();
    this.schema = schema;
    this.reader =
        new TableReader<>(snapshot, store.directory.toString(), schema.keys(), schema.records());
  }

  @Override
  public @Nullable R get(K key) {
    return reader.get(key);
  }

  @Override
  public long size() {
    return reader.size();
  }

  @Override
  public Cursor<K, R> scan(Range<K> range) {
    return reader.scan(range);
  }

  @Override
  public <S> List<R> find(SecondaryKey<R, S> by, S key) {
    List<R> found = new ArrayList<>();
    try (Cursor<S, R> cursor = scan(by, Range.closed(key, key))) {
      while (cursor.next()) {
        found.add(cursor.value());
      }
    }
    return found;
  }

  @Override
  public <S> Cursor<S, R> scan(SecondaryKey<R, S> by, Range<S> range) {
    return reader.scan(schema.listOf(by), by.codec(), range, () -> {});
  }

  /** Hands this snapshot over to a cursor, which closes it. */
  <S> Cursor<S, R> intoCursor(SecondaryKey<R, S> by, Range<S> range) {
    try (var cleanup = new Cleanup()) {
      cleanup.add(this);
      Cursor<S, R> cursor = reader.scan(schema.listOf(by), by.codec(), range, this::close);
      cleanup.dismiss();
      return cursor;
    }
  }

  @Override
  public <S> long count(SecondaryKey<R, S> by, Range<S> range) {
    return reader.count(schema.listOf(by).entries(range, by.codec()));
  }

  @Override
  public void close() {
    snapshot.close();
  }
}
