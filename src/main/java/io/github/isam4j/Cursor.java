package io.github.isam4j;

/**
 * Moves over the entries of a range, as they were when the scan began. It starts before the first.
 * For one thread at a time.
 *
 * <p>It keeps the segments that it reads on disk until it is closed, has passed its last entry or
 * is unreachable. Past its last entry it still has them open, for {@link #seek}, so the space of
 * those that are deleted comes back only with the close or the garbage collector.
 *
 * <p>Once it or the index is closed, its methods throw {@link IllegalStateException}. Otherwise
 * they fail as those of {@link IndexView} do; once {@link #next} has failed, it skips nothing, but
 * fails again until the next {@link #seek}.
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
   * That may be an entry that it has passed, and it may have passed the last. The entries are still
   * those of the time when the scan began, and {@link #next} goes on from there. It costs about as
   * much as starting a scan.
   *
   * @param key where to go, inside the range or outside; a tuple's leading parts stand for all keys
   *     that begin with them
   * @return whether there is such an entry; if not, the cursor is past its last entry
   * @throws UnsupportedOperationException if the cursor is none of this library's, and does not
   *     implement this method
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
