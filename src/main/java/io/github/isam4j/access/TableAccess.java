package io.github.isam4j.access;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Snapshot;
import io.github.isam4j.Transaction;
import io.github.isam4j.table.IsamTable;
import io.github.isam4j.table.SecondaryKey;
import io.github.isam4j.table.TableSnapshot;
import io.github.isam4j.table.TableTransaction;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** What a database needs of the package {@code table} beyond its public API. */
public interface TableAccess {
  TableAccess TABLES = load();

  private static TableAccess load() {
    try {
      var constructor = Class.forName("io.github.isam4j.table.Internals").getDeclaredConstructor();
      constructor.setAccessible(true);
      return (TableAccess) constructor.newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("A class of isam4j is missing", e);
    }
  }

  /** As {@link IsamTable#open}, in an index that is asked for once the arguments are checked. */
  <K, R> IsamTable<K, R> open(
      Supplier<IsamIndex<byte[], byte[]>> index,
      Codec<K> keys,
      Codec<R> records,
      Function<R, K> primaryKey,
      List<SecondaryKey<R, ?>> secondaryKeys,
      IsamOptions options);

  /** As {@link IsamTable#dropSecondaryKey}, in an index that it then closes. */
  boolean dropSecondaryKey(IsamIndex<byte[], byte[]> index, String name, IsamOptions options);

  /** The index that holds a table. */
  IsamIndex<byte[], byte[]> indexOf(IsamTable<?, ?> table);

  /** Writes a table through a part of a database's transaction, which is on the table's index. */
  <K, R> TableTransaction<K, R> join(IsamTable<K, R> table, Transaction<byte[], byte[]> part);

  /** Reads a table through a snapshot of its index, which may be older than the table's keys. */
  <K, R> TableSnapshot<K, R> snapshot(IsamTable<K, R> table, Snapshot<byte[], byte[]> snapshot);
}
