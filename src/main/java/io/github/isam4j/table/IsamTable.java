package io.github.isam4j.table;

import io.github.isam4j.Codec;
import io.github.isam4j.Cursor;
import io.github.isam4j.IndexStats;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.Transaction;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.table.layout.TableReader;
import io.github.isam4j.table.layout.TableSpaces;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Records under a primary key, with any number of secondary keys. A record and all its keys change
 * in one commit. Safe for any number of threads.
 *
 * <pre>{@code
 * record Person(long id, String city) {}
 * SecondaryKey<Person, String> city = SecondaryKey.of("city", Codec.STRING, Person::city);
 * try (var people = IsamTable.open(
 *     path, Codec.LONG, Codec.record(Person.class), Person::id, List.of(city))) {
 *   people.put(new Person(1, "London"));
 *   List<Person> londoners = people.find(city, "London");
 * }
 * }</pre>
 *
 * <p>Options, durability and errors are those of {@link IsamIndex}. Each write is a transaction of
 * its own: a lookup of the old record, one for each new unique value, and an append. With the
 * default page size, a primary key has up to 2,047 bytes, and a secondary value with its primary
 * key up to 2,043, where the value's bytes 0x00 and 0x01 count twice.
 *
 * @param <K> the type of the primary keys
 * @param <R> the type of the records
 */
public final class IsamTable<K, R> implements TableView<K, R>, AutoCloseable {
  final TableStore store;
  final Schema<K, R> schema;
  private final TableReader<K, R> live;

  IsamTable(TableOpener<K, R> declared, TableStore store) {
    this.store = store;
    this.schema = declared.open(store);
    this.live =
        new TableReader<>(
            store.index, store.directory().toString(), schema.keys(), schema.records());
  }

  /**
   * Opens a table with the default options, as {@link #open(Path, Codec, Codec, Function, List,
   * IsamOptions)} describes.
   *
   * @param <K> the type of the primary keys
   * @param <R> the type of the records
   * @param directory where the table lies
   * @param keys the codec of the primary keys
   * @param records the codec of the records
   * @param primaryKey gives a record's primary key, never null
   * @param secondaryKeys all of the table's secondary keys
   * @return the table, to be closed
   */
  public static <K, R> IsamTable<K, R> open(
      Path directory,
      Codec<K> keys,
      Codec<R> records,
      Function<R, K> primaryKey,
      List<SecondaryKey<R, ?>> secondaryKeys) {
    return open(directory, keys, records, primaryKey, secondaryKeys, IsamOptions.defaults());
  }

  /**
   * Opens a table, creating it where there is none. Secondary keys that it lacks are built from its
   * records first. That reads every record, loads the new keys and reports progress. After a
   * failure, an interrupt or a crash, the table has all of the new keys or none.
   *
   * @param <K> the type of the primary keys
   * @param <R> the type of the records
   * @param directory where the table lies
   * @param keys the codec of the primary keys
   * @param records the codec of the records
   * @param primaryKey gives a record's primary key, never null
   * @param secondaryKeys all of the table's secondary keys, in any order; a read-only open may
   *     leave some out, but cannot add any
   * @param options the options of the table's index
   * @return the table, to be closed
   * @throws io.github.isam4j.error.IncompatibleIndexException if this is no table, or it has other
   *     codecs, or a secondary key that is left out or declared with another kind or codec
   * @throws io.github.isam4j.error.DuplicateKeyException if the records break a new unique key
   * @throws io.github.isam4j.error.IndexLockedException if it is open for writing already
   * @throws IllegalArgumentException if two keys have one name, or a record's value for a new key
   *     is too long
   */
  public static <K, R> IsamTable<K, R> open(
      Path directory,
      Codec<K> keys,
      Codec<R> records,
      Function<R, K> primaryKey,
      List<SecondaryKey<R, ?>> secondaryKeys,
      IsamOptions options) {
    var declared = new TableOpener<>(keys, records, primaryKey, secondaryKeys);
    return new IsamTable<>(declared, openStore(directory, options));
  }

