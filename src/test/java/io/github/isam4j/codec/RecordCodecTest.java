package io.github.isam4j.codec;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class RecordCodecTest {
  private record Place(String city, Integer floor) {}

  private record Everything(
      boolean flag,
      byte tiny,
      short small,
      char letter,
      int count,
      long id,
      float ratio,
      double weight,
      String text,
      BigDecimal price,
      UUID uuid,
      Instant time,
      LocalDate date,
      DayOfWeek day,
      Place place,
      List<List<Place>> routes,
      Set<String> tags) {}

  private static final Codec<Everything> EVERYTHING = Codec.record(Everything.class);
  private static final Everything FULL =
      new Everything(
          true,
          (byte) -1,
          (short) 300,
          'ż',
          -7,
          1L << 40,
          0.1f,
          -0.0,
          "a\0\1,\"",
          new BigDecimal("-10.50"),
          new UUID(0, 1),
          Instant.EPOCH,
          LocalDate.of(2024, 2, 29),
          DayOfWeek.MONDAY,
          new Place("", null),
          List.of(Arrays.asList(new Place("Oslo", 0), null), List.of()),
          Set.of("x", "y"));
  private static final Everything EMPTY =
      new Everything(
          false, (byte) 0, (short) 0, '\0', 0, 0, 0, 0, null, null, null, null, null, null, null,
          null, null);

  @Test
  void everyFieldTypeComesBackEqual() {
    assertEquals(FULL, EVERYTHING.decode(EVERYTHING.encode(FULL)));
    assertEquals(EMPTY, EVERYTHING.decode(EVERYTHING.encode(EMPTY)));
  }

  @Test
  void theLayoutIsFixed() {
    CodecTest.assertEncoding(
        "record(city:string,floor:int)",
        "03610002",
        Codec.record(Place.class),
        new Place("a", null));
  }

  @Test
  void recordsSortFieldByFieldWithNullFirst() {
    CodecTest.assertKeepsOrder(
        Codec.record(Place.class),
        Comparator.comparing(Place::city, Comparator.nullsFirst(String::compareTo))
            .thenComparing(Place::floor, Comparator.nullsFirst(Integer::compare)),
        List.of(
            new Place(null, 1),
            new Place("", null),
            new Place("a", 9),
            new Place("a", -1),
            new Place("ab", 0)));
  }

  @Test
  void equalSetsHaveEqualBytes() {
    record Tagged(Set<String> tags) {}
    Codec<Tagged> codec = Codec.record(Tagged.class);
    assertArrayEquals(
        codec.encode(new Tagged(new LinkedHashSet<>(List.of("a", "b")))),
        codec.encode(new Tagged(new LinkedHashSet<>(List.of("b", "a")))));
  }

  @Test
  void fieldsAddedAtTheEndReadAsNullOrZero() {
    record Old(List<Place> places) {}
    record WiderPlace(String city, Integer floor, String door) {}
    record New(List<WiderPlace> places, long visits, String note) {}
    Codec<Old> older = Codec.record(Old.class);
    Codec<New> newer = Codec.record(New.class);
    assertTrue(newer.canRead(older.name()));
    assertFalse(older.canRead(newer.name()));
    assertEquals(
        new New(List.of(new WiderPlace("Oslo", 2, null)), 0, null),
        newer.decode(older.encode(new Old(List.of(new Place("Oslo", 2))))));
    byte[] newBytes = newer.encode(new New(null, 1, "x"));
    assertThrows(IllegalArgumentException.class, () -> older.decode(newBytes));
  }

  @Test
  void otherChangesCannotReadTheOldValues() {
    record Renamed(String town, Integer floor) {}
    record Retyped(String city, Long floor) {}
    record Reordered(Integer floor, String city) {}
    String stored = Codec.record(Place.class).name();
    assertFalse(Codec.record(Renamed.class).canRead(stored));
    assertFalse(Codec.record(Retyped.class).canRead(stored));
    assertFalse(Codec.record(Reordered.class).canRead(stored));
    assertFalse(Codec.record(Place.class).canRead("record"));
  }

  private record Tree(List<Tree> children) {}

  @Test
  void whatCannotBeStoredIsRefusedByName() {
    record Odd(Map<String, Object> settings) {}
    var e = assertThrows(IllegalArgumentException.class, () -> Codec.record(Odd.class));
    assertTrue(e.getMessage().contains("settings"), e.getMessage());
    e = assertThrows(IllegalArgumentException.class, () -> Codec.record(Tree.class));
    assertTrue(e.getMessage().contains("contains itself"), e.getMessage());
  }

  @Test
  void theStoredNameIsEnoughToReadARecord() {
    Codec<Object> stored = Codec.forName(EVERYTHING.name());
    Map<?, ?> fields = (Map<?, ?>) stored.decode(EVERYTHING.encode(FULL));
    assertEquals("flag", fields.keySet().iterator().next());
    assertEquals(new BigDecimal("-10.50"), fields.get("price"));
    assertEquals("MONDAY", fields.get("day"));
    assertEquals(List.of("x", "y"), fields.get("tags"));
    assertEquals(FULL, EVERYTHING.decode(stored.encode(fields)));
  }

  @Test
  void unknownNamesGiveBytesUnderThatName() {
    for (String name :
        List.of(
            "json",
            "time",
            "duration",
            "date-time",
            "tuple(duration)",
            "optional(int)",
            "map(string,int)",
            "sealed(A:record(a:int))",
            "record(a:record)",
            "record(a:map(int))",
            "record(a:sealed)",
            "record(a:sealed(A:int))",
            "record(a:sealed(A:record,A:record))",
            "record(a:sealed(B:record,A:record))",
            "tuple(",
            "tuple(json)",
            "list(int,int)",
            "a:int",
            "int(int)",
            "custom",
            "tuple(a:int)",
            "record(int)",
            "tuple(int)x",
            "descending(descending(int))",
            "\"int\"",
            "tuple(\"\")",
            "list(".repeat(9999))) {
      Codec<Object> stored = Codec.forName(name);
      assertEquals(name, stored.name());
      assertArrayEquals(new byte[] {0, -1}, (byte[]) stored.decode(new byte[] {0, -1}));
    }
  }
}
