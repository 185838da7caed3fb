package io.github.isam4j.cli;

import static io.github.isam4j.cli.Outcome.isam;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonParser;
import io.github.isam4j.Codec;
import io.github.isam4j.database.IsamDatabase;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatabaseCommandsTest {
  @TempDir Path directory;
  private Path shop;

  @BeforeEach
  void create() {
    shop = Examples.shop(directory);
  }

  @Test
  void aNamedIndexOrTableIsReadAsALoneOneIsAlsoBesideAWriter() {
    try (var writer = IsamDatabase.open(shop)) {
      writer.index("stock", Codec.STRING, Codec.LONG).put("screw", 3L);
      assertEquals("3\n", isam("get", shop, "screw", "--index", "stock").ok());
      assertEquals(new Outcome(1, "", ""), isam("get", shop, "nail", "--index", "stock"));
      assertEquals("screw\t3\n", isam("scan", shop, "--index", "stock", "--from", "o").ok());
      assertEquals("1,Ada\n", isam("get", shop, "Ada", "--index", "orders", "--by", "buyer").ok());
      assertTrue(isam("verify", shop, "--index", "orders").ok().endsWith("1 record.\n"));
      assertTrue(
          isam("stats", shop, "--index", "stock").ok().contains("3 entries, string -> long"));
      isam("reorganize", shop).assertError("open for writing");
    }
    isam("reorganize", shop, "--index", "stock").ok();
  }

  @Test
  void aMissingOrWrongNameIsRefusedWithTheNamesThatThereAre() {
    isam("scan", shop).assertError("--index NAME. It has orders, stock.");
    for (String command : List.of("scan", "stats", "verify", "dump", "reorganize")) {
      isam(command, shop, "--index", "Stock").assertError("has no Stock. It has orders, stock.");
    }
    isam("scan", shop, "--index", "stock", "--by", "buyer").assertError("plain index");
    Path ages = Examples.ages(directory);
    isam("scan", ages, "--index", "stock").assertError("for databases");
    isam("salvage", ages, directory.resolve("saved"), "--index", "a").assertError("no database");
  }

  @Test
  void namesStayText() {
    List<String> names = List.of("", "a\"b\\", "x\nOn disk", "\u001b[2J", "\u009b", "\uD800", "-ż");
    try (var database = IsamDatabase.open(shop)) {
      database.drop("stock");
      database.drop("orders");
      names.forEach(name -> database.index(name, Codec.INT, Codec.INT).put(1, name.length()));
    }
    for (boolean onScreen : new boolean[] {false, true}) {
      String json = Outcome.run("", onScreen, "stats", shop, "--json").ok();
      assertEquals(
          List.copyOf(new TreeSet<>(names)),
          JsonParser.parseString(json).getAsJsonObject().getAsJsonArray("indexes").asList().stream()
              .map(index -> index.getAsJsonObject().get("name").getAsString())
              .toList());
    }
    String shown = Outcome.run("", true, "stats", shop).ok() + isam("scan", shop).err();
    assertFalse(shown.contains("\u001b") || shown.contains("\u009b"), shown);
    assertEquals(1, shown.lines().filter(line -> line.startsWith("On disk")).count());
    for (String name : names) {
      assertEquals(name.length() + "\n", isam("get", shop, "1", "--index=" + name).ok());
    }
  }

  @Test
  void copiesOfADatabaseAreDatabases() {
    String dump = isam("dump", shop).ok();
    Outcome.run(dump, false, "restore", directory.resolve("restored")).ok();
    isam("backup", shop, directory.resolve("copied")).ok();
    assertEquals(
        "Salvaged 2 entries; nothing is lost.\n",
        isam("salvage", shop, directory.resolve("saved"), "--index", "stock").ok());
    for (String copy : List.of("restored", "copied", "saved")) {
      assertEquals(dump, isam("dump", directory.resolve(copy)).ok());
      try (var database = IsamDatabase.open(directory.resolve(copy))) {
        assertEquals(Set.of("orders", "stock"), database.names());
        assertEquals(41L, database.index("stock", Codec.STRING, Codec.LONG).get("bolt"));
        database.verify();
      }
    }
    Outcome.run(dump, false, "restore", shop, "--index", "inner").assertError("whole database");
  }

  @Test
  void anIndexOrTableMovesIntoADatabaseAndOutAgain() {
    for (Path lone : List.of(Examples.ages(directory), Examples.books(directory))) {
      String name = lone.getFileName().toString();
      String dump = isam("dump", lone).ok();
      for (Path database : List.of(shop, directory.resolve("new " + name))) {
        Outcome.run(dump, false, "restore", database, "--index", name).ok();
        assertEquals(dump, isam("dump", database, "--index", name).ok());
        isam("verify", database).ok();
      }
      isam("backup", shop, directory.resolve("lone " + name), "--index", name).ok();
      assertEquals(dump, isam("dump", directory.resolve("lone " + name)).ok());
    }
  }

  @Test
  void aRestoreThatIsRefusedChangesNothing() {
    Path ages = Examples.ages(directory);
    String dump = isam("dump", ages).ok();
    String cut = dump.substring(0, dump.lastIndexOf('{'));
    String before = isam("scan", shop, "--index", "stock").ok();
    Outcome.run(dump, false, "restore", shop, "--index", "stock").assertError("already");
    Outcome.run(cut, false, "restore", shop, "--index", "ages").assertError("cut or altered");
    Outcome.run(dump, false, "restore", ages, "--index", "ages").assertError("not a database");
    Outcome.run(cut, false, "restore", directory.resolve("new"), "--index", "ages")
        .assertError("cut or altered");
    assertFalse(Files.exists(directory.resolve("new")));
    assertEquals(before, isam("scan", shop, "--index", "stock").ok());
    isam("scan", shop).assertError("It has orders, stock.");
  }
}
