package io.github.isam4j.database;

import static io.github.isam4j.database.Shop.DIRECTORY;
import static io.github.isam4j.database.Shop.longs;
import static io.github.isam4j.database.Shop.orders;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.github.isam4j.IndexView;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.database.Shop.Order;
import io.github.isam4j.table.TableView;
import java.lang.ref.WeakReference;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A program may take a new handle for each use. A transaction or snapshot must not keep them. */
class DroppedHandlesTest {
  private final IsamDatabase database = IsamDatabase.open(DIRECTORY, Shop.inMemory());

  @AfterEach
  void close() {
    database.close();
  }

  @Test
  void aTransactionCommitsAndCountsWhatWasWrittenThroughThem() {
    longs(database, "stock").put(0L, 0L);
    orders(database).put(new Order(0, "Ada"));
    try (DatabaseTransaction transaction = database.begin()) {
      awaitCollection(use(longs(database, "stock"), stock -> transaction.on(stock).put(1L, 1L)));
      awaitCollection(
          use(orders(database), orders -> transaction.on(orders).put(new Order(1, "Bo"))));
      IsamIndex<Long, Long> later = longs(database, "stock");
      assertEquals(1, later.size());
      transaction.commit();
      assertEquals(2, later.size());
    }
    assertEquals(2, orders(database).size());
  }

  @Test
  void aSnapshotLetsTheirUnusedViewsGo() {
    try (DatabaseSnapshot snapshot = database.snapshot()) {
      awaitCollection(use(longs(database, "stock"), snapshot::of));
      awaitCollection(use(orders(database), snapshot::of));
    }
  }

  @Test
  void aViewOutlivesItsHandleAndEndsWithItsSnapshot() {
    longs(database, "stock").put(1L, 7L);
    orders(database).put(new Order(1, "Ada"));
    IndexView<Long, Long> stock;
    TableView<Long, Order> orders;
    try (DatabaseSnapshot snapshot = database.snapshot()) {
      stock = snapshot.of(longs(database, "stock"));
      orders = snapshot.of(orders(database));
      awaitCollection(use(longs(database, "stock"), snapshot::of));
      assertEquals(7L, stock.get(1L));
      assertEquals(new Order(1, "Ada"), orders.get(1L));
    }
    assertThrows(IllegalStateException.class, () -> stock.get(1L));
    assertThrows(IllegalStateException.class, () -> orders.get(1L));
  }

  private static <H> WeakReference<H> use(H handle, Consumer<H> action) {
    action.accept(handle);
    return new WeakReference<>(handle);
  }

  private static void awaitCollection(WeakReference<?> handle) {
    for (int attempt = 0; attempt < 20 && !handle.refersTo(null); attempt++) {
      System.gc();
    }
    assertNull(handle.get());
  }
}
