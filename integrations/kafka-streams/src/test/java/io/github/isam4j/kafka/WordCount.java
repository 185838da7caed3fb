package io.github.isam4j.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StoreQueryParameters;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.query.KeyQuery;
import org.apache.kafka.streams.query.StateQueryRequest;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;

/**
 * Counts words exactly once, in all and by the minute, as a process of {@link FailoverTest}.
 * Arguments: the broker, the application's name, its state directory, whether its stores are
 * transactional, and the start of the words at which it hangs. Each line of its input is a word to
 * look up.
 */
final class WordCount {
  static final String OWNS = "Counting partitions: ";
  static final String HANGING = "Hanging with an uncommitted count";
  static final String ANSWER = "The queries found ";
  static final String STORE = "counts";

  private WordCount() {}

  public static void main(String[] args) {
    String name = args[1];
    var builder = new StreamsBuilder();
    var words =
        builder.<String, String>stream(name + "-lines")
            .flatMapValues(line -> List.of(line.split(" ")))
            .groupBy((key, word) -> word);
    words
        .windowedBy(TimeWindows.ofSizeAndGrace(Duration.ofMinutes(1), Duration.ofMinutes(5)))
        .count()
        .toStream(
            (word, count) ->
                word.key() + "@" + TimeUnit.MILLISECONDS.toMinutes(word.window().start()))
        .to(name + "-counts", Produced.with(Serdes.String(), Serdes.Long()));
    words
        .count(Materialized.as(STORE))
        .toStream()
        .process(() -> new Trap(args[4]), STORE)
        .to(name + "-counts", Produced.with(Serdes.String(), Serdes.Long()));

    var streams = new KafkaStreams(builder.build(), settings(args[0], name, args[2], args[3]));
    streams.setStateListener(
        (state, previous) ->
            System.out.println(
                OWNS + (state == KafkaStreams.State.RUNNING ? partitions(streams) : state)));
    streams.start();
    // The input ends when the test's JVM does, so this process cannot outlive it.
    new BufferedReader(new InputStreamReader(System.in, UTF_8))
        .lines()
        .forEach(word -> System.out.println(query(streams, word)));
    Runtime.getRuntime().halt(1);
  }

  private static Properties settings(
      String broker, String name, String stateDirectory, String transactional) {
    var props = new Properties();
    props.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, IsamDslStoreSuppliers.class);
    props.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    props.put(StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG, transactional);
    props.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, broker);
    props.put(StreamsConfig.APPLICATION_ID_CONFIG, name);
    props.put(StreamsConfig.STATE_DIR_CONFIG, stateDirectory);
    props.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    props.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    // Without the cache, every count reaches the store and the output.
    props.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 0);
    props.put(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 4_000);
    props.put(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 250);
    props.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 50);
    props.put(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, 5_000);
    return props;
  }

  /** Asks both interactive query APIs for a word's count. */
  private static String query(KafkaStreams streams, String word) {
    ReadOnlyKeyValueStore<String, Long> store =
        streams.store(
            StoreQueryParameters.fromNameAndType(STORE, QueryableStoreTypes.keyValueStore()));
    var request = StateQueryRequest.inStore(STORE).withQuery(KeyQuery.<String, Long>withKey(word));
    return ANSWER
        + store.get(word)
        + " and "
        + streams.query(request).getOnlyPartitionResult().getResult()
        + ".";
  }

  private static long partitions(KafkaStreams streams) {
    return streams.metadataForLocalThreads().stream()
        .flatMap(thread -> thread.activeTasks().stream())
        .filter(task -> task.taskId().subtopology() == 1)
        .count();
  }

  /** Holds the process at the worst moment to be killed: a count is stored but not committed. */
  private static final class Trap extends ContextualProcessor<String, Long, String, Long> {
    private final String prefix;

    Trap(String prefix) {
      this.prefix = prefix;
    }

    @Override
    public void process(Record<String, Long> record) {
      context().forward(record);
      if (record.key().startsWith(prefix)) {
        KeyValueStore<String, ?> store = context().getStateStore(STORE);
        // A store that is not transactional spills before a scan that follows many deletes.
        IntStream.range(0, 100).forEach(i -> store.delete("absent" + i));
        store.all().close();
        System.out.println(HANGING);
        while (true) {
          LockSupport.park();
        }
      }
    }
  }
}
