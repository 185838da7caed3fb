package io.github.isam4j.damage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A Jazzer target for what decodes keys, values and the stored names of codecs. Bytes are refused
 * with an {@link IllegalArgumentException}, or give a value that can be stored and read again.
 */
public final class CodecFuzzer {
  private record Inner(int number, BigDecimal amount, List<String> words) {}

  @SuppressWarnings("ArrayRecordComponent")
  private record Outer(String text, Inner inner, List<Inner> more, byte[] bytes, Boolean flag) {}

  private record Times(
      LocalTime time,
      LocalDateTime local,
      OffsetDateTime offset,
      ZonedDateTime zoned,
      Duration length) {}

  private sealed interface Choice {
    record No() implements Choice {}

    record Yes(Optional<BigInteger> amount) implements Choice {}
  }

  @SuppressWarnings("ArrayRecordComponent")
  private record Holders(Map<String, Choice> choices, short[][] grid, Optional<Inner> inner) {}

  private static final List<Record> RECORDS = soundRecords();

  private static final List<Codec<Object>> CODECS =
      Stream.of(
              Codec.STRING,
              Codec.INT,
              Codec.LONG,
              Codec.DOUBLE,
              Codec.BIG_DECIMAL,
              Codec.UUID,
              Codec.INSTANT,
              Codec.LOCAL_DATE,
              Codec.STRING.descending(),
              Codec.tuple(Codec.STRING, Codec.BIG_DECIMAL.descending(), Codec.BYTES),
              Codec.tuple(Codec.tuple(Codec.BYTES, Codec.INT).descending(), Codec.INSTANT),
              Codec.record(Inner.class),
              Codec.record(Outer.class),
              Codec.record(Times.class),
              Codec.record(Holders.class))
          .map(codec -> Codec.forName(codec.name()))
          .toList();

  private CodecFuzzer() {}

  private static List<Record> soundRecords() {
    var now = ZonedDateTime.parse("2024-10-27T02:30+01:00[Europe/Oslo]");
    var inner = new Inner(1, BigDecimal.TEN, List.of("a"));
    return List.of(
        new Times(
            now.toLocalTime(), now.toLocalDateTime(), now.toOffsetDateTime(), now, Duration.ZERO),
        new Holders(
            Map.of("a", new Choice.No(), "b", new Choice.Yes(Optional.of(BigInteger.TWO))),
            new short[][] {{1, 2}, null},
            Optional.of(inner)));
  }

  /**
   * The first byte chooses a codec, or that the rest is a codec's name, or a sound record to which
   * the rest lists changes: random bytes would seldom get far into one.
   */
  public static void fuzzerTestOneInput(byte[] input) {
    if (input.length < 2) {
      return;
    }
    int choice = Byte.toUnsignedInt(input[0]) % (CODECS.size() + RECORDS.size() + 1);
    byte[] bytes = Arrays.copyOfRange(input, 1, input.length);
    if (choice < CODECS.size()) {
      decode(CODECS.get(choice), bytes);
    } else if (choice < CODECS.size() + RECORDS.size()) {
      Record sound = RECORDS.get(choice - CODECS.size());
      decodeChanged(sound.getClass(), sound, bytes);
    } else {
      String name = new String(bytes, UTF_8);
      Codec<Object> codec = Codec.forName(name);
      assertEquals(name, codec.name());
      assertTrue(codec.canRead(name));
      decode(codec, bytes);
    }
  }

  /** Each two bytes of the changes are a place and what to put there. */
  private static <R extends Record> void decodeChanged(
      Class<R> type, Record sound, byte[] changes) {
    Codec<R> codec = Codec.record(type);
    byte[] bytes = codec.encode(type.cast(sound));
    for (int i = 0; i + 1 < changes.length; i += 2) {
      bytes[Byte.toUnsignedInt(changes[i]) % bytes.length] = changes[i + 1];
    }
    decode(codec, bytes);
    decode(Codec.forName(codec.name()), bytes);
  }

  private static <T> void decode(Codec<T> codec, byte[] bytes) {
    T value;
    try {
      value = codec.decode(bytes);
    } catch (IllegalArgumentException refused) {
      return;
    }
    byte[] encoded = codec.encode(value);
    assertArrayEquals(encoded, codec.encode(codec.decode(encoded)));
  }
}
