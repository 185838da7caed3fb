package io.github.isam4j.kafka;

import static org.apache.kafka.common.IsolationLevel.READ_COMMITTED;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.StorageException;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.WindowKeyQuery;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.internals.WithRetentionPeriod;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What window and session stores keep in their index, as time passes and settings change. */
final class TimedStoreTest extends StoreFixture {
  private static final long MINUTE_MS = 60_000;
  private static final Duration SIZE = Duration.ofSeconds(10);
  private static final Duration RETENTION = Duration.ofMinutes(2);
  private static final WindowBytesStoreSupplier WINDOWS =
      IsamStores.windowStore(NAME, RETENTION, SIZE, false);

  private TaskContext task(Guarantee guarantee) {
    return new TaskContext(directory, guarantee);
  }

  private IsamIndex<byte[], byte[]> index() {
    return IsamIndex.open(directory.resolve(NAME + ".isam4j"), Codec.BYTES, Codec.BYTES);
  }

  private static KeyValue<byte[], byte[]> window(String key, long start) {
    return KeyValue.pair(TimeLayout.windowKey(key(key), start, 0), bytes("1"));
  }

  @ParameterizedTest
  @EnumSource
  void expiredSegmentsLeaveTheIndex(Guarantee guarantee) {
    var store = open(task(guarantee), WINDOWS);
    store.put(key("k".repeat(3_000)), bytes("1"), 0);
    for (long minute = 0; minute < 300; minute++) {
      store.put(key("a"), bytes("1"), minute * MINUTE_MS);
      store.commit(Map.of(CHANGELOG, minute));
    }
    store.close();
    try (var index = index()) {
      assertEquals(3 + 2, index.size(), "three live segments, the checkpoint and the owner");
    }
  }

  @Test
  void anUncommittedWriteExpiresNothing() {
    var store = open(task(Guarantee.TRANSACTIONAL), WINDOWS);
    store.put(key("a"), bytes("1"), 0);
    store.commit(Map.of(CHANGELOG, 0L));
    store.put(key("a"), bytes("2"), 60 * MINUTE_MS);
    assertNull(store.fetch(key("a"), 0));
    assertEquals(List.of("[a@0/10000]=1"), drain(store.readOnly(READ_COMMITTED).all()));
    store.close();
    assertEquals(
        List.of("[a@0/10000]=1"), drain(open(task(Guarantee.TRANSACTIONAL), WINDOWS).all()));
  }

  @Test
  void aRestoreSkipsWhatHasExpiredAndALateRecordCountsAsDropped() {
    var task = task(Guarantee.EXACTLY_ONCE);
    var store = open(task, WINDOWS);
    assertEquals(RETENTION.toMillis(), WithRetentionPeriod.resolveRetentionPeriod(store));
    task.restore(NAME, List.of(window("old", 0), window("new", 10 * MINUTE_MS), window("late", 1)));
    assertEquals(List.of("[new@600000/610000]=1"), drain(store.all()));
    assertEquals(BigInteger.ONE, task.metric("estimate-num-keys"));
    store.commit(Map.of(CHANGELOG, 2L));
    store.close();

    task = task(Guarantee.EXACTLY_ONCE);
    open(task, WINDOWS).put(key("late"), bytes("1"), 0);
    assertEquals(1.0, task.metric("dropped-records-total"));
    assertEquals(BigInteger.ONE, task.metric("estimate-num-keys"));
  }

  @Test
  void aRestoreReplacesWhatTheStoreRemembers() {
    var task = task(Guarantee.AT_LEAST_ONCE);
    var store = open(task, WINDOWS);
    store.put(key("a"), bytes("written"), 5);
    store.commit(Map.of(CHANGELOG, 0L));
    task.restore(NAME, List.of(window("a", 5), window("a", 9)));
    assertEquals("1", text(store.fetch(key("a"), 5)));
    assertEquals(List.of("5=1", "9=1"), drain(store.fetch(key("a"), 0, 9)));
  }

  @Test
  void aGrowingSessionLeavesNoTrailOfDeletes() {
    var task = task(Guarantee.AT_LEAST_ONCE);
    var store = open(task, IsamStores.sessionStore(NAME, RETENTION));
    for (long end = 1; end <= 10_000; end++) {
      store.remove(new Windowed<>(key("a"), new SessionWindow(0, end - 1)));
      store.put(new Windowed<>(key("a"), new SessionWindow(0, end)), bytes("1"));
    }
    assertEquals(List.of("[a@0/10000]=1"), drain(store.fetch(key("a"))));
    assertTrue(task.metric("size-all-mem-tables").longValue() < 1_000);
  }