  private static TableStore openStore(Path directory, IsamOptions options) {
    return new TableStore(
        IsamIndex.open(directory, TableSpaces.CODEC, TableSpaces.CODEC, options), options);
  }

  /**
   * Removes a secondary key from a table that is not open for writing, and gives back its space.
   * The change is atomic and durable, and rewrites the segments that hold the key or the table's
   * description. If there is no such key or no table, the call changes no record and creates no
   * table, so a program can make it before every {@code open}.
   *
   * @param directory where the table lies
   * @param name the key's name
   * @param options the options of the table's index
   * @return whether there was such a key
   * @throws io.github.isam4j.error.IndexLockedException if the table is open for writing
   */
  public static boolean dropSecondaryKey(Path directory, String name, IsamOptions options) {
    Objects.requireNonNull(name, "name");
    FileSystem fileSystem = options.fileSystem();
    if (!fileSystem.exists(directory)
        || fileSystem.open(directory).list().stream().noneMatch(SegmentId::isOurs)) {
      return false;
    }
    return TableOpener.dropSecondaryKey(openStore(directory, options), name);
  }

  /**
   * Makes a secondary key anew from the records, as is needed once its function has changed. It
   * reads every record, and replaces the key's entries atomically and durably. Meanwhile readers go
   * on and writers wait.
   *
   * @param name the key's name
   * @throws IllegalArgumentException if the table was not opened with such a key
   * @throws io.github.isam4j.error.DuplicateKeyException if the records break it; nothing is
   *     changed
   * @throws java.util.concurrent.CancellationException on an interrupt; nothing is changed
   */
  public void rebuildSecondaryKey(String name) {
    build(List.of(schema.named(name)));
  }

  /**
   * Makes all secondary keys and the size anew from the records, as {@link #rebuildSecondaryKey}
   * does for one. A table needs this after a salvage, which may have lost any part of it.
   *
   * @throws io.github.isam4j.error.DuplicateKeyException if the records break a unique key; nothing
   *     is changed
   * @throws java.util.concurrent.CancellationException on an interrupt; nothing is changed
   */
  public void rebuildAllKeys() {
    build(schema.secondaryKeys());
  }

  private void build(List<BoundKey<R>> keys) {
    try (Transaction<byte[], byte[]> turn = store.index.begin();
        var change = new BulkChange<>(store, schema, turn)) {
      change.buildKeys(keys);
      change.commit();
    }
  }

  /**
   * Stores a record, in place of any with its primary key.
   *
   * @param record the record
   * @throws io.github.isam4j.error.DuplicateKeyException if another has one of its unique values
   */
  public void put(R record) {
    try (TableTransaction<K, R> transaction = begin()) {
      transaction.put(record);
      transaction.commit();
    }
  }

  /**
   * Stores a record only if none has its primary key.
   *
   * @param record the record
   * @return whether it was stored
   * @throws io.github.isam4j.error.DuplicateKeyException if another has one of its unique values
   */
  public boolean insert(R record) {
    return commitIf(transaction -> transaction.insert(record));
  }

  /**
   * Stores a record only in place of one with its primary key.
   *
   * @param record the record
   * @return whether it was stored
   * @throws io.github.isam4j.error.DuplicateKeyException if another has one of its unique values
   */
  public boolean update(R record) {
    return commitIf(transaction -> transaction.update(record));
  }

  /**
   * Removes a record and its keys.
   *
   * @param key its primary key
   * @return whether there was one
   */
  public boolean delete(K key) {
    return commitIf(transaction -> transaction.delete(key));
  }

  private boolean commitIf(Predicate<TableTransaction<K, R>> write) {
    try (TableTransaction<K, R> transaction = begin()) {
      boolean changed = write.test(transaction);
      if (changed) {
        transaction.commit();
      }
      return changed;
    }
  }

  /**
   * Begins a transaction, waiting for any other to end.
   *
   * @return the transaction, to be closed
   * @throws IllegalStateException if it has waited 3 seconds for a transaction that this thread has
   *     open
   */
  public TableTransaction<K, R> begin() {
    return new TableTransaction<>(store.index.begin(), schema, false);
  }

