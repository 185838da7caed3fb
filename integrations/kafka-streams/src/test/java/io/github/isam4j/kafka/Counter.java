package io.github.isam4j.kafka;

import java.time.Duration;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StoreQueryParameters;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.processor.StateRestoreListener;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.apache.kafka.streams.state.WindowStore;

/**
 * One run of an application of {@link SwitchTest}, on whichever Kafka its class path has. It counts
 * records in four kinds of store, up to the record with a given number, and prints the counts.
 * Arguments: the broker, the application's name, its state directory, the stores' supplier, the
 * guarantee, and that number.
 */
final class Counter {
  private Counter() {}

  public static void main(String[] args) throws InterruptedException {
    String name = args[1];
    Map<String, Object> counts = new ConcurrentSkipListMap<>();
    var done = new CountDownLatch(1);
    var builder = new StreamsBuilder();
    builder.globalTable(name + "-table", Materialized.as("global"));
    KStream<String, String> input = builder.stream(name + "-input");
    var windows = input.groupByKey().windowedBy(TimeWindows.ofSizeWithNoGrace(Duration.ofDays(1)));
    windows
        .count(
            Materialized.<String, Long, WindowStore<Bytes, byte[]>>as("unlogged")
                .withLoggingDisabled())
        .toStream()
        .foreach((key, count) -> counts.put("unlogged", count));
    windows.count().toStream().foreach((key, count) -> counts.put("window", count));
    input.groupByKey().count().toStream().foreach((key, count) -> counts.put("count", count));
    input
        .filter((key, number) -> number.equals(args[5]))
        .foreach((key, number) -> done.countDown());

    var streams = new KafkaStreams(builder.build(), settings(args));
    var restored = new AtomicLong();
    streams.setGlobalStateRestoreListener(new Restores(restored));
    streams.start();
    if (!done.await(2, TimeUnit.MINUTES)) {
      Runtime.getRuntime().halt(1);
    }
    counts.put("restored", restored.get());
    var global =
        streams.store(
            StoreQueryParameters.fromNameAndType("global", QueryableStoreTypes.keyValueStore()));
    try (var entries = global.all()) {
      counts.put("global", Utils.toList(entries).size());
    }
    streams.close();
    System.out.println(counts);
  }

  private static Properties settings(String[] args) {
    var props = new Properties();
    props.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, args[0]);
    props.put(StreamsConfig.APPLICATION_ID_CONFIG, args[1]);
    props.put(StreamsConfig.STATE_DIR_CONFIG, args[2]);
    props.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, args[3]);
    props.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, args[4]);
    props.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    props.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    props.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 0);
    // The next run takes this one's place in the group at once.
    props.put(StreamsConfig.mainConsumerPrefix(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG), "only");
    props.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 50);
    return props;
  }

  private record Restores(AtomicLong records) implements StateRestoreListener {
    @Override
    public void onRestoreStart(TopicPartition log, String store, long from, long to) {}

    @Override
    public void onBatchRestored(TopicPartition log, String store, long offset, long count) {
      records.addAndGet(count);
    }

    @Override
    public void onRestoreEnd(TopicPartition log, String store, long total) {}
  }
}
