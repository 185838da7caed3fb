package io.github.isam4j.kafka;

import java.math.BigInteger;
import java.util.List;
import java.util.function.ToLongFunction;
import org.apache.kafka.common.metrics.Gauge;
import org.apache.kafka.common.metrics.Sensor;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.metrics.StreamsMetricsImpl;
import org.apache.kafka.streams.processor.internals.metrics.TaskMetrics;

/** The metrics that RocksDB's stores report themselves, under the same names and types. */
final class StoreMetrics {
  private StoreMetrics() {}

  /** Kafka Streams removes the gauges with the store's other metrics when it closes the store. */
  static void addGauges(
      StoreSpec spec, StateStoreContext context, ToLongFunction<ToLongFunction<OpenStore>> reader) {
    if (!(context.metrics() instanceof StreamsMetricsImpl metrics)) {
      return;
    }
    for (Size size : Size.values()) {
      Gauge<BigInteger> gauge = (config, now) -> BigInteger.valueOf(reader.applyAsLong(size::of));
      for (String name : size.names()) {
        metrics.addStoreLevelMutableMetric(
            context.taskId().toString(),
            spec.metricsScope(),
            spec.name(),
            name,
            size.description,
            Sensor.RecordingLevel.INFO,
            gauge);
      }
    }
  }

  /** Counts a record in the task's {@code dropped-records} metrics. */
  static Runnable dropCounter(StateStoreContext context) {
    if (!(context.metrics() instanceof StreamsMetricsImpl metrics)) {
      return () -> {};
    }
    return TaskMetrics.droppedRecordsSensor(
            Thread.currentThread().getName(), context.taskId().toString(), metrics)
        ::record;
  }

  private enum Size {
    ENTRIES("The number of entries in the store"),
    DISK("The bytes of the store's files"),
    HEAP("The bytes of heap for gathered writes, recent writes and restored records"),
    FAILURES("The number of reorganizations that have failed");

    final String description;

    Size(String description) {
      this.description = description;
    }

    List<String> names() {
      return switch (this) {
        case ENTRIES -> List.of("estimate-num-keys");
        case DISK -> List.of("total-sst-files-size", "live-sst-files-size");
        case HEAP -> List.of("size-all-mem-tables", "cur-size-all-mem-tables");
        case FAILURES -> List.of("background-errors");
      };
    }

    long of(OpenStore store) {
      return switch (this) {
        case ENTRIES -> store.estimatedSize();
        case DISK -> store.index.stats().bytesOnDisk();
        case HEAP -> store.heapBytes();
        case FAILURES -> store.index.stats().failedReorganizations();
      };
    }
  }
}
