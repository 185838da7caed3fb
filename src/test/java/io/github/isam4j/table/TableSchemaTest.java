package io.github.isam4j.table;

import static io.github.isam4j.table.Person.CITY;
import static io.github.isam4j.table.Person.DIRECTORY;
import static io.github.isam4j.table.Person.EMAIL;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.Tuple;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.DuplicateKeyException;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.table.layout.TableMetadata;
import io.github.isam4j.table.layout.TableSpaces;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Opening a table with other keys or codecs than it has. */
class TableSchemaTest {
  private static final Person ADA = Person.of(1, "ada@x", "London");
  private static final Person ALAN = Person.of(2, "alan@x", "London");

  private final IsamOptions options = Person.inMemory();

  @BeforeEach
  void createWithOneKey() {
    try (var table = Person.open(options, List.of(CITY))) {
      table.put(ADA);
      table.put(ALAN);
    }
  }

  static void assertRefused(
      Class<? extends RuntimeException> type, String naming, Executable call) {
    String message = assertThrows(type, call).getMessage();
    assertTrue(message.contains(naming), message);
  }

  @Test
  void aNewKeyIsBuiltOnceAndWithProgress() {
    List<String> heard = new ArrayList<>();
    IsamOptions watched =
        options.withProgressListener(
            (task, done, total) -> heard.add(task + " " + done + "/" + total));
    try (var table = Person.open(watched, List.of(EMAIL, CITY))) {
      assertEquals(List.of(ALAN), table.find(EMAIL, "alan@x"));
    }
    assertEquals(
        List.of("key build 0/2", "key build 2/2", "unique check 0/2", "unique check 2/2"),
        heard.subList(0, 4));
    heard.clear();
    Person.open(watched, List.of(CITY, EMAIL)).close();
    assertEquals(List.of(), heard);
  }

  @Test
  void aUniqueKeyThatTheDataBreaksIsRefusedWithTheClash() {
    SecondaryKey<Person, String> town = SecondaryKey.unique("town", Codec.STRING, Person::city);
    assertRefused(
        DuplicateKeyException.class,
        "records '1' and '2' would both have 'London'",
        () -> Person.open(options, List.of(CITY, EMAIL, town)));
    Person.open(options, List.of(CITY)).close();
  }

  @Test
  void anInterruptedBuildLeavesNoKey() {
    IsamOptions interrupting =
        options.withProgressListener((task, done, total) -> Thread.currentThread().interrupt());
    assertThrows(
        CancellationException.class, () -> Person.open(interrupting, List.of(CITY, EMAIL)));
    assertTrue(Thread.interrupted());
    Person.open(options, List.of(CITY)).close();
  }

  @Test
  void onlyAReaderMayLeaveAKeyOut() {
    assertRefused(
        IncompatibleIndexException.class, "'city'", () -> Person.open(options, List.of()));
    try (var table = Person.open(options.withReadOnly(true), List.of())) {
      assertEquals(ADA, table.get(1L));
      assertRefused(IllegalArgumentException.class, "'city'", () -> table.find(CITY, "London"));
      assertThrows(UnsupportedOperationException.class, () -> table.put(ADA));
      assertThrows(UnsupportedOperationException.class, table::loader);
    }
    assertRefused(
        IncompatibleIndexException.class,
        "'email'",
        () -> Person.open(options.withReadOnly(true), List.of(EMAIL)));
  }

  @Test
  void aKeyChangesItsKindOrCodecOnlyByADrop() {
    SecondaryKey<Person, String> backward =
        SecondaryKey.of("city", Codec.STRING.descending(), Person::email);
    assertRefused(
        IncompatibleIndexException.class,
        "dropSecondaryKey",
        () -> Person.open(options, List.of(backward)));
    assertTrue(IsamTable.dropSecondaryKey(DIRECTORY, "city", options));
    assertFalse(IsamTable.dropSecondaryKey(DIRECTORY, "city", options));
    try (var table = Person.open(options, List.of(backward))) {
      assertEquals(List.of(ALAN, ADA), Person.drain(table.scan(backward, Range.all())));
      assertThrows(IllegalArgumentException.class, () -> table.find(CITY, "London"));
    }
  }

  @Test
  void droppingFromNoTableCreatesNone() {
    assertFalse(IsamTable.dropSecondaryKey(Path.of("elsewhere"), "city", options));
    assertFalse(options.fileSystem().exists(Path.of("elsewhere")));
  }

  @Test
  void droppingFromAnEmptyDirectoryLeavesItEmpty(@TempDir Path empty) throws IOException {
    assertFalse(IsamTable.dropSecondaryKey(empty, "city", IsamOptions.defaults()));
    try (var files = Files.list(empty)) {
      assertEquals(List.of(), files.toList());
    }
  }

  @Test
  void droppingFromATableWithoutItsManifestReportsTheDamage() {
    options.fileSystem().open(DIRECTORY).delete("manifest.isam");
    assertThrows(
        CorruptIndexException.class, () -> IsamTable.dropSecondaryKey(DIRECTORY, "city", options));
  }

