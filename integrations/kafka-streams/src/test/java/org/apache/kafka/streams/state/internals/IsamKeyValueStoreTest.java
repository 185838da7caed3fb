package org.apache.kafka.streams.state.internals;

import io.github.isam4j.kafka.IsamStores;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Kafka's own tests. They can only be extended from Kafka's package. */
@ParameterizedClass(name = "transactional {0}")
@ValueSource(booleans = {false, true})
final class IsamKeyValueStoreTest extends AbstractKeyValueStoreTest {
  @Parameter boolean transactional;

  @Override
  boolean transactional() {
    return transactional;
  }

  @Override
  @SuppressWarnings("unchecked")
  protected <K, V> KeyValueStore<K, V> createKeyValueStore(StateStoreContext task) {
    KeyValueStore<K, V> built =
        Stores.keyValueStoreBuilder(
                IsamStores.keyValueStore("my-store"),
                (Serde<K>) task.keySerde(),
                (Serde<V>) task.valueSerde())
            .build();
    built.init(task, built);
    return built;
  }
}
