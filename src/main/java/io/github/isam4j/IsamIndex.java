package io.github.isam4j;

import io.github.isam4j.engine.Turn;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.view.Precondition;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentNavigableMap;
import org.jspecify.annotations.Nullable;

/**
 * An ordered, persistent map from keys to values.
 *
 * <pre>{@code
 * try (var index = IsamIndex.open(Path.of("people"), Codec.STRING, Codec.LONG)) {
 *   index.put("Ada", 14L);
 *   Long found = index.get("Ada");
 * }
 * }</pre>
 *
 * <p>Safe for any number of threads. Each write is one atomic commit, and costs a lookup and an
 * append. Other writers wait meanwhile. An interrupt harms no read or write, and its flag stays
 * set. It cancels only long work such as a load, or a wait for another writer that has lasted 3
 * seconds.
 *
 * <p>Besides the failures of {@link IndexView}, a write throws:
 *
 * <ul>
 *   <li>{@link IllegalArgumentException} for a key or value that its codec refuses, and if it is to
 *       store a key past {@link #maxKeyBytes} or a value past 64 MiB;
 *   <li>{@link UnsupportedOperationException} if the index is read-only;
 *   <li>{@link IllegalStateException} if it has waited 3 seconds for a transaction that its own
 *       thread has open, or is called from the {@link ProgressListener};
 *   <li>{@link CancellationException} if an interrupt or a deadlock ends a long wait for another
 *       writer. Nothing is then written;
 *   <li>{@link StorageException} if the storage fails, or the directory is no longer this writer's.
 *       A commit never takes effect in part. A nearly full disk refuses puts early, so that deletes
 *       and reorganization still have space, and takes them again once space is free. After a
 *       failed sync, the index takes no writes until it is reopened.
 * </ul>
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class IsamIndex<K, V> extends DecodingView<K, V>
    implements IndexView<K, V>, AutoCloseable {
  final Backend backend;

  IsamIndex(Backend backend, Codec<K> keys, Codec<V> values) {
    super(backend.raw(), backend.raw().views(), keys, values);
    this.backend = backend;
  }

  /**
   * Opens an index with the default options, as {@link #open(Path, Codec, Codec, IsamOptions)}
   * does.
   *
   * @param directory where the index lies, or is to be created
   * @param keys the codec of the keys
   * @param values the codec of the values
   * @param <K> the type of the keys
   * @param <V> the type of the values
   * @return the index, to be closed
   */
  public static <K, V> IsamIndex<K, V> open(Path directory, Codec<K> keys, Codec<V> values) {
    return open(directory, keys, values, IsamOptions.defaults());
  }

  /**
   * Opens an index, creating it where there is none. After a crash it opens at the last whole
   * commit. Opening reads the top levels and a bounded part of the overflow.
   *
   * <p>Opening an index of release 1.0.0 for writing upgrades it to format 2, which that release
   * cannot open. A read-only open changes nothing.
   *
   * @param directory where the index lies, or is to be created
   * @param keys the codec that the index was created with, or {@link Codec#BYTES}
   * @param values the codec of the values, a codec that {@linkplain Codec#canRead can read} them,
   *     or {@link Codec#BYTES}
   * @param options how to open it
   * @param <K> the type of the keys
   * @param <V> the type of the values
   * @return the index, to be closed
   * @throws IndexLockedException if it is open for writing, in this process or another
   * @throws IncompatibleIndexException for other codecs, a newer format or a directory of other
   *     files, and for a read-only open where there is no index; nothing is changed
   * @throws CorruptIndexException if what opening reads is damaged
   * @throws StorageException if the storage fails
   */
  public static <K, V> IsamIndex<K, V> open(
      Path directory, Codec<K> keys, Codec<V> values, IsamOptions options) {
    var backend = Backend.open(options.fileSystem(), directory, keys, values, options);
    return new IsamIndex<>(backend, keys, values);
  }

  /**
   * Creates an index on the heap, with the default options.
   *
   * @param keys the codec of the keys
   * @param values the codec of the values
   * @param <K> the type of the keys
   * @param <V> the type of the values
   * @return an empty index, whose {@link #backup} goes to the disk
   */
  public static <K, V> IsamIndex<K, V> inMemory(Codec<K> keys, Codec<V> values) {
    return inMemory(keys, values, IsamOptions.defaults());
  }

  /**
   * Creates an index on the heap. It behaves like an index on disk, but its entries are gone once
   * it is closed.
   *
   * @param keys the codec of the keys
   * @param values the codec of the values
   * @param options how to run it; their file system is where {@link #backup} goes
   * @param <K> the type of the keys
   * @param <V> the type of the values
   * @return an empty index
   */
  public static <K, V> IsamIndex<K, V> inMemory(
      Codec<K> keys, Codec<V> values, IsamOptions options) {
    var backend = Backend.open(FileSystem.memory(), Path.of("memory"), keys, values, options);
    return new IsamIndex<>(backend, keys, values);
  }

  /**
   * Copies all readable entries of a damaged index, table or database into a new one with the same
   * codecs. The copy is durable on return. A salvage changes no byte of the original and takes no
   * lock, so close the original first. It reads everything twice, and sorts the overflow within the
   * options' budget.
   *
   * @param damaged where the index lies
   * @param target a directory that is empty, or not there yet; after a failure it is so again
   * @param options give the file system of both, the sort's budget, the progress listener, and any
   *     changes to the shape
   * @return what was saved, and which ranges of keys are lost or may be stale
   * @throws IllegalArgumentException if the target holds files, or lies in the damaged index
   * @throws IncompatibleIndexException if there is no index, or one of a newer format
   * @throws CorruptIndexException if neither the manifest nor its spare can be read
   * @throws IndexLockedException if a writer reorganizes the original meanwhile
   * @throws StorageException if the target cannot be written, a file of the original cannot be
   *     opened, or a page stops being readable; a page that was never readable counts as damage
   * @throws CancellationException if the thread is interrupted
   */
  public static SalvageReport salvage(Path damaged, Path target, IsamOptions options) {
    return Salvage.run(damaged, target, options);
  }

  /**
   * Sets a key's value, whether the key is present or not.
   *
   * @param key the key
   * @param value its value
   */
  public void put(K key, V value) {
    backend.writer().write(encodeKey(key), encodeValue(value), Precondition.ALWAYS);
  }

  /**
   * Adds an entry, only where its key is absent.
   *
   * @param key the key
   * @param value its value
   * @return whether it was added
   */
  public boolean insert(K key, V value) {
    return backend.writer().write(encodeKey(key), encodeValue(value), Precondition.IF_ABSENT);
  }

  /**
   * Replaces a value, only where its key is present.
   *
   * @param key the key
   * @param value its new value
   * @return whether it was replaced
   */
  public boolean update(K key, V value) {
    return backend.writer().write(encodeKey(key), encodeValue(value), Precondition.IF_PRESENT);
  }

  /**
   * Deletes an entry.
   *
   * @param key its key; one that is too long to be stored is absent
   * @return whether it was present
   */
  public boolean delete(K key) {
    return backend.writer().write(encodeKey(key), null, Precondition.IF_PRESENT);
  }

  /**
   * Deletes all entries of a range in one commit, of any size. It writes one record, and counts the
   * entries without reading most of them. The space comes back in the background.
   *
   * @param range which keys
   * @return how many entries were deleted
   */
  public long deleteRange(Range<K> range) {
    return backend.writer().deleteRange(keys.low(range), keys.high(range));
  }

  /**
   * Begins a transaction, waiting until no other is open. Fails as a write does.
   *
   * @return the transaction, to be closed
   */
  public Transaction<K, V> begin() {
    return new Transaction<>(backend.writer().begin(), this, null);
  }

  /**
   * Begins a transaction, or gives up if other writers keep it waiting for longer than a timeout.
   * Until the timeout has passed, it waits and fails as {@link #begin} does.
   *
   * @param timeout how long to wait at most; zero or less does not wait
   * @return the transaction, to be closed, or null if the timeout has passed
   */
  public @Nullable Transaction<K, V> tryBegin(Duration timeout) {
    Turn turn = backend.writer().tryBegin(Objects.requireNonNull(timeout, "timeout"));
    return turn == null ? null : new Transaction<>(turn, this, null);
  }

  /**
   * Begins a bulk load, without waiting for anyone.
   *
   * @return the loader, to be closed
   * @throws UnsupportedOperationException if the index is read-only
   */
  public Loader<K, V> loader() {
    return new Loader<>(this, backend.listener());
  }

  /**
   * Takes a snapshot, which copies nothing.
   *
   * @return the index as it is now, to be closed
   */
  public Snapshot<K, V> snapshot() {
    return new IndexSnapshot<>(hold(), this);
  }

  /**
   * Returns the index as a live map, in the order of the keys' encoding. It refuses nulls, and
   * fails as the index does.
   *
   * <ul>
   *   <li>Each write to one key is a transaction. The function of {@code compute}, {@code merge} or
   *       {@code replaceAll} runs at most once for a key, while other writers wait, and must not
   *       write to this index.
   *   <li>{@code clear}, on any view, is {@link #deleteRange}. Other bulk writes are not atomic.
   *   <li>Iterators are weakly consistent, need no closing and keep nothing on disk. Entries have
   *       no {@code setValue}.
   *   <li>Values are copies, and match if they are equal or have the same encoding.
   *   <li>{@code size} of a sub-map is {@link #count}.
   *   <li>Bounds are whole keys, not the leading parts of a tuple.
   * </ul>
   *
   * @return the map, which is safe for any number of threads
   */
  public ConcurrentNavigableMap<K, V> asMap() {
    var encoded = new IsamIndex<>(backend, Codec.BYTES, Codec.BYTES);
    return new MapAdapter(encoded, encoded::delete, encoded::deleteRange, encoded::begin)
        .asMap(keys.codec(), values);
  }

  /**
   * Makes all commits so far survive power loss. Does nothing if the index is read-only.
   *
   * @throws StorageException if that fails; the index then takes no writes until it is reopened
   */
  public void sync() {
    raw.sync();
  }

  /**
   * Merges the overflow into the prime area, and returns when that is done. One after another, it
   * rewrites the segments that have changed, and those whose shape or compression differs from the
   * options. Other threads can read and write meanwhile. It needs free space for one segment, or
   * for all if the levels or the fan-out are set. It fails as a write does.
   *
   * @throws CancellationException if the thread is interrupted; the entries are as they were, and
   *     the segments that were finished stay
   */
  public void reorganize() {
    backend.writer().reorganize();
  }

  /**
   * Writes the entries, as they are at this call, into a new index that is durable on return. It
   * reads each entry once, and works on a read-only index too. Other threads can read and write
   * meanwhile.
   *
   * @param directory a directory that is empty, or not there yet
   * @throws IllegalArgumentException if it holds files, or lies in this index's directory
   * @throws StorageException if it cannot be written
   * @throws CancellationException if the thread is interrupted; no backup is then left
   */
  public void backup(Path directory) {
    raw.backup(backend.requireOutside(directory));
  }

  /**
   * Makes a backup of the entries as they are at this call, or updates a backup that an earlier
   * call has made. It copies only the segments and commits that the backup lacks, and checks their
   * checksums as it copies. Other threads can read and write meanwhile, and it works on a read-only
   * index too. A writable index is synced first.
   *
   * <p>The backup is durable on return. After a failure, an interrupt or a crash, the directory
   * holds either the old backup or the new one, and the call can be repeated. The backup is an
   * index like any other, and a read-only handle on it can {@link #refresh}. You may open and read
   * it, but once it has been written to, reorganized, or given another shape or codec, it can no
   * longer be updated.
   *
   * @param directory a backup that this method has made of this index, or a directory that is empty
   *     or not there yet
   * @throws IllegalArgumentException if it holds anything else, lies in this index's directory, has
   *     been written to, or has commits that this handle lacks; nothing is changed
   * @throws UnsupportedOperationException for an index in a database, which shares its segments
   * @throws IndexLockedException if the backup is open for writing, or is being updated
   * @throws CorruptIndexException if the data to copy or the backup's manifest is damaged
   * @throws StorageException if the storage fails
   * @throws CancellationException if the thread is interrupted
   */
  public void updateBackup(Path directory) {
    raw.updateBackup(backend.requireOutside(directory));
  }

  /**
   * Moves a read-only index to the latest commit of its writer, which may be in another process. It
   * reads only what was written since the last call. Other threads can read meanwhile, and open
   * cursors and snapshots keep their view.
   *
   * <p>The index stays with the directory that it opened, even if that directory is renamed and
   * another takes its path. After a failure the index still shows the commit that it showed before.
   *
   * @return whether there was a new commit; if not, no entry has changed. Always false for a
   *     writable index, which has the latest commit anyway.
   * @throws IncompatibleIndexException if the writer now uses a codec that this one cannot read
   * @throws CorruptIndexException if what it reads is damaged
   * @throws StorageException if the storage fails, the directory is gone, or the files of another
   *     index have replaced those of this one
   */
  public boolean refresh() {
    return raw.refresh();
  }

  /**
   * Reads the whole index from storage again, and checks its checksums, order, chains and counts.
   * Other threads can read and write meanwhile.
   *
   * @throws CorruptIndexException at the first damage
   * @throws CancellationException if the thread is interrupted
   */
  public void verify() {
    raw.verify();
  }

  /** {@return the index's shape and size now, at the cost of a look at each cluster and segment} */
  public IndexStats stats() {
    return new IndexStats(raw.statistics(), raw.codecs());
  }

  /** {@return the most bytes that an encoded key may have: half a page} */
  public int maxKeyBytes() {
    return raw.maxKeyBytes();
  }

  /**
   * Makes all commits survive power loss, and releases the files and the lock. It first does the
   * reorganization that is due, but limits that work in proportion to what was written since the
   * open. A call of {@link #reorganize} in another thread is abandoned. Open transactions, loaders,
   * snapshots and cursors fail from then on, and so does every other method but {@link
   * #maxKeyBytes} and {@link #asMap}, whose map fails when it is read or written. A second call
   * does nothing.
   *
   * @throws StorageException if the storage fails, or a sync has failed before; the index is closed
   *     all the same
   * @throws IllegalStateException if called from the {@link ProgressListener}; the index stays open
   */
  @Override
  public void close() {
    backend.writer().close();
  }
}
