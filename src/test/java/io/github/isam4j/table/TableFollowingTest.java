package io.github.isam4j.table;

import static io.github.isam4j.table.Person.CITY;
import static io.github.isam4j.table.Person.EMAIL;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.IncompatibleIndexException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A read-only table, and a table's backup, keep up with its writer. */
class TableFollowingTest {
  private static final Person ADA = Person.of(1, "ada@x", "London");
  private static final Person ALAN = Person.of(2, "alan@x", "London");

  private final IsamOptions options = Person.inMemory();
  private final IsamOptions readOnly = options.withReadOnly(true);

  @Test
  void aReplicaGetsTheRecordsWithTheirKeys() {
    Path backup = Path.of("backup");
    try (var writer = Person.open(options, Person.KEYS)) {
      writer.put(ADA);
      writer.updateBackup(backup);
      IsamTable.open(backup, Codec.LONG, Person.CODEC, Person::id, Person.KEYS, options).close();
      try (var replica =
          IsamTable.open(backup, Codec.LONG, Person.CODEC, Person::id, Person.KEYS, readOnly)) {
        writer.put(ALAN);
        assertFalse(writer.refresh() || replica.refresh());
        writer.updateBackup(backup);
        assertTrue(replica.refresh());
        assertEquals(List.of(ADA, ALAN), replica.find(CITY, "London"));
        assertEquals(2, replica.size());
        replica.verify();
      }
    }
  }

  /** The new key takes the place of the dropped one, and would answer for it. */
  @Test
  void aReaderFollowsNewKeysButNotTheLossOfItsOwn() {
    Person.open(options, List.of(CITY)).close();
    try (var reader = Person.open(readOnly, List.of(CITY));
        var withoutKeys = Person.open(readOnly, List.of())) {
      try (var writer = Person.open(options, List.of(CITY, Person.TAG))) {
        writer.put(ADA);
      }
      assertTrue(reader.refresh());
      IsamTable.dropSecondaryKey(Person.DIRECTORY, CITY.name(), options);
      try (var writer = Person.open(options, List.of(EMAIL, Person.TAG))) {
        writer.put(ALAN);
      }
      for (int attempt = 0; attempt < 2; attempt++) {
        assertThrows(IncompatibleIndexException.class, reader::refresh);
        assertEquals(List.of(ADA), reader.find(CITY, "London"));
      }
      assertTrue(withoutKeys.refresh());
      assertEquals(ALAN, withoutKeys.get(2L));
    }
  }
}
