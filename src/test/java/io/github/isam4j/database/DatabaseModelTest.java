package io.github.isam4j.database;

import static io.github.isam4j.database.Shop.BUYER;
import static io.github.isam4j.database.Shop.DIRECTORY;
import static io.github.isam4j.database.Shop.drain;
import static io.github.isam4j.database.Shop.longs;
import static io.github.isam4j.database.Shop.orders;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.github.isam4j.IndexView;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.SmallSegments;
import io.github.isam4j.database.Shop.Order;
import io.github.isam4j.table.TableView;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Drives a database of several indexes and a table against maps. */
class DatabaseModelTest {
  private static final int KEYS = 300;
  private static final Path BACKUP = Path.of("backup");

  /** What the database must hold. */
  private record Model(Map<String, TreeMap<Long, Long>> indexes, TreeMap<Long, Order> orders) {
    Model copy() {
      Map<String, TreeMap<Long, Long>> copied = new TreeMap<>();
      indexes.forEach((name, entries) -> copied.put(name, new TreeMap<>(entries)));
      return new Model(copied, new TreeMap<>(orders));
    }
  }

  private record Follower(
      IsamDatabase database,
      Map<String, IsamIndex<Long, Long>> handles,
      List<IsamIndex<Long, Long>> doomed) {}

  private record Frozen(
      DatabaseSnapshot snapshot, Map<String, IsamIndex<Long, Long>> handles, Model model) {}

  private final Map<String, IsamIndex<Long, Long>> handles = new HashMap<>();
  private final List<Frozen> snapshots = new ArrayList<>();
  private Model model = new Model(new TreeMap<>(), new TreeMap<>());
  private Random random;
  private IsamOptions options;
  private IsamDatabase database;

