package io.github.isam4j.codec;

import static io.github.isam4j.codec.CodecTest.CODE_POINT_ORDER;
import static io.github.isam4j.codec.CodecTest.assertEncoding;
import static io.github.isam4j.codec.CodecTest.assertKeepsOrder;
import static java.util.Comparator.comparing;
import static java.util.Comparator.nullsFirst;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;

/** Times, big integers, optionals, maps and arrays as the fields of records. */
@SuppressWarnings("ArrayRecordComponent")
class FieldTypesTest {
  private record Time(LocalTime at) {}

  private record Local(LocalDateTime at) {}

  private record Offset(OffsetDateTime at) {}

  private record Zoned(ZonedDateTime at) {}

  private record Length(Duration of) {}

  private record Whole(BigInteger number) {}

  private record Maybe(Optional<String> text) {}

  private record Counts(Map<String, Integer> of) {}

  private record Longs(long[] numbers) {}

  private static final List<ZoneId> ZONES =
      Stream.of("Z", "UTC", "-18:00", "+18:00", "UTC+05:45:01", "Europe/Oslo", "America/Adak")
          .map(ZoneId::of)
          .toList();

  static <R extends Record> void assertStores(Class<R> type, Comparator<R> order, Stream<R> all) {
    List<R> records = all.toList();
    Codec<R> codec = Codec.record(type);
    records.forEach(record -> assertComesBack(codec, record));
    assertKeepsOrder(codec, order, records);
  }

  /** Checks the round trip, with the record's class and without it. */
  private static <R> void assertComesBack(Codec<R> codec, R record) {
    byte[] bytes = codec.encode(record);
    assertEquals(record, codec.decode(bytes));
    Codec<Object> stored = Codec.forName(codec.name());
    assertArrayEquals(bytes, stored.encode((Map<?, ?>) stored.decode(bytes)));
  }

  private static void assertStoresTimes(List<LocalDateTime> times) {
    assertStores(
        Time.class, comparing(Time::at), times.stream().map(t -> new Time(t.toLocalTime())));
    assertStores(Local.class, comparing(Local::at), times.stream().map(Local::new));
    List<ZonedDateTime> zoned =
        times.stream()
            .flatMap(time -> ZONES.stream().map(time::atZone))
            .flatMap(time -> Stream.of(time, time.withLaterOffsetAtOverlap()))
            .distinct()
            .toList();
    assertStores(
        Offset.class,
        comparing(Offset::at),
        zoned.stream().map(t -> new Offset(t.toOffsetDateTime())));
    assertStores(
        Zoned.class,
        comparing((Zoned z) -> z.at.toInstant()).thenComparing(z -> z.at.getZone().getId()),
        zoned.stream().map(Zoned::new));
  }

  @Property(tries = 50, seed = "1")
  void timesKeepTheirOrder(@ForAll @Size(max = 5) List<Long> bits) {
    assertStoresTimes(
        bits.stream()
            .map(
                n ->
                    LocalDateTime.ofEpochSecond(
                        n % (1L << 36), Math.floorMod(n, 999_999_937), ZoneOffset.UTC))
            .toList());
    assertStores(
        Length.class,
        comparing(Length::of),
        bits.stream()
            .flatMap(n -> Stream.of(Duration.ofSeconds(n), Duration.ofNanos(n)))
            .map(Length::new));
  }

  @Example
  void theEndsOfTimeAndTheHourThatRepeatsComeBack() {
    assertStoresTimes(
        List.of(
            LocalDateTime.MIN,
            LocalDateTime.MAX,
            LocalDateTime.parse("2024-10-27T00:30"),
            LocalDateTime.parse("2024-10-27T02:30")));
  }

  @Property(tries = 100, seed = "2")
  void bigIntegersKeepTheirOrder(@ForAll @Size(max = 6) List<Long> numbers) {
    assertStores(
        Whole.class,
        comparing(Whole::number),
        numbers.stream()
            .map(BigInteger::valueOf)
            .flatMap(n -> Stream.of(n, n.pow(9), n.multiply(BigInteger.TEN.pow(200))))
            .map(Whole::new));
  }

  @Provide
  Arbitrary<List<String>> texts() {
    return CodecTest.awkwardText().injectNull(0.1).list().ofMaxSize(8);
  }

