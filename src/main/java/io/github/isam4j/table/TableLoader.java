package io.github.isam4j.table;

import io.github.isam4j.Transaction;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.sort.ExternalSorter;
import io.github.isam4j.support.Unreachable;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;

/**
 * Takes any number of records, in any order and in bounded memory, and puts them all in one commit.
 * For one thread at a time. Closing it without a commit discards them.
 *
 * @param <K> the type of the primary keys
 * @param <R> the type of the records
 */
public final class TableLoader<K, R> implements AutoCloseable {
  private final TableStore store;
  private final Schema<K, R> schema;
  private final ExternalSorter records;
  private final Cleaner.Cleanable end;
  private boolean closed;

  TableLoader(TableStore store, Schema<K, R> schema) {
    this.store = store;
    this.schema = schema;
    this.records = store.newSorter();
    this.end = Unreachable.watch(this, records::close);
  }

  /**
   * Adds a record. Of those with one primary key, the last wins. Nobody waits for this call.
   *
   * @param record the record
   * @throws IllegalArgumentException if it or one of its keys is past a limit; the load can go on
   * @throws java.util.concurrent.CancellationException if the thread is interrupted
   * @throws IllegalStateException if this loader or its table is closed
   */
  public void add(R record) {
    requireOpen();
    byte[] primaryKey = schema.primaryKeyOf(record);
    // A bad record is refused now, and does not fail the whole commit.
    schema.secondaryKeys().forEach(key -> key.checkLengths(record, primaryKey));
    try {
      records.add(Entry.of(primaryKey, schema.encode(record)));
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /**
   * Puts all the records and their keys, atomically and durably, and closes this loader whatever
   * the outcome. It rewrites each segment into which a record or one of its keys falls. Meanwhile
   * readers go on and other writers wait. Unique keys need only hold for the result, so records may
   * trade values.
   *
   * @throws io.github.isam4j.error.DuplicateKeyException if a unique key would be broken; nothing
   *     is changed
   * @throws java.util.concurrent.CancellationException on an interrupt; nothing is changed
   * @throws IllegalStateException if this loader or its table is closed, or this thread has a
   *     transaction open
   */
  public void commit() {
    requireOpen();
    try (Transaction<byte[], byte[]> turn = store.index.begin();
        var change = new BulkChange<>(store, schema, turn)) {
      change.putRecords(records);
      records.close(); // Gives its memory and disk space back before the merge.
      change.commit();
    } finally {
      close();
    }
  }

  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The loader is closed");
    }
    store.requireWritable();
  }

  /** Discards what was not committed. A second call does nothing. */
  @Override
  public void close() {
    closed = true;
    end.clean();
  }
}
