package io.github.isam4j.cli;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.database.IsamDatabase;
import io.github.isam4j.table.IsamTable;
import io.github.isam4j.table.SecondaryKey;
import java.nio.file.Path;
import java.util.List;

/** The index, the table and the database that docs/cli.md speaks of. */
final class Examples {
  record Book(long id, String title, String author) {}

  record Order(long id, String buyer) {}

  private Examples() {}

  static Path ages(Path parent) {
    Path directory = parent.resolve("ages");
    try (var ages = IsamIndex.open(directory, Codec.STRING, Codec.LONG)) {
      ages.put("Ada", 36L);
      ages.put("Grace", 85L);
      ages.reorganize();
      ages.put("Alan", 41L);
    }
    return directory;
  }

  static Path shop(Path parent) {
    Path directory = parent.resolve("shop");
    var byBuyer = SecondaryKey.of("buyer", Codec.STRING, Order::buyer);
    try (var shop = IsamDatabase.open(directory)) {
      var stock = shop.index("stock", Codec.STRING, Codec.LONG);
      stock.put("bolt", 41L);
      stock.put("nut", 7L);
      shop.table("orders", Codec.LONG, Codec.record(Order.class), Order::id, List.of(byBuyer))
          .put(new Order(1, "Ada"));
    }
    return directory;
  }

  static Path books(Path parent) {
    Path directory = parent.resolve("books");
    var byAuthor = SecondaryKey.of("author", Codec.STRING, Book::author);
    try (var books =
        IsamTable.open(
            directory, Codec.LONG, Codec.record(Book.class), Book::id, List.of(byAuthor))) {
      books.put(new Book(1, "Persuasion", "Austen"));
      books.put(new Book(2, "Emma", "Austen"));
      books.put(new Book(3, "Frankenstein", "Shelley"));
    }
    return directory;
  }
}
