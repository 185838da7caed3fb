package io.github.isam4j.kafka;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.HeadersBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.StoreSupplier;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each method of {@link IsamStores} stands in for its namesake in Kafka's {@code Stores}. */
final class IsamStoresTest extends StoreFixture {
  private static final Duration DAY = Duration.ofDays(1);
  private static final Duration HOUR = Duration.ofHours(1);

  static Stream<Arguments> namesakes() {
    return Stream.of(
        Arguments.of(Stores.persistentKeyValueStore(NAME), IsamStores.keyValueStore(NAME)),
        Arguments.of(
            Stores.persistentTimestampedKeyValueStore(NAME),
            IsamStores.timestampedKeyValueStore(NAME)),
        Arguments.of(
            Stores.persistentTimestampedKeyValueStoreWithHeaders(NAME),
            IsamStores.timestampedKeyValueStoreWithHeaders(NAME)),
        Arguments.of(
            Stores.persistentWindowStore(NAME, DAY, HOUR, true),
            IsamStores.windowStore(NAME, DAY, HOUR, true)),
        Arguments.of(
            Stores.persistentTimestampedWindowStore(NAME, DAY, HOUR, false),
            IsamStores.timestampedWindowStore(NAME, DAY, HOUR, false)),
        Arguments.of(
            Stores.persistentTimestampedWindowStoreWithHeaders(NAME, DAY, HOUR, true),
            IsamStores.timestampedWindowStoreWithHeaders(NAME, DAY, HOUR, true)),
        Arguments.of(Stores.persistentSessionStore(NAME, DAY), IsamStores.sessionStore(NAME, DAY)),
        Arguments.of(
            Stores.persistentSessionStoreWithHeaders(NAME, DAY),
            IsamStores.sessionStoreWithHeaders(NAME, DAY)));
  }

  @ParameterizedTest
  @MethodSource("namesakes")
  void tellsKafkaWhatRocksDbsStoreDoes(StoreSupplier<?> rocks, StoreSupplier<?> isam) {
    assertEquals(traits(rocks), traits(isam));
  }

  /** All that Kafka Streams asks of a supplier and its store, to decide how to treat them. */
  @SuppressWarnings("deprecation") // It still asks whether a store manages its offsets.
  private static List<Object> traits(StoreSupplier<?> supplier) {
    StateStore store = supplier.get();
    return List.of(
        store.name(),
        store.persistent(),
        store.managesOffsets(),
        supplier instanceof HeadersBytesStoreSupplier,
        store instanceof HeadersBytesStore,
        store instanceof TimestampedBytesStore,
        supplier instanceof WindowBytesStoreSupplier windows
            ? List.of(
                windows.retentionPeriod(),
                windows.segmentIntervalMs(),
                windows.windowSize(),
                windows.retainDuplicates())
            : List.of(),
        supplier instanceof SessionBytesStoreSupplier sessions
            ? List.of(sessions.retentionPeriod(), sessions.segmentIntervalMs())
            : List.of());
  }

  @Test
  void windowsGainTimestampsAndThenHeadersButDoNotGoBack() {
    var task = new TaskContext(directory, Guarantee.AT_LEAST_ONCE);
    var store = open(task, IsamStores.windowStore(NAME, DAY, HOUR, false));
    store.put(key("a"), bytes("1"), 5);
    store.close();

    byte[] timestamped = TimestampedBytesStore.convertToTimestampedFormat(bytes("1"));
    var timestamps = IsamStores.timestampedWindowStore(NAME, DAY, HOUR, false);
    store = open(task, timestamps);
    assertArrayEquals(timestamped, store.fetch(key("a"), 5));
    store.close();

    store = open(task, IsamStores.timestampedWindowStoreWithHeaders(NAME, DAY, HOUR, false));
    assertArrayEquals(
        HeadersBytesStore.convertToHeaderFormat(timestamped), store.fetch(key("a"), 5));
    store.close();

    var refusal = assertThrows(ProcessorStateException.class, () -> open(task, timestamps));
    assertTrue(refusal.getMessage().contains("Expected timestamped values"), refusal.getMessage());
  }
}