  /** More windows than the heap keeps, so that a load spills them. */
  @ParameterizedTest(name = "the load fails: {0}")
  @ValueSource(booleans = {false, true})
  void aCommitCountsABackgroundLoadOnlyIfItSucceeded(boolean fails) {
    var loads = new AtomicInteger();
    var options =
        IsamOptions.defaults()
            .withAutoReorganize(false)
            .withProgressListener(
                (task, done, total) -> {
                  loads.incrementAndGet();
                  if (fails) {
                    throw new StorageException("The disk is full");
                  }
                });
    var context = context().with(IsamStores.OPTIONS_CONFIG, options);
    var store = WINDOWS.get();
    store.init(context, store);
    int count = 10 * OpenStore.MIN_LOAD_WRITES;
    Runnable fill =
        () -> {
          for (int i = 0; i < count; i++) {
            store.put(key("k" + i), new byte[100], i / 10);
            assertEquals(1, drain(store.fetch(key("k" + i / 2), 0, MINUTE_MS)).size());
          }
          store.commit(Map.of(CHANGELOG, 1L));
        };
    if (fails) {
      assertThrows(ProcessorStateException.class, fill::run);
      assertThrows(ProcessorStateException.class, () -> store.commit(Map.of(CHANGELOG, 1L)));
      assertThrows(ProcessorStateException.class, store::close);
    } else {
      fill.run();
      store.close();
    }
    assertTrue(loads.get() > 0);
    var task = new TaskContext(context.stateDir().toPath(), Guarantee.AT_LEAST_ONCE);
    assertEquals(fails ? null : Long.valueOf(1), open(task, WINDOWS).committedOffset(CHANGELOG));
    assertEquals(fails ? 0 : count, task.metric("estimate-num-keys").intValue());
  }

  /** A spill of many writes takes several transactions, and a kill may come after any of them. */
  @Test
  void noPartOfASpillSeparatesAnEntryFromItsTwinByTime() {
    var layout = new TimeLayout(TimeLayout.Kind.WINDOWS, MINUTE_MS, true);
    var clean = Checkpoint.empty(new StoreSpec(WINDOWS, ValueFormat.PLAIN, layout, MINUTE_MS));
    try (var raw = IsamIndex.inMemory(Codec.BYTES, Codec.BYTES)) {
      Set<Long> sizes = new TreeSet<>();
      var writes =
          LongStream.range(0, 20)
              .mapToObj(start -> layout.writes(window("a", start).key, new byte[200_000]))
              .flatMap(List::stream)
              .peek(write -> sizes.add(Math.max(0, raw.size() - 1))); // Less the checkpoint.
      new StoreIndex(NAME, raw).applyInParts(writes.iterator(), clean.dirtied(), clean);
      assertTrue(sizes.size() > 3, sizes::toString);
      assertTrue(sizes.stream().allMatch(size -> size % 2 == 0), sizes::toString);
    }
  }

  @Test
  void aReplayedDuplicateReplacesItself() {
    var task = task(Guarantee.AT_LEAST_ONCE);
    var store = open(task, IsamStores.windowStore(NAME, RETENTION, SIZE, true));
    store.put(key("a"), bytes("1"), 5);
    store.put(key("a"), bytes("1"), 5);
    task.restore(NAME, List.of(KeyValue.pair(TimeLayout.windowKey(key("a"), 5, 2), bytes("1"))));
    assertEquals(List.of("5=1", "5=1"), drain(store.fetch(key("a"), 0, 9)));
  }

