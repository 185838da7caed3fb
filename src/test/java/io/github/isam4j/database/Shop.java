package io.github.isam4j.database;

import io.github.isam4j.Codec;
import io.github.isam4j.Cursor;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.table.IsamTable;
import io.github.isam4j.table.SecondaryKey;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What the tests of databases have in common. */
final class Shop {
  record Order(long id, String buyer) {}

  static final Path DIRECTORY = Path.of("shop");
  static final Codec<Order> ORDER = Codec.record(Order.class);
  static final SecondaryKey<Order, String> BUYER =
      SecondaryKey.of("buyer", Codec.STRING, Order::buyer);

  private Shop() {}

  static IsamOptions inMemory() {
    return IsamOptions.defaults().withFileSystem(FileSystem.memory());
  }

  static IsamIndex<Long, Long> longs(IsamDatabase database, String name) {
    return database.index(name, Codec.LONG, Codec.LONG);
  }

  static IsamTable<Long, Order> orders(IsamDatabase database) {
    return orders(database, List.of(BUYER));
  }

  static IsamTable<Long, Order> orders(IsamDatabase database, List<SecondaryKey<Order, ?>> keys) {
    return database.table("orders", Codec.LONG, ORDER, Order::id, keys);
  }

  static <K, V> Map<K, V> drain(Cursor<K, V> cursor) {
    Map<K, V> entries = new LinkedHashMap<>();
    try (cursor) {
      while (cursor.next()) {
        entries.put(cursor.key(), cursor.value());
      }
    }
    return entries;
  }
}
