package io.github.isam4j.codec;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.storage.FileSystem;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;

/** A sealed interface of records as the field of a record. */
@SuppressWarnings("UnusedNestedClass") // Codec.record finds the members by reflection.
class SealedFieldTest {
  private sealed interface Shape {
    record Square(int side) implements Shape {}

    record Dot() implements Shape {}
  }

  private record Drawing(Shape shape) {}

  /** Has gained a member before the others, a nested interface, and fields. */
  private sealed interface LaterShape {
    sealed interface Round extends LaterShape {}

    record Circle(int radius) implements Round {}

    record Dot(String colour) implements Round, LaterShape {}

    record Square(int side, boolean filled) implements LaterShape {}
  }

  private record LaterDrawing(LaterShape shape) {}

  private static final Codec<Drawing> FIRST = Codec.record(Drawing.class);
  private static final Codec<LaterDrawing> LATER = Codec.record(LaterDrawing.class);
  private static final Drawing SQUARE = new Drawing(new Shape.Square(-1));

  private final IsamOptions options = IsamOptions.defaults().withFileSystem(FileSystem.memory());

  @Property(tries = 50, seed = "1")
  void membersSortByNameAndThenFieldByField(@ForAll @Size(max = 8) List<Integer> sides) {
    Comparator<Shape> order =
        Comparator.comparingLong(
            s -> s instanceof Shape.Square square ? square.side : Long.MIN_VALUE);
    FieldTypesTest.assertStores(
        Drawing.class,
        Comparator.comparing(Drawing::shape, Comparator.nullsFirst(order)),
        Stream.<Shape>concat(
                Stream.of(null, new Shape.Dot()), sides.stream().map(Shape.Square::new))
            .map(Drawing::new));
  }

  @Example
  void theLayoutIsFixed() {
    String name = "record(shape:sealed(Dot:record,Square:record(side:int)))";
    CodecTest.assertEncoding(name, "03446f74010100", FIRST, new Drawing(new Shape.Dot()));
    CodecTest.assertEncoding(name, "035371756172650101037fffffff00", FIRST, SQUARE);
    assertEquals(
        Map.of("shape", Map.of("Square", Map.of("side", -1))),
        Codec.forName(name).decode(FIRST.encode(SQUARE)));
  }

  @Example
  void valuesMayGainMembersAndThenRefuseTheOlderCode() {
    try (var index = open(Codec.INT, FIRST)) {
      index.put(1, SQUARE);
      index.put(2, new Drawing(new Shape.Dot()));
    }
    try (var index = open(Codec.INT, LATER)) {
      index.put(3, new LaterDrawing(new LaterShape.Circle(4)));
      assertEquals(
          List.of(
              new LaterShape.Square(-1, false), new LaterShape.Dot(null), new LaterShape.Circle(4)),
          index.asMap().values().stream().map(LaterDrawing::shape).toList());
    }
    assertThrows(IncompatibleIndexException.class, () -> open(Codec.INT, FIRST));
    byte[] circle = LATER.encode(new LaterDrawing(new LaterShape.Circle(4)));
    var e = assertThrows(IllegalArgumentException.class, () -> FIRST.decode(circle));
    assertTrue(e.getMessage().contains("no member Circle"), e.getMessage());
  }

  @Example
  void keysMayNotGainMembers() {
    open(FIRST, Codec.INT).close();
    assertThrows(IncompatibleIndexException.class, () -> open(LATER, Codec.INT));
  }

  private <K, V> IsamIndex<K, V> open(Codec<K> keys, Codec<V> values) {
    return IsamIndex.open(Path.of("drawings"), keys, values, options);
  }

  @Example
  void aMemberThatIsGoneOrChangedCannotBeRead() {
    assertTrue(FIRST.canRead("record(shape:sealed(Square:record))"));
    assertFalse(FIRST.canRead("record(shape:sealed(Box:record(side:int),Dot:record))"));
    assertFalse(FIRST.canRead("record(shape:sealed(Dot:record,Square:record(side:long)))"));
    assertFalse(FIRST.canRead("record(shape:sealed(Dot:record(side:int)))"));
  }

  private sealed interface Mixed {
    enum Plain implements Mixed {
      ONE
    }
  }

  private sealed interface Twins {
    interface Left {
      record Twin(int a) implements Twins {}
    }

    interface Right {
      record Twin(int b) implements Twins {}
    }
  }

  private sealed interface Term {
    record Sum(List<Term> terms) implements Term {}
  }

  @Example
  void whatCannotBeStoredIsRefusedWithItsCause() {
    record HasMixed(Mixed mixed) {}
    record HasTwins(Twins twins) {}
    record HasTerm(Term term) {}
    record HasOpen(Runnable task) {}
    record HasDot(Shape.Dot dot) {}
    assertRefused(HasMixed.class, "Plain is not a record");
    assertRefused(HasTwins.class, "two members named Twin");
    assertRefused(HasTerm.class, "Sum contains itself");
    assertRefused(HasOpen.class, "task");
    assertRefused(HasDot.class, "at least one field");
  }

  private static void assertRefused(Class<? extends Record> type, String cause) {
    var e = assertThrows(IllegalArgumentException.class, () -> Codec.record(type));
    assertTrue(e.getMessage().contains(cause), e.getMessage());
  }
}
