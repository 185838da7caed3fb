package io.github.isam4j.kafka;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.IsamOptions;
import io.github.isam4j.storage.FileSystem;
import java.math.BigInteger;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.LogCaptureAppender;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The edges of the contract: misuse, limits and settings. */
final class StoreContractTest extends StoreFixture {
  @Test
  void livesInADirectoryOfItsOwnName() {
    var context = context();
    assertTrue(open(context).persistent());
    assertArrayEquals(new String[] {NAME}, context.stateDir().list());
  }

  @Test
  void refusesNullKeysAndPrefixes() {
    var store = open(context());
    List<Executable> calls =
        List.of(
            () -> store.get(null),
            () -> store.put(null, bytes("v")),
            () -> store.putIfAbsent(null, bytes("v")),
            () -> store.delete(null),
            () -> store.putAll(List.of(KeyValue.pair(null, bytes("v")))),
            () -> store.prefixScan(null, new StringSerializer()),
            () -> store.prefixScan("a", null));
    calls.forEach(call -> assertThrows(NullPointerException.class, call));
  }

  @Test
  void aClosedStoreAndItsIteratorsSaySo() {
    var store = open(context());
    store.put(key("a"), bytes("1"));
    var iterator = store.all();
    store.close();
    store.close();
    assertFalse(store.isOpen());
    List<Executable> calls =
        List.of(
            () -> store.get(key("a")),
            () -> store.put(key("a"), bytes("2")),
            () -> store.committedOffset(CHANGELOG),
            store::all,
            store::approximateNumEntries,
            iterator::hasNext,
            iterator::next);
    calls.forEach(call -> assertThrows(InvalidStateStoreException.class, call));
    iterator.close();
  }

  @Test
  void anIteratorPeeksAndEnds() {
    var store = open(context());
    store.put(key("a"), bytes("1"));
    var iterator = store.all();
    assertEquals(key("a"), iterator.peekNextKey());
    assertEquals(key("a"), iterator.next().key);
    assertThrows(NoSuchElementException.class, iterator::peekNextKey);
    assertThrows(NoSuchElementException.class, iterator::next);
    iterator.close();
    assertThrows(InvalidStateStoreException.class, iterator::hasNext);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anIteratorKeepsItsViewWhileEveryEntryIsReplaced(boolean transactional) {
    var store = open(context().transactional(transactional));
    List<String> expected = new ArrayList<>();
    for (int i = 10_000; i < 30_000; i++) {
      store.put(key("k" + i), bytes("old"));
      expected.add("k" + i + "=old");
    }
    List<String> seen = new ArrayList<>();
    try (var iterator = store.all()) {
      while (iterator.hasNext()) {
        var entry = iterator.next();
        seen.add(entry.key + "=" + text(entry.value));
        store.put(key("k" + (30_000 - seen.size())), null);
        store.put(key(entry.key + "+"), bytes("new".repeat(50)));
        if (seen.size() % 5_000 == 0) {
          store.commit(Map.of(CHANGELOG, (long) seen.size()));
        }
      }
    }
    assertEquals(expected, seen);
    assertEquals(20_000, store.approximateNumEntries());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void arraysStayTheCallers(boolean transactional) {
    var store = open(context().transactional(transactional));
    byte[] key = bytes("a");
    byte[] value = bytes("1");
    store.put(Bytes.wrap(key), value);
    key[0] = 'x';
    value[0] = 'x';
    Arrays.fill(store.get(key("a")), (byte) 'x');
    try (var iterator = store.all()) {
      var entry = iterator.next();
      entry.key.get()[0] = 'x';
      entry.value[0] = 'x';
    }
    assertEquals(List.of("a=1"), drain(store.all()));
  }

  @Test
  void warnsOfIteratorsThatAreLeftOpen() {
    var store = open(context());
    try (var log = LogCaptureAppender.createAndRegister()) {
      for (int i = 0; i < 1_002; i++) {
        store.all().close();
        assertFalse(store.all().hasNext());
      }
      store.close();
      assertEquals(
          List.of(
              "Store counts has 1000 open iterators. Close each iterator after use.",
              "Closing 1002 open iterators for store counts"),
          log.getMessages());
    }
  }

  @Test
  void reportsItsSizeInGauges() {
    var task = new TaskContext(directory, Guarantee.AT_LEAST_ONCE);
    var store = open(task, IsamStores.keyValueStore(NAME));
    store.put(key("a"), new byte[100_000]);
    store.put(key("b"), bytes("1"));
    assertEquals(BigInteger.TWO, task.metric("estimate-num-keys"));
    assertTrue(task.metric("size-all-mem-tables").longValue() > 100_000);
    long emptyBytes = task.metric("total-sst-files-size").longValue();
    store.commit(Map.of(CHANGELOG, 1L));
    assertEquals(BigInteger.ZERO, task.metric("size-all-mem-tables"));
    assertTrue(task.metric("total-sst-files-size").longValue() > emptyBytes + 90_000);
    store.close();
    assertEquals(BigInteger.ZERO, task.metric("estimate-num-keys"));
  }

  @Test
  void aValuePastTheLimitIsRefusedAtOnce() {
    var store = open(context());
    byte[] value = new byte[(64 << 20) + 1];
    var refusal = assertThrows(IllegalArgumentException.class, () -> store.put(key("a"), value));
    assertTrue(refusal.getMessage().contains("up to 67108864 bytes"), refusal.getMessage());
    assertNull(store.get(key("a")));
  }

  @Test
  void commitsMoreThanOneTransactionHolds() {
    var store = open(context().transactional(true));
    store.put(key("gone"), bytes("1"));
    store.commit(Map.of(CHANGELOG, 1L));
    store.delete(key("gone"));
    byte[] value = new byte[1 << 18];
    for (int i = 0; i < 1_050; i++) {
      store.put(key("k" + i), value);
    }
    store.commit(Map.of(CHANGELOG, 2L));
    store.close();

    store = open(context());
    assertEquals(1_050, store.approximateNumEntries());
    assertEquals(2L, store.committedOffset(CHANGELOG));
  }

  @Test
  void takesTheEmbeddersOptions() {
    var fileSystem = FileSystem.memory();
    var context =
        context()
            .with(IsamStores.OPTIONS_CONFIG, IsamOptions.defaults().withFileSystem(fileSystem))
            .with(IsamStores.PAGE_BUFFER_BYTES_CONFIG, "1048576");
    var store = open(context);
    store.put(key("a"), bytes("1"));
    store.close();
    assertEquals(List.of("a=1"), drain(open(context).all()));
    assertFalse(Files.exists(context.stateDir().toPath().resolve(NAME)));
  }

  @ParameterizedTest
  @CsvSource({
    "isam4j.page.size,1000",
    "isam4j.page.size,large",
    "isam4j.page.size,",
    "isam4j.page.buffer.bytes,-1",
    "isam4j.options,fast",
    "isam4j.pagesize,4096"
  })
  void namesASettingThatIsWrong(String setting, String value) {
    var refusal = assertThrows(ConfigException.class, () -> open(context().with(setting, value)));
    assertTrue(refusal.getMessage().contains(setting), refusal.getMessage());
  }
}
