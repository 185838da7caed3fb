package io.github.isam4j.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.kafka.TopologyRun.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The same topology and input on isam4j and on RocksDB give the same topics and the same state. */
final class TopologyTest {
  private static final Map<String, Object> ON_ISAM =
      Map.of(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, IsamDslStoreSuppliers.class.getName());

  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource
  void oneSettingSwitchesATopology(Topologies topology) {
    assertAlike(
        run(topology::define, Map.of(), Map.of()), run(topology::define, Map.of(), ON_ISAM));
  }

  @ParameterizedTest
  @EnumSource
  void alsoWithTransactionalStoresAndHeadersAndNoCache(Topologies topology) {
    Map<String, Object> settings =
        Map.of(
            StreamsConfig.PROCESSING_GUARANTEE_CONFIG,
            StreamsConfig.EXACTLY_ONCE_V2,
            StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG,
            true,
            StreamsConfig.DSL_STORE_FORMAT_CONFIG,
            StreamsConfig.DSL_STORE_FORMAT_HEADERS,
            StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG,
            0);
    assertAlike(
        run(topology::define, settings, Map.of()), run(topology::define, settings, ON_ISAM));
  }

  @ParameterizedTest
  @EnumSource
  void aSupplierOfAnyFormatMaterializesATable(DslStoreFormat format) {
    assertAlike(
        runTable(BuiltInDslStoreSuppliers.ROCKS_DB, format),
        runTable(new IsamDslStoreSuppliers(), format));
  }

  private Outcome runTable(DslStoreSuppliers suppliers, DslStoreFormat format) {
    var supplier = suppliers.keyValueStore(new DslKeyValueParams("table", format));
    return run(
        builder ->
            Topologies.emit(builder.table("left", Materialized.<String, String>as(supplier))),
        Map.of(),
        Map.of());
  }

  @Test
  void aWindowSupplierOfAnyFormatMaterializesACount() {
    assertAlike(runCount(Stores::persistentWindowStore), runCount(IsamStores::windowStore));
    assertAlike(
        runCount(Stores::persistentTimestampedWindowStore),
        runCount(IsamStores::timestampedWindowStore));
    assertAlike(
        runCount(Stores::persistentTimestampedWindowStoreWithHeaders),
        runCount(IsamStores::timestampedWindowStoreWithHeaders));
  }

  private interface WindowStores {
    WindowBytesStoreSupplier of(String name, Duration retention, Duration size, boolean duplicates);
  }

  private Outcome runCount(WindowStores stores) {
    Duration size = Duration.ofSeconds(20);
    var supplier = stores.of("counts", Duration.ofMinutes(1), size, false);
    return run(
        builder ->
            Topologies.emit(
                builder.<String, String>stream("left")
                    .groupByKey()
                    .windowedBy(TimeWindows.ofSizeWithNoGrace(size))
                    .count(Materialized.<String, Long>as(supplier))),
        Map.of(),
        Map.of());
  }

  /** The record cache merges by key, and gives its order by time to RocksDB's store alone. */
  @ParameterizedTest
  @ValueSource(longs = {0, 1 << 20})
  void windowsThatCloseTogetherComeByTimeOrUnderACacheByKey(long cacheBytes) {
    Consumer<StreamsBuilder> define =
        builder ->
            Topologies.emit(
                builder.<String, String>stream("left")
                    .groupByKey()
                    .windowedBy(
                        TimeWindows.ofSizeWithNoGrace(Duration.ofSeconds(3))
                            .advanceBy(Duration.ofMillis(500)))
                    .emitStrategy(EmitStrategy.onWindowClose())
                    .count(
                        Materialized.<String, Long, WindowStore<Bytes, byte[]>>as("closing")
                            .withRetention(Duration.ofMinutes(1))));
    Map<String, Object> settings =
        Map.of(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, cacheBytes);
    List<String> rocks = run(define, settings, Map.of()).output();
    List<String> isam = run(define, settings, ON_ISAM).output();
    assertTrue(rocks.size() > 1_000);
    Function<String, String> group =
        record -> cacheBytes == 0 ? "" : record.substring(0, record.indexOf('@'));
    assertEquals(
        rocks.stream().collect(Collectors.groupingBy(group)),
        isam.stream().collect(Collectors.groupingBy(group)));
  }