  /** Read-only: one on the database's own directory, and one on its backup. */
  private final List<Follower> followers = new ArrayList<>();

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("database.seeds", 3));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void itAgreesWithMaps(int seed) {
    random = new Random(seed * 0x9E3779B97F4A7C15L);
    options = SmallSegments.of(Shop.inMemory().withPageSize(512), 256);
    options = options.withReorganizeThresholds(0.25, 0.5, 2048).withAutoReorganize(seed % 3 > 0);
    options = seed % 3 == 1 ? options.withReorganizeExecutor(Runnable::run) : options;
    database = IsamDatabase.open(DIRECTORY, options);
    try {
      orders(database);
      database.updateBackup(BACKUP);
      for (Path directory : List.of(DIRECTORY, BACKUP)) {
        var reader = IsamDatabase.open(directory, options.withReadOnly(true));
        followers.add(new Follower(reader, new HashMap<>(), new ArrayList<>()));
      }
      for (int step = 0; step < 200; step++) {
        act();
        check();
      }
      database.verify();
      orders(database).verify();
    } finally {
      followers.forEach(follower -> follower.database.close());
      database.close();
    }
  }

  private void act() {
    String name = "index " + random.nextInt(5);
    switch (random.nextInt(16)) {
      case 0 -> drop(name);
      case 1 -> database.reorganize();
      case 2 -> reopen();
      case 3 -> takeSnapshot();
      case 4 -> load(name);
      case 5 -> loadOrders();
      case 6 -> {
        long from = key();
        var index = handle(name);
        var gone = model.indexes.get(name).subMap(from, from + 60);
        assertEquals(gone.size(), index.deleteRange(Range.closedOpen(from, from + 60)));
        gone.clear();
      }
      case 7, 8, 9 -> transact();
      case 10, 11 -> follow();
      default -> writeSingly(name);
    }
  }

  private long key() {
    return random.nextLong(-KEYS / 2, KEYS / 2);
  }

  private Order order() {
    return new Order(key(), "buyer " + random.nextInt(4));
  }

  /** Creates the index if need be. Some handles are kept, and some replaced. */
  private IsamIndex<Long, Long> handle(String name) {
    model.indexes.putIfAbsent(name, new TreeMap<>());
    if (!handles.containsKey(name) || random.nextInt(4) == 0) {
      handles.put(name, longs(database, name));
    }
    return handles.get(name);
  }

  private void drop(String name) {
    assertEquals(model.indexes.remove(name) != null, database.drop(name));
    for (Follower follower : followers) {
      Optional.ofNullable(follower.handles.remove(name)).ifPresent(follower.doomed::add);
    }
    var dropped = handles.remove(name);
    if (dropped != null) {
      assertThrows(IllegalStateException.class, dropped::size);
    }
  }

  /** The followers keep their handles from one refresh to the next. */
  private void follow() {
    database.updateBackup(BACKUP);
    for (Follower follower : followers) {
      follower.doomed.forEach(IsamIndex::first); // The drop has not reached them yet.
      follower.database.refresh();
      assertEquals(database.names(), follower.database.names());
      follower.doomed.forEach(dropped -> assertThrows(IllegalStateException.class, dropped::first));
      follower.doomed.clear();
      model.indexes.forEach(
          (name, entries) ->
              assertHolds(
                  entries,
                  follower.handles.computeIfAbsent(name, it -> longs(follower.database, it))));
      assertHolds(model.orders, orders(follower.database));
    }
  }

  private void reopen() {
    snapshots.clear();
    handles.clear();
    database.close();
    database = IsamDatabase.open(DIRECTORY, options);
  }

  private void takeSnapshot() {
    List.copyOf(model.indexes.keySet()).forEach(this::handle);
    snapshots.add(new Frozen(database.snapshot(), Map.copyOf(handles), model.copy()));
    if (snapshots.size() > 2) {
      snapshots.remove(0).snapshot.close();
    }
  }

  private void writeSingly(String name) {
    var index = handle(name);
    var entries = model.indexes.get(name);
    for (int i = random.nextInt(30); i > 0; i--) {
      long key = key();
      long value = random.nextLong();
      if (random.nextInt(3) == 0) {
        assertEquals(entries.remove(key) != null, index.delete(key));
      } else {
        assertEquals(entries.putIfAbsent(key, value) == null, index.insert(key, value));
      }
      assertEquals(entries.size(), index.size());
    }
  }

  private void load(String name) {
    try (var loader = handle(name).loader()) {
      for (int i = random.nextInt(200); i > 0; i--) {
        long key = key();
        model.indexes.get(name).put(key, (long) i);
        loader.add(key, (long) i);
      }
      loader.commit();
    }
  }

  private void loadOrders() {
    try (var loader = orders(database).loader()) {
      for (int i = random.nextInt(50); i > 0; i--) {
        Order order = order();
        model.orders.put(order.id(), order);
        loader.add(order);
      }
      loader.commit();
    }
  }

  private void transact() {
    handle("index " + random.nextInt(5));
    List<String> names = List.copyOf(model.indexes.keySet());
    var orders = orders(database);
    Model changed = model.copy();
    try (var tx = database.begin()) {
      for (int i = random.nextInt(60); i > 0; i--) {
        String name = names.get(random.nextInt(names.size()));
        var part = tx.on(handle(name));
        var entries = changed.indexes.get(name);
        long key = key();
        switch (random.nextInt(12)) {
          case 0 -> {
            assertEquals(entries.tailMap(key).size(), part.deleteRange(Range.atLeast(key)));
            entries.tailMap(key).clear();
          }
          case 1 -> assertHolds(entries, part);
          case 2, 3 -> assertEquals(entries.remove(key) != null, part.delete(key));
          case 4 -> assertEquals(changed.orders.remove(key) != null, tx.on(orders).delete(key));
          case 5, 6 -> {
            Order order = order();
            changed.orders.put(order.id(), order);
            tx.on(orders).put(order);
          }
          default -> {
            entries.put(key, (long) i);
            part.put(key, (long) i);
          }
        }
      }
      check();
      if (random.nextInt(4) > 0) {
        tx.commit();
        model = changed;
      }
    }
  }

  private void check() {
    Set<String> names = new TreeSet<>(model.indexes.keySet());
    names.forEach(name -> assertHolds(model.indexes.get(name), handle(name)));
    names.add("orders");
    assertEquals(names, database.names());
    var orders = orders(database);
    assertHolds(model.orders, orders);
    for (Frozen frozen : snapshots) {
      frozen.handles.forEach(
          (name, handle) ->
              assertHolds(frozen.model.indexes.get(name), frozen.snapshot.of(handle)));
      assertHolds(frozen.model.orders, frozen.snapshot.of(orders));
    }
  }

  private void assertHolds(NavigableMap<Long, Long> expected, IndexView<Long, Long> view) {
    long key = key();
    assertEquals(expected.size(), view.size());
    assertEquals(expected.get(key), view.get(key));
    assertEquals(expected.lowerEntry(key), view.lower(key));
    assertEquals(expected.higherEntry(key), view.higher(key));
    assertEquals(expected.headMap(key).size(), view.count(Range.lessThan(key)));
    assertEquals(
        List.copyOf(expected.descendingMap().entrySet()),
        List.copyOf(drain(view.scan(Range.<Long>all().reversed())).entrySet()));
  }

  private void assertHolds(NavigableMap<Long, Order> expected, TableView<Long, Order> view) {
    String buyer = order().buyer();
    assertEquals(expected.size(), view.size());
    assertEquals(
        expected.values().stream().filter(order -> order.buyer().equals(buyer)).toList(),
        view.find(BUYER, buyer));
  }
}