  @Property(tries = 100, seed = "3")
  @SuppressWarnings("NullOptional") // Any field may be null.
  void nullIsBelowEmptyWhichIsBelowPresent(@ForAll("texts") List<String> texts) {
    Comparator<Optional<String>> order =
        comparing(o -> o.orElse(null), nullsFirst(CODE_POINT_ORDER));
    assertStores(
        Maybe.class,
        comparing(Maybe::text, nullsFirst(order)),
        Stream.concat(
            Stream.of(new Maybe(null)),
            texts.stream().map(text -> new Maybe(Optional.ofNullable(text)))));
  }

  @Property(tries = 100, seed = "4")
  void equalMapsHaveEqualBytesAndComeBackInKeyOrder(@ForAll("texts") List<String> keys) {
    Function<List<String>, Counts> counts =
        order -> {
          Map<String, Integer> map = new LinkedHashMap<>();
          order.forEach(key -> map.put(key, key == null || key.isEmpty() ? null : key.length()));
          return new Counts(map);
        };
    List<String> shuffled = new ArrayList<>(keys);
    Collections.shuffle(shuffled, new Random(1));
    Codec<Counts> codec = Codec.record(Counts.class);
    assertArrayEquals(codec.encode(counts.apply(keys)), codec.encode(counts.apply(shuffled)));
    assertComesBack(codec, counts.apply(keys));
    Map<String, Integer> read = codec.decode(codec.encode(counts.apply(keys))).of;
    assertEquals(
        keys.stream().distinct().sorted(nullsFirst(CODE_POINT_ORDER)).toList(),
        new ArrayList<>(read.keySet()));
    assertThrows(UnsupportedOperationException.class, () -> read.put("a", 1));
  }

  @Example
  void aMapNeverLosesAnEntryToAKeyThatIsStoredAlike() {
    record Blobs(Map<byte[], Integer> of) {}
    var twins = new Blobs(new IdentityHashMap<>());
    twins.of.put(new byte[] {1}, 1);
    twins.of.put(new byte[] {1}, 2);
    assertThrows(IllegalArgumentException.class, () -> Codec.record(Blobs.class).encode(twins));
    record Wide(Map<Double, Integer> of) {}
    record Narrow(Map<Float, Integer> of) {}
    byte[] close = Codec.record(Wide.class).encode(new Wide(Map.of(1.0, 1, Math.nextUp(1.0), 2)));
    assertThrows(IllegalArgumentException.class, () -> Codec.record(Narrow.class).decode(close));
  }

  @Property(tries = 100, seed = "5")
  void arraysSortElementByElement(@ForAll @Size(max = 8) List<@Size(max = 3) long[]> arrays) {
    assertKeepsOrder(
        Codec.record(Longs.class),
        comparing(Longs::numbers, Arrays::compare),
        arrays.stream().map(Longs::new).toList());
  }

  @Example
  @SuppressWarnings("unchecked") // Java makes no arrays of a generic type.
  void arraysOfEveryKindComeBack() {
    record All(
        boolean[] flags,
        char[] letters,
        short[] small,
        int[][] grid,
        float[] floats,
        double[] doubles,
        Byte[] boxes,
        byte[][] blobs,
        Whole[] records,
        List<String>[][] lists) {
      Object[] fields() {
        return new Object[] {
          flags, letters, small, grid, floats, doubles, boxes, blobs, records, lists
        };
      }
    }
    var all =
        new All(
            new boolean[] {true, false},
            new char[] {0xD800, 0},
            new short[] {Short.MIN_VALUE},
            new int[][] {{}, null, {0, 1}},
            new float[] {Float.NaN, -0f, 0.1f},
            new double[0],
            new Byte[] {null, -1},
            new byte[][] {{0, 1}, {}},
            new Whole[] {new Whole(BigInteger.ONE), null},
            (List<String>[][]) new List<?>[][] {{List.of("a"), null}});
    Codec<All> codec = Codec.record(All.class);
    assertArrayEquals(all.fields(), codec.decode(codec.encode(all)).fields());
  }

