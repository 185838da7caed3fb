package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

public class RangeTest {
  /** Every string of up to two of the bytes where signed and unsigned order part. */
  public static List<byte[]> edgeKeys() {
    byte[] edges = {0, 1, 0x7F, (byte) 0x80, (byte) 0xFE, (byte) 0xFF};
    List<byte[]> keys = new ArrayList<>();
    keys.add(new byte[0]);
    for (byte first : edges) {
      keys.add(new byte[] {first});
      for (byte second : edges) {
        keys.add(new byte[] {first, second});
      }
    }
    return keys;
  }

  public static <K> void assertSelects(
      Codec<K> codec, Range<K> range, List<K> keys, Predicate<K> expected) {
    byte[] low = range.low(codec);
    byte[] high = range.high(codec);
    for (K key : keys) {
      byte[] bytes = codec.encode(key);
      boolean inside =
          Arrays.compareUnsigned(bytes, low) >= 0
              && (high == null || Arrays.compareUnsigned(bytes, high) < 0);
      assertEquals(expected.test(key), inside, () -> Arrays.toString(bytes) + " in " + range);
    }
  }

  public static <K> void assertBounds(Codec<K> codec, K bound, List<K> keys, Comparator<K> order) {
    assertSelects(codec, Range.atLeast(bound), keys, key -> order.compare(key, bound) >= 0);
    assertSelects(codec, Range.greaterThan(bound), keys, key -> order.compare(key, bound) > 0);
    assertSelects(codec, Range.atMost(bound), keys, key -> order.compare(key, bound) <= 0);
    assertSelects(codec, Range.lessThan(bound), keys, key -> order.compare(key, bound) < 0);
  }

  @Test
  void boundsAgreeWithUnsignedOrder() {
    List<byte[]> keys = edgeKeys();
    assertSelects(Codec.BYTES, Range.all(), keys, key -> true);
    for (byte[] a : keys) {
      assertBounds(Codec.BYTES, a, keys, Arrays::compareUnsigned);
      for (byte[] b : keys) {
        Predicate<byte[]> closed =
            key -> Arrays.compareUnsigned(key, a) >= 0 && Arrays.compareUnsigned(key, b) <= 0;
        assertSelects(Codec.BYTES, Range.closed(a, b).reversed(), keys, closed);
        assertSelects(
            Codec.BYTES, Range.closedOpen(a, b), keys, closed.and(key -> !Arrays.equals(key, b)));
        assertSelects(
            Codec.BYTES,
            Range.of(a, false, b, true),
            keys,
            closed.and(key -> !Arrays.equals(key, a)));
      }
    }
  }

  @Test
  void prefixesMayEndInTheHighestByte() {
    for (byte[] prefix : edgeKeys()) {
      Predicate<byte[]> begins =
          key ->
              key.length >= prefix.length
                  && Arrays.equals(Arrays.copyOf(key, prefix.length), prefix);
      assertSelects(Codec.BYTES, Range.prefix(prefix), edgeKeys(), begins);
      assertSelects(Codec.BYTES.descending(), Range.prefix(prefix), edgeKeys(), begins);
    }
  }

  @Test
  void reversingTwiceRunsUpward() {
    assertTrue(Range.all().reversed().isReversed());
    assertFalse(Range.all().reversed().reversed().isReversed());
  }

  @Test
  void arraysBelongToTheCaller() {
    byte[] bound = {5};
    Range<byte[]> range = Range.atLeast(bound);
    bound[0] = 6;
    range.low(Codec.BYTES)[0] = 7;
    assertArrayEquals(new byte[] {5}, range.low(Codec.BYTES));
  }

  @Test
  void nullIsNoBound() {
    assertThrows(NullPointerException.class, () -> Range.closed("a", null));
  }
}
