package io.github.isam4j.codec;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.github.isam4j.Codec;
import io.github.isam4j.Tuple;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;

class CodecTest {
  static final Comparator<String> CODE_POINT_ORDER =
      Comparator.comparing(text -> text.codePoints().toArray(), Arrays::compare);

  /** Checks the round trip and the order of every pair, ascending and descending. */
  static <T> void assertKeepsOrder(Codec<T> codec, Comparator<? super T> order, List<T> values) {
    Codec<T> descending = codec.descending();
    for (T a : values) {
      assertEquals(0, order.compare(a, codec.decode(codec.encode(a))), () -> "round trip of " + a);
      assertEquals(0, order.compare(a, descending.decode(descending.encode(a))));
      for (T b : values) {
        int expected = Integer.signum(order.compare(a, b));
        assertEquals(expected, compare(codec, a, b), () -> a + " against " + b);
        assertEquals(-expected, compare(descending, a, b), () -> a + " against " + b);
      }
    }
  }

  private static <T> int compare(Codec<T> codec, T a, T b) {
    return Integer.signum(Arrays.compareUnsigned(codec.encode(a), codec.encode(b)));
  }

  static Arbitrary<String> awkwardText() {
    return Arbitraries.of(
            0, 1, 2, 0x22, 0x2C, 0x61, 0x7F, 0x80, 0xD7FF, 0xE000, 0xFFFD, 0xFFFF, 0x1F600,
            0x10FFFF)
        .list()
        .ofMaxSize(3)
        .map(points -> String.join("", points.stream().map(Character::toString).toList()));
  }

  @Provide
  Arbitrary<List<String>> texts() {
    return awkwardText().list().ofMaxSize(20);
  }

  @Provide
  Arbitrary<List<BigDecimal>> decimals() {
    Arbitrary<BigInteger> digits =
        Arbitraries.oneOf(
            Arbitraries.integers().between(-120, 120).map(BigInteger::valueOf),
            Arbitraries.longs().map(value -> BigInteger.valueOf(value).pow(3)));
    Arbitrary<Integer> scales =
        Arbitraries.oneOf(
            Arbitraries.integers().between(-3, 3), Arbitraries.integers().between(-130, 130));
    return Combinators.combine(digits, scales).as(BigDecimal::new).list().ofMaxSize(20);
  }

  @Property(tries = 200, seed = "1")
  void stringsSortByCodePoint(@ForAll("texts") List<String> values) {
    assertKeepsOrder(Codec.STRING, CODE_POINT_ORDER, values);
  }

  @Property(tries = 100, seed = "2")
  void integersKeepTheirOrder(@ForAll @Size(max = 12) List<Long> values) {
    assertKeepsOrder(Codec.LONG, Long::compare, values);
    assertKeepsOrder(Codec.INT, Integer::compare, values.stream().map(Long::intValue).toList());
  }

  @Property(tries = 100, seed = "3")
  void typesMadeOfLongsKeepTheirOrder(@ForAll @Size(max = 12) List<Long> bits) {
    assertKeepsOrder(
        Codec.DOUBLE, Double::compare, bits.stream().map(Double::longBitsToDouble).toList());
    assertKeepsOrder(
        Codec.UUID,
        Comparator.comparing(UUID::toString),
        bits.stream().map(n -> new UUID(n & Long.MIN_VALUE, Long.reverse(n))).toList());
    assertKeepsOrder(
        Codec.INSTANT,
        Instant::compareTo,
        bits.stream().map(n -> Instant.ofEpochSecond(n % 3, n)).toList());
    assertKeepsOrder(
        Codec.LOCAL_DATE,
        LocalDate::compareTo,
        bits.stream().map(n -> LocalDate.ofEpochDay(n % 1_000_000)).toList());
  }

  @Property(tries = 200, seed = "4")
  void decimalsSortByValue(@ForAll("decimals") List<BigDecimal> values) {
    assertKeepsOrder(Codec.BIG_DECIMAL, BigDecimal::compareTo, values);
    Encoding<BigDecimal> scaled = new DecimalEncoding(true);
    values.forEach(value -> assertEquals(value, scaled.decode(scaled.encode(value))));
  }