  @Example
  void typesThatAreStoredAlikeReadEachOther() {
    record Listed(List<Long> numbers) {}
    record Decimal(BigDecimal number) {}
    assertArrayEquals(
        new long[] {7, 0},
        readAs(Longs.class, Listed.class, new Listed(Arrays.asList(7L, null))).numbers);
    assertEquals(
        new Listed(List.of(7L)), readAs(Listed.class, Longs.class, new Longs(new long[] {7})));
    assertEquals(
        new Decimal(BigDecimal.TEN), readAs(Decimal.class, Whole.class, new Whole(BigInteger.TEN)));
    var half = new Decimal(new BigDecimal("0.5"));
    assertThrows(IllegalArgumentException.class, () -> readAs(Whole.class, Decimal.class, half));
  }

  @Example
  void recordsInsideMapsAndOptionalsMayGainFields() {
    record Old(Map<Whole, Optional<Whole>> of) {}
    record Wider(BigInteger number, Optional<String> note, Duration length) {}
    record New(Map<Wider, Optional<Wider>> of) {}
    var one = new Whole(BigInteger.ONE);
    var wider = new Wider(BigInteger.ONE, Optional.empty(), null);
    assertEquals(
        new New(Map.of(wider, Optional.of(wider))),
        readAs(New.class, Old.class, new Old(Map.of(one, Optional.of(one)))));
    assertFalse(Codec.record(Old.class).canRead(Codec.record(New.class).name()));
    assertFalse(Codec.record(Zoned.class).canRead(Codec.record(Offset.class).name()));
    assertFalse(Codec.record(Maybe.class).canRead("record(text:string)"));
  }

  static <N extends Record, O extends Record> N readAs(Class<N> newer, Class<O> older, O value) {
    assertTrue(Codec.record(newer).canRead(Codec.record(older).name()));
    return Codec.record(newer).decode(Codec.record(older).encode(value));
  }

  @Example
  void theLayoutsAreFixed() {
    var time = LocalDateTime.of(1970, 1, 1, 0, 0, 0, 5);
    assertEncoding(
        "record(at:time)",
        "030000000000000005",
        Codec.record(Time.class),
        new Time(time.toLocalTime()));
    assertEncoding(
        "record(at:date-time)",
        "0380000000000000000000000000000005",
        Codec.record(Local.class),
        new Local(time));
    assertEncoding(
        "record(at:offset-date-time)",
        "038000000000000002000000057ffffffe",
        Codec.record(Offset.class),
        new Offset(time.atOffset(ZoneOffset.ofTotalSeconds(-2))));
    assertEncoding(
        "record(at:zoned-date-time)",
        "0380" + "0101".repeat(10) + "055a00",
        Codec.record(Zoned.class),
        new Zoned(time.atZone(ZoneOffset.UTC)));
    assertEncoding(
        "record(of:duration)",
        "037fffffffffffffff3b9ac9ff",
        Codec.record(Length.class),
        new Length(Duration.ofNanos(-1)));
    assertEncoding(
        "record(number:scaled-decimal)",
        "0381820d028000",
        Codec.record(Whole.class),
        new Whole(BigInteger.TEN));
    assertEncoding(
        "record(text:optional(string))",
        "0300",
        Codec.record(Maybe.class),
        new Maybe(Optional.empty()));
    assertEncoding(
        "record(text:optional(string))",
        "030361010100",
        Codec.record(Maybe.class),
        new Maybe(Optional.of("a")));
    assertEncoding(
        "record(of:map(string,int))",
        "0303610101037fffffff00",
        Codec.record(Counts.class),
        new Counts(Map.of("a", -1)));
  }

  @Example
  void bytesThatAreNoSuchFieldAreRefused() {
    assertRefused(Time.class, "0300004e94914f0000"); // Midnight of the next day.
    assertRefused(Length.class, "0380000000000000003b9aca00");
    assertRefused(Offset.class, "03800000000000000000000000ffffffff");
    assertRefused(Zoned.class, "038000");
    assertRefused(Maybe.class, "030200");
    assertRefused(Maybe.class, "03036101010362010100");
    assertRefused(Counts.class, "030361010100");
    assertRefused(Counts.class, "030202020200");
    String unknownZone = "0380" + "0101".repeat(11) + "4e6f2f576865726500";
    assertTrue(assertRefused(Zoned.class, unknownZone).contains("No/Where"));
  }

  private static <R extends Record> String assertRefused(Class<R> type, String hex) {
    byte[] bytes = HexFormat.of().parseHex(hex);
    return assertThrows(IllegalArgumentException.class, () -> Codec.record(type).decode(bytes), hex)
        .getMessage();
  }
}
