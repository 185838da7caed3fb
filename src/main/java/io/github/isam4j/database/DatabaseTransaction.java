package io.github.isam4j.database;

import static io.github.isam4j.access.IndexAccess.INDEXES;
import static io.github.isam4j.access.TableAccess.TABLES;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.Transaction;
import io.github.isam4j.catalog.NamedIndex;
import io.github.isam4j.entry.KeySpace;
import io.github.isam4j.table.IsamTable;
import io.github.isam4j.table.TableTransaction;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;

/**
 * Writes to any indexes and tables of one database, which take effect together or not at all. Like
 * a {@link Transaction}, it is serializable and keeps all other writers waiting. Its keys and
 * values may take 256 MiB in all. For one thread at a time.
 *
 * <p>{@code on} gives the <em>part</em> through which one index or table is read and written. A
 * part cannot end alone: its {@code commit} throws {@link IllegalStateException}, and its {@code
 * close} does nothing. Once this transaction has ended, it and its parts throw {@link
 * IllegalStateException}.
 */
public final class DatabaseTransaction implements AutoCloseable {
  private final IsamDatabase database;
  private final Transaction<byte[], byte[]> whole;

  /** By their handles. The keys are weak, since a program may take a new handle for each write. */
  private final Map<Object, AutoCloseable> parts = new WeakHashMap<>();

  /**
   * One handle to each index that has a part. It keeps that index's count of entries alive until
   * the commit, so that a handle which is made meanwhile shares the count that the commit will
   * update.
   */
  private final Map<KeySpace, NamedIndex> joined = new HashMap<>();

  DatabaseTransaction(IsamDatabase database, Transaction<byte[], byte[]> whole) {
    this.database = database;
    this.whole = whole;
  }

  /**
   * Returns this transaction's part for an index. If there are several handles to the index, their
   * parts see each other's writes.
   *
   * @param index a handle from this transaction's database
   * @param <K> the type of the keys
   * @param <V> the type of the values
   * @return the part, which is the same each time for one handle
   * @throws IllegalArgumentException if the index is not a handle from this database
   * @throws IllegalStateException if the handle is closed, or its index dropped
   */
  @SuppressWarnings("unchecked") // Each part has the types of its handle.
  public <K, V> Transaction<K, V> on(IsamIndex<K, V> index) {
    database.requireOwn(Objects.requireNonNull(index, "index")).requireWritable();
    return (Transaction<K, V>) parts.computeIfAbsent(index, handle -> join(index));
  }

  /**
   * Returns this transaction's part for a table. If there are several handles to the table, their
   * parts see each other's writes.
   *
   * @param table a handle from this transaction's database
   * @param <K> the type of the primary keys
   * @param <R> the type of the records
   * @return the part, which is the same each time for one handle
   * @throws IllegalArgumentException if the table is not a handle from this database
   * @throws IllegalStateException if the handle is closed, or its table dropped
   */
  @SuppressWarnings("unchecked") // Each part has the types of its handle.
  public <K, R> TableTransaction<K, R> on(IsamTable<K, R> table) {
    IsamIndex<byte[], byte[]> index = TABLES.indexOf(Objects.requireNonNull(table, "table"));
    database.requireOwn(index).requireWritable();
    return (TableTransaction<K, R>)
        parts.computeIfAbsent(table, handle -> TABLES.join(table, join(index)));
  }

  private <K, V> Transaction<K, V> join(IsamIndex<K, V> index) {
    NamedIndex named = database.requireOwn(index);
    Transaction<K, V> part = INDEXES.join(whole, index);
    joined.putIfAbsent(named.space(), named);
    return part;
  }

  /**
   * Makes the writes of all parts take effect, as durably as the options say. Ends the transaction,
   * even if it fails.
   */
  public void commit() {
    try {
      whole.commit();
    } finally {
      close();
    }
  }

  /** Ends the transaction, discarding its writes unless it has committed. May be called again. */
  @Override
  public void close() {
    whole.close();
    parts.clear();
    joined.clear();
  }
}
