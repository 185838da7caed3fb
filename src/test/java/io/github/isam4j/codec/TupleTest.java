package io.github.isam4j.codec;

import static io.github.isam4j.codec.CodecTest.CODE_POINT_ORDER;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.Range;
import io.github.isam4j.RangeTest;
import io.github.isam4j.Tuple;
import java.util.Comparator;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class TupleTest {
  private static final Codec<String> CUSTOM =
      Codec.of("my \"text\", (v1)", Codec.STRING::encode, Codec.STRING::decode);
  private static final Codec<Tuple> CODEC =
      Codec.tuple(Codec.STRING.descending(), Codec.INT, CUSTOM);
  private static final List<Comparator<Tuple>> PART_ORDERS =
      List.of(
          Comparator.comparing(tuple -> tuple.get(0, String.class), CODE_POINT_ORDER.reversed()),
          Comparator.comparing(tuple -> tuple.get(1, Integer.class)),
          Comparator.comparing(tuple -> tuple.get(2, String.class), CODE_POINT_ORDER));

  /** Compares the parts that both have. */
  private static int compare(Tuple a, Tuple b) {
    int order = 0;
    for (int i = 0; order == 0 && i < Math.min(a.size(), b.size()); i++) {
      order = PART_ORDERS.get(i).compare(a, b);
    }
    return order;
  }

  @Provide
  Arbitrary<List<Tuple>> tuples() {
    return Combinators.combine(
            Arbitraries.of("", "a", "a\0", "a\1", "ab", "b"),
            Arbitraries.of(Integer.MIN_VALUE, -1, 0, 255, Integer.MAX_VALUE),
            CodecTest.awkwardText())
        .as((a, b, c) -> Tuple.of(a, b, c))
        .list()
        .ofMaxSize(15);
  }

  @Property(tries = 100, seed = "1")
  void tuplesSortPartByPart(@ForAll("tuples") List<Tuple> tuples) {
    CodecTest.assertKeepsOrder(CODEC, TupleTest::compare, tuples);
  }

  @Property(tries = 50, seed = "2")
  void leadingPartsStandForAllKeysThatBeginWithThem(@ForAll("tuples") List<Tuple> keys) {
    for (Tuple whole : keys) {
      for (Tuple bound :
          List.of(
              Tuple.of(), Tuple.of(whole.get(0)), Tuple.of(whole.get(0), whole.get(1)), whole)) {
        RangeTest.assertBounds(CODEC, bound, keys, TupleTest::compare);
        RangeTest.assertBounds(CODEC.descending(), bound, keys, (a, b) -> compare(b, a));
        RangeTest.assertSelects(CODEC, Range.prefix(bound), keys, key -> compare(key, bound) == 0);
      }
    }
  }

  @Example
  void nothingIsAboveTheHighestLeadingPart() {
    Codec<Tuple> codec = Codec.tuple(Codec.INT, Codec.INT);
    RangeTest.assertSelects(
        codec,
        Range.greaterThan(Tuple.of(Integer.MAX_VALUE)),
        List.of(Tuple.of(0, 0), Tuple.of(Integer.MAX_VALUE, 1)),
        key -> false);
  }

  @Example
  void aKeyNeedsAllPartsInTheirTypes() {
    assertThrows(IllegalArgumentException.class, () -> CODEC.encode(Tuple.of("a", 1)));
    assertThrows(IllegalArgumentException.class, () -> CODEC.encode(Tuple.of("a", 1, "b", "c")));
    var e =
        assertThrows(IllegalArgumentException.class, () -> CODEC.encode(Tuple.of("a", 1L, "b")));
    assertTrue(e.getMessage().matches("Part 1 .* java.lang.Long"), e.getMessage());
  }

  @Example
  void byteArrayPartsAreCopiedAndComparedByContent() {
    byte[] bytes = {1};
    Tuple tuple = Tuple.of(bytes, 1);
    bytes[0] = 2;
    tuple.get(0, byte[].class)[0] = 3;
    assertEquals(Tuple.of(new byte[] {1}, 1), tuple);
    assertEquals(Tuple.of(new byte[] {1}, 1).hashCode(), tuple.hashCode());
  }

  @Property(tries = 50, seed = "3")
  void theStoredNameIsEnoughToReadKeys(@ForAll("tuples") List<Tuple> tuples) {
    Codec<Object> stored = Codec.forName(CODEC.name());
    for (Tuple tuple : tuples) {
      byte[] bytes = CODEC.encode(tuple);
      Object seen = stored.decode(bytes);
      assertEquals(
          Tuple.of(tuple.get(0), tuple.get(1), CUSTOM.encode(tuple.get(2, String.class))), seen);
      assertArrayEquals(bytes, stored.encode(seen));
    }
    assertArrayEquals(
        Range.prefix(Tuple.of("a,b")).high(CODEC),
        Range.<Object>prefix(Tuple.of("a,b")).high(stored));
  }
}
