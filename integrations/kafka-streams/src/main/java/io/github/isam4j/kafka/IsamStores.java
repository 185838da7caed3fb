package io.github.isam4j.kafka;

import java.util.Objects;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.HeadersBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Supplies persistent key-value stores, for use wherever those of {@link
 * org.apache.kafka.streams.state.Stores} are.
 *
 * <p>A store is one isam4j index, in a directory of the store's name under its task's state
 * directory. It is safe for any number of threads, and an iterator sees it as it was when the
 * iterator was made. It keeps its changelog offsets atomically with its entries, and honours {@code
 * enable.transactional.statestores}.
 *
 * <p>Writing a key of more than 2,047 bytes (see {@link #PAGE_SIZE_CONFIG}) or a value of more than
 * 64 MiB throws {@link IllegalArgumentException} and changes nothing. A failure of the storage, or
 * a store in a later format than its supplier's, is a {@link
 * org.apache.kafka.streams.errors.ProcessorStateException}.
 *
 * <p>The settings named here go among the application's other properties, and apply to each store.
 * One that is wrong, or unknown and begins with {@code isam4j.}, throws {@link
 * org.apache.kafka.common.config.ConfigException} when a store is initialized.
 */
public final class IsamStores {
  /**
   * Names the size of a page, in bytes: a power of two from 512 to 65,536, by default 4,096. A key
   * may have one byte less than half of it.
   */
  public static final String PAGE_SIZE_CONFIG = "isam4j.page.size";

  /** Names a heap budget for each store's pages, in bytes. Without it, files are mapped. */
  public static final String PAGE_BUFFER_BYTES_CONFIG = "isam4j.page.buffer.bytes";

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
    return new Supplier(name, ValueFormat.PLAIN);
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
    return new Supplier(name, ValueFormat.TIMESTAMPED);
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
    return new HeadersSupplier(name);
  }

  private static class Supplier implements KeyValueBytesStoreSupplier {
    private final String name;
    private final ValueFormat format;

    Supplier(String name, ValueFormat format) {
      this.name = Objects.requireNonNull(name, "name cannot be null");
      this.format = format;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public KeyValueStore<Bytes, byte[]> get() {
      return IsamStore.of(name, format);
    }

    @Override
    public String metricsScope() {
      return "isam4j";
    }
  }

  private static final class HeadersSupplier extends Supplier implements HeadersBytesStoreSupplier {
    HeadersSupplier(String name) {
      super(name, ValueFormat.HEADERS);
    }
  }
}