  @Test
  void givesTheSameOutputWithoutRocksDbsJarAtBothEndsOfTheReleases() throws Exception {
    String rocks =
        TopologyRun.outputs(BuiltInDslStoreSuppliers.RocksDBDslStoreSuppliers.class, directory);
    Jvm jvm = Jvm.BRIEF.withoutRocksDb();
    assertIterableEquals(
        rocks.lines().toList(), jvm.run(TopologyRun.class, directory).lines().toList());
    assertIterableEquals(
        rocks.lines().toList(),
        jvm.onEarlierKafka().run(TopologyRun.class, directory).lines().toList());
  }

  @Test
  void anOlderKafkaIsToldWhichReleasesWork() {
    var failure =
        assertThrows(IOException.class, () -> Jvm.BRIEF.onUnsupportedKafka().run(OneStore.class));
    assertTrue(
        failure.getMessage().contains("need Kafka Streams 4.1 to 4.4, but found 4.0.2"),
        failure.getMessage());
  }

  static final class OneStore {
    public static void main(String[] args) {
      new IsamDslStoreSuppliers().configure(Map.of());
    }
  }

  @Test
  void aProcessorScansAndDeletes() {
    assertAlike(
        run(
            b -> Topologies.defineProcessor(b, Stores.persistentKeyValueStore("s")),
            Map.of(),
            Map.of()),
        run(b -> Topologies.defineProcessor(b, IsamStores.keyValueStore("s")), Map.of(), Map.of()));
  }

  public static final class WindowsOnTheHeap extends IsamDslStoreSuppliers {
    public WindowsOnTheHeap() {
      super(BuiltInDslStoreSuppliers.IN_MEMORY);
    }
  }

  @Test
  void windowsAndSessionsGoToADelegateOnlyIfOneIsNamed() {
    Consumer<StreamsBuilder> define = Topologies.WINDOWS_AND_SESSIONS::define;
    Map<String, Object> stores =
        Map.of(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, WindowsOnTheHeap.class);
    assertEquals(
        Set.of("isam4j", "isam4j-window", "isam4j-session"),
        run(define, Map.of(), ON_ISAM).kinds());
    assertEquals(
        Set.of("isam4j", "in-memory-window", "in-memory-session"),
        run(define, Map.of(), stores).kinds());
  }

  @Test
  void oneTableAloneIsSwitched() {
    Consumer<StreamsBuilder> define =
        builder -> {
          KStream<String, String> words = builder.stream("left");
          words.groupByKey().count(Materialized.as(IsamStores.timestampedKeyValueStore("counts")));
          words.groupByKey().count();
        };
    assertEquals(Set.of("isam4j", "rocksdb"), run(define, Map.of(), Map.of()).kinds());
  }

  private static void assertAlike(Outcome rocks, Outcome isam) {
    assertTrue(rocks.records().get("out").size() > 50, "the topology has next to no output");
    assertEquals(rocks.records(), isam.records());
    assertTrue(rocks.kinds().stream().anyMatch(kind -> kind.startsWith("rocksdb")));
    assertEquals(
        rocks.kinds().stream()
            .map(kind -> kind.replace("rocksdb", "isam4j"))
            .collect(Collectors.toSet()),
        isam.kinds());
  }

  private Outcome run(
      Consumer<StreamsBuilder> define, Map<String, Object> settings, Map<String, Object> stores) {
    Map<String, Object> all = new HashMap<>(settings);
    all.putAll(stores);
    return TopologyRun.run(define, all, directory);
  }
}
