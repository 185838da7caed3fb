package io.github.isam4j;

/**
 * Moves over the entries of a range, as they were when the scan began. It starts before the first.
 * For one thread at a time.
 *
 * <p>A cursor keeps the segments that it reads on disk, even after a reorganization has replaced
 * them. Once it has passed its last entry, their files can be deleted, but it keeps them open for
 * {@link #seek}. Their space therefore comes back only when the cursor is closed or garbage
 * collected.
 *
 * <p>Once the cursor or the index is closed, the cursor's methods throw {@link
 * IllegalStateException}. Otherwise they fail as those of {@link IndexView} do. A failure never
 * makes the cursor skip an entry: once {@link #next} has failed, it fails again until the next
 * {@link #seek}.
 *
 * <p>Not meant to be implemented elsewhere: it may gain methods.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public interface Cursor<K, V> extends AutoCloseable {
  /**
   * Moves to the next entry.
   *
   * @return whether there is one
   */
  boolean next();

  /**
   * Moves to the first entry of the range that lies at or past a key, in the cursor's direction.
   * The cursor then stands on that entry, and {@link #next} moves to the one after it. A seek can
   * go back to an entry that the cursor has passed, even after the end of the scan. The cursor
   * still shows the entries as they were when the scan began. A seek costs about as much as
   * starting a scan.
   *
   * @param key where to go, inside the range or outside; a tuple's leading parts stand for all keys
   *     that begin with them
   * @return whether there is such an entry; if not, the cursor is past its last entry
   * @throws UnsupportedOperationException if the cursor comes from outside this library and does
   *     not override this method
   */
  default boolean seek(K key) {
    throw new UnsupportedOperationException(getClass().getName() + " does not implement seek");
  }

  /**
   * Decodes the key, anew on each call.
   *
   * @return the present entry's key
   * @throws IllegalStateException unless the last {@link #next} or {@link #seek} returned true
   */
  K key();

  /**
   * Decodes the value, anew on each call. A large value is not read until then.
   *
   * @return the present entry's value
   * @throws IllegalStateException unless the last {@link #next} or {@link #seek} returned true
   */
  V value();

  /**
   * Copies the encoded key. An index's cursor does that without allocating.
   *
   * @param target receives the key from index 0 if it fits, and then any bytes after it may change
   *     too; it is otherwise left alone
   * @return the key's length
   * @throws IllegalStateException unless the last {@link #next} or {@link #seek} returned true
   */
  int keyInto(byte[] target);

  /**
   * Copies the encoded value. An index's cursor does that without allocating.
   *
   * @param target receives the value from index 0, if it fits, and is otherwise left alone
   * @return the value's length
   * @throws IllegalStateException unless the last {@link #next} or {@link #seek} returned true
   */
  int valueInto(byte[] target);

  /** Releases the cursor. A second call does nothing. */
  @Override
  void close();
}
