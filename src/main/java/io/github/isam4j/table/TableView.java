package io.github.isam4j.table;

import io.github.isam4j.Cursor;
import io.github.isam4j.Range;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The reading side of a table or of a snapshot. Safe for any number of threads. Each call sees one
 * committed state, and never waits for a writer.
 *
 * <p>The methods fail as those of {@link io.github.isam4j.IndexView} do, and throw {@link
 * IllegalArgumentException} for a secondary key that the table was not opened with.
 *
 * <p>Not meant to be implemented elsewhere: it may gain methods.
 *
 * @param <K> the type of the primary keys
 * @param <R> the type of the records
 */
public interface TableView<K, R> {
  /**
   * Reads a record, in one lookup.
   *
   * @param key its primary key
   * @return the record, or null if there is none
   */
  @Nullable R get(K key);

  /** {@return the exact number of records, which takes one lookup} */
  long size();

  /**
   * Reads records in the order of their primary keys.
   *
   * @param range the primary keys and the direction
   * @return a cursor over the table as it is at this call, to be closed
   */
  Cursor<K, R> scan(Range<K> range);

  /**
   * Reads all records with one value of a secondary key, at one lookup each. Where they may not fit
   * the heap, scan instead.
   *
   * @param <S> the type of the key's values
   * @param by the secondary key
   * @param key the value, or a tuple's leading parts
   * @return the records, by value and then in primary-key order, in a list that is the caller's
   */
  <S> List<R> find(SecondaryKey<R, S> by, S key);

  /**
   * Reads records in the order of a secondary key, and those with equal values in primary-key
   * order. A record comes once for each of its values in the range. Only asking the cursor for a
   * record costs a lookup.
   *
   * @param <S> the type of the key's values
   * @param by the secondary key
   * @param range the values and the direction
   * @return a cursor of values and records, over the table as it is at this call, to be closed
   */
  <S> Cursor<S, R> scan(SecondaryKey<R, S> by, Range<S> range);

  /**
   * Counts what a scan of a secondary key would give, without reading a record. It costs what
   * {@link io.github.isam4j.IndexView#count} does.
   *
   * @param <S> the type of the key's values
   * @param by the secondary key
   * @param range the values; {@code Range.closed(v, v)} for one
   * @return the count
   */
  <S> long count(SecondaryKey<R, S> by, Range<S> range);
}