  @Test
  void keepsItsWindowsWhenTheRetentionOrTheEmitStrategyChanges() {
    var store = open(task(Guarantee.EXACTLY_ONCE), WINDOWS);
    store.put(key("b"), bytes("1"), 10 * MINUTE_MS);
    store.put(key("a"), bytes("2"), 11 * MINUTE_MS);
    store.commit(Map.of(CHANGELOG, 1L));
    store.close();

    byte[] upgraded = TimestampedBytesStore.convertToTimestampedFormat(bytes("1"));
    for (int minutes : new int[] {60, 4, 5}) {
      EmitStrategy emit =
          minutes == 5 ? EmitStrategy.onWindowUpdate() : EmitStrategy.onWindowClose();
      var params =
          new DslWindowParams(
              NAME,
              Duration.ofMinutes(minutes),
              SIZE,
              false,
              emit,
              false,
              DslStoreFormat.TIMESTAMPED);
      var task = task(Guarantee.EXACTLY_ONCE);
      store = open(task, new IsamDslStoreSuppliers().windowStore(params));
      assertArrayEquals(upgraded, store.fetch(key("b"), 10 * MINUTE_MS));
      assertEquals(2, drain(store.all()).size());
      assertEquals(BigInteger.TWO, task.metric("estimate-num-keys"));
      assertEquals(1L, store.committedOffset(CHANGELOG));
      store.close();
    }
  }

  @Test
  void sessionsGainHeadersButDoNotBecomeWindows() {
    var store = open(task(Guarantee.AT_LEAST_ONCE), IsamStores.sessionStore(NAME, RETENTION));
    store.put(new Windowed<>(key("a"), new SessionWindow(1, 2)), bytes("1"));
    store.close();
    var refusal =
        assertThrows(
            ProcessorStateException.class, () -> open(task(Guarantee.AT_LEAST_ONCE), WINDOWS));
    assertTrue(refusal.getMessage().contains("found sessions"), refusal.getMessage());
    store =
        open(task(Guarantee.AT_LEAST_ONCE), IsamStores.sessionStoreWithHeaders(NAME, RETENTION));
    assertArrayEquals(
        HeadersBytesStore.convertToHeaderFormat(bytes("1")), store.fetchSession(key("a"), 1, 2));
  }

  /** A key's time can sort after a longer key. RocksDB's store misses some of these entries. */
  @Test
  void aRangeFindsKeysThatStartWithOthers() {
    var store = open(task(Guarantee.AT_LEAST_ONCE), WINDOWS);
    List<Bytes> keys =
        Stream.of("", "\0", "a", "a\0", "a\0\0\0\0\0\0\1", "a\0\0\0\0\0\0\1\0", "b")
            .map(StoreFixture::key)
            .toList();
    keys.forEach(
        key -> LongStream.of(0, 256, 50_000).forEach(time -> store.put(key, bytes("1"), time)));
    for (int low = 0; low < keys.size(); low++) {
      for (int high = low; high < keys.size(); high++) {
        assertEquals(
            3 * (high - low + 1),
            drain(store.fetch(keys.get(low), keys.get(high), 0, 50_000)).size());
        assertEquals(
            high - low + 1,
            drain(store.backwardFetch(keys.get(low), keys.get(high), 1, 256)).size());
      }
    }
  }

  @Test
  void answersQueriesWithItsPosition() {
    var store = open(task(Guarantee.AT_LEAST_ONCE), WINDOWS);
    store.put(key("a"), bytes("1"), 5);
    WindowKeyQuery<Bytes, byte[]> query =
        WindowKeyQuery.withKeyAndWindowStartRange(key("a"), Instant.EPOCH, Instant.ofEpochMilli(9));
    var result = store.query(query, PositionBound.unbounded(), new QueryConfig(false));
    store.put(key("a"), bytes("later"), 6);
    assertEquals(List.of("5=1"), drain(result.getResult()));
    assertEquals(Position.emptyPosition().withComponent("topic", 0, 0), result.getPosition());
  }

  @Test
  void writesTheDocumentedLayout() {
    var params =
        new DslSessionParams(NAME, RETENTION, EmitStrategy.onWindowClose(), DslStoreFormat.PLAIN);
    var store =
        open(task(Guarantee.AT_LEAST_ONCE), new IsamDslStoreSuppliers().sessionStore(params));
    store.put(new Windowed<>(key("a"), new SessionWindow(1, 2 * MINUTE_MS)), bytes("1"));
    store.close();
    String logged = "61 000000000001d4c0 0000000000000001";
    try (var index = index()) {
      for (String key :
          List.of("01 0102 00" + logged, "01 0102 01 000000000001d4c0 0000000000000001" + logged)) {
        assertEquals("1", text(index.get(HexFormat.of().parseHex(key.replace(" ", "")))));
      }
      String checkpoint = HexFormat.of().formatHex(index.get(new byte[0]));
      assertTrue(
          checkpoint.endsWith("01 000000000000ea60 01 000000000001d4c0".replace(" ", "")),
          checkpoint);
    }
  }
}