  @Test
  void verifyFindsAChangedFunctionAndRebuildMendsIt() {
    SecondaryKey<Person, String> lower =
        SecondaryKey.of("city", Codec.STRING, person -> person.city().toLowerCase(Locale.ROOT));
    try (var table = Person.open(options, List.of(lower))) {
      assertRefused(
          CorruptIndexException.class, "'city' lacks a value of the record '1'", table::verify);
      table.delete(1L);
      assertRefused(CorruptIndexException.class, "not there", () -> table.find(lower, "London"));
      table.put(ALAN);
      table.rebuildSecondaryKey("city");
      table.verify();
      assertEquals(List.of(ALAN), table.find(lower, "london"));
    }
    try (var table =
        Person.open(options, List.of(SecondaryKey.of("city", Codec.STRING, person -> null)))) {
      assertRefused(
          CorruptIndexException.class, "has 1 entries, but the records call for 0", table::verify);
    }
  }

  @Test
  void aTableThatLostARecordIsMendedByARebuild() {
    lose(Range.prefix(TableSpaces.RECORDS.key(Codec.LONG.encode(1L))));
    try (var table = Person.open(options, List.of(CITY))) {
      assertThrows(CorruptIndexException.class, table::verify);
      table.rebuildAllKeys();
      table.verify();
      assertEquals(List.of(ALAN), table.find(CITY, "London"));
    }
  }

  @Test
  void aTableThatLostItsMetadataIsRebuiltAtOpen() {
    lose(TableSpaces.all(TableSpaces.METADATA));
    try (var table = Person.open(options, List.of(EMAIL, CITY))) {
      table.verify();
      assertEquals(2, table.size());
    }
  }

  @Test
  void aTableThatLostPartOfItsMetadataKeepsNoStaleKey() {
    Person.open(options, List.of(CITY, EMAIL)).close();
    IsamTable.dropSecondaryKey(DIRECTORY, "city", options);
    lose(Range.prefix(TableSpaces.METADATA.key(new byte[] {0})));
    try (var table = Person.open(options, List.of(EMAIL))) {
      table.put(Person.of(1, "new@x", "London"));
    }
    IsamTable.dropSecondaryKey(DIRECTORY, "email", options);
    try (var table = Person.open(options, List.of(EMAIL))) {
      assertEquals(List.of(), table.find(EMAIL, "ada@x"));
      table.verify();
    }
  }

  /** Does to the table what a salvage may. */
  private void lose(Range<byte[]> entries) {
    try (var index = IsamIndex.open(DIRECTORY, Codec.BYTES, Codec.BYTES, options)) {
      assertTrue(index.deleteRange(entries) > 0);
    }
  }

  @Test
  void aRecordMayGainAFieldAndThenTheOldTypeIsRefused() {
    record Wider(long id, String email, String city, int age, List<String> tags, String phone) {}
    List<SecondaryKey<Wider, ?>> keys = List.of(SecondaryKey.of("city", Codec.STRING, Wider::city));
    try (var table =
        IsamTable.open(
            DIRECTORY, Codec.LONG, Codec.record(Wider.class), Wider::id, keys, options)) {
      assertEquals(new Wider(1, "ada@x", "London", 30, List.of(), null), table.get(1L));
    }
    assertRefused(
        IncompatibleIndexException.class, "phone", () -> Person.open(options, List.of(CITY)));
  }

  @Test
  void otherCodecsAndPlainIndexesAreRefused() {
    assertRefused(
        IncompatibleIndexException.class,
        "long, not int",
        () ->
            IsamTable.open(
                DIRECTORY, Codec.INT, Person.CODEC, Person::age, List.of(CITY), options));
    assertThrows(
        IncompatibleIndexException.class,
        () -> IsamIndex.open(DIRECTORY, Codec.LONG, Person.CODEC, options));
    IsamOptions other = Person.inMemory();
    IsamIndex.open(DIRECTORY, Codec.BYTES, Codec.BYTES, other).close();
    assertThrows(IncompatibleIndexException.class, () -> Person.open(other, List.of()));
    assertRefused(
        IllegalArgumentException.class, "Two", () -> Person.open(options, List.of(CITY, CITY)));
  }

  @Test
  void aToolReadsTheTableWithoutItsClasses() {
    Person.open(options, Person.KEYS).close();
    try (var index = IsamIndex.open(DIRECTORY, Codec.BYTES, Codec.BYTES, options)) {
      assertTrue(StoredTable.isTable(index.stats()));
      StoredTable table = StoredTable.of(index);
      assertEquals(List.of("city", "email", "tag", "city-age"), table.secondaryKeyNames());
      assertEquals("unique", table.kindOf("email"));
      assertEquals(2, table.size());
      Map<?, ?> ada = (Map<?, ?>) Person.drain(table.scan(Range.atMost(1L))).get(0);
      assertEquals("ada@x", ada.get("email"));
      Range<Object> london = Range.prefix(Tuple.of("London"));
      assertEquals(2, Person.drain(table.scan("city-age", london)).size());
      try (var cursor = table.scan("city-age", london)) {
        assertTrue(cursor.next());
        assertEquals(Tuple.of("London", 30), cursor.key());
        assertEquals(ada, cursor.value());
      }
      table.verify();

      byte[] adasKey = TableSpaces.RECORDS.key(Codec.LONG.encode(1L));
      index.put(adasKey, new byte[] {9});
      assertRefused(CorruptIndexException.class, "'1' does not decode", table::verify);
      index.delete(adasKey);
      assertRefused(CorruptIndexException.class, "expected 2 records, found 1", table::verify);
      TableMetadata.writeCount(1, index::put);
      assertRefused(CorruptIndexException.class, "leads to the record '1'", table::verify);
    }
  }
}
