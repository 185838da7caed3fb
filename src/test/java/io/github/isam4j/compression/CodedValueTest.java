package io.github.isam4j.compression;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.error.CorruptIndexException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CodedValueTest {
  private static final Texts TEXTS = new Texts(1, 300);
  private static final Coded CODED = Coded.learnedFrom(TEXTS, 500);

  @Property(tries = 60, seed = "17")
  void anyValueComesBackFromAnyDictionary(
      @ForAll @IntRange(min = 1, max = 400) int wordCount,
      @ForAll @IntRange(max = 100) int sampleCount,
      @ForAll @IntRange(max = 700) int length,
      @ForAll byte[] foreign) {
    var texts = new Texts(wordCount, wordCount);
    byte[] dictionary = Coded.learnedFrom(texts, sampleCount).storedDictionary();
    Coded coded = Coded.read(dictionary);
    byte[] own = texts.bytes(new Random(length), length);
    byte[] mixed = ByteBuffer.allocate(length + foreign.length).put(foreign).put(own).array();
    for (byte[] value : new byte[][] {own, foreign, mixed}) {
      byte[] stored = coded.encode(value);
      assertArrayEquals(value, coded.open(stored).copyValue());
      assertArrayEquals(value, new ReferenceDecoder(dictionary).decode(stored));
      assertTrue(stored.length <= value.length + 2);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {16_383, 16_384, 16_385, 32_768, 70_000, 2_500_000})
  void anyPartOfALongValueCanBeRead(int length) {
    var random = new Random(length);
    byte[] value = TEXTS.bytes(random, length);
    byte[] noise = new byte[length * 2 / 3];
    random.nextBytes(noise);
    System.arraycopy(noise, 0, value, length / 6, noise.length);

    Entry decoded = CODED.open(CODED.encode(value));
    assertArrayEquals(value, decoded.copyValue());
    for (int i = 0; i < 30; i++) {
      int from = random.nextInt(length);
      byte[] part = new byte[Math.min(length - from, random.nextInt(40_000))];
      decoded.readValue(from, part, 0, part.length);
      assertArrayEquals(Arrays.copyOfRange(value, from, from + part.length), part);
    }
  }

  @Test
  void decodingTouchesNothingOfTheTargetPastTheValue() {
    byte[] value = TEXTS.bytes(new Random(1), 100);
    byte[] target = new byte[200];
    assertEquals(100, CODED.open(CODED.encode(value)).valueInto(target));
    assertArrayEquals(Arrays.copyOf(value, 200), target);
  }

  @Test
  void theLargestValueCanBeCodedEvenIfThatMakesItLarger() {
    assertTrue(CODED.code(new byte[Entry.MAX_VALUE_BYTES]).valueLength() > Entry.MAX_VALUE_BYTES);
  }

  @Test
  void aDictionaryKeepsItsMostUsedTokensWhereItMayHaveOnlySoMany() {
    byte[] value = TEXTS.bytes(new Random(1), 1000);
    Coded small = Coded.learnedFrom(TEXTS, 500, 450);
    assertTrue(small.dictionary().tokenCount() <= 450 && CODED.dictionary().tokenCount() > 450);
    assertTrue(small.encode(value).length < 900);
    assertArrayEquals(value, small.open(small.encode(value)).copyValue());
  }

  @Test
  void aFalseLengthIsRefusedBeforeItIsAllocated() {
    byte[] claimsSixtyMegabytes = HexFormat.of().parseHex("808080" + "1e" + "00".repeat(100));
    assertThrows(CorruptIndexException.class, () -> CODED.open(claimsSixtyMegabytes));
  }

  @Test
  void forgedDictionariesAndCodesAreRefusedOrDecodedAsTheFormatSays() {
    var random = new Random(1);
    Map<DecoderFuzzer.Outcome, Integer> counts = new EnumMap<>(DecoderFuzzer.Outcome.class);
    for (int i = 0; i < 2000; i++) {
      byte[] input = new byte[random.nextInt(5, 14)];
      random.nextBytes(input);
      counts.merge(
          assertDoesNotThrow(
              () -> DecoderFuzzer.check(ByteBuffer.wrap(input)),
              () -> HexFormat.of().formatHex(input)),
          1,
          Integer::sum);
    }
    assertEquals(3, counts.values().stream().filter(count -> count > 50).count(), "" + counts);
  }
}
