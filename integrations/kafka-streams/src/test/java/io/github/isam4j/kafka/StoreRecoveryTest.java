package io.github.isam4j.kafka;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.Segment;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.internals.OffsetCheckpoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a store finds when it opens again: after a close, after a kill, or in another format. */
final class StoreRecoveryTest extends StoreFixture {
  /** Nothing changes this store's files in the background, so they can be copied. */
  private TestContext steady() {
    return context()
        .with(IsamStores.OPTIONS_CONFIG, IsamOptions.defaults().withAutoReorganize(false));
  }

  private Path storeDirectory() {
    return context().stateDir().toPath().resolve(NAME);
  }

  /** The open store's files, as a kill would leave them. */
  private TestContext killed() throws IOException {
    Path task = directory.resolve("killed");
    copy(storeDirectory(), task);
    return new TestContext(task);
  }

  /** Commits a=1 at offset 7, and then writes enough that a store would spill. */
  private KeyValueStore<Bytes, byte[]> writePastACommit(TestContext context) {
    var store = open(context);
    context.process(3);
    store.put(key("a"), bytes("1"));
    store.commit(Map.of(CHANGELOG, 7L));
    context.process(4);
    store.put(key("a"), bytes("2"));
    store.put(key("b"), new byte[(int) OpenStore.SPILL_BYTES]);
    store.put(key("c"), bytes("3"));
    return store;
  }

