package io.github.isam4j;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The reading side of an index, a snapshot or a transaction. An index and a snapshot are safe for
 * any number of threads, and a transaction is for one thread at a time. No read waits for a writer
 * or for a reorganization. Keys are in the unsigned order of their encoded bytes. Finding a nearest
 * entry, or the start of a scan, usually reads one page, and steps over deleted entries.
 *
 * <p>Every method of this interface throws {@link NullPointerException} for a null argument, {@link
 * IllegalStateException} after close, {@link io.github.isam4j.error.CorruptIndexException} where it
 * meets damage, and {@link io.github.isam4j.error.StorageException} where a read fails.
 *
 * <p>Not meant to be implemented elsewhere: it may gain methods.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public interface IndexView<K, V> {
  /**
   * Looks a key up, which usually reads one page.
   *
   * @param key the key; one that is too long to be stored is absent
   * @return its value, or null if it is absent
   */
  @Nullable V get(K key);

  /**
   * Looks a key up and copies its encoded value, in place of allocating and decoding it.
   *
   * @param key the key
   * @param target receives the value from index 0, if it fits, and is otherwise left alone
   * @return the value's length, or -1 if the key is absent
   */
  int getInto(K key, byte[] target);

  /**
   * Looks a key up without reading a large value.
   *
   * @param key the key
   * @return whether it is present
   */
  boolean containsKey(K key);

  /**
   * Looks many keys up in one view of the index, faster than one at a time.
   *
   * @param keys the keys, in any order, repeats allowed
   * @return a new list with the value of each key in its place, or null where it is absent
   */
  List<@Nullable V> getAll(List<K> keys);

  /** {@return the entry with the lowest key, or null if there is none} */
  Map.@Nullable Entry<K, V> first();

  /** {@return the entry with the highest key, or null if there is none} */
  Map.@Nullable Entry<K, V> last();

  /**
   * Finds the nearest entry at or below a key.
   *
   * @param key where to look
   * @return the entry, or null if there is none
   */
  Map.@Nullable Entry<K, V> floor(K key);

  /**
   * Finds the nearest entry at or above a key.
   *
   * @param key where to look
   * @return the entry, or null if there is none
   */
  Map.@Nullable Entry<K, V> ceiling(K key);

  /**
   * Finds the nearest entry below a key.
   *
   * @param key where to look
   * @return the entry, or null if there is none
   */
  Map.@Nullable Entry<K, V> lower(K key);

  /**
   * Finds the nearest entry above a key.
   *
   * @param key where to look
   * @return the entry, or null if there is none
   */
  Map.@Nullable Entry<K, V> higher(K key);

  /**
   * Starts a scan, which sees the index as it is at this call. Anyone may write meanwhile, the
   * scanning thread too.
   *
   * @param range which keys, and in which direction
   * @return a cursor, to be closed
   */
  Cursor<K, V> scan(Range<K> range);

  /**
   * Starts a scan as a lazy stream. Close a stream that is not read to its end, to release its
   * cursor at once.
   *
   * @param range which keys, and in which direction
   * @return the entries as they are at this call
   */
  Stream<Map.Entry<K, V>> stream(Range<K> range);

  /**
   * {@return the exact number of entries} An index keeps this number, so the call reads nothing. A
   * {@link Transaction} first looks up the keys that it has written, and an index in a {@linkplain
   * io.github.isam4j.database.IsamDatabase database} may have to {@link #count} its entries.
   */
  long size();

  /**
   * Counts the entries in a range, without reading most of them. It reads a page at each end of the
   * range, and at most the overflow records in between. Entries that release 1.0.0 stored are read
   * one by one, until a reorganization has rewritten them.
   *
   * @param range which keys; its direction does not matter
   * @return the exact number of entries
   */
  default long count(Range<K> range) {
    long count = 0;
    try (Cursor<K, V> cursor = scan(range)) {
      while (cursor.next()) {
        count++;
      }
    }
    return count;
  }
}
