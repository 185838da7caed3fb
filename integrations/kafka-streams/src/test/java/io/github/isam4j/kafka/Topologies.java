package io.github.isam4j.kafka;

import java.time.Duration;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.KTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.SlidingWindows;
import org.apache.kafka.streams.kstream.Suppressed;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/** One topology for each way that Kafka Streams uses a store, from "left" and "right" to "out". */
enum Topologies {
  COUNT,
  REGROUPED_TABLE,
  TABLE_JOIN,
  FOREIGN_KEY_JOIN,
  GLOBAL_TABLE_JOIN,
  OUTER_STREAM_JOIN,
  INNER_STREAM_JOIN,
  WINDOWS_AND_SESSIONS,
  HOPPING_AND_SLIDING_WINDOWS,
  SUPPRESSED_WINDOWS,
  WINDOWS_ON_CLOSE,
  SLIDING_WINDOWS_ON_CLOSE,
  SESSIONS_ON_CLOSE;

  private static final Duration SIZE = Duration.ofSeconds(20);
  private static final Duration GRACE = Duration.ofSeconds(2);

  void define(StreamsBuilder builder) {
    switch (this) {
      case COUNT -> emit(left(builder).groupBy((key, value) -> value).count());
      case REGROUPED_TABLE ->
          emit(table(builder, "left").groupBy((key, value) -> KeyValue.pair(value, key)).count());
      case TABLE_JOIN ->
          emit(table(builder, "left").outerJoin(table(builder, "right"), Topologies::pair));
      case FOREIGN_KEY_JOIN ->
          emit(
              table(builder, "left")
                  .leftJoin(table(builder, "right"), (String value) -> value, Topologies::pair));
      case GLOBAL_TABLE_JOIN ->
          left(builder)
              .leftJoin(
                  builder.<String, String>globalTable("right", Materialized.as("right")),
                  (key, value) -> value,
                  (String a, String b) -> pair(a, b))
              .to("out");
      case OUTER_STREAM_JOIN ->
          left(builder)
              .outerJoin(
                  builder.<String, String>stream("right"),
                  Topologies::pair,
                  JoinWindows.ofTimeDifferenceWithNoGrace(Duration.ofSeconds(5)))
              .to("out");
      case WINDOWS_AND_SESSIONS -> {
        var grouped = left(builder).groupByKey();
        emit(grouped.windowedBy(TimeWindows.ofSizeWithNoGrace(SIZE)).count());
        emit(grouped.windowedBy(SessionWindows.ofInactivityGapWithNoGrace(SIZE)).count());
        emit(grouped.count());
      }
      case INNER_STREAM_JOIN ->
          left(builder)
              .join(
                  builder.<String, String>stream("right"),
                  Topologies::pair,
                  JoinWindows.ofTimeDifferenceAndGrace(SIZE.multipliedBy(2), GRACE))
              .to("out");
      case HOPPING_AND_SLIDING_WINDOWS -> {
        var grouped = left(builder).groupByKey();
        emit(
            grouped
                .windowedBy(TimeWindows.ofSizeAndGrace(SIZE, GRACE).advanceBy(SIZE.dividedBy(2)))
                .reduce(Topologies::pair));
        emit(grouped.windowedBy(SlidingWindows.ofTimeDifferenceAndGrace(SIZE, GRACE)).count());
      }
      case SUPPRESSED_WINDOWS ->
          emit(
              left(builder)
                  .groupByKey()
                  .windowedBy(TimeWindows.ofSizeAndGrace(SIZE, GRACE))
                  .count(Materialized.with(Serdes.String(), Serdes.Long()))
                  .suppress(Suppressed.untilWindowCloses(Suppressed.BufferConfig.unbounded())));
      case WINDOWS_ON_CLOSE ->
          emit(
              left(builder)
                  .groupByKey()
                  .windowedBy(TimeWindows.ofSizeAndGrace(SIZE, GRACE))
                  .emitStrategy(EmitStrategy.onWindowClose())
                  .count());
      case SLIDING_WINDOWS_ON_CLOSE ->
          emit(
              left(builder)
                  .groupByKey()
                  .windowedBy(SlidingWindows.ofTimeDifferenceAndGrace(SIZE, GRACE))
                  .emitStrategy(EmitStrategy.onWindowClose())
                  .count());
      case SESSIONS_ON_CLOSE ->
          emit(
              left(builder)
                  .groupByKey()
                  .windowedBy(SessionWindows.ofInactivityGapAndGrace(SIZE, GRACE))
                  .emitStrategy(EmitStrategy.onWindowClose())
                  .count());
    }
  }

  /** A processor of the application's own, which scans its store and deletes while it does. */
  static void defineProcessor(StreamsBuilder builder, KeyValueBytesStoreSupplier supplier) {
    builder.addStateStore(Stores.keyValueStoreBuilder(supplier, Serdes.String(), Serdes.String()));
    left(builder).process(() -> new Scanner(supplier.name()), supplier.name()).to("out");
  }

  private static KStream<String, String> left(StreamsBuilder builder) {
    return builder.stream("left");
  }

  private static KTable<String, String> table(StreamsBuilder builder, String topic) {
    return builder.table(topic, Materialized.as(topic));
  }

  private static String pair(String a, String b) {
    return a + "+" + b;
  }

  static <K, V> void emit(KTable<K, V> table) {
    table
        .toStream()
        .map((key, value) -> KeyValue.pair(key.toString(), String.valueOf(value)))
        .to("out");
  }

  private static final class Scanner extends ContextualProcessor<String, String, String, String> {
    private final String storeName;

    Scanner(String storeName) {
      this.storeName = storeName;
    }

    @Override
    public void process(Record<String, String> record) {
      KeyValueStore<String, String> store = context().getStateStore(storeName);
      store.put(record.key(), record.value());
      try (var neighbours = store.prefixScan(record.key(), new StringSerializer());
          var below = store.reverseRange(null, record.key())) {
        neighbours.forEachRemaining(entry -> context().forward(record.withValue(entry.toString())));
        while (below.hasNext()) {
          var entry = below.next();
          if (entry.value.equals(record.key())) {
            context().forward(record.withValue("deleted " + store.delete(entry.key)));
          }
        }
      }
    }
  }
}
