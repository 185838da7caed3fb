package io.github.isam4j;

/**
 * Moves over the entries of a range, as they were when the scan began. It starts before the first.
 * For one thread at a time.
 *
 * <p>It keeps the segments that it reads on disk until it is closed, has passed its last entry or
 * is unreachable. Once it or the index is closed, its methods throw {@link IllegalStateException}.
 * Otherwise they fail as those of {@link IndexView} do; once {@link #next} has failed, it skips
 * nothing, but fails again.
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
   * Decodes the key, anew on each call.
   *
   * @return the present entry's key
   * @throws IllegalStateException unless the last {@link #next} returned true
   */
  K key();

  /**
   * Decodes the value, anew on each call. A large value is not read until then.
   *
   * @return the present entry's value
   * @throws IllegalStateException unless the last {@link #next} returned true
   */
  V value();

  /**
   * Copies the encoded key. An index's cursor does that without allocating.
   *
   * @param target receives the key from index 0 if it fits, and then any bytes after it may change
   *     too; it is otherwise left alone
   * @return the key's length
   * @throws IllegalStateException unless the last {@link #next} returned true
   */
  int keyInto(byte[] target);

  /**
   * Copies the encoded value. An index's cursor does that without allocating.
   *
   * @param target receives the value from index 0, if it fits, and is otherwise left alone
   * @return the value's length
   * @throws IllegalStateException unless the last {@link #next} returned true
   */
  int valueInto(byte[] target);

  /** Releases the cursor. A second call does nothing. */
  @Override
  void close();
}
