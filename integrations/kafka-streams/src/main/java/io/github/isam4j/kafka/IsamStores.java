package io.github.isam4j.kafka;

import java.time.Duration;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;

/**
 * Supplies persistent key-value, window and session stores, for use wherever those of {@link
 * org.apache.kafka.streams.state.Stores} are.
 *
 * <p>A store is one isam4j index, in a directory of its own under its task's state directory. It is
 * safe for any number of threads, and an iterator sees it as it was when the iterator was made. It
 * keeps its changelog offsets atomically with its entries, and honours {@code
 * enable.transactional.statestores}.
 *
 * <p>Keys may have any length. Writing a value of more than 64 MiB throws {@link
 * IllegalArgumentException} and changes nothing. A failure of the storage, or a store in a later
 * format than its supplier's, is a {@link org.apache.kafka.streams.errors.ProcessorStateException}.
 *
 * <p>The stores need Kafka Streams 4.1 to 4.4, and those with headers need 4.3. On an earlier
 * release, the methods here throw {@link org.apache.kafka.streams.errors.StreamsException}.
 *
 * <p>The settings named here go among the application's other properties, and apply to each store.
 * One that is wrong, or unknown and begins with {@code isam4j.}, throws {@link
 * org.apache.kafka.common.config.ConfigException} when a store is initialized.
 */
public final class IsamStores {
  /**
   * Names the size of a page, in bytes: a power of two from 512 to 65,536, by default 4,096. Keys
   * that are longer than half a page are kept in a slower form.
   */
  public static final String PAGE_SIZE_CONFIG = "isam4j.page.size";

  /** Names a heap budget for each store's pages, in bytes. Without it, files are mapped. */
  public static final String PAGE_BUFFER_BYTES_CONFIG = "isam4j.page.buffer.bytes";

  /** Says whether the stores' values are compressed. A store remembers what it was last told. */
  public static final String COMPRESSION_CONFIG = "isam4j.compression";

  /** Names an {@link io.github.isam4j.IsamOptions} object, which the other settings amend. */
  public static final String OPTIONS_CONFIG = "isam4j.options";

  private IsamStores() {}

  /**
   * Supplies a store of plain values, for {@code Stores.keyValueStoreBuilder}.
   *
   * @param name the store's name
   * @return the supplier
   */
  public static KeyValueBytesStoreSupplier keyValueStore(String name) {
    return Suppliers.keyValues(Stores.persistentKeyValueStore(name), ValueFormat.PLAIN);
  }

  /**
   * Supplies a store that keeps a timestamp with each value, for {@code Materialized.as} and {@code
   * Stores.timestampedKeyValueStoreBuilder}. It upgrades a plain store of that name on opening,
   * which rewrites every entry.
   *
   * @param name the store's name
   * @return the supplier
   */
  public static KeyValueBytesStoreSupplier timestampedKeyValueStore(String name) {
    return Suppliers.keyValues(
        Stores.persistentTimestampedKeyValueStore(name), ValueFormat.TIMESTAMPED);
  }

  /**
   * Supplies a store that keeps a timestamp and headers with each value, for {@code
   * Materialized.as} and {@code Stores.timestampedKeyValueStoreWithHeadersBuilder}. It upgrades a
   * plain or timestamped store of that name on opening, which rewrites every entry.
   *
   * @param name the store's name
   * @return the supplier
   */
  public static KeyValueBytesStoreSupplier timestampedKeyValueStoreWithHeaders(String name) {
    KafkaRelease.requireHeaders();
    return Suppliers.keyValues(
        Stores.persistentTimestampedKeyValueStoreWithHeaders(name), ValueFormat.HEADERS);
  }

  /**
   * Supplies a window store of plain values, for {@code Stores.windowStoreBuilder} and {@code
   * StreamJoined}.
   *
   * @param name the store's name
   * @param retention how long after its start a window is kept; at least its size and grace period
   * @param windowSize the length of a window
   * @param retainDuplicates whether a put adds to a window's values, as a join needs, instead of
   *     replacing its value
   * @return the supplier
   * @throws IllegalArgumentException if a duration is negative, or the retention is shorter than a
   *     window
   */
  public static WindowBytesStoreSupplier windowStore(
      String name, Duration retention, Duration windowSize, boolean retainDuplicates) {
    return Suppliers.windows(
        Stores.persistentWindowStore(name, retention, windowSize, retainDuplicates),
        ValueFormat.PLAIN,
        false);
  }

  /**
   * Supplies a window store that keeps a timestamp with each value, for {@code Materialized.as} and
   * {@code Stores.timestampedWindowStoreBuilder}. It upgrades a plain store of that name on
   * opening.
   *
   * @param name the store's name
   * @param retention how long after its start a window is kept; at least its size and grace period
   * @param windowSize the length of a window
   * @param retainDuplicates whether a put adds to a window's values, as a join needs, instead of
   *     replacing its value
   * @return the supplier
   * @throws IllegalArgumentException if a duration is negative, or the retention is shorter than a
   *     window
   */
  public static WindowBytesStoreSupplier timestampedWindowStore(
      String name, Duration retention, Duration windowSize, boolean retainDuplicates) {
    return Suppliers.windows(
        Stores.persistentTimestampedWindowStore(name, retention, windowSize, retainDuplicates),
        ValueFormat.TIMESTAMPED,
        false);
  }

  /**
   * Supplies a window store that keeps a timestamp and headers with each value, for {@code
   * Materialized.as} and {@code Stores.timestampedWindowStoreWithHeadersBuilder}. It upgrades a
   * plain or timestamped store of that name on opening.
   *
   * @param name the store's name
   * @param retention how long after its start a window is kept; at least its size and grace period
   * @param windowSize the length of a window
   * @param retainDuplicates whether a put adds to a window's values, as a join needs, instead of
   *     replacing its value
   * @return the supplier
   * @throws IllegalArgumentException if a duration is negative, or the retention is shorter than a
   *     window
   */
  public static WindowBytesStoreSupplier timestampedWindowStoreWithHeaders(
      String name, Duration retention, Duration windowSize, boolean retainDuplicates) {
    KafkaRelease.requireHeaders();
    return Suppliers.windows(
        Stores.persistentTimestampedWindowStoreWithHeaders(
            name, retention, windowSize, retainDuplicates),
        ValueFormat.HEADERS,
        false);
  }

  /**
   * Supplies a session store, for {@code Materialized.as} and {@code Stores.sessionStoreBuilder}.
   *
   * @param name the store's name
   * @param retention how long after its end a session is kept; at least its gap and grace period
   * @return the supplier
   * @throws IllegalArgumentException if the retention is negative
   */
  public static SessionBytesStoreSupplier sessionStore(String name, Duration retention) {
    return Suppliers.sessions(
        Stores.persistentSessionStore(name, retention), ValueFormat.PLAIN, false);
  }

  /**
   * Supplies a session store that keeps headers with each value, for {@code Materialized.as} and
   * {@code Stores.sessionStoreWithHeadersBuilder}. It upgrades a plain store of that name on
   * opening.
   *
   * @param name the store's name
   * @param retention how long after its end a session is kept; at least its gap and grace period
   * @return the supplier
   * @throws IllegalArgumentException if the retention is negative
   */
  public static SessionBytesStoreSupplier sessionStoreWithHeaders(String name, Duration retention) {
    KafkaRelease.requireHeaders();
    return Suppliers.sessions(
        Stores.persistentSessionStoreWithHeaders(name, retention), ValueFormat.HEADERS, false);
  }
}
