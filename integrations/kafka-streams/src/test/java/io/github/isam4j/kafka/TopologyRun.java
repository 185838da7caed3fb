package io.github.isam4j.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.BytesDeserializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.RangeQuery;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.test.TestRecord;

/** Runs a topology in Kafka's test driver, on seeded input. Works on every supported release. */
final class TopologyRun {
  private TopologyRun() {}

  /** Prints what each topology puts out on isam4j. The argument is a directory for the state. */
  public static void main(String[] args) {
    System.out.println(outputs(IsamDslStoreSuppliers.class, Path.of(args[0])));
  }

  static String outputs(Class<? extends DslStoreSuppliers> stores, Path directory) {
    Map<String, Object> settings = Map.of(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, stores);
    return Stream.of(Topologies.values())
        .map(topology -> topology + " " + run(topology::define, settings, directory).output())
        .collect(Collectors.joining("\n"));
  }

  /**
   * What a run left behind.
   *
   * @param records of every topic, changelogs too, and what a query finds in every store
   * @param kinds the stores' metrics scopes
   */
  record Outcome(Map<String, List<String>> records, Set<String> kinds) {
    /** The keys and values that were put out. */
    List<String> output() {
      return records.get("out").stream()
          .map(record -> record.replaceAll("TestRecord.|, headers=.*", ""))
          .toList();
    }
  }

  static Outcome run(
      Consumer<StreamsBuilder> define, Map<String, Object> settings, Path directory) {
    var properties = new Properties();
    properties.put(StreamsConfig.APPLICATION_ID_CONFIG, "test");
    properties.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:0"); // Never contacted.
    properties.put(StreamsConfig.STATE_DIR_CONFIG, directory.toString());
    properties.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    properties.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    properties.put(
        StreamsConfig.InternalConfig.EMIT_INTERVAL_MS_KSTREAMS_OUTER_JOIN_SPURIOUS_RESULTS_FIX, 0L);
    properties.put(StreamsConfig.InternalConfig.EMIT_INTERVAL_MS_KSTREAMS_WINDOWED_AGGREGATION, 0L);
    properties.putAll(settings);
    var builder = new StreamsBuilder();
    define.accept(builder);
    var topology = builder.build();
    try (var driver = new TopologyTestDriver(topology, properties)) {
      feed(driver, topology.describe().toString().contains("right"));
      Map<String, List<String>> records = new TreeMap<>();
      for (String topic : driver.producedTopicNames()) {
        var output =
            driver.createOutputTopic(topic, new BytesDeserializer(), new BytesDeserializer());
        records.put(topic, output.readRecordsToList().stream().map(Object::toString).toList());
      }
      driver.getAllStateStores().forEach((name, store) -> records.put(name, query(store)));
      Set<String> kinds =
          driver.metrics().keySet().stream()
              .flatMap(metric -> metric.tags().keySet().stream())
              .filter(tag -> tag.endsWith("-state-id"))
              .map(tag -> tag.replace("-state-id", ""))
              .collect(Collectors.toSet());
      return new Outcome(records, kinds);
    }
  }

  /** Five minutes of records, a little out of order, so that time segments come and go. */
  private static void feed(TopologyTestDriver driver, boolean hasRight) {
    var random = new Random(7);
    var text = new StringSerializer();
    for (long time = 100_000; time < 400_000; time += 1_000) {
      String topic = hasRight && random.nextBoolean() ? "right" : "left";
      String value = random.nextInt(8) == 0 ? null : "k" + random.nextInt(30);
      var record =
          new TestRecord<>("k" + random.nextInt(30), value, null, time - 100L * random.nextInt(30));
      record.headers().add("sent", ("at " + time).getBytes(UTF_8));
      driver.createInputTopic(topic, text, text).pipeInput(record);
    }
  }

  private static List<String> query(StateStore store) {
    List<String> found = new ArrayList<>();
    // The outer join's private store packs lists into its values, which a query cannot unpack.
    if (store instanceof KeyValueStore<?, ?> && !store.name().contains("OUTERSHARED")) {
      var result =
          store.query(RangeQuery.withNoBounds(), PositionBound.unbounded(), new QueryConfig(false));
      try (var entries = result.getResult()) {
        entries.forEachRemaining(entry -> found.add(entry.toString()));
      }
      found.add(result.getPosition().toString());
    }
    return found;
  }
}
