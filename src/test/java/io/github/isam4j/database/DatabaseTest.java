package io.github.isam4j.database;

import static io.github.isam4j.database.Shop.BUYER;
import static io.github.isam4j.database.Shop.DIRECTORY;
import static io.github.isam4j.database.Shop.ORDER;
import static io.github.isam4j.database.Shop.drain;
import static io.github.isam4j.database.Shop.longs;
import static io.github.isam4j.database.Shop.orders;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.database.Shop.Order;
import io.github.isam4j.error.DuplicateKeyException;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.table.IsamTable;
import io.github.isam4j.table.SecondaryKey;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DatabaseTest {
  private final IsamOptions options = Shop.inMemory().withPageSize(512);
  private IsamDatabase database = IsamDatabase.open(DIRECTORY, options);

  @AfterEach
  void close() {
    database.close();
  }

  private void reopen() {
    database.close();
    database = IsamDatabase.open(DIRECTORY, options);
  }

  @Test
  void aNameIsAnyText() {
    // The last two have one hash, as UTF-8 has no bytes for either.
    List<String> names =
        List.of(
            "",
            " ",
            "a",
            "A",
            "a\0",
            "a/../b",
            "\n",
            "żółć 🐢",
            "n".repeat(70_000),
            "\uD800",
            "\uD801");
    for (String name : names) {
      database.index(name, Codec.INT, Codec.INT).put(0, names.indexOf(name));
    }
    database.reorganize();
    reopen();
    assertEquals(List.copyOf(new TreeSet<>(names)), List.copyOf(database.names()));
    assertTrue(database.drop("\uD800"));
    for (String name : names) {
      Map<Integer, Integer> expected =
          name.equals("\uD800") ? Map.of() : Map.of(0, names.indexOf(name));
      assertEquals(expected, database.index(name, Codec.INT, Codec.INT).asMap());
    }
    database.verify();
  }

  @Test
  void indexesStayApartAsTheirNumbersGetLonger() {
    for (long i = 0; i < 600; i++) {
      longs(database, "i" + i).put(i % 2 == 0 ? Long.MAX_VALUE : Long.MIN_VALUE, i);
    }
    reopen();
    for (long i = 0; i < 600; i++) {
      var index = longs(database, "i" + i);
      assertEquals(List.of(i), List.copyOf(drain(index.scan(Range.all())).values()));
      assertEquals(i, index.last().getValue());
      assertEquals(1, index.size());
    }
    database.verify();
  }

  @Test
  void dropsLeaveNothingBehind() {
    for (long round = 0; round < 600; round++) {
      var index = longs(database, "again");
      assertNull(index.first());
      index.put(round, round);
      assertTrue(database.drop("again"));
    }
    assertFalse(database.drop("again"));
    database.reorganize();
    List<Long> levels = database.stats().entriesPerLevel();
    assertEquals(1, levels.get(levels.size() - 1), "only the highest number");
    assertEquals(Set.of(), database.names());
  }

  @ParameterizedTest
  @ValueSource(ints = {512, 4096, 65_536})
  void theLongestKeyIsThatOfALoneIndexUnlessPagesAreLargest(int pageBytes) {
    try (var sized = IsamDatabase.open(Path.of("sized"), options.withPageSize(pageBytes))) {
      var index = sized.index("long keys", Codec.BYTES, Codec.INT);
      assertEquals(pageBytes == 65_536 ? 32_758 : pageBytes / 2, index.maxKeyBytes());
      byte[] key = new byte[index.maxKeyBytes()];
      for (int i = 0; i < 20; i++) {
        key[key.length - 1] = (byte) i;
        index.put(key, i);
      }
      byte[] tooLong = Arrays.copyOf(key, key.length + 1);
      String refusal =
          assertThrows(IllegalArgumentException.class, () -> index.put(tooLong, 0)).getMessage();
      assertTrue(refusal.contains("this one has " + tooLong.length), refusal);
      assertFalse(index.delete(tooLong));
      sized.reorganize();
      sized.verify();
      assertArrayEquals(key, index.floor(tooLong).getKey());
      assertEquals(19, index.get(key));
    }
  }

  @Test
  void aCursorCopiesKeysWithoutTheirPrefix() {
    var index = database.index("words", Codec.STRING, Codec.INT);
    index.put("bolt", 1);
    try (var cursor = index.scan(Range.all())) {
      assertTrue(cursor.next());
      byte[] target = new byte[4];
      assertEquals(4, cursor.keyInto(new byte[3]));
      assertEquals(4, cursor.keyInto(target));
      assertEquals("bolt", Codec.STRING.decode(target));
    }
  }

  @Test
  void handlesToOneNameShareTheirPartOfATransaction() {
    var stock = longs(database, "stock");
    var orders = orders(database);
    try (var tx = database.begin()) {
      assertSame(tx.on(stock), tx.on(stock));
      assertSame(tx.on(orders), tx.on(orders));
      try (var part = tx.on(stock)) {
        part.put(1L, 10L);
      }
      tx.on(longs(database, "stock")).put(2L, 20L);
      assertEquals(2, tx.on(stock).size());
      tx.on(orders).put(new Order(1, "Ada"));
      assertFalse(tx.on(orders(database)).insert(new Order(1, "Alan")));
      tx.on(orders(database)).put(new Order(2, "Ada"));
      assertEquals(0, stock.size() + orders.size());
      assertNull(database.tryBegin(Duration.ZERO));
      assertNull(orders.tryBegin(Duration.ZERO));
      tx.commit();
    }
    assertEquals(Map.of(1L, 10L, 2L, 20L), stock.asMap());
    assertEquals(2, orders.size());
    orders.verify();
    try (var tx = database.tryBegin(Duration.ZERO)) {
      assertNotNull(tx);
    }
  }

  @Test
  void aSnapshotKeepsWhatIsDroppedAndLacksWhatIsCreated() {
    var stock = longs(database, "stock");
    stock.put(1L, 10L);
    var plain = orders(database, List.of());
    plain.put(new Order(1, "Ada"));
    try (var before = database.snapshot();
        var cursor = stock.scan(Range.all())) {
      database.drop("stock");
      var newStock = longs(database, "stock");
      newStock.put(2L, 20L);
      var keyed = orders(database);
      database.reorganize();
      assertEquals(10L, before.of(stock).get(1L));
      assertEquals(1, before.of(stock).size());
      assertEquals(Map.of(1L, 10L), drain(cursor));
      assertEquals(0, before.of(newStock).size());
      assertEquals(new Order(1, "Ada"), before.of(keyed).get(1L));
      assertThrows(IllegalArgumentException.class, () -> before.of(keyed).find(BUYER, "Ada"));
    }
  }

  @Test
  void cursorsOutliveTheirSnapshot() {
    var orders = orders(database);
    orders.put(new Order(1, "Ada"));
    var snapshot = database.snapshot();
    var view = snapshot.of(orders);
    var cursor = view.scan(BUYER, Range.all());
    snapshot.close();
    orders.delete(1L);
    database.reorganize();
    assertEquals(Map.of("Ada", new Order(1, "Ada")), drain(cursor));
    assertThrows(IllegalStateException.class, view::size);
    assertThrows(IllegalStateException.class, () -> snapshot.of(orders));
  }

  @Test
  void aGrownCodecShutsTheOlderOut() {
    record Paid(long id, String buyer, Boolean paid) {}
    Codec<Paid> paid = Codec.record(Paid.class);
    var oldIndex = database.index("index", Codec.LONG, ORDER);
    var raw = database.index("index", Codec.BYTES, Codec.BYTES);
    var oldTable = orders(database, List.of());
    oldIndex.put(1L, new Order(1, "Ada"));
    oldTable.put(new Order(1, "Ada"));

    var grown = new Paid(1, "Ada", null);
    assertEquals(grown, database.index("index", Codec.LONG, paid).get(1L));
    assertEquals(grown, database.table("orders", Codec.LONG, paid, Paid::id, List.of()).get(1L));
    assertThrows(IncompatibleIndexException.class, () -> oldIndex.put(1L, new Order(1, "x")));
    assertThrows(IncompatibleIndexException.class, () -> oldTable.put(new Order(1, "x")));
    assertEquals(paid.name(), raw.stats().valueCodecName());
    reopen();
    assertThrows(
        IncompatibleIndexException.class, () -> database.index("index", Codec.LONG, ORDER));
    assertThrows(IncompatibleIndexException.class, () -> orders(database, List.of()));
    database.verify();
  }

  @Test
  void noHandleCanLeaveASecondaryKeyStale() {
    var without = orders(database, List.of());
    without.put(new Order(1, "Ada"));
    without.put(new Order(2, "Ada"));
    SecondaryKey<Order, String> unique = SecondaryKey.unique("one", Codec.STRING, Order::buyer);
    assertThrows(DuplicateKeyException.class, () -> orders(database, List.of(unique)));
    without.put(new Order(3, "Alan"));

    var loader = without.loader();
    loader.add(new Order(4, "Kurt"));
    var with = orders(database);
    assertThrows(IncompatibleIndexException.class, () -> without.put(new Order(4, "Kurt")));
    assertThrows(IncompatibleIndexException.class, loader::commit);
    loader.close();
    try (var tx = database.begin()) {
      assertThrows(IncompatibleIndexException.class, () -> tx.on(without));
    }
    String refusal =
        assertThrows(IncompatibleIndexException.class, () -> orders(database, List.of()))
            .getMessage();
    assertTrue(refusal.contains("IsamDatabase.dropSecondaryKey"), refusal);
    assertEquals(2, with.find(BUYER, "Ada").size());
    with.rebuildAllKeys();
    with.verify();

    assertTrue(database.dropSecondaryKey("orders", "buyer"));
    assertFalse(database.dropSecondaryKey("orders", "buyer"));
    assertFalse(database.dropSecondaryKey("absent", "buyer"));
    assertThrows(IncompatibleIndexException.class, () -> with.find(BUYER, "Ada"));
    assertEquals(3, orders(database, List.of()).size());
    assertEquals(Set.of("orders"), database.names());
  }

  @Test
  void aHandlesBackupIsALoneOneAndTheDatabasesHasAll() {
    var stock = longs(database, "stock");
    stock.put(1L, 10L);
    var orders = orders(database);
    orders.put(new Order(1, "Ada"));
    stock.backup(Path.of("index"));
    orders.backup(Path.of("table"));
    database.backup(Path.of("all"));
    assertThrows(IllegalArgumentException.class, () -> stock.backup(DIRECTORY.resolve("in")));
    try (var index = IsamIndex.open(Path.of("index"), Codec.LONG, Codec.LONG, options);
        var table =
            IsamTable.open(
                Path.of("table"), Codec.LONG, ORDER, Order::id, List.of(BUYER), options);
        var all = IsamDatabase.open(Path.of("all"), options)) {
      assertEquals(Map.of(1L, 10L), index.asMap());
      assertEquals(List.of(new Order(1, "Ada")), table.find(BUYER, "Ada"));
      assertEquals(Map.of(1L, 10L), longs(all, "stock").asMap());
      assertEquals(List.of(new Order(1, "Ada")), orders(all).find(BUYER, "Ada"));
      index.verify();
      table.verify();
      all.verify();
    }
  }

  @Test
  void aReadersTableFollowsNewKeysButNotTheLossOfItsOwn() {
    orders(database).put(new Order(1, "Ada"));
    try (var reader = IsamDatabase.open(DIRECTORY, options.withReadOnly(true))) {
      var followed = orders(reader);
      assertFalse(reader.refresh());
      SecondaryKey<Order, Long> id = SecondaryKey.of("id", Codec.LONG, Order::id);
      orders(database, List.of(BUYER, id)).put(new Order(2, "Ada"));
      assertTrue(followed.refresh());
      assertEquals(2, followed.find(BUYER, "Ada").size());
      database.dropSecondaryKey("orders", "buyer");
      assertTrue(reader.refresh());
      assertThrows(IncompatibleIndexException.class, () -> followed.find(BUYER, "Ada"));
      assertEquals(1, orders(reader, List.of(id)).find(id, 2L).size());
    }
    assertFalse(database.refresh());
  }

  @Test
  void compressionServesAllNamesAndTheirCopies() {
    database.close();
    database = IsamDatabase.open(DIRECTORY, options.withCompression(true));
    Map<Long, String> letters = new TreeMap<>();
    for (long id = 0; id < 1000; id++) {
      letters.put(id, "Dear customer, your order of %d bolts is on its way to you.".formatted(id));
    }
    for (String name : List.of("sent", "filed")) {
      database.index(name, Codec.LONG, Codec.STRING).asMap().putAll(letters);
    }
    database.reorganize();
    reopen();
    var sent = database.index("sent", Codec.LONG, Codec.STRING);
    assertTrue(sent.stats().compressionRatio() > 1.5, sent.stats()::toString);
    assertEquals(letters, sent.asMap());
    database.verify();
    sent.backup(Path.of("copy"));
    try (var copy = IsamIndex.open(Path.of("copy"), Codec.LONG, Codec.STRING, options)) {
      assertEquals(letters, copy.asMap());
      assertTrue(copy.stats().compression());
    }
  }

  @Test
  void closingAHandleMakesItsCommitsDurable() {
    var disk = new SimulatedFileSystem();
    try (var open = IsamDatabase.open(DIRECTORY, options.withFileSystem(disk))) {
      try (var stock = longs(open, "stock")) {
        stock.put(1L, 10L);
      }
      var random = new Random(1);
      for (int crash = 0; crash < 10; crash++) {
        try (var after =
            IsamDatabase.open(DIRECTORY, options.withFileSystem(disk.afterPowerLoss(random)))) {
          assertEquals(10L, longs(after, "stock").get(1L));
        }
      }
      assertEquals(10L, longs(open, "stock").get(1L));
    }
  }

  @Test
  void aSizeIsCountedOnceAndNotAfterEachWrite() {
    var disk = new SimulatedFileSystem();
    IsamOptions unbuffered =
        options.withFileSystem(disk).withPageBufferBytes(1).withAutoReorganize(false);
    try (var open = IsamDatabase.open(DIRECTORY, unbuffered)) {
      var stock = longs(open, "stock");
      var other = longs(open, "other");
      for (long i = 0; i < 500; i++) {
        stock.put(i, i);
      }
      open.reorganize();
      assertEquals(500, stock.size());
      for (long i = 500; i < 600; i++) {
        stock.put(i, i);
        other.put(i, i);
        long steps = disk.stepCount();
        assertEquals(i + 1, stock.size());
        assertEquals(steps, disk.stepCount());
      }
      long steps = disk.stepCount();
      assertEquals(599, stock.count(Range.atLeast(1L)));
      assertTrue(disk.stepCount() > steps, "a count reads, so this test can fail");
    }
  }
}
