package io.github.isam4j.table;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Snapshot;
import io.github.isam4j.Transaction;
import io.github.isam4j.access.TableAccess;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.table.layout.TableMetadata;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** Opens this package to databases. {@link TableAccess} makes the one instance. */
final class Internals implements TableAccess {
  @Override
  public <K, R> IsamTable<K, R> open(
      Supplier<IsamIndex<byte[], byte[]>> index,
      Codec<K> keys,
      Codec<R> records,
      Function<R, K> primaryKey,
      List<SecondaryKey<R, ?>> secondaryKeys,
      IsamOptions options) {
    var opener = new TableOpener<>(keys, records, primaryKey, secondaryKeys);
    return new IsamTable<>(opener, new TableStore(index.get(), options));
  }

  @Override
  public boolean dropSecondaryKey(
      IsamIndex<byte[], byte[]> index, String name, IsamOptions options) {
    return TableOpener.dropSecondaryKey(new TableStore(index, options), name);
  }

  @Override
  public IsamIndex<byte[], byte[]> indexOf(IsamTable<?, ?> table) {
    return table.store.index;
  }

  @Override
  public <K, R> TableTransaction<K, R> join(
      IsamTable<K, R> table, Transaction<byte[], byte[]> part) {
    return new TableTransaction<>(part, table.schema, /* isPart= */ true);
  }

  @Override
  public <K, R> TableSnapshot<K, R> snapshot(
      IsamTable<K, R> table, Snapshot<byte[], byte[]> snapshot) {
    try (var cleanup = new Cleanup()) {
      cleanup.add(snapshot);
      TableMetadata then = TableMetadata.read(snapshot);
      Schema<K, R> schema = table.schema;
      if (then != null) {
        new SchemaMatch(table.store, then).checkCodecs(schema.keys(), schema.records());
        schema = schema.withOnly(then.lists());
      }
      var reader = new SnapshotReader<>(snapshot, table.store, schema);
      cleanup.dismiss();
      return reader;
    }
  }
}
