package io.github.isam4j.table;

import static io.github.isam4j.table.Person.CITY;
import static io.github.isam4j.table.Person.EMAIL;
import static io.github.isam4j.table.Person.KEYS;
import static io.github.isam4j.table.TableSchemaTest.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.Cursor;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.error.DuplicateKeyException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class TableWriteTest {
  private static final Person ADA = Person.of(1, "ada@x", "London");
  private static final Person ALAN = Person.of(2, "alan@x", "Wilmslow");

  private final IsamOptions options = Person.inMemory();

  private List<String> runs() {
    return options.fileSystem().open(Person.DIRECTORY).list().stream()
        .filter(name -> name.startsWith("run-"))
        .toList();
  }

  @Test
  void aCompressedTableFindsAndReplacesItsRecords() {
    List<Person> people =
        IntStream.range(0, 4000)
            .mapToObj(id -> Person.of(id, id + "@mail.example.org", "Upper Town " + id % 100))
            .toList();
    try (var table = Person.open(options.withCompression(true), List.of(CITY))) {
      Person.load(table, people);
      assertTrue(table.stats().compressionRatio() > 1.3, table.stats()::toString);
      table.put(Person.of(7, "ada@x", "London"));
      assertEquals(39, table.find(CITY, "Upper Town 7").size());
      assertEquals(people.get(107), table.find(CITY, "Upper Town 7").get(0));
      table.verify();
    }
  }

  @Test
  void aLoadLargerThanItsMemoryFillsEveryKey() {
    int count = 20_000;
    try (var table = Person.open(options.withSortMemoryBytes(256 * 1024), KEYS)) {
      try (var loader = table.loader()) {
        for (int i = 0; i < 2 * count; i++) {
          int id = (int) (i * 7919L % count);
          loader.add(Person.of(id, i < count ? "replaced" : id + "@x", "city" + id % 100));
        }
        assertTrue(runs().size() > 10, "the records went to sort runs");
        loader.commit();
      }
      assertEquals(List.of(), runs());
      assertEquals(count, table.size());
      assertEquals(count / 100, table.find(CITY, "city7").size());
      assertEquals(List.of(), table.find(EMAIL, "replaced"));
      table.verify();
    }
  }

  @Test
  void loadedRecordsMayTradeUniqueValuesButNotShareThem() {
    try (var table = Person.open(options, KEYS)) {
      Person.load(table, List.of(ADA, ALAN));
      Person.load(table, List.of(Person.of(1, "alan@x", null), Person.of(2, "ada@x", null)));
      assertEquals(2, table.find(EMAIL, "ada@x").get(0).id());
      assertRefused(
          DuplicateKeyException.class,
          "'2' and '3' would both have 'ada@x'",
          () ->
              Person.load(
                  table, List.of(Person.of(4, "new@x", null), Person.of(3, "ada@x", null))));
      assertEquals(2, table.size());
      table.verify();
    }
  }

  @Test
  void overlongKeysAreRefusedAndTheWorkGoesOn() {
    Person longest = Person.of(3, "e".repeat(2035), "c".repeat(2035));
    Person overlong = Person.of(4, null, "c".repeat(2036));
    try (var table = Person.open(options, List.of(EMAIL, CITY))) {
      try (var transaction = table.begin()) {
        assertRefused(
            IllegalArgumentException.class,
            "take 2044 bytes, but the limit is 2043",
            () -> transaction.put(overlong));
        transaction.put(longest);
        transaction.commit();
      }
      try (var loader = table.loader()) {
        assertRefused(IllegalArgumentException.class, "'city'", () -> loader.add(overlong));
        loader.add(ADA);
        loader.commit();
      }
      table.rebuildSecondaryKey("email");
      assertEquals(List.of(ADA, longest), Person.drain(table.scan(Range.all())));
      assertEquals(List.of(), table.find(CITY, "c".repeat(50_000)));
      table.verify();
    }
  }

  @Test
  void keysFromATimeOfLargerPagesCanStillBeCheckedAndDeleted() {
    try (var table = Person.open(options, KEYS)) {
      table.put(Person.of(1, "e".repeat(1000), "c".repeat(1000)));
    }
    try (var table = Person.open(options.withPageSize(512), KEYS)) {
      table.reorganize();
      table.verify();
      assertTrue(table.delete(1L));
      table.verify();
    }
  }

  @Test
  void primaryKeysMayBeEmptyOrAsLongAsTheLimit() {
    SecondaryKey<String, Boolean> unused =
        SecondaryKey.of("none", Codec.of("none", b -> new byte[0], b -> true), text -> null);
    SecondaryKey<String, Integer> empty =
        SecondaryKey.unique("empty", Codec.INT, text -> text.isEmpty() ? 0 : null);
    try (var table =
        IsamTable.open(
            Person.DIRECTORY,
            Codec.STRING,
            Codec.STRING,
            text -> text,
            List.of(unused, empty),
            options)) {
      table.put("");
      table.put("k".repeat(2047));
      assertRefused(
          IllegalArgumentException.class, "limit is 2047", () -> table.put("k".repeat(2048)));
      table.rebuildSecondaryKey("empty");
      assertEquals(List.of(""), table.find(empty, 0));
      assertEquals(2, table.size());
    }
  }

  @Test
  void aSecondaryCursorKeepsItsViewThroughWrites() {
    try (var table = Person.open(options, KEYS)) {
      Person.load(table, List.of(ADA, ALAN));
      try (Cursor<String, Person> cursor = table.scan(CITY, Range.all())) {
        table.delete(1L);
        table.put(Person.of(2, null, "Paris"));
        table.reorganize();
        assertTrue(cursor.next());
        assertEquals("London", cursor.key());
        assertEquals(ADA, cursor.value());
        byte[] key = new byte[6];
        assertEquals(6, cursor.keyInto(key));
        assertEquals("London", Codec.STRING.decode(key));
        assertEquals(Person.CODEC.encode(ADA).length, cursor.valueInto(key));
        assertEquals(List.of(ALAN), Person.drain(cursor));
      }
    }
  }

  @Test
  void aCursorOutlivesItsSnapshotAndThenLetsTheOldGenerationGo() throws Exception {
    try (var table = Person.open(options, KEYS)) {
      Person.load(table, List.of(ADA, ALAN));
      TableSnapshot<Long, Person> snapshot = table.snapshot();
      Cursor<String, Person> cursor = snapshot.scan(CITY, Range.all());
      assertEquals(List.of(ADA), snapshot.find(CITY, "London"));
      snapshot.close();
      assertThrows(IllegalStateException.class, snapshot::size);
      table.delete(1L);
      table.reorganize();
      long heldBytes = table.stats().bytesOnDisk();
      assertEquals(List.of(ADA, ALAN), Person.drain(cursor));
      // No reader deletes files. It leaves that to the background.
      for (int waits = 0; table.stats().bytesOnDisk() >= heldBytes; waits++) {
        assertTrue(waits < 3000, "The old generation is still there");
        Thread.sleep(10);
      }
    }
  }

  @Test
  void loadsAndRebuildsBesideAWriterKeepTheKeysExact() {
    try (var table = Person.open(options, KEYS)) {
      AtomicBoolean done = new AtomicBoolean();
      CompletableFuture<Void> writer =
          CompletableFuture.runAsync(
              () -> {
                for (Random random = new Random(1); !done.get(); ) {
                  table.put(withoutEmail(random));
                  table.delete((long) random.nextInt(50));
                }
              });
      try {
        Random random = new Random(2);
        for (int round = 0; round < 30; round++) {
          Person.load(table, Stream.generate(() -> withoutEmail(random)).limit(50).toList());
          table.verify();
          table.rebuildSecondaryKey("tag");
          table.verify();
        }
      } finally {
        done.set(true);
        writer.join();
      }
    }
  }

  private static Person withoutEmail(Random random) {
    Person person = Person.random(random, 50);
    return new Person(person.id(), null, person.city(), person.age(), person.tags());
  }

  @Test
  void aTransactionWithRoomForARecordButNotItsKeysCannotCommit() {
    SecondaryKey<byte[], byte[]> head =
        SecondaryKey.of("head", Codec.BYTES, bytes -> Arrays.copyOf(bytes, 500));
    try (var table =
            IsamTable.open(
                Person.DIRECTORY,
                Codec.INT,
                Codec.BYTES,
                bytes -> bytes.length,
                List.of(head),
                options);
        var transaction = table.begin()) {
      // Each entry takes about 1,000 bytes, so the fourth record fits, and its entry does not.
      int length = (64 << 20) - 900;
      IntStream.range(0, 3).forEach(i -> transaction.put(new byte[length + i]));
      assertRefused(
          IllegalArgumentException.class, "256 MiB", () -> transaction.put(new byte[length + 3]));
      assertThrows(IllegalStateException.class, transaction::commit);
      assertEquals(0, table.size());
    }
  }

  @Test
  void aThreadNeverWaitsForItself() {
    try (var table = Person.open(options, KEYS);
        var transaction = table.begin()) {
      transaction.put(ADA);
      assertThrows(IllegalStateException.class, () -> table.put(ALAN));
      assertThrows(IllegalStateException.class, () -> Person.load(table, List.of(ALAN)));
      transaction.commit();
      assertEquals(1, table.size());
    }
  }

  @Test
  void nothingWorksAfterClose() {
    var table = Person.open(options, KEYS);
    var loader = table.loader();
    table.close();
    assertThrows(IllegalStateException.class, () -> loader.add(ADA));
    assertThrows(IllegalStateException.class, () -> table.find(CITY, "London"));
    assertThrows(IllegalStateException.class, () -> table.put(ADA));
    loader.close();
  }

  @Test
  void aBackupOpensAsATable(@TempDir Path directory) {
    try (var table =
        IsamTable.open(directory.resolve("a"), Codec.LONG, Person.CODEC, Person::id, KEYS)) {
      table.put(ADA);
      table.backup(directory.resolve("b"));
    }
    try (var copy =
        IsamTable.open(directory.resolve("b"), Codec.LONG, Person.CODEC, Person::id, KEYS)) {
      copy.verify();
      assertEquals(List.of(ADA), copy.find(EMAIL, "ada@x"));
    }
  }
}
