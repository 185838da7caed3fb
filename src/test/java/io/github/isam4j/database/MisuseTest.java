package io.github.isam4j.database;

import static io.github.isam4j.database.Shop.BUYER;
import static io.github.isam4j.database.Shop.DIRECTORY;
import static io.github.isam4j.database.Shop.ORDER;
import static io.github.isam4j.database.Shop.longs;
import static io.github.isam4j.database.Shop.orders;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.database.Shop.Order;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.table.IsamTable;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** Each mistake gets an error that names it, and afterwards the database is as it was. */
class MisuseTest {
  private static final Order FIRST = new Order(1, "Ada");

  private final AtomicReference<Runnable> onProgress = new AtomicReference<>(() -> {});
  private final IsamOptions options =
      Shop.inMemory().withProgressListener((task, done, total) -> onProgress.get().run());
  private final IsamDatabase database = IsamDatabase.open(DIRECTORY, options);
  private final IsamIndex<Long, Long> stock = longs(database, "stock");
  private final IsamTable<Long, Order> orders = orders(database);

  @BeforeEach
  void fill() {
    stock.put(1L, 10L);
    orders.put(FIRST);
  }

  @AfterEach
  void nothingHasChanged() {
    onProgress.set(() -> {});
    database.close();
    try (var again = IsamDatabase.open(DIRECTORY, options)) {
      assertEquals(Set.of("orders", "stock"), again.names());
      assertEquals(Map.of(1L, 10L), longs(again, "stock").asMap());
      assertEquals(Map.of(1L, FIRST), Shop.drain(orders(again).scan(Range.all())));
      again.verify();
    }
  }

  private static void refused(Class<? extends Exception> type, String words, Executable... calls) {
    for (Executable call : calls) {
      String message = assertThrows(type, call).getMessage();
      assertTrue(message.contains(words), message);
    }
  }

  @Test
  void otherCodecs() {
    refused(
        IncompatibleIndexException.class,
        "'stock'",
        () -> database.index("stock", Codec.STRING, Codec.LONG),
        () -> database.index("stock", Codec.LONG, Codec.INT));
    refused(
        IncompatibleIndexException.class,
        "'orders'",
        () -> database.table("orders", Codec.STRING, ORDER, Order::buyer, List.of(BUYER)),
        () -> database.table("orders", Codec.LONG, Codec.LONG, id -> id, List.of()));
  }

  @Test
  void anIndexAsATableOrTheReverse() {
    refused(
        IncompatibleIndexException.class,
        "IsamDatabase.table",
        () -> database.index("orders", Codec.LONG, ORDER));
    refused(
        IncompatibleIndexException.class,
        "IsamDatabase.index",
        () -> database.table("stock", Codec.LONG, Codec.LONG, id -> id, List.of()),
        () -> database.dropSecondaryKey("stock", "buyer"));
  }

  @Test
  void badArgumentsCreateNothing() {
    refused(
        IllegalArgumentException.class,
        "Two secondary keys",
        () -> database.table("new", Codec.LONG, ORDER, Order::id, List.of(BUYER, BUYER)));
    assertThrows(NullPointerException.class, () -> longs(database, null));
    assertThrows(NullPointerException.class, () -> database.drop(null));
    assertThrows(NullPointerException.class, () -> database.index("new", Codec.LONG, null));
    assertThrows(
        NullPointerException.class,
        () -> database.table("new", Codec.LONG, null, Order::id, List.of()));
  }

  @Test
  void aLoneIndexOrTableAsADatabaseOrTheReverse() {
    IsamIndex.open(Path.of("index"), Codec.BYTES, Codec.BYTES, options).close();
    loneTable(Path.of("table")).close();
    refused(
        IncompatibleIndexException.class,
        "IsamIndex.open",
        () -> IsamDatabase.open(Path.of("index"), options));
    refused(
        IncompatibleIndexException.class,
        "IsamTable.open",
        () -> IsamDatabase.open(Path.of("table"), options));
    loneTable(Path.of("table")).close();
    assertThrows(IndexLockedException.class, () -> IsamDatabase.open(DIRECTORY, options));
    database.close();
    refused(
        IncompatibleIndexException.class,
        "IsamDatabase.open",
        () -> IsamIndex.open(DIRECTORY, Codec.LONG, Codec.LONG, options),
        () -> IsamTable.dropSecondaryKey(DIRECTORY, "buyer", options),
        () -> loneTable(DIRECTORY));
  }

  private IsamTable<Long, Order> loneTable(Path directory) {
    return IsamTable.open(directory, Codec.LONG, ORDER, Order::id, List.of(BUYER), options);
  }

  @Test
  void aHandleOfAnotherDatabase() {
    try (var other = IsamDatabase.open(Path.of("other"), options);
        var reader = IsamDatabase.open(DIRECTORY, options.withReadOnly(true));
        var loneIndex = IsamIndex.inMemory(Codec.LONG, Codec.LONG);
        var loneTable = loneTable(Path.of("table"))) {
      List<IsamIndex<Long, Long>> indexes =
          List.of(longs(other, "stock"), longs(reader, "stock"), loneIndex);
      List<IsamTable<Long, Order>> tables = List.of(orders(other), orders(reader), loneTable);
      try (var tx = database.begin();
          var now = database.snapshot()) {
        for (int i = 0; i < indexes.size(); i++) {
          var index = indexes.get(i);
          var table = tables.get(i);
          refused(
              IllegalArgumentException.class,
              "opened apart",
              () -> tx.on(index),
              () -> tx.on(table),
              () -> now.of(index),
              () -> now.of(table));
        }
        tx.commit();
      }
    }
  }

