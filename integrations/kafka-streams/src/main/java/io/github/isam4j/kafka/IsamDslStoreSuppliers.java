package io.github.isam4j.kafka;

import java.util.Map;
import java.util.Objects;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;

/**
 * Puts the DSL's key-value stores on isam4j. Name this class in {@code dsl.store.suppliers.class},
 * or pass an instance to {@code Materialized.withStoreType}. {@link IsamStores} describes the
 * stores.
 *
 * <p><b>Window and session stores are not kept in isam4j.</b> They come from a delegate, which is
 * RocksDB unless you give another. To name another in the setting, name a public subclass whose
 * constructor passes it on.
 *
 * <p>As safe for threads as its delegate is. A supplier touches no file until its store is
 * initialized.
 */
public class IsamDslStoreSuppliers implements DslStoreSuppliers {
  private final DslStoreSuppliers delegate;

  /** Leaves window and session stores on RocksDB. */
  public IsamDslStoreSuppliers() {
    this(BuiltInDslStoreSuppliers.ROCKS_DB);
  }

  /**
   * Takes window and session stores from elsewhere.
   *
   * @param delegate supplies them, as {@link BuiltInDslStoreSuppliers#IN_MEMORY} does
   */
  public IsamDslStoreSuppliers(DslStoreSuppliers delegate) {
    this.delegate = Objects.requireNonNull(delegate, "delegate cannot be null");
  }

  @Override
  public final void configure(Map<String, ?> configs) {
    delegate.configure(configs);
  }

  @Override
  public final KeyValueBytesStoreSupplier keyValueStore(DslKeyValueParams params) {
    return switch (params.dslStoreFormat()) {
      case PLAIN -> IsamStores.keyValueStore(params.name());
      case TIMESTAMPED -> IsamStores.timestampedKeyValueStore(params.name());
      case HEADERS -> IsamStores.timestampedKeyValueStoreWithHeaders(params.name());
    };
  }

  @Override
  public final WindowBytesStoreSupplier windowStore(DslWindowParams params) {
    return delegate.windowStore(params);
  }

  @Override
  public final SessionBytesStoreSupplier sessionStore(DslSessionParams params) {
    return delegate.sessionStore(params);
  }
}
