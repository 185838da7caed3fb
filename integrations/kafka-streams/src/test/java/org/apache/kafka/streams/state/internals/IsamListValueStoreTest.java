package org.apache.kafka.streams.state.internals;

import io.github.isam4j.kafka.IsamStores;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.streams.state.KeyValueStore;

/** Kafka's own tests of the store behind outer joins, with isam4j where they use RocksDB. */
final class IsamListValueStoreTest extends ListValueStoreTest {
  @Override
  <K, V> KeyValueStore<K, V> buildStore(Serde<K> keys, Serde<V> values, StoreType type) {
    return type == StoreType.RocksDB
        ? new ListValueStoreBuilder<>(IsamStores.keyValueStore("lists"), keys, values, Time.SYSTEM)
            .build()
        : super.buildStore(keys, values, type);
  }
}
