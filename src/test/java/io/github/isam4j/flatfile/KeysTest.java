package io.github.isam4j.flatfile;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.flatfile.key.KeyRange;
import io.github.isam4j.flatfile.key.Numbers;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeysTest {
  @Provide
  Arbitrary<BigDecimal> decimals() {
    return Combinators.combine(
            Arbitraries.oneOf(Arbitraries.longs(), Arbitraries.longs().between(-1100, 1100)),
            Arbitraries.oneOf(
                Arbitraries.integers().between(-3, 3), Arbitraries.integers().between(-900, 900)))
        .as(BigDecimal::valueOf);
  }

  @Property(seed = "1", tries = 4000)
  void numbersSortByValue(@ForAll("decimals") BigDecimal a, @ForAll("decimals") BigDecimal b) {
    byte[] left = Numbers.key(a.toString(), '.');
    byte[] right = Numbers.key(b.toPlainString().replace('.', ','), ',');
    assertEquals(a.compareTo(b), Integer.signum(Arrays.compareUnsigned(left, right)));
    assertTrue(KeyRange.DECIMALS.contains(left));
  }

  @Property(seed = "1")
  void timesSortByTheirMomentWhateverTheirOffset(
      @ForAll @LongRange(min = -9_000_000_000_000L, max = 9_000_000_000_000L) long millis,
      @ForAll @IntRange(min = -2000, max = 2000) int later,
      @ForAll @IntRange(min = -48, max = 48) int quarterHours) {
    Instant a = Instant.ofEpochMilli(millis);
    var b = a.plusMillis(later).atOffset(ZoneOffset.ofTotalSeconds(900 * quarterHours));
    byte[] left = key(KeyType.DATE, a.toString());
    byte[] right = key(KeyType.DATE, b.format(DateTimeFormatter.ISO_OFFSET_DATE_TIME));
    assertEquals(Integer.signum(later), Integer.signum(Arrays.compareUnsigned(right, left)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      1,234.5 | 1234.5
      1.234,5 | 1234.5
      1 234,5 | 1234.5
      1\u202f234,50 € | 1234.5
      1'234.5 | 1234.5
      1’234.5 | 1234.5
      12,34,567 | 1234567
      1.234.567 | 1234567
      0,125 | 0.125
      1234,567 | 1234.567
      $1,234.50 | 1234.5
      -$5 | -5
      $-5 | -5
      R$ 5 | 5
      5 EUR | 5
      (1,234.50) | -1234.5
      12.5- | -12.5
      −7 | -7
      +007 | 7
      .5 | 0.5
      5. | 5
      1,5E+03 | 1500
      12.5 % | 12.5
      -0 | 0
      １２００．５ | 1200.5
      75,- | 75
      2.300,– | 2300
      75,-- € | 75
      € 75,= | 75
      -75,- | -75
      Fr. 1'900.— | 1900
      75:- | 75
      Rs.500/- | 500
      $(2,000.25) | -2000.25
      (9,5) € | -9.5
      $ - | 0
      - € | 0
      -,-- | 0
      30 kr | 30
      kr. 30,50 | 30.5
      4,99 zł | 4.99
      1 500 Kč | 1500
      PLN 8 | 8
      300円 | 300
      """)
  void numbersAreReadAsPeopleWriteThem(String cell, String plain) {
    assertArrayEquals(Numbers.key(plain, '.'), key(KeyType.NUMBER, cell));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "$",
        "5 ft",
        "$$5",
        "-5-",
        "1,2,3",
        "1.2.3",
        "12 34",
        "1,234,56",
        "--5",
        "(5",
        "-(5)",
        "5 kg",
        "0x1F",
        "1e",
        "2024-03-01"
      })
  void otherTextIsNoNumber(String cell) {
    assertNull(read(KeyType.NUMBER, cell).key());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      2024/3/15 | 2024-03-15
      2024.03.15 | 2024-03-15
      20240315 | 2024-03-15
      2024年3月15日 | 2024-03-15
      15/03/2024 | 2024-03-15
      3/15/2024 | 2024-03-15
      3/15/24 | 2024-03-15
      15.3.99 | 1999-03-15
      05/05/2024 | 2024-05-05
      15-Mar-99 | 1999-03-15
      15032024 | 2024-03-15
      2024-03 | 2024-03-01
      03/2024 | 2024-03-01
      March 2024 | 2024-03-01
      2024 | 2024-01-01
      [02/Jun/2023:08:15:00 +0200] | 2023-06-02T06:15Z
      20230602T081500Z | 2023-06-02T08:15Z
      20230602T081500.5+0200 | 2023-06-02T06:15:00.5Z
      20230602081500 | 2023-06-02T08:15
      2023-06-02_08-15-00 | 2023-06-02T08:15
      1685693700 | 2023-06-02T08:15Z
      1685693700.25 | 2023-06-02T08:15:00.25Z
      1685693700250 | 2023-06-02T08:15:00.25Z
      1685693700000000007 | 2023-06-02T08:15:00.000000007Z
      Fri Jun  2 08:15:00 2023 | 2023-06-02T08:15
      Fri Jun  2 08:15:00 CEST 2023 | 2023-06-02T06:15Z
      Fri Jun  2 08:15:00 PM EDT 2023 | 2023-06-03T00:15Z
      Fri 02 Jun 2023 08:15:00 AM JST | 2023-06-01T23:15Z
      Fri Jun 2 08:15:00 2023 +0200 | 2023-06-02T06:15Z
      Fri Jun  2 08:15:00 -03 2023 | 2023-06-02T11:15Z
      Fr 2. Jun 08:15:00 MESZ 2023 | 2023-06-02T06:15Z
      mar. 06 juin 2023 08:15:00 CEST | 2023-06-06T06:15Z
      Fri Jun 02 2023 08:15:00 GMT+0100 (British Summer Time) | 2023-06-02T07:15Z
      2023-06-02 08:15:00 +0530 IST | 2023-06-02T02:45Z
      2023-06-02T08:15+02:00[Europe/Oslo] | 2023-06-02T06:15Z
      2023-06-02 08:15 Europe/Oslo | 2023-06-02T06:15Z
      15MAR2024 | 2024-03-15
      2024-Mar-05 | 2024-03-05
      March 1st, 2024 | 2024-03-01
      Sept. 5, 2024 | 2024-09-05
      5. März 2024 | 2024-03-05
      1er août 2024 | 2024-08-01
      5 de enero de 2024 | 2024-01-05
      2024-03-15 00:00:00 | 2024-03-15
      3/15/2024 12:00 AM | 2024-03-15
      3/15/2024 1:05 pm | 2024-03-15T13:05
      Fri, 15 Mar 2024 23:30:00 -0100 | 2024-03-16T00:30Z
      2024-03-15 10:00:00,50 UTC | 2024-03-15T10:00:00.5
      """)
  void datesAreReadAsPeopleWriteThem(String cell, String iso) {
    assertArrayEquals(key(KeyType.DATE, iso), key(KeyType.DATE, cell));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2023-02-29",
        "2024-13-01",
        "13/13/2024",
        "2024.5",
        "2024-03 10:00",
        "45366",
        "Mar 15 10:00:00",
        "1 jui 2024",
        "2024-03-15 25:00",
        "2024-03-15 10:00 CST",
        "2024-03-15 10:00 IST",
        "2024-03-15 10:00 CET+1",
        "2024-03-15 10:00 No/Where",
        "10:00",
        "soon"
      })
  void otherTextIsNoDate(String cell) {
    assertNull(read(KeyType.DATE, cell).key());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "DATE|01/02/2024",
        "DATE|1.2.2024",
        "DATE|15/03/24",
        "DATE|15-Mar-24",
        "DATE|01022024",
        "NUMBER|1.234",
        "NUMBER|12,345"
      })
  void whatReadsTwoWaysIsNotGuessed(KeyType type, String cell) {
    assertTrue(read(type, cell).isAmbiguous());
  }

  @ParameterizedTest
  @CsvSource({
    "Straße, STRASSE",
    "ΟΔΟΣ, οδοσ",
    "İstanbul, istanbul",
    "Ｔokyo\u00a0Bay, tokyo bay",
    "E\u0301mile, émile"
  })
  void nocaseJoinsTheCasesOfEveryScript(String a, String b) {
    assertArrayEquals(key(KeyType.NOCASE, a), key(KeyType.NOCASE, b));
    assertFalse(Arrays.equals(key(KeyType.TEXT, a), key(KeyType.TEXT, b)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"NULL", "null", "\\N", "NA", "-", "NaN", "N/A", "#N/A", "None", "—", "."})
  void whatStandsForNoValueIsEmpty(String cell) {
    assertTrue(read(KeyType.NUMBER, cell).isEmpty() && read(KeyType.DATE, cell).isEmpty());
    assertFalse(read(KeyType.TEXT, cell).isEmpty());
  }

  @Test
  void infinitiesLieBeyondEveryOtherNumber() {
    List<byte[]> keys =
        Stream.of("-Inf", "-9e9999", "9e9999", "Infinity")
            .map(n -> key(KeyType.NUMBER, n))
            .toList();
    assertEquals(keys, keys.stream().sorted(Arrays::compareUnsigned).toList());
    assertTrue(keys.stream().allMatch(KeyRange.DECIMALS::contains));
  }

  private static ColumnIndex.Reading read(KeyType type, String cell) {
    return ColumnIndex.empty(1, 0, FileKey.of("1", type)).read(cell, type.spellings);
  }

  private static byte[] key(KeyType type, String cell) {
    var reading = read(type, cell);
    assertNotNull(reading.key(), cell);
    assertFalse(reading.isAmbiguous(), cell);
    return reading.key();
  }
}
