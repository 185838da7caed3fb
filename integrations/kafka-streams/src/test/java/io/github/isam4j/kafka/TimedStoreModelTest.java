package io.github.isam4j.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Random calls on window and session stores, whose answers must be those of RocksDB's. */
final class TimedStoreModelTest extends StoreFixture {
  private static final Duration RETENTION = Duration.ofMinutes(3);
  private static final long STEP_MS = 5_000;

  /** Some start with others, and two are too long for the index. */
  private static final List<Bytes> KEYS =
      Stream.of("", "a", "aa", "ab", "b", "b".repeat(3_000), "b".repeat(3_001), "c")
          .map(StoreFixture::key)
          .toList();

  private final Random random = new Random(5);
  private long now;

  /** As if so many stores were open that each keeps only its last few writes on the heap. */
  private final List<HeapBudget.Share> crowd =
      Stream.generate(HeapBudget.Share::new).limit(2_000).toList();

  @AfterEach
  void leaveTheHeapBudget() {
    crowd.forEach(HeapBudget.Share::close);
  }

  private TaskContext task(String name, Guarantee guarantee) {
    return new TaskContext(directory.resolve(name), guarantee);
  }

  @ParameterizedTest(name = "{0}, {1}, duplicates {2}")
  @CsvSource({
    "AT_LEAST_ONCE,ON_WINDOW_UPDATE,false",
    "EXACTLY_ONCE,ON_WINDOW_UPDATE,true",
    "TRANSACTIONAL,ON_WINDOW_UPDATE,true",
    "TRANSACTIONAL,ON_WINDOW_CLOSE,false"
  })
  void windows(Guarantee guarantee, EmitStrategy.StrategyType emit, boolean duplicates) {
    var params =
        new DslWindowParams(
            NAME,
            RETENTION,
            Duration.ofSeconds(10),
            duplicates,
            EmitStrategy.StrategyType.forType(emit),
            true,
            DslStoreFormat.TIMESTAMPED);
    var isamTask = task("isam", guarantee);
    var isam = open(isamTask, new IsamDslStoreSuppliers().windowStore(params));
    var rocks =
        open(
            task("rocks", Guarantee.AT_LEAST_ONCE),
            BuiltInDslStoreSuppliers.ROCKS_DB.windowStore(params));
    compare(isamTask, isam, rocks, this::windowCall);
  }

  private Function<WindowStore<Bytes, byte[]>, Object> windowCall() {
    Bytes key = randomKey();
    Bytes low = random.nextBoolean() ? null : key;
    Bytes high = random.nextBoolean() ? null : randomKey();
    long from = randomTime();
    long to = random.nextInt(4) == 0 ? Long.MAX_VALUE - 1 : from + random.nextInt(30) * STEP_MS;
    byte[] value = randomValue();
    return switch (random.nextInt(14)) {
      case 0 -> store -> text(store.fetch(key, from));
      case 1 -> store -> drain(store.fetch(key, from, to));
      case 2 -> store -> drain(store.backwardFetch(key, from, to));
      case 3 -> store -> drain(store.fetch(low, high, from, to));
      case 4 -> store -> drain(store.backwardFetch(low, high, from, to));
      case 5 -> store -> drain(store.fetchAll(from, to));
      case 6 -> store -> drain(store.backwardAll());
      default ->
          store -> {
            store.put(key, value, from);
            return "";
          };
    };
  }

  @ParameterizedTest
  @CsvSource({"AT_LEAST_ONCE,ON_WINDOW_UPDATE", "TRANSACTIONAL,ON_WINDOW_CLOSE"})
  void sessions(Guarantee guarantee, EmitStrategy.StrategyType emit) {
    var params =
        new DslSessionParams(
            NAME, RETENTION, EmitStrategy.StrategyType.forType(emit), DslStoreFormat.PLAIN);
    var isamTask = task("isam", guarantee);
    var isam = open(isamTask, new IsamDslStoreSuppliers().sessionStore(params));
    var rocks =
        open(
            task("rocks", Guarantee.AT_LEAST_ONCE),
            BuiltInDslStoreSuppliers.ROCKS_DB.sessionStore(params));
    compare(
        isamTask,
        isam,
        rocks,
        () -> sessionCall(emit == EmitStrategy.StrategyType.ON_WINDOW_CLOSE));
  }

  private Function<SessionStore<Bytes, byte[]>, Object> sessionCall(boolean byTime) {
    Bytes key = randomKey();
    Bytes high = random.nextBoolean() ? null : randomKey();
    long end = randomTime();
    long start = Math.max(0, end - random.nextInt(2) * STEP_MS);
    long later = end + random.nextInt(30) * STEP_MS;
    var session = new Windowed<>(key, new SessionWindow(start, end));
    byte[] value = randomValue();
    boolean removes = random.nextInt(4) == 0;
    return switch (random.nextInt(12)) {
      case 0 -> store -> text(store.fetchSession(key, start, end));
      case 1 -> store -> drain(store.findSessions(key, end, later));
      case 2 -> store -> drain(store.backwardFetch(key));
      case 3 -> store -> drain(store.findSessions(key, high, end, later));
      case 4 -> store -> drain(store.backwardFindSessions(null, high, end, later));
      case 5 -> store -> drain(byTime ? store.findSessions(end, later) : store.fetch(key));
      default ->
          store -> {
            store.put(session, value);
            if (removes) {
              store.remove(session);
            }
            return "";
          };
    };
  }

  private <S extends StateStore> void compare(
      TaskContext isamTask, S isam, S rocks, Supplier<Function<S, Object>> calls) {
    int found = 0;
    for (long step = 0; step < 3_000; step++) {
      now += random.nextInt(20) == 0 ? STEP_MS : 0;
      Function<S, Object> call = calls.get();
      Object expected = call.apply(rocks);
      assertEquals(expected, call.apply(isam), "at step " + step);
      found += expected instanceof List<?> entries ? entries.size() : 0;
      if (step % 100 == 99) {
        isam.commit(Map.of(CHANGELOG, step));
      }
      if (step % 1_000 == 999) {
        isam.close();
        isam.init(isamTask, isam);
      }
    }
    assertTrue(found > 5_000, "the scans found only " + found + " entries");
  }

  private Bytes randomKey() {
    return KEYS.get(random.nextInt(KEYS.size()));
  }

  /** Now and then one that has expired. */
  private long randomTime() {
    return Math.max(0, now - random.nextInt(60) * STEP_MS);
  }

  private byte[] randomValue() {
    return random.nextInt(8) == 0 ? null : bytes("8 bytes:" + random.nextInt());
  }
}
