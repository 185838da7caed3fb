package io.github.isam4j;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.UUID;
import java.util.function.Function;

/**
 * Turns keys or values into bytes and back. Keys are ordered by the unsigned bytes of their
 * encoding, and two keys are the same if their encodings are.
 *
 * <p>An index stores its codecs' names and refuses to open with others, so a name must stand for
 * one encoding for good. A codec is called from many threads at once. Those provided here are
 * immutable, refuse null, and throw {@link IllegalArgumentException} for a value that they cannot
 * encode and for bytes that are not an encoding of theirs.
 *
 * @param <T> the type of the keys or values
 */
// The constants' classes are not public, and every way to them initializes this interface first.
@SuppressWarnings("ClassInitializationDeadlock")
public interface Codec<T> {
  /** Bytes as they are, without a copy. Opens any index, whatever codecs it was made with. */
  Codec<byte[]> BYTES = new BuiltInCodecs.Bytes();

  /**
   * UTF-8, in code point order. That differs from {@link String#compareTo} only in putting
   * supplementary characters, such as emoji, after U+E000 to U+FFFF. Refuses an unpaired surrogate.
   */
  Codec<String> STRING = new BuiltInCodecs.Strings();

  /** Four bytes, in signed order. */
  Codec<Integer> INT = new BuiltInCodecs.Ints();

  /** Eight bytes, in signed order. */
  Codec<Long> LONG = new BuiltInCodecs.Longs();

  /** Eight bytes, in the order of {@link Double#compare}: -0.0 before 0.0, and NaN last. */
  Codec<Double> DOUBLE = new BuiltInCodecs.Doubles();

  /**
   * Any decimal, in numeric order. As in a {@code TreeMap}, 1.5 and 1.50 are one key, so zeros at
   * the end of a fraction are not stored. A field of a {@link #record} does keep its scale.
   */
  Codec<BigDecimal> BIG_DECIMAL = new BuiltInCodecs.Decimals();

  /** Sixteen bytes, in the order of the text form, which {@link UUID#compareTo} is not. */
  Codec<UUID> UUID = new BuiltInCodecs.Uuids();

  /** Twelve bytes, to the nanosecond, earliest first. */
  Codec<Instant> INSTANT = new BuiltInCodecs.Instants();

  /** Eight bytes, earliest first. */
  Codec<LocalDate> LOCAL_DATE = new BuiltInCodecs.Dates();

  /**
   * Encodes a value. The index neither changes the result nor keeps it.
   *
   * @param value the value
   * @return its bytes; for a key, the same ones each time
   */
  byte[] encode(T value);

  /**
   * Decodes a value.
   *
   * @param bytes what {@link #encode} returned, in an array that the result may keep
   * @return the value, never null
   */
  T decode(byte[] bytes);

  /** {@return the name under which an index remembers this encoding} */
  String name();

  /**
   * Tells whether this codec decodes the values that another wrote. If so, it may open that codec's
   * index or table, which from then on has this codec's name. Keys never change their codec.
   *
   * @param storedName the name of the codec that wrote the values
   * @return by default, whether that is this codec's name
   */
  default boolean canRead(String storedName) {
    return name().equals(storedName);
  }

  /** {@return a codec for the same values in the opposite order, alone or as a part of a tuple} */
  default Codec<T> descending() {
    return new BuiltInCodecs.Descending<>(this);
  }

  /**
   * Makes a codec of two functions, which must be safe for many threads and never return null.
   *
   * @param <T> the type of the keys or values
   * @param name a name of your own for the encoding; that of a built-in codec would pass for it
   * @param encode makes a value's bytes
   * @param decode makes the value from them
   * @return the codec
   * @throws IllegalArgumentException if the name is empty
   */
  static <T> Codec<T> of(String name, Function<T, byte[]> encode, Function<byte[], T> decode) {
    return new BuiltInCodecs.Custom<>(name, encode, decode);
  }

  /**
   * Makes a codec for composite keys, ordered by the first part, then by the second, and so on.
   *
   * <pre>{@code
   * Codec<Tuple> newestFirst = Codec.tuple(Codec.STRING, Codec.INSTANT.descending());
   * index.put(Tuple.of("Ada", Instant.now()), "logged in");
   * index.scan(Range.prefix(Tuple.of("Ada")));
   * }</pre>
   *
   * <p>A key has all the parts. In a {@link Range}, the leading parts alone stand for every key
   * that begins with them.
   *
   * @param parts the codec of each part; your own codecs serve too
   * @return the codec
   * @throws IllegalArgumentException if there is no part
   */
  static Codec<Tuple> tuple(Codec<?>... parts) {
    return BuiltInCodecs.tuple(parts);
  }

  /**
   * Makes a codec for a Java record. A field may have any of these types, and any field but a
   * primitive may be null:
   *
   * <ul>
   *   <li>that of a built-in codec, a primitive or its box, an enum, or {@code BigInteger};
   *   <li>{@code LocalTime}, {@code LocalDateTime}, {@code OffsetDateTime}, {@code ZonedDateTime}
   *       or {@code Duration};
   *   <li>another such record, or a sealed interface of such records;
   *   <li>a {@code List}, {@code Set}, {@code Map}, {@code Optional} or array of any of these.
   * </ul>
   *
   * <p>Enums and the members of a sealed interface are stored by their simple names. Collections
   * come back unmodifiable, sets and maps in the order of their keys' encoding. A {@code
   * ZonedDateTime} keeps its instant and its zone, should the zone's rules change.
   *
   * <p>The codec's name lists the fields' names and types, but not the class's name. A record that
   * is stored as a value may gain fields at its end: in older values they read as null, zero, false
   * or an empty {@code Optional}. A sealed interface in it may gain members. A field may also take
   * another type that is stored alike: a primitive and its box; {@code byte}, {@code short}, {@code
   * char} and {@code int}; {@code float} and {@code double}; {@code BigInteger} and {@code
   * BigDecimal}; an enum and {@code String}; {@code List}, {@code Set} and any array but {@code
   * byte[]}. Narrowing one may lose or refuse stored values. Any other change is refused at open.
   *
   * <p>As keys, records are ordered field by field, null first, and cannot change. An empty {@code
   * Optional} is below a present one, the members of a sealed interface are in the order of their
   * names, and times with an offset or a zone are ordered by their instant first.
   *
   * <p>In a named module, the record must be public and exported, or its package open to {@code
   * io.github.isam4j}.
   *
   * @param <R> the record type
   * @param type its class
   * @return the codec
   * @throws IllegalArgumentException if a field has another type, or the record contains itself or
   *     is not accessible
   */
  static <R extends Record> Codec<R> record(Class<R> type) {
    return BuiltInCodecs.record(type);
  }

  /**
   * Makes the codec of a stored name, to read an index without the classes that wrote it: in a
   * tool, or to migrate a record type. {@link IndexStats} has an index's names.
   *
   * <p>Built-in codecs and tuples give their usual types. A record gives a {@code Map} from its
   * fields' names to their values, in order; in it, an enum is a {@code String}, a set or an array
   * a {@code List}, a {@code float} a {@code Double}, a narrow integer or {@code char} an {@code
   * Integer}, and a {@code BigInteger} a {@code BigDecimal}. A map is a {@code SortedMap}, and so
   * is the member of a sealed interface, with one entry from its name to its fields. Whatever an
   * application's own codec wrote stays a {@code byte[]}.
   *
   * @param name what {@link #name} returned
   * @return a codec of that name
   * @throws IllegalArgumentException if the name is empty
   */
  static Codec<Object> forName(String name) {
    return BuiltInCodecs.forName(name);
  }
}
