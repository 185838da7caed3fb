package io.github.isam4j.kafka;

import java.util.Map;
import java.util.Objects;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Puts the DSL's key-value, window and session stores on isam4j. Name this class in {@code
 * dsl.store.suppliers.class}, or pass an instance to {@code Materialized.withStoreType}. {@link
 * IsamStores} describes the stores.
 *
 * <p>Window and session stores can come from a delegate instead. To name one in the setting, name a
 * public subclass whose constructor passes it on.
 *
 * <p>As safe for threads as its delegate is. A supplier touches no file until its store is
 * initialized.
 */
public class IsamDslStoreSuppliers implements DslStoreSuppliers {
  private final @Nullable DslStoreSuppliers delegate;

  /** Keeps all three kinds of store in isam4j. */
  public IsamDslStoreSuppliers() {
    this.delegate = null;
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
    KafkaRelease.requireSupported();
    if (delegate != null) {
      delegate.configure(configs);
    }
  }

  @Override
  @SuppressWarnings("deprecation") // Before release 4.3 there is only isTimestamped.
  public final KeyValueBytesStoreSupplier keyValueStore(DslKeyValueParams params) {
    KafkaRelease.requireSupported();
    ValueFormat format =
        KafkaRelease.SINCE_4_3
            ? format(params.dslStoreFormat(), ValueFormat.TIMESTAMPED)
            : format(params.isTimestamped());
    return Suppliers.keyValues(BuiltInDslStoreSuppliers.ROCKS_DB.keyValueStore(params), format);
  }

  @Override
  @SuppressWarnings("deprecation") // Likewise.
  public final WindowBytesStoreSupplier windowStore(DslWindowParams params) {
    if (delegate != null) {
      return delegate.windowStore(params);
    }
    KafkaRelease.requireSupported();
    ValueFormat format =
        KafkaRelease.SINCE_4_3
            ? format(params.dslStoreFormat(), ValueFormat.TIMESTAMPED)
            : format(params.isTimestamped());
    boolean onClose = emitsOnClose(params.emitStrategy());
    return Suppliers.windows(
        BuiltInDslStoreSuppliers.ROCKS_DB.windowStore(params),
        onClose && format == ValueFormat.PLAIN
            ? ValueFormat.TIMESTAMPED
            : format, // As RocksDB's is.
        onClose);
  }

  @Override
  public final SessionBytesStoreSupplier sessionStore(DslSessionParams params) {
    if (delegate != null) {
      return delegate.sessionStore(params);
    }
    boolean headers =
        KafkaRelease.SINCE_4_3
            && format(params.storeFormat(), ValueFormat.PLAIN) == ValueFormat.HEADERS;
    return Suppliers.sessions(
        BuiltInDslStoreSuppliers.ROCKS_DB.sessionStore(params),
        headers ? ValueFormat.HEADERS : ValueFormat.PLAIN,
        emitsOnClose(params.emitStrategy()));
  }

  /** With any narrower type, the JVM would look for Kafka's enum also before release 4.3. */
  private static ValueFormat format(@Nullable Object dslStoreFormat, ValueFormat otherwise) {
    return dslStoreFormat == null
        ? otherwise
        : ValueFormat.valueOf(((Enum<?>) dslStoreFormat).name());
  }

  private static ValueFormat format(boolean timestamped) {
    return timestamped ? ValueFormat.TIMESTAMPED : ValueFormat.PLAIN;
  }

  private static boolean emitsOnClose(EmitStrategy strategy) {
    return strategy.type() == EmitStrategy.StrategyType.ON_WINDOW_CLOSE;
  }
}
