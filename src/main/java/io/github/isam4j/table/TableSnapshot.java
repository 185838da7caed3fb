package io.github.isam4j.table;

/**
 * A table as it was at one moment. Safe for any number of threads. Until it is closed or
 * unreachable, it keeps that state's files on disk. Not meant to be implemented elsewhere.
 *
 * @param <K> the type of the primary keys
 * @param <R> the type of the records
 */
public interface TableSnapshot<K, R> extends TableView<K, R>, AutoCloseable {
  /** Releases the snapshot. Its open cursors go on working. A second call does nothing. */
  @Override
  void close();
}
