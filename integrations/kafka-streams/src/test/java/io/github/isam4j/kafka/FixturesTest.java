package io.github.isam4j.kafka;

import static io.github.isam4j.kafka.KeyValueFixtures.INPUT_OFFSET;
import static io.github.isam4j.kafka.KeyValueFixtures.OFFSET;
import static io.github.isam4j.kafka.KeyValueFixtures.changelog;
import static io.github.isam4j.kafka.TimedFixtures.LAST_MS;
import static io.github.isam4j.kafka.TimedFixtures.STEP_MS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import io.github.isam4j.kafka.TimedFixtures.Entry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.query.Position;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The stores that releases wrote open whole. The files of a released format must never change. */
final class FixturesTest extends StoreFixture {
  /** Entries up to this time have reached the end of their retention. */
  private static final long EXPIRED_MS = LAST_MS - TimedFixtures.RETENTION.toMillis();

  private void place(int format, String store) throws IOException {
    copy(Path.of("src/test/resources/format-" + format, store), context().stateDir().toPath());
  }

  private TaskContext task() {
    return new TaskContext(context().stateDir().toPath(), Guarantee.EXACTLY_ONCE);
  }

  private static List<String> lines(Map<String, String> entries) {
    return entries.entrySet().stream().map(Object::toString).toList();
  }

  private static void assertCommitted(StateStore store, long offset, long inputOffset) {
    assertEquals(offset, store.committedOffset(changelog(store.name())));
    assertEquals(
        Position.emptyPosition().withComponent(TestContext.INPUT, 0, inputOffset),
        store.getPosition());
  }

  /** It has pages of 8 KiB, and a key that is too long for the default page. */
  @ParameterizedTest
  @ValueSource(ints = {4_096, 8_192})
  void aPlainStoreOfTheFirstRelease(int pageBytes) throws IOException {
    place(1, NAME);
    var store = open(context().exactlyOnce().with(IsamStores.PAGE_SIZE_CONFIG, pageBytes));
    Map<String, String> expected = new TreeMap<>(Map.of("x".repeat(3_000), "long"));
    IntStream.range(0, 100).filter(i -> i != 7).forEach(i -> expected.put("k" + i, "v" + i));
    assertEquals(lines(expected), drain(store.all()));
    assertEquals(100, store.approximateNumEntries());
    assertCommitted(store, 101, 3);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aTimestampedStoreOpensAndGoesOn(int format) throws IOException {
    place(format, "timestamped");
    var supplier = IsamStores.timestampedKeyValueStore("timestamped");
    Map<String, String> expected = KeyValueFixtures.committed();
    var store = open(context().exactlyOnce(), supplier);
    assertEquals(lines(expected), drain(store.all()));
    expected.forEach((key, value) -> assertEquals(value, text(store.get(key(key)))));
    assertCommitted(store, OFFSET, INPUT_OFFSET);

    expected.put("key 1", "12345678 new");
    store.put(key("key 1"), bytes("12345678 new"));
    store.commit(Map.of(changelog("timestamped"), OFFSET + 1));
    store.close();
    var again = open(context().exactlyOnce(), supplier);
    assertEquals(lines(expected), drain(again.all()));
    assertCommitted(again, OFFSET + 1, INPUT_OFFSET);
  }

  @ParameterizedTest
  @CsvSource({"1,false", "1,true", "2,false", "2,true"})
  void aDirtyStoreIsKeptUnlessUnderExactlyOnce(int format, boolean exactlyOnce) throws IOException {
    place(format, "dirty");
    var context = exactlyOnce ? context().exactlyOnce() : context();
    var store = open(context, IsamStores.timestampedKeyValueStore("dirty"));
    if (exactlyOnce) {
      assertEquals(List.of(), drain(store.all()));
      assertNull(store.committedOffset(changelog("dirty")));
    } else {
      Map<String, String> expected = KeyValueFixtures.committed();
      expected.put(KeyValueFixtures.UNCOMMITTED, "12345678");
      assertEquals(lines(expected), drain(store.all()));
      assertCommitted(store, OFFSET, INPUT_OFFSET);
    }
  }

  @Test
  void windowsThatEmitOnClose() throws IOException {
    place(2, "windows.isam4j");
    var store = open(task(), TimedFixtures.WINDOWS);
    List<Entry> shown = TimedFixtures.entries(EXPIRED_MS, LAST_MS);
    assertEquals(shown.stream().map(FixturesTest::window).toList(), drain(store.all()));
    shown.forEach(at -> assertEquals(at.value(), text(store.fetch(key(at.key()), at.time()))));
    assertCommitted(store, OFFSET, INPUT_OFFSET);
  }

  @Test
  void theWindowsOfAJoin() throws IOException {
    place(2, "join.isam4j");
    var store = open(task(), TimedFixtures.JOIN);
    assertEquals(
        liveByKey().map(FixturesTest::window).flatMap(line -> Stream.of(line, line)).toList(),
        TimedFixtures.KEYS.stream()
            .flatMap(key -> drain(store.fetch(key(key), key(key), 0, LAST_MS)).stream())
            .toList());
    assertEquals(2 * liveByKey().count(), drain(store.all()).size());
    assertCommitted(store, OFFSET, INPUT_OFFSET);
  }

  @Test
  void sessions() throws IOException {
    place(2, "sessions.isam4j");
    var store = open(task(), TimedFixtures.SESSIONS);
    assertEquals(
        liveByKey().map(entry -> line(entry, entry.time() - 1, entry.time())).toList(),
        TimedFixtures.KEYS.stream().flatMap(key -> drain(store.fetch(key(key))).stream()).toList());
    assertEquals(liveByKey().count(), drain(store.fetch(null, null)).size());
    assertCommitted(store, OFFSET, INPUT_OFFSET);
  }

  private static Stream<Entry> liveByKey() {
    return TimedFixtures.entries(EXPIRED_MS + STEP_MS, LAST_MS).stream()
        .sorted(Comparator.comparing(Entry::key));
  }

  private static String window(Entry entry) {
    return line(entry, entry.time(), entry.time() + STEP_MS);
  }

  private static String line(Entry entry, long start, long end) {
    return "[" + entry.key() + "@" + start + "/" + end + "]=" + entry.value();
  }
}
