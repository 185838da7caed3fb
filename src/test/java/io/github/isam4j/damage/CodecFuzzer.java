package io.github.isam4j.damage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * A Jazzer target for what decodes keys, values and the stored names of codecs. Bytes are refused
 * with an {@link IllegalArgumentException}, or give a value that can be stored and read again.
 */
public final class CodecFuzzer {
  private record Inner(int number, BigDecimal amount, List<String> words) {}

  @SuppressWarnings("ArrayRecordComponent")
  private record Outer(String text, Inner inner, List<Inner> more, byte[] bytes, Boolean flag) {}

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
              Codec.record(Outer.class))
          .map(codec -> Codec.forName(codec.name()))
          .toList();

  private CodecFuzzer() {}

  /** The first byte chooses a codec, or that the rest is a codec's name. */
  public static void fuzzerTestOneInput(byte[] input) {
    if (input.length < 2) {
      return;
    }
    int choice = Byte.toUnsignedInt(input[0]) % (CODECS.size() + 1);
    byte[] bytes = Arrays.copyOfRange(input, 1, input.length);
    if (choice < CODECS.size()) {
      decode(CODECS.get(choice), bytes);
    } else {
      String name = new String(bytes, UTF_8);
      Codec<Object> codec = Codec.forName(name);
      assertEquals(name, codec.name());
      assertTrue(codec.canRead(name));
      decode(codec, bytes);
    }
  }

  private static void decode(Codec<Object> codec, byte[] bytes) {
    Object value;
    try {
      value = codec.decode(bytes);
    } catch (IllegalArgumentException refused) {
      return;
    }
    byte[] encoded = codec.encode(value);
    assertArrayEquals(encoded, codec.encode(codec.decode(encoded)));
  }
}
