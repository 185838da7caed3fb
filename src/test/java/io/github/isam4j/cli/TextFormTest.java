package io.github.isam4j.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.Tuple;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import org.junit.jupiter.api.Test;

class TextFormTest {
  private record Place(String city, Integer floor) {}

  private record Visit(boolean paid, BigDecimal price, Place place, List<Place> route) {}

  private static final Codec<Tuple> NESTED =
      Codec.tuple(
          Codec.STRING.descending(),
          Codec.record(Place.class),
          Codec.of("own", Codec.STRING::encode, Codec.STRING::decode));

  private static <T> String roundTrip(Codec<T> codec, T value) {
    Codec<Object> stored = Codec.forName(codec.name());
    byte[] bytes = codec.encode(value);
    String text = TextForm.format(stored.decode(bytes));
    assertArrayEquals(bytes, stored.encode(TextForm.parse(stored, text)), text);
    return text;
  }

  @Test
  void eachTypeHasItsUsualForm() {
    assertEquals("00ff", roundTrip(Codec.BYTES, new byte[] {0, -1}));
    assertEquals("a,\"b", roundTrip(Codec.STRING, "a,\"b"));
    assertEquals("-7", roundTrip(Codec.INT, -7));
    assertEquals("1099511627776", roundTrip(Codec.LONG, 1L << 40));
    assertEquals("-0.0", roundTrip(Codec.DOUBLE, -0.0));
    assertEquals("-10.5", roundTrip(Codec.BIG_DECIMAL, new BigDecimal("-10.5")));
    assertEquals("00000000-0000-0000-0000-000000000001", roundTrip(Codec.UUID, new UUID(0, 1)));
    assertEquals("1970-01-01T00:00:00Z", roundTrip(Codec.INSTANT, Instant.EPOCH));
    assertEquals("2024-02-29", roundTrip(Codec.LOCAL_DATE, LocalDate.of(2024, 2, 29)));
  }

  private sealed interface Stop {
    record At(Place place) implements Stop {}

    record Nowhere() implements Stop {}
  }

  private record Trip(Map<Place, String> notes, Optional<String> title, List<Stop> stops) {}

  @Test
  void timesInARecordHaveTheirIsoForm() {
    record Times(LocalTime a, LocalDateTime b, OffsetDateTime c, ZonedDateTime d, Duration e) {}
    var noon = ZonedDateTime.parse("2024-02-29T12:00+01:00[Europe/Oslo]");
    assertEquals(
        "12:00,2024-02-29T12:00,2024-02-29T12:00+01:00,2024-02-29T12:00+01:00[Europe/Oslo],PT2M",
        roundTrip(
            Codec.record(Times.class),
            new Times(
                noon.toLocalTime(),
                noon.toLocalDateTime(),
                noon.toOffsetDateTime(),
                noon,
                Duration.ofMinutes(2))));
  }

  @Test
  void mapsShowTheirKeysAndMembersTheirNames() {
    Codec<Trip> codec = Codec.record(Trip.class);
    var trip =
        new Trip(
            Map.of(new Place("Oslo", 1), "cold"),
            Optional.of("north"),
            List.of(new Stop.Nowhere()));
    assertTrue(roundTrip(codec, trip).matches(".*Oslo,1.*cold.*,north,.*Nowhere.*"));
    assertEquals(
        "{'notes':{'Oslo,1':'cold'},'title':'north','stops':[{'Nowhere':{}}]}".replace('\'', '"'),
        Json.of(Codec.forName(codec.name()).decode(codec.encode(trip))));
    assertEquals("\"\",\"\",", roundTrip(codec, new Trip(Map.of(), Optional.empty(), null)));
  }

  @Test
  void nullIsAnEmptyItem() {
    var visit =
        new Visit(true, new BigDecimal("1.50"), null, Arrays.asList(new Place("Oslo", null), null));
    assertEquals("true,1.50,,\"\"\"Oslo,\"\",\"", roundTrip(Codec.record(Visit.class), visit));
  }

  @Property(tries = 100, seed = "1")
  void commasAndQuotesSurviveAtAnyDepth(@ForAll @Chars({'a', ',', '"', '\0'}) String text) {
    roundTrip(NESTED, Tuple.of(text, new Place(text, null), text));
    var place = new Place(text, null);
    roundTrip(
        Codec.record(Trip.class),
        new Trip(
            Map.of(place, text),
            Optional.of(text),
            List.of(new Stop.At(place), new Stop.Nowhere())));
  }

  @Test
  void anApplicationsOwnCodecTakesHexadecimalWhateverItsName() {
    for (String name : List.of("tuple(own)", "int(", "a:b),\"(")) {
      Codec<String> own = Codec.of(name, Codec.STRING::encode, Codec.STRING::decode);
      assertEquals("61", roundTrip(own, "a"));
      assertEquals("61,7", roundTrip(Codec.tuple(own, Codec.INT), Tuple.of("a", 7)));
    }
  }

  @Test
  void aTupleMayBeOnlyItsLeadingParts() {
    assertEquals(Tuple.of("a,b"), TextForm.parse(Codec.forName(NESTED.name()), "\"a,b\""));
  }

  @Test
  void textThatIsNoValueIsRefusedWithTheType() {
    assertRefused("date", "soon");
    assertRefused("boolean", "yes");
    assertRefused("tuple(int,int)", "1,2,3");
    assertRefused("tuple(string,int)", "\"a");
    assertRefused("tuple(string,int)", "\"a\"1");
  }

  private static void assertRefused(String type, String text) {
    String message =
        assertThrows(
                IllegalArgumentException.class, () -> TextForm.parse(Codec.forName(type), text))
            .getMessage();
    assertTrue(message.startsWith("Cannot read '" + text + "' as " + type), message);
  }
}