  @Test
  void updatingTheBackupOfOneName() {
    refused(
        UnsupportedOperationException.class,
        "updateBackup on the database",
        () -> stock.updateBackup(Path.of("copy")),
        () -> orders.updateBackup(Path.of("copy")));
    assertFalse(options.fileSystem().exists(Path.of("copy")));
  }

  @Test
  void aPartCannotCommit() {
    var tx = database.begin();
    var stockPart = tx.on(stock);
    var ordersPart = tx.on(orders);
    stockPart.put(2L, 20L);
    ordersPart.put(new Order(2, "Alan"));
    refused(
        IllegalStateException.class, "DatabaseTransaction", stockPart::commit, ordersPart::commit);
    assertEquals(20L, stockPart.get(2L));
    assertEquals(new Order(2, "Alan"), ordersPart.get(2L));
    tx.close();
    refused(
        IllegalStateException.class,
        "has ended",
        tx::commit,
        () -> tx.on(stock),
        () -> stockPart.put(3L, 30L),
        () -> ordersPart.get(1L));
  }

  @Test
  void aDroppedHandle() {
    var index = longs(database, "gone");
    var table = database.table("gone too", Codec.LONG, ORDER, Order::id, List.of(BUYER));
    index.put(1L, 1L);
    try (var loader = index.loader();
        var tableLoader = table.loader()) {
      loader.add(2L, 2L);
      tableLoader.add(FIRST);
      database.drop("gone");
      database.drop("gone too");
      var successor = longs(database, "gone");
      refused(IllegalStateException.class, "dropped", loader::commit, tableLoader::commit);
      refusedInEveryWay("dropped", index, table);
      assertEquals(0, successor.size());
    }
    database.drop("gone");
  }

  @Test
  void aClosedHandle() {
    var snapshot = stock.snapshot();
    var cursor = stock.scan(Range.all());
    var loader = stock.loader();
    try (var tx = stock.begin()) {
      tx.put(2L, 20L);
      stock.close();
      orders.close();
      refused(IllegalStateException.class, "closed", () -> tx.get(2L), tx::commit);
    }
    refused(IllegalStateException.class, "closed", snapshot::size, cursor::next, loader::commit);
    refusedInEveryWay("closed", stock, orders);
    stock.close();
    assertEquals(10L, longs(database, "stock").get(1L));
  }

  @Test
  void aClosedDatabase() {
    var now = database.snapshot();
    var tx = database.begin();
    var part = tx.on(stock);
    part.put(2L, 20L);
    database.close();
    List<Executable> calls = new ArrayList<>(usesOf(stock, orders));
    calls.addAll(
        List.of(
            () -> now.of(stock),
            () -> part.get(2L),
            tx::commit,
            database::names,
            database::refresh,
            database::begin,
            database::snapshot,
            () -> database.drop("stock"),
            () -> longs(database, "stock")));
    refused(IllegalStateException.class, "closed", calls.toArray(Executable[]::new));
    stock.close();
  }

  private void refusedInEveryWay(
      String words, IsamIndex<Long, Long> index, IsamTable<Long, Order> table) {
    refused(IllegalStateException.class, words, usesOf(index, table).toArray(Executable[]::new));
    try (var tx = database.begin();
        var now = database.snapshot()) {
      refused(
          IllegalStateException.class,
          words,
          () -> tx.on(index),
          () -> tx.on(table),
          () -> now.of(index),
          () -> now.of(table));
    }
  }

  private static List<Executable> usesOf(
      IsamIndex<Long, Long> index, IsamTable<Long, Order> table) {
    return List.of(
        () -> index.get(1L),
        () -> index.getInto(1L, new byte[8]),
        () -> index.getAll(List.of(1L)),
        () -> index.scan(Range.all()),
        () -> index.count(Range.all()),
        () -> index.put(2L, 2L),
        () -> index.delete(1L),
        () -> index.deleteRange(Range.all()),
        () -> index.asMap().clear(),
        () -> index.backup(Path.of("copy")),
        () -> index.tryBegin(Duration.ZERO),
        index::first,
        index::size,
        index::begin,
        index::loader,
        index::snapshot,
        index::stats,
        index::sync,
        index::reorganize,
        index::verify,
        index::refresh,
        () -> table.get(1L),
        () -> table.find(BUYER, "Ada"),
        () -> table.put(new Order(2, "Alan")),
        table::size,
        table::loader,
        table::rebuildAllKeys);
  }

  @Test
  void writingToAReadOnlyDatabase() {
    IsamOptions readOnly = options.withReadOnly(true);
    assertThrows(
        IncompatibleIndexException.class, () -> IsamDatabase.open(Path.of("none"), readOnly));
    try (var reader = IsamDatabase.open(DIRECTORY, readOnly)) {
      refused(IncompatibleIndexException.class, "found none", () -> longs(reader, "new"));
      refused(
          UnsupportedOperationException.class,
          "read-only",
          reader::begin,
          () -> reader.drop("stock"),
          () -> reader.dropSecondaryKey("orders", "buyer"),
          () -> longs(reader, "stock").put(2L, 2L),
          () -> orders(reader).put(FIRST),
          () -> orders(reader).loader());
      assertEquals(FIRST, orders(reader, List.of()).get(1L));
    }
  }

  @Test
  void writingFromTheProgressListener() {
    List<Runnable> writes =
        List.of(
            () -> stock.put(2L, 2L),
            () -> longs(database, "new"),
            () -> database.drop("stock"),
            database::begin);
    for (Runnable write : writes) {
      onProgress.set(write);
      refused(IllegalStateException.class, "progress listener", orders::rebuildAllKeys);
    }
  }
}
