package io.github.isam4j;

/**
 * The index as it was at one moment, whatever is written or reorganized afterwards. Safe for any
 * number of threads. It keeps the segments that it reads on disk until it is closed or unreachable.
 * Not meant to be implemented elsewhere.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public interface Snapshot<K, V> extends IndexView<K, V>, AutoCloseable {
  /** Releases the snapshot. Its open cursors go on working. A second call does nothing. */
  @Override
  void close();
}
