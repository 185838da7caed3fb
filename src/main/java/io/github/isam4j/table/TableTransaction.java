package io.github.isam4j.table;

import static io.github.isam4j.access.IndexAccess.INDEXES;

import io.github.isam4j.Transaction;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.table.layout.TableMetadata;
import io.github.isam4j.table.layout.TableSpaces;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Changes to a table that are committed together or not at all. Transactions are serializable, run
 * one at a time, and read their own writes. For one thread at a time. Closing one without a commit
 * discards it, and any use after that is an {@link IllegalStateException}.
 *
 * <p>A write that is refused for a duplicate unique value, or for a key or record that is too long,
 * changes nothing, and the transaction can go on. A write that takes the transaction past 256 MiB,
 * secondary keys included, discards the whole transaction. Unique keys hold after every write: for
 * two records to trade values, first delete one.
 *
 * <p>While the transaction is open nobody else commits, so the table's own {@code find} and {@code
 * scan} show the table as it was before this transaction's writes.
 *
 * @param <K> the type of the primary keys
 * @param <R> the type of the records
 */
public final class TableTransaction<K, R> implements AutoCloseable {
  private final Transaction<byte[], byte[]> transaction;
  private final Schema<K, R> schema;

  /**
   * A part of a database's transaction does not hear of the commit, so it writes its count at once.
   */
  private final boolean isPart;

  private long addedCount;

  TableTransaction(Transaction<byte[], byte[]> transaction, Schema<K, R> schema, boolean isPart) {
    this.isPart = isPart;
    this.transaction = transaction;
    this.schema = schema;
  }

  /**
   * Reads a record, as this transaction has left it.
   *
   * @param key its primary key
   * @return the record, or null if there is none
   */
  public @Nullable R get(K key) {
    return schema.decode(stored(schema.encodeKey(key)));
  }

  /**
   * Stores a record, in place of any with its primary key.
   *
   * @param record the record
   * @throws io.github.isam4j.error.DuplicateKeyException if another has one of its unique values
   */
  public void put(R record) {
    byte[] primaryKey = schema.primaryKeyOf(record);
    replace(primaryKey, stored(primaryKey), record);
  }

  /**
   * Stores a record only if none has its primary key.
   *
   * @param record the record
   * @return whether it was stored
   * @throws io.github.isam4j.error.DuplicateKeyException if another has one of its unique values
   */
  public boolean insert(R record) {
    byte[] primaryKey = schema.primaryKeyOf(record);
    boolean absent = stored(primaryKey) == null;
    if (absent) {
      replace(primaryKey, null, record);
    }
    return absent;
  }

  /**
   * Stores a record only in place of one with its primary key.
   *
   * @param record the record
   * @return whether it was stored
   * @throws io.github.isam4j.error.DuplicateKeyException if another has one of its unique values
   */
  public boolean update(R record) {
    return replaceIfPresent(schema.primaryKeyOf(record), record);
  }

  /**
   * Removes a record and its keys.
   *
   * @param key its primary key
   * @return whether there was one
   */
  public boolean delete(K key) {
    return replaceIfPresent(schema.encodeKey(key), null);
  }

  /**
   * Makes all the writes visible at once, as durably as the table's options say, and ends the
   * transaction.
   *
   * @throws io.github.isam4j.error.StorageException if storage refuses the write
   * @throws IllegalStateException if this is a part of a database's transaction; that transaction
   *     stays open
   */
  public void commit() {
    try (transaction) {
      writeCount();
      transaction.commit();
    }
  }

  private void writeCount() {
    if (addedCount != 0) {
      TableMetadata.writeCount(
          TableMetadata.readCount(transaction::get) + addedCount, transaction::put);
      addedCount = 0;
    }
  }

  /**
   * Discards what was not committed. A second call does nothing, and neither does a call on a part
   * of a database's transaction.
   */
  @Override
  public void close() {
    transaction.close();
  }

  private byte @Nullable [] stored(byte[] primaryKey) {
    return transaction.get(TableSpaces.RECORDS.key(primaryKey));
  }

  private boolean replaceIfPresent(byte[] primaryKey, @Nullable R record) {
    byte[] old = stored(primaryKey);
    if (old != null) {
      replace(primaryKey, old, record);
    }
    return old != null;
  }

  /** Runs all of the application's code and every check before the first write. */
  private void replace(byte[] primaryKey, byte @Nullable [] old, @Nullable R record) {
    List<Runnable> writes = new ArrayList<>();
    byte[] recordKey = TableSpaces.RECORDS.key(primaryKey);
    if (record == null) {
      writes.add(() -> transaction.delete(recordKey));
    } else {
      byte[] encoded = schema.encode(record);
      writes.add(() -> transaction.put(recordKey, encoded));
    }
    R oldRecord = schema.secondaryKeys().isEmpty() ? null : schema.decode(old);
    for (BoundKey<R> key : schema.secondaryKeys()) {
      key.compare(
          oldRecord,
          record,
          primaryKey,
          removed -> writes.add(() -> transaction.delete(removed)),
          added -> {
            byte[] holder = key.list().isUnique() ? transaction.get(added) : null;
            if (holder != null) {
              throw schema.clash(added, holder, primaryKey);
            }
            writes.add(() -> transaction.put(added, key.list().entryValue(primaryKey)));
          });
    }
    try (var cleanup = new Cleanup()) {
      // A record with only some of its keys must never be committed.
      cleanup.addStep(() -> INDEXES.discard(transaction));
      writes.forEach(Runnable::run);
      addedCount += (record == null ? 0 : 1) - (old == null ? 0 : 1);
      if (isPart) {
        writeCount();
      }
      cleanup.dismiss();
    }
  }
}
