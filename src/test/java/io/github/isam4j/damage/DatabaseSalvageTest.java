package io.github.isam4j.damage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.SalvageReport;
import io.github.isam4j.database.IsamDatabase;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.storage.FileSystem;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DatabaseSalvageTest {
  private static final Path TARGET = Path.of("saved");
  private static final List<String> NAMES = List.of("first", "second", "third");
  private static final long ENTRIES = 200;

  private final IsamOptions options =
      IsamOptions.defaults().withFileSystem(FileSystem.memory()).withPageSize(512);

  @BeforeEach
  void fill() {
    try (var database = IsamDatabase.open(Image.PATH, options)) {
      for (String name : NAMES) {
        for (long key = 0; key < ENTRIES; key++) {
          longs(database, name).put(key, key + name.hashCode());
        }
      }
      database.reorganize();
    }
  }

  private static IsamIndex<Long, Long> longs(IsamDatabase database, String name) {
    return database.index(name, Codec.LONG, Codec.LONG);
  }

  @Test
  void whicheverPageIsLostEachIndexKeepsItsNameAndAllThatIsNotReported() {
    Image sound = Image.of(options.fileSystem(), Image.PATH);
    int nameless = 0;
    int harmless = 0;
    for (Damage damage : Damage.flips(sound, sound.entries(0), 512).toList()) {
      IsamOptions mounted = damage.image().mount();
      SalvageReport report = IsamIndex.salvage(Image.PATH, TARGET, mounted);
      assertFalse(report.isComplete(), damage.toString());
      try (var saved = IsamDatabase.open(TARGET, mounted)) {
        saved.verify();
        Set<String> names = saved.names();
        assertEquals(NAMES.size(), names.size(), damage + " left " + names);
        assertEquals(
            report.entryCount(), names.stream().mapToLong(it -> report.of(it).entryCount()).sum());
        // The first index's spare definition lies in the same page as the catalog.
        nameless += names.contains("salvaged-1") ? 1 : 0;
        for (String name : names.contains("salvaged-1") ? NAMES.subList(1, 3) : NAMES) {
          SalvageReport own = report.of(name);
          var index = longs(saved, name);
          assertEquals(own.entryCount(), index.size());
          assertEquals(!own.isComplete(), report.toString().contains("\"" + name + "\""));
          harmless += own.isComplete() ? 1 : 0;
          for (long key = 0; key < ENTRIES; key++) {
            if (!own.isInDoubt(key, Codec.LONG)) {
              assertEquals(key + name.hashCode(), index.get(key), damage + ", " + name);
            }
          }
        }
        assertEquals(0, longs(saved, "new").size());
      }
    }
    assertEquals(1, nameless);
    assertTrue(harmless > 20, "only " + harmless);
  }

  @Test
  void aLostCatalogComesBackFromTheSpares() {
    tamper(raw -> raw.deleteRange(Range.prefix(bytes("00"))));
    try (var damaged = IsamDatabase.open(Image.PATH, options)) {
      assertThrows(CorruptIndexException.class, damaged::verify);
      longs(damaged, "new").put(-1L, -1L);
      assertEquals(Map.of(-1L, -1L), longs(damaged, "new").asMap(), "it inherits no entries");
      longs(damaged, "second").put(-2L, -2L);
    }
    try (var saved = salvage()) {
      assertEquals(Set.of("first", "second", "second-salvaged-2", "third", "new"), saved.names());
      assertEquals(ENTRIES, longs(saved, "second-salvaged-2").size());
      assertEquals(Map.of(-2L, -2L), longs(saved, "second").asMap());
    }
  }

  @Test
  void aLostSpareIsWrittenAgain() {
    tamper(raw -> assertTrue(raw.delete(bytes("0200"))));
    try (var damaged = IsamDatabase.open(Image.PATH, options)) {
      String problem = assertThrows(CorruptIndexException.class, damaged::verify).problem();
      assertTrue(problem.contains("'second'"), problem);
    }
    try (var saved = salvage()) {
      assertEquals(Set.copyOf(NAMES), saved.names());
    }
  }

  @Test
  void aDefinitionThatMakesNoSenseIsDamage() {
    tamper(raw -> raw.put(raw.ceiling(bytes("0001")).getKey(), bytes("7fffffff00")));
    try (var damaged = IsamDatabase.open(Image.PATH, options)) {
      assertThrows(CorruptIndexException.class, damaged::names);
    }
  }

  @Test
  void aVerificationNamesTheTableThatIsAtFault() {
    try (var database = IsamDatabase.open(Image.PATH, options)) {
      database.table("ids", Codec.LONG, Codec.LONG, id -> id, List.of()).put(7L);
    }
    tamper(raw -> assertTrue(raw.delete(bytes("0401" + "01" + "8000000000000007"))));
    try (var damaged = IsamDatabase.open(Image.PATH, options)) {
      String problem = assertThrows(CorruptIndexException.class, damaged::verify).problem();
      assertEquals("in the table 'ids', expected 1 records, found 0", problem);
      damaged.table("ids", Codec.LONG, Codec.LONG, id -> id, List.of()).rebuildAllKeys();
      damaged.verify();
    }
  }

  /** Writes the keys that docs/format-databases.md gives. */
  private void tamper(Consumer<IsamIndex<byte[], byte[]>> change) {
    try (var raw = IsamIndex.open(Image.PATH, Codec.BYTES, Codec.BYTES, options)) {
      change.accept(raw);
    }
  }

  private IsamDatabase salvage() {
    IsamIndex.salvage(Image.PATH, TARGET, options.withReadOnly(true));
    var saved = IsamDatabase.open(TARGET, options.withReadOnly(true));
    saved.verify();
    return saved;
  }

  private static byte[] bytes(String hex) {
    return HexFormat.of().parseHex(hex);
  }
}
