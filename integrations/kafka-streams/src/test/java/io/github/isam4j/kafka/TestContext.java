package io.github.isam4j.kafka;

import java.io.File;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.StreamsMetrics;
import org.apache.kafka.streams.processor.CommitCallback;
import org.apache.kafka.streams.processor.StateRestoreCallback;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.processor.internals.StateRestoreCallbackAdapter;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;

/** Stands in for the task that owns one store, of isam4j or RocksDB. */
final class TestContext implements StateStoreContext {
  static final String INPUT = "input";

  private final Path taskDirectory;
  private final Map<String, Object> configs = new HashMap<>();
  private final StreamsMetrics metrics = newMetrics();
  private TaskId task = new TaskId(0, 0);
  private RecordMetadata current;
  private StateRestoreCallback restorer;

  TestContext(Path taskDirectory) {
    this.taskDirectory = taskDirectory;
    configs.put(StreamsConfig.METRICS_RECORDING_LEVEL_CONFIG, "INFO");
  }

  private static StreamsMetrics newMetrics() {
    var config = new Properties();
    config.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:0"); // Never contacted.
    config.put("processing.exception.handler.global.enabled", true); // Spares a warning.
    return new MockProcessorContext<Void, Void>(config).metrics();
  }

  TestContext with(String setting, Object value) {
    configs.put(setting, value);
    return this;
  }

  TestContext inTask(TaskId id) {
    task = id;
    return this;
  }

  TestContext exactlyOnce() {
    return with(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
  }

  TestContext transactional(boolean enabled) {
    return with(StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG, enabled);
  }

  KeyValueStore<Bytes, byte[]> open(KeyValueBytesStoreSupplier supplier) {
    KeyValueStore<Bytes, byte[]> store = supplier.get();
    store.init(this, store);
    return store;
  }

  /** Makes later writes come from this offset of the input. */
  void process(long offset) {
    current = new Input(INPUT, 0, offset);
  }

  void restore(List<ConsumerRecord<byte[], byte[]>> records) {
    StateRestoreCallbackAdapter.adapt(restorer).restoreBatch(records);
  }

  @Override
  public String applicationId() {
    return "test";
  }

  @Override
  public TaskId taskId() {
    return task;
  }

  @Override
  public Optional<RecordMetadata> recordMetadata() {
    return Optional.ofNullable(current);
  }

  @Override
  public Serde<?> keySerde() {
    return Serdes.Bytes();
  }

  @Override
  public Serde<?> valueSerde() {
    return Serdes.ByteArray();
  }

  @Override
  public File stateDir() {
    return taskDirectory.toFile();
  }

  @Override
  public StreamsMetrics metrics() {
    return metrics;
  }

  @Override
  public void register(StateStore store, StateRestoreCallback callback) {
    restorer = callback;
  }

  @Override
  public void register(StateStore store, StateRestoreCallback callback, CommitCallback onCommit) {
    register(store, callback);
  }

  @Override
  public Map<String, Object> appConfigs() {
    return configs;
  }

  @Override
  public Map<String, Object> appConfigsWithPrefix(String prefix) {
    throw new UnsupportedOperationException();
  }

  private record Input(String topic, int partition, long offset) implements RecordMetadata {}
}
