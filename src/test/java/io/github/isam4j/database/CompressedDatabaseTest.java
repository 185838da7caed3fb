package io.github.isam4j.database;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.SmallSegments;
import io.github.isam4j.compression.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What goes on reading a dropped index on a real disk, once its dictionary has been deleted. */
class CompressedDatabaseTest {
  private static final IsamOptions WRITER =
      SmallSegments.of(IsamOptions.defaults(), 16 << 10)
          .withCompression(true)
          .withAutoReorganize(false)
          .withReorganizeExecutor(Runnable::run);
  private static final IsamOptions READER = IsamOptions.defaults().withReadOnly(true);

  @TempDir Path root;

  @Test
  void aCursorPastItsEndSeeksAndDecodesAgain() throws IOException {
    Map<Long, String> letters = create();
    try (var database = IsamDatabase.open(root.resolve("shop"), WRITER);
        var cursor = texts(database, "letters").scan(Range.atLeast(400L))) {
      while (cursor.next()) {
        assertTrue(letters.containsKey(cursor.key()));
      }
      dropWithItsDictionary(database);
      assertTrue(cursor.seek(450L));
      assertEquals(letters.get(450L), cursor.value());
    }
  }

  @Test
  void aReaderBacksItUpAndThenFollowsToItsSuccessor() throws IOException {
    Map<Long, String> letters = create();
    try (var writer = IsamDatabase.open(root.resolve("shop"), WRITER);
        var reader = IsamDatabase.open(root.resolve("shop"), READER)) {
      dropWithItsDictionary(writer);
      Map<Long, String> notes = load(writer, "notes", 2);
      texts(reader, "letters").backup(root.resolve("lone"));
      try (var lone = IsamIndex.open(root.resolve("lone"), Codec.LONG, Codec.STRING, READER)) {
        assertEquals(letters, lone.asMap());
      }
      reader.updateBackup(root.resolve("backup"));
      try (var replica = IsamDatabase.open(root.resolve("backup"), READER)) {
        assertEquals(letters, texts(replica, "letters").asMap());
        assertTrue(reader.refresh());
        reader.updateBackup(root.resolve("backup"));
        assertTrue(replica.refresh());
        assertEquals(notes, texts(replica, "notes").asMap());
        replica.verify();
      }
    }
  }

  private Map<Long, String> create() {
    try (var database = IsamDatabase.open(root.resolve("shop"), WRITER)) {
      return load(database, "letters", 1);
    }
  }

  private static IsamIndex<Long, String> texts(IsamDatabase database, String name) {
    return database.index(name, Codec.LONG, Codec.STRING);
  }

  /** The last value is coded in several pieces. */
  private static Map<Long, String> load(IsamDatabase database, String name, long seed) {
    var texts = new Texts(seed);
    var random = new SplittableRandom(seed);
    Map<Long, String> entries = new TreeMap<>();
    for (long key = 0; key <= 500; key++) {
      entries.put(key, texts.string(random, key < 500 ? 200 : 40_000));
    }
    try (var loader = texts(database, name).loader()) {
      entries.forEach(loader::add);
      loader.commit();
    }
    return entries;
  }

  private void dropWithItsDictionary(IsamDatabase database) throws IOException {
    assertFalse(dictionaries().isEmpty());
    database.drop("letters");
    database.reorganize();
    assertEquals(List.of(), dictionaries());
  }

  private List<Path> dictionaries() throws IOException {
    try (var files = Files.list(root.resolve("shop"))) {
      return files.filter(file -> file.getFileName().toString().contains("dictionary")).toList();
    }
  }
}
