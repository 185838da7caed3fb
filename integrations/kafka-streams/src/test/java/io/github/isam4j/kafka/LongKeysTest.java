package io.github.isam4j.kafka;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys that are too long for the index behave as any others do. */
final class LongKeysTest extends StoreFixture {
  /** Around the ends of chunks and the limits of the page sizes. */
  private static final int[] LENGTHS = {
    1, 191, 192, 254, 255, 256, 382, 383, 384, 2_047, 2_048, 2_111, 3_000
  };

  private final Random random = new Random(3);
  private final TreeMap<Bytes, String> model = new TreeMap<>();

  /** Most share a long start with others. */
  private Bytes randomKey() {
    byte[] key = new byte[LENGTHS[random.nextInt(LENGTHS.length)]];
    Arrays.fill(key, (byte) (random.nextBoolean() ? 0 : 0xFF));
    int at = LENGTHS[random.nextInt(LENGTHS.length)] - 1;
    if (at < key.length) {
      key[at] = (byte) (random.nextInt(3) - 1);
    }
    return Bytes.wrap(key);
  }

  private static <T> List<T> read(
      KeyValueIterator<Bytes, byte[]> entries, BiFunction<Bytes, String, T> pair) {
    try (entries) {
      List<T> found = new ArrayList<>();
      entries.forEachRemaining(entry -> found.add(pair.apply(entry.key, text(entry.value))));
      return found;
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void answersAsASortedMapDoesWhileThePageSizeChanges(boolean transactional) {
    for (int pageBytes : new int[] {4_096, 512, 8_192, 4_096}) {
      var context =
          context().transactional(transactional).with(IsamStores.PAGE_SIZE_CONFIG, pageBytes);
      var store = open(context);
      for (long step = 0; step < 400; step++) {
        Bytes key = randomKey();
        String value = random.nextInt(3) == 0 ? null : "v" + random.nextInt();
        assertEquals(model.get(key), text(store.get(key)));
        store.put(key, bytes(value));
        model.compute(key, (k, old) -> value);
        if (step % 20 == 19) {
          store.commit(Map.of(CHANGELOG, step));
        }
        if (step % 4 == 0) {
          checkRange(store);
        }
      }
      assertEquals(List.copyOf(model.entrySet()), read(store.all(), Map::entry));
      store.close();
    }
  }

  private void checkRange(KeyValueStore<Bytes, byte[]> store) {
    List<Bytes> ends = Stream.of(randomKey(), randomKey()).sorted().toList();
    var part = model.subMap(ends.get(0), true, ends.get(1), true);
    assertEquals(
        List.copyOf(part.entrySet()), read(store.range(ends.get(0), ends.get(1)), Map::entry));
    assertEquals(
        List.copyOf(part.descendingMap().entrySet()),
        read(store.reverseRange(ends.get(0), ends.get(1)), Map::entry));
    assertEquals(model.size(), store.approximateNumEntries());
  }

  @Test
  void aKeyOfAMegabyteIsRestoredUpgradedAndDeletedWithoutATrace() {
    String huge = "k".repeat(1_000_000);
    var context = context();
    var store = open(context);
    context.restore(List.of(logged("a", "1"), logged(huge, "2"), logged("z", "3")));
    assertEquals(List.of("z=3", huge + "=2", "a=1"), drain(store.reverseAll()));
    assertEquals(
        List.of(huge + "=2"), drain(store.prefixScan("k".repeat(5_000), new StringSerializer())));
    store.close();

    store = open(context, IsamStores.timestampedKeyValueStore(NAME));
    assertArrayEquals(
        TimestampedBytesStore.convertToTimestampedFormat(bytes("2")), store.delete(key(huge)));
    store.close();
    try (var index =
        IsamIndex.open(context.stateDir().toPath().resolve(NAME), Codec.BYTES, Codec.BYTES)) {
      assertEquals(4, index.size(), "two entries, the checkpoint and the owner");
    }
  }

  @Test
  void exactlyOnceDiscardsUncommittedLongKeysToo() {
    var store = open(context().exactlyOnce());
    store.put(key("k".repeat(3_000)), bytes("1"));
    store.close();
    store = open(context().exactlyOnce());
    assertEquals(List.of(), drain(store.all()));
    assertEquals(0, store.approximateNumEntries());
  }
}
