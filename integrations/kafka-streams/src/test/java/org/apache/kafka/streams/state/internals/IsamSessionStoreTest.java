package org.apache.kafka.streams.state.internals;

import io.github.isam4j.kafka.IsamDslStoreSuppliers;
import java.time.Duration;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** Kafka's own tests. */
@ParameterizedClass(name = "transactional {0}, {1}")
@CsvSource({"false,ON_WINDOW_UPDATE", "true,ON_WINDOW_UPDATE", "false,ON_WINDOW_CLOSE"})
final class IsamSessionStoreTest extends AbstractSessionBytesStoreTest {
  @Parameter(0)
  boolean transactional;

  @Parameter(1)
  EmitStrategy.StrategyType emit;

  /** Some tests open a second store beside the first, so each gets a name of its own. */
  private int built;

  @Override
  boolean transactional() {
    return transactional;
  }

  /** Tells the tests to expect a persistent store that finds sessions by time alone, too. */
  @Override
  StoreType storeType() {
    return StoreType.RocksDBTimeOrderedSessionStoreWithIndex;
  }

  @Override
  <K, V> SessionStore<K, V> buildSessionStore(long retentionMs, Serde<K> keys, Serde<V> values) {
    var params =
        new DslSessionParams(
            "sessions" + built++,
            Duration.ofMillis(retentionMs),
            EmitStrategy.StrategyType.forType(emit),
            DslStoreFormat.PLAIN);
    return Stores.sessionStoreBuilder(
            new IsamDslStoreSuppliers().sessionStore(params), keys, values)
        .build();
  }
}
