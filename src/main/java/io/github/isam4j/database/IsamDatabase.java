package io.github.isam4j.database;

import static io.github.isam4j.access.IndexAccess.INDEXES;
import static io.github.isam4j.access.TableAccess.TABLES;

import io.github.isam4j.Codec;
import io.github.isam4j.IndexStats;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Snapshot;
import io.github.isam4j.Transaction;
import io.github.isam4j.catalog.Catalog;
import io.github.isam4j.catalog.CatalogCheck;
import io.github.isam4j.catalog.NamedIndex;
import io.github.isam4j.engine.Engine;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.table.IsamTable;
import io.github.isam4j.table.SecondaryKey;
import io.github.isam4j.table.StoredTable;
import io.github.isam4j.table.layout.TableSpaces;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.PinnedView;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Any number of named indexes and tables in one directory. They share one log, one lock and one set
 * of files, so a transaction or a snapshot can span them. Safe for any number of threads.
 *
 * <pre>{@code
 * try (var db = IsamDatabase.open(Path.of("shop"))) {
 *   IsamIndex<String, Long> stock = db.index("stock", Codec.STRING, Codec.LONG);
 *   IsamIndex<String, Long> sold = db.index("sold", Codec.STRING, Codec.LONG);
 *   try (var tx = db.begin()) {
 *     tx.on(stock).put("bolt", 41L);
 *     tx.on(sold).put("bolt", 1L);
 *     tx.commit();
 *   }
 * }
 * }</pre>
 *
 * <p>Options, durability and errors are those of {@link IsamIndex}. The whole database has one
 * writer at a time: a transaction or a load in one index keeps the writers of all others waiting.
 *
 * <p>{@link #index} and {@link #table} return a new <em>handle</em> on each call. A handle holds no
 * file or thread, so it need not be closed. Closing it makes its commits durable, and leaves the
 * database and all other handles open. A handle works like a <em>lone</em> index or table, which
 * has a directory to itself, with these differences:
 *
 * <ul>
 *   <li>{@code sync}, {@code reorganize}, {@code verify} and {@code refresh} act on the whole
 *       database, and {@code stats} describes the files of the whole database, but names the
 *       handle's own codecs.
 *   <li>{@code backup} writes a lone index or table, and {@code updateBackup} throws {@link
 *       UnsupportedOperationException}.
 *   <li>An index's {@code size} costs as much as {@code count} when it is first called, and again
 *       after each load, refresh or step of reorganization. Other calls of it read nothing.
 * </ul>
 */
public final class IsamDatabase implements AutoCloseable {
  private static final Codec<byte[]> CODEC =
      Codec.of(CodecNames.OF_DATABASE, bytes -> bytes, bytes -> bytes);

  /** The one index in which the catalog and all named indexes lie. */
  private final IsamIndex<byte[], byte[]> whole;

  private final Engine engine;
  private final Catalog catalog;
  private final IsamOptions options;

  private IsamDatabase(IsamIndex<byte[], byte[]> whole, IsamOptions options) {
    this.whole = whole;
    this.engine = (Engine) INDEXES.rawOf(whole);
    this.catalog = new Catalog(engine, INDEXES.listenerOf(whole));
    this.options = options;
  }

  /**
   * Opens a database with the default options, as {@link #open(Path, IsamOptions)} does.
   *
   * @param directory where the database lies, or is to be created
   * @return the database, to be closed
   */
  public static IsamDatabase open(Path directory) {
    return open(directory, IsamOptions.defaults());
  }

  /**
   * Opens a database, creating it where there is none. It costs what opening one index does, and
   * fails in the same ways.
   *
   * @param directory where the database lies, or is to be created
   * @param options how to open it; they hold for all its indexes and tables
   * @return the database, to be closed
   * @throws IncompatibleIndexException if the directory holds a lone index or table, or other
   *     files, and for a read-only open where there is no database; nothing is changed
   */
  public static IsamDatabase open(Path directory, IsamOptions options) {
    return new IsamDatabase(IsamIndex.open(directory, CODEC, CODEC, options), options);
  }

  /**
   * Returns a handle to an index, and creates the index if the name is not in use. For an existing
   * index this is usually one lookup, and waits for no writer.
   *
   * <p>Creating an index is a commit, so it waits and fails as a write does. The same holds if the
   * value codec is a newer one that {@linkplain Codec#canRead can read} the stored values, because
   * the database then stores its name. From then on, handles with the older codec throw {@link
   * IncompatibleIndexException}.
   *
   * @param name any text, in which letter case matters
   * @param keys the codec that the index was created with, or {@link Codec#BYTES}
   * @param values the codec of the values, a codec that can read them, or {@link Codec#BYTES}
   * @param <K> the type of the keys
   * @param <V> the type of the values
   * @return a new handle
   * @throws IncompatibleIndexException if the index has other codecs, if the name belongs to a
   *     table and the codecs are not {@link Codec#BYTES}, or if a read-only database lacks the
   *     name; nothing is changed
   */
  public <K, V> IsamIndex<K, V> index(String name, Codec<K> keys, Codec<V> values) {
    Objects.requireNonNull(name, "name");
    NamedIndex named = catalog.open(name, INDEXES.codecCheck(keys, values, name));
    return INDEXES.wrap(named, whole, keys, values);
  }

  /**
   * Returns a handle to a table, and creates the table if the name is not in use. Like {@link
   * IsamTable#open(Path, Codec, Codec, Function, List, IsamOptions)}, it builds the secondary keys
   * that the table lacks, and it fails in the same ways.
   *
   * <p>If this call adds a secondary key or stores a newer record codec, older handles could leave
   * that key out of date or lose a field. Those handles then throw {@link
   * IncompatibleIndexException}.
   *
   * @param name any text, in which letter case matters
   * @param keys the codec of the primary keys
   * @param records the codec of the records
   * @param primaryKey gives a record's primary key, never null
   * @param secondaryKeys all of the table's secondary keys
   * @param <K> the type of the primary keys
   * @param <R> the type of the records
   * @return a new handle
   * @throws IncompatibleIndexException if the table has other codecs or secondary keys, if the name
   *     belongs to an index, or if a read-only database lacks the name; nothing is changed
   */
  public <K, R> IsamTable<K, R> table(
      String name,
      Codec<K> keys,
      Codec<R> records,
      Function<R, K> primaryKey,
      List<SecondaryKey<R, ?>> secondaryKeys) {
    return TABLES.open(
        () -> index(name, TableSpaces.CODEC, TableSpaces.CODEC),
        keys,
        records,
        primaryKey,
        secondaryKeys,
        options);
  }

  /** {@return the names of all indexes and tables, in ascending order, in an unmodifiable copy} */
  public Set<String> names() {
    return Collections.unmodifiableSet(new TreeSet<>(catalog.names()));
  }

  /**
   * Deletes an index or a table and frees its name, in one commit. It is a range delete, so the
   * space comes back in the background. From then on its handles throw {@link
   * IllegalStateException}, even if the name is used again. Snapshots and cursors that are open
   * keep what they see. Fails as a write does.
   *
   * @param name the name
   * @return whether there was such an index or table
   */
  public boolean drop(String name) {
    return catalog.drop(Objects.requireNonNull(name, "name"));
  }

  /**
   * Removes a secondary key from a table, as {@link IsamTable#dropSecondaryKey} does for a lone
   * table. From then on, handles that were opened with the key throw {@link
   * IncompatibleIndexException}. Fails as a write does.
   *
   * @param table the table's name; if there is no such table, the call returns false
   * @param key the key's name
   * @return whether there was such a key
   * @throws IncompatibleIndexException if the name is that of an index
   */
  public boolean dropSecondaryKey(String table, String key) {
    Objects.requireNonNull(table, "table");
    Objects.requireNonNull(key, "key");
    Codec<byte[]> codec = TableSpaces.CODEC;
    NamedIndex named = catalog.openIfPresent(table, INDEXES.codecCheck(codec, codec, table));
    return named != null
        && TABLES.dropSecondaryKey(INDEXES.wrap(named, whole, codec, codec), key, options);
  }

  /**
   * Begins a transaction on all indexes and tables, waiting until no other is open. Fails as a
   * write does.
   *
   * @return the transaction, to be closed
   */
  public DatabaseTransaction begin() {
    return new DatabaseTransaction(this, whole.begin());
  }

  /**
   * Begins a transaction, or gives up after a timeout, as {@link IsamIndex#tryBegin} does.
   *
   * @param timeout how long to wait at most; zero or less does not wait
   * @return the transaction, to be closed, or null if the timeout has passed
   */
  public @Nullable DatabaseTransaction tryBegin(Duration timeout) {
    Transaction<byte[], byte[]> transaction = whole.tryBegin(timeout);
    return transaction == null ? null : new DatabaseTransaction(this, transaction);
  }

  /**
   * Takes a snapshot of all indexes and tables, which copies nothing.
   *
   * @return the database as it is now, to be closed
   */
  public DatabaseSnapshot snapshot() {
    return new DatabaseSnapshot(this, engine.views().hold());
  }

  /** Throws unless the index is a handle that this object has given out. */
  NamedIndex requireOwn(IsamIndex<?, ?> index) {
    if (INDEXES.rawOf(index) instanceof NamedIndex named && named.belongsTo(catalog)) {
      return named;
    }
    throw new IllegalArgumentException(
        "Expected an index or a table of this open database at %s, found one that was opened apart from it, at %s"
            .formatted(engine.path(), INDEXES.rawOf(index).path()));
  }

  /** Makes all commits so far survive power loss, as {@link IsamIndex#sync} does. */
  public void sync() {
    whole.sync();
  }

  /** Merges the overflow of all indexes and tables, as {@link IsamIndex#reorganize} does. */
  public void reorganize() {
    whole.reorganize();
  }

  /**
   * Copies all indexes and tables as of one commit, as {@link IsamIndex#backup} does.
   *
   * @param directory a new or empty directory, which then opens as this database does
   */
  public void backup(Path directory) {
    whole.backup(directory);
  }

  /**
   * Makes a backup of the whole database or brings one up to date, as {@link
   * IsamIndex#updateBackup} does.
   *
   * @param directory a backup that this method has made of this database, or a new or empty
   *     directory
   */
  public void updateBackup(Path directory) {
    whole.updateBackup(directory);
  }

  /**
   * Moves a read-only database and all its handles to the latest commit, as {@link
   * IsamIndex#refresh} does. The database then shows the indexes and tables that the writer has
   * created. A handle throws {@link IllegalStateException} from then on if the writer has dropped
   * its index or table, and {@link IncompatibleIndexException} if the writer has changed the codec
   * or the secondary keys to ones that the handle cannot read.
   *
   * @return whether there was a new commit
   */
  public boolean refresh() {
    return catalog.refresh();
  }

  /**
   * Reads and checks everything, as {@link IsamIndex#verify} does. It also checks the list of
   * names, and each table as {@link StoredTable#verify} does. Other threads can read and write
   * meanwhile.
   *
   * @throws CorruptIndexException at the first damage
   * @throws java.util.concurrent.CancellationException if the thread is interrupted
   */
  public void verify() {
    whole.verify();
    try (PinnedView hold = engine.views().hold()) {
      CatalogCheck.verify(catalog, hold.view());
      catalog.forEachIn(hold.view(), named -> verifyIfTable(named, hold));
    }
  }

  private void verifyIfTable(NamedIndex named, PinnedView hold) {
    if (!named.isTable()) {
      return;
    }
    IsamIndex<byte[], byte[]> index = INDEXES.wrap(named, whole, Codec.BYTES, Codec.BYTES);
    try (Snapshot<byte[], byte[]> snapshot = INDEXES.snapshot(index, named.holdIn(hold))) {
      StoredTable.of(snapshot).verify();
    } catch (CorruptIndexException e) {
      throw new CorruptIndexException(
          engine.path().toString(), -1, "in the table '" + named.name() + "', " + e.problem(), e);
    }
  }

  /** {@return the shape and size of the files that all indexes and tables share} */
  public IndexStats stats() {
    return whole.stats();
  }

  /**
   * Makes all commits durable and releases the database, as {@link IsamIndex#close} does. All its
   * handles, transactions and snapshots fail from then on.
   */
  @Override
  public void close() {
    whole.close();
  }
}