  @Example
  void extremesKeepTheirOrder() {
    assertKeepsOrder(
        Codec.DOUBLE,
        Double::compare,
        List.of(
            Double.NEGATIVE_INFINITY,
            -Double.MIN_VALUE,
            -0.0,
            0.0,
            Double.POSITIVE_INFINITY,
            Double.NaN));
    assertKeepsOrder(
        Codec.INSTANT, Instant::compareTo, List.of(Instant.MIN, Instant.EPOCH, Instant.MAX));
    assertKeepsOrder(Codec.LOCAL_DATE, LocalDate::compareTo, List.of(LocalDate.MIN, LocalDate.MAX));
    assertKeepsOrder(
        Codec.BIG_DECIMAL,
        BigDecimal::compareTo,
        List.of(
            BigDecimal.valueOf(1, Integer.MAX_VALUE),
            BigDecimal.ONE,
            BigDecimal.valueOf(-7, Integer.MAX_VALUE)));
    BigDecimal huge = BigDecimal.valueOf(100, Integer.MIN_VALUE);
    assertEquals(huge, Codec.BIG_DECIMAL.decode(Codec.BIG_DECIMAL.encode(huge)));
  }

  @Example
  void wholeDecimalsComeBackWithoutAnExponent() {
    assertEquals(
        "100",
        Codec.BIG_DECIMAL.decode(Codec.BIG_DECIMAL.encode(new BigDecimal("100.00"))).toString());
  }

  @Example
  void unpairedSurrogatesAreRefused() {
    String high = String.valueOf((char) 0xD83D);
    String low = String.valueOf((char) 0xDE00);
    for (String text : List.of(high, low, low + high, high + "a", high + low + low)) {
      assertThrows(IllegalArgumentException.class, () -> Codec.STRING.encode(text));
    }
  }

  @Example
  void encodingsAndNamesAreFixed() {
    assertEncoding("string", "c5bc00", Codec.STRING, "ż\0");
    assertEncoding("int", "7fffffff", Codec.INT, -1);
    assertEncoding("long", "8000000000000102", Codec.LONG, 258L);
    assertEncoding("double", "400fffffffffffff", Codec.DOUBLE, -1.0);
    assertEncoding("decimal", "81820f3502", Codec.BIG_DECIMAL, new BigDecimal("12.50"));
    assertEncoding("decimal", "7f7df0cafd", Codec.BIG_DECIMAL, new BigDecimal("-12.5"));
    assertEncoding("uuid", "0000000000000001ffffffffffffffff", Codec.UUID, new UUID(1, -1));
    assertEncoding(
        "instant", "800000000000000100000002", Codec.INSTANT, Instant.ofEpochSecond(1, 2));
    assertEncoding("date", "8000000000000001", Codec.LOCAL_DATE, LocalDate.of(1970, 1, 2));
    assertEncoding(
        "tuple(string,descending(int))",
        "610101007ffffffe",
        Codec.tuple(Codec.STRING, Codec.INT.descending()),
        Tuple.of("a\0", 1));
  }

  static <T> void assertEncoding(String name, String hex, Codec<T> codec, T value) {
    assertEquals(name, codec.name());
    assertEquals(hex, HexFormat.of().formatHex(codec.encode(value)));
  }

  @Property(tries = 2000, seed = "5")
  void foreignBytesAreRefusedOrMeanExactlyOneValue(@ForAll @Size(max = 13) byte[] bytes) {
    for (Codec<?> codec :
        List.of(
            Codec.STRING,
            Codec.INT,
            Codec.LONG,
            Codec.INSTANT,
            Codec.LOCAL_DATE,
            Codec.STRING.descending(),
            Codec.tuple(Codec.BYTES, Codec.INT))) {
      assertRefusedOrCanonical(codec, bytes);
    }
  }

  private static <T> void assertRefusedOrCanonical(Codec<T> codec, byte[] bytes) {
    T value;
    try {
      value = codec.decode(bytes);
    } catch (IllegalArgumentException refused) {
      return;
    }
    assertArrayEquals(bytes, codec.encode(value), codec.name());
  }

  @Example
  void malformedDecimalsAreRefused() {
    for (String hex :
        List.of(
            "", "90", "81", "818102", "81810302", "8181ff02", "8000", "81f97fffffffffffffff0d02")) {
      assertThrows(
          IllegalArgumentException.class,
          () -> Codec.BIG_DECIMAL.decode(HexFormat.of().parseHex(hex)),
          hex);
    }
  }

  @Example
  void customCodecRefusesNullsAndAnEmptyName() {
    Codec<String> broken = Codec.of("broken", text -> null, bytes -> null);
    assertThrows(NullPointerException.class, () -> broken.encode("a"));
    assertThrows(NullPointerException.class, () -> broken.decode(new byte[0]));
    assertThrows(
        IllegalArgumentException.class, () -> Codec.of("", Codec.INT::encode, Codec.INT::decode));
  }
}