  private static void assertAsCommitted(KeyValueStore<Bytes, byte[]> store) {
    assertEquals(List.of("a=1"), drain(store.all()));
    assertEquals(7L, store.committedOffset(CHANGELOG));
    assertEquals(
        Position.emptyPosition().withComponent(TestContext.INPUT, 0, 3), store.getPosition());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void exactlyOnceDiscardsAStoreWithUncommittedWrites(boolean transactionalNow) throws IOException {
    writePastACommit(steady().exactlyOnce());
    var store = open(killed().exactlyOnce().transactional(transactionalNow));
    assertEquals(List.of(), drain(store.all()));
    assertNull(store.committedOffset(CHANGELOG));
    assertTrue(store.getPosition().isEmpty());
  }

  @Test
  void exactlyOnceDiscardsAStoreThatClosedWithoutACommit() {
    writePastACommit(context().exactlyOnce()).close();
    var store = open(context().exactlyOnce());
    assertEquals(List.of(), drain(store.all()));
    assertNull(store.committedOffset(CHANGELOG));
  }

  @Test
  void exactlyOnceKeepsAStoreThatWasKilledAfterACommit() throws IOException {
    writePastACommit(steady().exactlyOnce()).commit(Map.of(CHANGELOG, 9L));
    var store = open(killed().exactlyOnce());
    assertEquals("3", text(store.get(key("c"))));
    assertEquals(9L, store.committedOffset(CHANGELOG));
  }

  @Test
  void atLeastOnceKeepsUncommittedWritesAndTheLastOffset() throws IOException {
    writePastACommit(steady());
    var store = open(killed());
    assertEquals("2", text(store.get(key("a"))));
    assertEquals(7L, store.committedOffset(CHANGELOG));
  }

  @Test
  void aTransactionalStoreReturnsToItsLastCommit() throws IOException {
    var store = writePastACommit(steady().exactlyOnce().transactional(true));
    assertEquals(3, drain(store.all()).size());
    assertTrue(store.approximateNumUncommittedBytes() > OpenStore.SPILL_BYTES);
    assertAsCommitted(open(killed().exactlyOnce().transactional(true)));
    store.close();
    assertAsCommitted(open(context().exactlyOnce().transactional(true)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRestoreThatWasKilledGoesOnFromItsLastCommit(boolean transactional) throws IOException {
    var context = steady().exactlyOnce().transactional(transactional);
    var store = open(context);
    context.restore(List.of(logged("a", "1"), logged("b", "1"), logged("a", "2")));
    store.commit(Map.of(CHANGELOG, 2L));
    context.restore(List.of(logged("b", null), logged("", ""), logged("never", null)));
    assertEquals(0, store.approximateNumUncommittedBytes());
    assertNull(store.get(key("b")));

    var again = open(killed().exactlyOnce().transactional(transactional));
    assertEquals(List.of("=", "a=2"), drain(again.all()));
    assertEquals(2L, again.committedOffset(CHANGELOG));
  }

  @Test
  void keepsAndClearsOffsetsByPartition() {
    var other = new TopicPartition(CHANGELOG.topic(), 1);
    var store = open(context());
    store.commit(Map.of(CHANGELOG, 1L, other, 2L));
    store.commit(Map.of(CHANGELOG, 3L));
    store.commit(Collections.singletonMap(CHANGELOG, null));
    store.close();

    store = open(context());
    assertNull(store.committedOffset(CHANGELOG));
    assertEquals(2L, store.committedOffset(other));
    store.commit(Map.of());
    store.close();
    assertNull(open(context()).committedOffset(other));
  }

  @Test
  void aNewStoreIgnoresTheOffsetsOfItsPredecessor() throws IOException {
    var store = open(context());
    Path legacy = Files.createFile(storeDirectory().resolveSibling(".checkpoint"));
    store.commit(Map.of(CHANGELOG, 500L));
    assertNull(store.committedOffset(CHANGELOG));
    Files.delete(legacy);
    store.commit(Map.of(CHANGELOG, 5L));
    assertEquals(5L, store.committedOffset(CHANGELOG));
  }

  /** The file may be another store's, or count restored records that the close dropped. */
  @ParameterizedTest
  @ValueSource(longs = {3, 500})
  void aStoreThatReturnsKeepsItsOwnOffsets(long inherited) throws IOException {
    var store = open(context());
    store.put(key("a"), bytes("1"));
    store.commit(Map.of(CHANGELOG, 7L));
    store.close();
    Files.createFile(storeDirectory().resolveSibling(".checkpoint"));

    store = open(context());
    store.commit(Map.of(CHANGELOG, inherited));
    assertEquals(7L, store.committedOffset(CHANGELOG));
    store.put(key("a"), bytes("2"));
    store.commit(Map.of(CHANGELOG, 8L));
    assertEquals(8L, store.committedOffset(CHANGELOG));
  }

  @Test
  void inheritedOffsetsDoNotMakeADirtyStoreClean() throws IOException {
    writePastACommit(context()).close();
    Files.createFile(storeDirectory().resolveSibling(".checkpoint"));
    var store = open(context());
    store.commit(Map.of(CHANGELOG, 7L));
    store.close();
    assertEquals(List.of(), drain(open(context().exactlyOnce()).all()));
  }

  @ParameterizedTest
  @CsvSource({"true,false", "true,true", "false,true"})
  void upgradesValuesAsRocksDbDoes(boolean timestamped, boolean headers) {
    var peer = new TestContext(directory.resolve("peer"));
    boolean fromTimestamped = timestamped && headers;
    for (var store :
        List.of(
            fromTimestamped
                ? open(context(), IsamStores.timestampedKeyValueStore(NAME))
                : open(context()),
            fromTimestamped
                ? open(peer, Stores.persistentTimestampedKeyValueStore(NAME))
                : open(peer, Stores.persistentKeyValueStore(NAME)))) {
      store.put(key("a"), bytes("eight or more bytes"));
      store.commit(Map.of(CHANGELOG, 7L));
      store.close();
    }
    var rocks =
        open(
            peer,
            headers
                ? Stores.persistentTimestampedKeyValueStoreWithHeaders(NAME)
                : Stores.persistentTimestampedKeyValueStore(NAME));
    for (int opens = 0; opens < 2; opens++) {
      var isam =
          open(
              context(),
              headers
                  ? IsamStores.timestampedKeyValueStoreWithHeaders(NAME)
                  : IsamStores.timestampedKeyValueStore(NAME));
      assertArrayEquals(rocks.get(key("a")), isam.get(key("a")));
      assertEquals(7L, isam.committedOffset(CHANGELOG));
      isam.close();
    }
  }

  @Test
  void refusesToDowngradeAndLetsGoOfTheIndex() {
    var store = open(context(), IsamStores.timestampedKeyValueStore(NAME));
    store.put(key("a"), bytes("1"));
    store.close();
    assertRefused("found timestamped values");
    assertEquals(
        List.of("a=1"), drain(open(context(), IsamStores.timestampedKeyValueStore(NAME)).all()));
  }

  @ParameterizedTest
  @CsvSource({
    "'',02,it has version 2",
    "'',0109,it has value format 9",
    "'',0100,it is cut short",
    "61,00,found another index"
  })
  void refusesAnIndexThatItDoesNotKnow(String key, String value, String reason) {
    try (var index = IsamIndex.open(storeDirectory(), Codec.BYTES, Codec.BYTES)) {
      index.put(HexFormat.of().parseHex(key), HexFormat.of().parseHex(value));
    }
    assertRefused(reason);
  }

  private void assertRefused(String reason) {
    var refusal = assertThrows(ProcessorStateException.class, () -> open(context()));
    assertTrue(refusal.getMessage().contains(reason), refusal.getMessage());
  }

  @Test
  void aFlushPutsEveryWriteIntoTheFiles() throws IOException {
    ((IsamStore) writePastACommit(steady())).flush();
    assertEquals("3", text(open(killed()).get(key("c"))));
  }

  @Test
  void aFlushSyncsAllThatWasWritten() {
    Set<Object> unsynced = Collections.newSetFromMap(new IdentityHashMap<>());
    var options =
        IsamOptions.defaults()
            .withAutoReorganize(false)
            .withFileSystem(watched(FileSystem.class, FileSystem.memory(), unsynced));
    var store = writePastACommit(context().with(IsamStores.OPTIONS_CONFIG, options));
    assertFalse(unsynced.isEmpty());
    ((IsamStore) store).flush();
    assertEquals(Set.of(), unsynced);
  }

  /** Notes each segment that is appended to, until it is synced. */
  private static <T> T watched(Class<T> type, T target, Set<Object> unsynced) {
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          Object result;
          try {
            result = method.invoke(target, arguments);
          } catch (InvocationTargetException e) {
            throw e.getCause();
          }
          if (method.getName().equals("append")) {
            unsynced.add(target);
          } else if (method.getName().equals("sync")) {
            unsynced.remove(target);
          }
          return result instanceof Container container
              ? watched(Container.class, container, unsynced)
              : result instanceof Segment segment
                  ? watched(Segment.class, segment, unsynced)
                  : result;
        };
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }

  /**
   * There it is Kafka that wipes a task, and it would resume an emptied store at its own offset.
   */
  @Test
  void onAnEarlierKafkaADirtyStoreKeepsItsEntriesAndLosesItsOffset() throws Exception {
    var store = open(context());
    store.put(key("a"), bytes("1"));
    store.close();
    var other = new TopicPartition("test-other-changelog", 0);
    var offsets = new OffsetCheckpoint(LegacyOffsets.file(context()).toFile());
    offsets.write(Map.of(new TopicPartition("test-counts-changelog", 0), 7L, other, 9L));

    assertEquals("[a=1]", Jvm.BRIEF.onEarlierKafka().run(Reader.class, context().stateDir()));
    assertEquals(Map.of(other, 9L), offsets.read());
  }

  static final class Reader {
    public static void main(String[] args) {
      var store =
          new TestContext(Path.of(args[0])).exactlyOnce().open(IsamStores.keyValueStore(NAME));
      System.out.println(drain(store.all()));
      store.close();
    }
  }

  @Test
  void compressionReachesTheIndex() {
    var store = open(context().with(IsamStores.COMPRESSION_CONFIG, "true"));
    IntStream.range(0, 2_000)
        .forEach(i -> store.put(key("k" + i), bytes("a value ".repeat(9) + i)));
    store.commit(Map.of(CHANGELOG, 1L));
    store.close();
    try (var index = IsamIndex.open(storeDirectory(), Codec.BYTES, Codec.BYTES)) {
      index.reorganize();
      assertTrue(index.stats().compressionRatio() > 2, index.stats()::toString);
    }
    assertEquals("a value ".repeat(9) + 7, text(open(context()).get(key("k7"))));
  }

  @Test
  void writesTheDocumentedLayout() {
    var context = context();
    var store = open(context, IsamStores.timestampedKeyValueStore(NAME));
    context.process(3);
    store.put(key("a"), bytes("1"));
    store.commit(Map.of(new TopicPartition("c", 2), 7L));
    store.close();
    try (var index = IsamIndex.open(storeDirectory(), Codec.BYTES, Codec.BYTES)) {
      assertEquals("1", text(index.get(new byte[] {1, 'a'})));
      assertEquals(
          String.join(
                  "",
                  "01 01 00",
                  "00000001 0001 63 00000002 0000000000000007",
                  "00000001 0005 696e707574 00000000 0000000000000003")
              .replace(" ", ""),
          HexFormat.of().formatHex(index.get(new byte[0])));
    }
  }
}
