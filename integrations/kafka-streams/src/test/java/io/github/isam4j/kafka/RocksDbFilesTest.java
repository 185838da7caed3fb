package io.github.isam4j.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.StoreSupplier;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A store that opens where RocksDB's store of the same name has been. */
final class RocksDbFilesTest extends StoreFixture {
  private static final Duration HOUR = Duration.ofHours(1);
  private static final DslStoreSuppliers ROCKS = BuiltInDslStoreSuppliers.ROCKS_DB;
  private static final DslStoreSuppliers ISAM = new IsamDslStoreSuppliers();
  private static final byte[] VALUE = bytes("\0timestamp, value");

  private TaskContext unlogged() {
    return new TaskContext(directory, Guarantee.EXACTLY_ONCE).withoutChangelogs();
  }

  /** Opens the new store twice: the second time, it has the entries itself. */
  private <S extends StateStore> void assertCopied(
      Function<DslStoreSuppliers, StoreSupplier<S>> supplier,
      Consumer<S> fill,
      Function<S, List<String>> read) {
    S rocks = open(unlogged(), supplier.apply(ROCKS));
    fill.accept(rocks);
    List<String> expected = read.apply(rocks);
    assertFalse(expected.isEmpty());
    rocks.commit(Map.of());
    rocks.close();
    for (int opens = 0; opens < 2; opens++) {
      S isam = open(unlogged(), supplier.apply(ISAM));
      assertEquals(expected, read.apply(isam));
      isam.close();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "PLAIN,true,ON_WINDOW_UPDATE",
    "TIMESTAMPED,false,ON_WINDOW_UPDATE",
    "TIMESTAMPED,false,ON_WINDOW_CLOSE",
    "HEADERS,false,ON_WINDOW_CLOSE"
  })
  void windowsWithoutAChangelogAreCopied(
      DslStoreFormat format, boolean duplicates, EmitStrategy.StrategyType emit) {
    var params =
        new DslWindowParams(
            NAME,
            HOUR,
            Duration.ofSeconds(1),
            duplicates,
            EmitStrategy.StrategyType.forType(emit),
            false,
            format);
    assertCopied(
        stores -> stores.windowStore(params),
        store ->
            LongStream.range(0, 20)
                .forEach(i -> store.put(key("k" + i % 2), VALUE, i / 4 * 600_000)),
        store -> drain(store.all()));
  }

  @ParameterizedTest
  @CsvSource({"PLAIN,ON_WINDOW_UPDATE", "HEADERS,ON_WINDOW_UPDATE", "PLAIN,ON_WINDOW_CLOSE"})
  void sessionsWithoutAChangelogAreCopied(DslStoreFormat format, EmitStrategy.StrategyType emit) {
    var params = new DslSessionParams(NAME, HOUR, EmitStrategy.StrategyType.forType(emit), format);
    assertCopied(
        stores -> stores.sessionStore(params),
        store -> store.put(new Windowed<>(key("a"), new SessionWindow(1, 2)), VALUE),
        store -> drain(store.fetch(key("a"))));
  }

  @Test
  void keysAndValuesWithoutAChangelogAreCopied() {
    var params = new DslKeyValueParams(NAME, DslStoreFormat.TIMESTAMPED);
    assertCopied(
        stores -> stores.keyValueStore(params),
        store -> store.put(key("a"), VALUE),
        store -> drain(store.all()));
  }

  private void leaveRocksDbWindows() {
    var rocks = open(unlogged(), Stores.persistentWindowStore(NAME, HOUR, HOUR, false));
    rocks.put(key("a"), bytes("1"), 0);
    rocks.commit(Map.of(CHANGELOG, 5L));
    rocks.close();
  }

  @Test
  void withoutRocksDbsJarTheStoreRefusesToStartEmpty() {
    leaveRocksDbWindows();
    var failure =
        assertThrows(
            IOException.class, () -> Jvm.BRIEF.withoutRocksDb().run(Unlogged.class, directory));
    assertTrue(failure.getMessage().contains("Start once with rocksdbjni"), failure.getMessage());
    assertEquals(
        "1",
        text(open(unlogged(), IsamStores.windowStore(NAME, HOUR, HOUR, false)).fetch(key("a"), 0)));
  }

  static final class Unlogged {
    public static void main(String[] args) {
      Duration hour = Duration.ofHours(1);
      new TaskContext(Path.of(args[0]), Guarantee.AT_LEAST_ONCE)
          .withoutChangelogs()
          .open(IsamStores.windowStore(NAME, hour, hour, false))
          .close();
    }
  }

  @Test
  void withAChangelogTheStoreStartsEmptyAndLeavesRocksDbsFilesAlone() {
    leaveRocksDbWindows();
    var task = new TaskContext(directory, Guarantee.AT_LEAST_ONCE);
    var isam = open(task, IsamStores.windowStore(NAME, HOUR, HOUR, false));
    assertEquals(List.of(), drain(isam.all()));
    assertNull(isam.committedOffset(CHANGELOG));
    isam.close();
    assertEquals(
        "1",
        text(open(task, Stores.persistentWindowStore(NAME, HOUR, HOUR, false)).fetch(key("a"), 0)));
  }
}
