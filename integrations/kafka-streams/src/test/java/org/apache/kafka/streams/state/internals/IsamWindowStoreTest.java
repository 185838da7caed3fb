package org.apache.kafka.streams.state.internals;

import io.github.isam4j.kafka.IsamStores;
import java.time.Duration;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Kafka's own tests. */
@ParameterizedClass(name = "transactional {0}")
@ValueSource(booleans = {false, true})
final class IsamWindowStoreTest extends AbstractWindowBytesStoreTest {
  @Parameter boolean transactional;

  /** Some tests open a second store beside the first, so each gets a name of its own. */
  private int built;

  @Override
  boolean transactional() {
    return transactional;
  }

  @Override
  <K, V> WindowStore<K, V> buildWindowStore(
      long retentionMs, long windowMs, boolean duplicates, Serde<K> keys, Serde<V> values) {
    var supplier =
        IsamStores.windowStore(
            "windows" + built++,
            Duration.ofMillis(retentionMs),
            Duration.ofMillis(windowMs),
            duplicates);
    return Stores.windowStoreBuilder(supplier, keys, values).build();
  }
}
