package io.github.isam4j.kafka;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.StoreSupplier;
import org.apache.kafka.test.InternalMockProcessorContext;

/** Kafka's own stand-in for a task. RocksDB's window and session stores accept no other. */
final class TaskContext extends InternalMockProcessorContext<Object, Object> {
  private boolean logged = true;

  TaskContext(Path taskDirectory, Guarantee guarantee) {
    super(created(taskDirectory), config(guarantee));
  }

  private static File created(Path directory) {
    try {
      return Files.createDirectories(directory).toFile();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static StreamsConfig config(Guarantee guarantee) {
    Map<String, Object> settings = new HashMap<>(guarantee.settings());
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, "test");
    settings.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:0"); // Never contacted.
    settings.put("processing.exception.handler.global.enabled", true); // Spares a warning.
    return new StreamsConfig(settings);
  }

  TaskContext withoutChangelogs() {
    logged = false;
    return this;
  }

  @Override
  public String changelogFor(String storeName) {
    return logged ? storeName + "-changelog" : null;
  }

  <S extends StateStore> S open(StoreSupplier<S> supplier) {
    S store = supplier.get();
    store.init(this, store);
    return store;
  }

  /** The value of one of the task's metrics, or of its only store's. */
  Number metric(String name) {
    return (Number)
        metrics().metrics().values().stream()
            .filter(metric -> metric.metricName().name().equals(name))
            .findAny()
            .orElseThrow()
            .metricValue();
  }
}