  /**
   * Begins a transaction, or gives up after a timeout, as {@link IsamIndex#tryBegin} does.
   *
   * @param timeout how long to wait at most; zero or less does not wait
   * @return the transaction, to be closed, or null if the timeout has passed
   */
  public @Nullable TableTransaction<K, R> tryBegin(Duration timeout) {
    var transaction = store.index.tryBegin(timeout);
    return transaction == null ? null : new TableTransaction<>(transaction, schema, false);
  }

  /** {@return a new loader, to be closed, which is the fast way to put many records} */
  public TableLoader<K, R> loader() {
    return new TableLoader<>(store, schema);
  }

  /** {@return the table as it is now, to be closed; taking it copies nothing} */
  public TableSnapshot<K, R> snapshot() {
    return new SnapshotReader<>(store.index.snapshot(), store, schema);
  }

  @Override
  public @Nullable R get(K key) {
    return live.get(key);
  }

  @Override
  public long size() {
    return live.size();
  }

  @Override
  public Cursor<K, R> scan(Range<K> range) {
    return live.scan(range);
  }

  @Override
  public <S> Cursor<S, R> scan(SecondaryKey<R, S> by, Range<S> range) {
    try (TableSnapshot<K, R> snapshot = snapshot()) {
      return snapshot.scan(by, range);
    }
  }

  @Override
  public <S> List<R> find(SecondaryKey<R, S> by, S key) {
    try (TableSnapshot<K, R> snapshot = snapshot()) {
      return snapshot.find(by, key);
    }
  }

  @Override
  public <S> long count(SecondaryKey<R, S> by, Range<S> range) {
    return live.count(schema.listOf(by).entries(range, by.codec()));
  }

  /** Makes all commits so far survive power loss, as {@link IsamIndex#sync} does. */
  public void sync() {
    store.index.sync();
  }

  /** Merges the overflow of the records and their keys, as {@link IsamIndex#reorganize} does. */
  public void reorganize() {
    store.index.reorganize();
  }

  /**
   * Copies the table as of one commit, as {@link IsamIndex#backup} does.
   *
   * @param directory a new or empty directory, which then opens as this table does
   */
  public void backup(Path directory) {
    store.index.backup(directory);
  }

  /**
   * Makes a backup or brings one up to date, as {@link IsamIndex#updateBackup} does.
   *
   * @param directory a backup that this method has made of this table, or a new or empty directory
   */
  public void updateBackup(Path directory) {
    store.index.updateBackup(directory);
  }

  /**
   * Moves a read-only table to the latest commit, as {@link IsamIndex#refresh} does.
   *
   * @return whether there was a new commit
   * @throws io.github.isam4j.error.IncompatibleIndexException if the writer has dropped or changed
   *     a secondary key of this handle, or has a codec that this one cannot read. The table then
   *     still shows the commit that it showed before. For a table in a database, the refresh
   *     succeeds and this handle's reads throw instead.
   */
  public boolean refresh() {
    return store.refresh();
  }

  /**
   * Reads everything, and checks that each secondary key that the table was opened with has exactly
   * the entries that the records call for. That takes a lookup for each entry. Writes go on
   * meanwhile.
   *
   * @throws io.github.isam4j.error.CorruptIndexException at the first fault
   * @throws java.util.concurrent.CancellationException on an interrupt
   */
  public void verify() {
    store.index.verify();
    try (var snapshot = new SnapshotReader<>(store.index.snapshot(), store, schema)) {
      new SchemaCheck<>(schema, snapshot.reader()).run(store.start("table check", snapshot.size()));
    }
  }

  /** {@return the statistics of the table's index, which holds the records and all their keys} */
  public IndexStats stats() {
    return store.index.stats();
  }

  /** Makes all commits durable and releases the table, as {@link IsamIndex#close} does. */
  @Override
  public void close() {
    store.close();
  }
}
