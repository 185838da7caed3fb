package io.github.isam4j;

import io.github.isam4j.entry.Keys;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A run of keys and a direction. Bounds are in the order of the index's codec and need not be
 * present in the index. A range whose lower bound is above its upper one is empty; to go downward,
 * use {@link #reversed}.
 *
 * <p>A {@link Tuple} of only the leading parts stands for every key that begins with them: an
 * inclusive bound takes them all in, and an exclusive one leaves them all out.
 *
 * <p>Immutable if its keys are; byte arrays are copied.
 *
 * @param <K> the type of the keys
 */
public final class Range<K> {
  private enum Bound {
    INCLUSIVE,
    EXCLUSIVE,
    PREFIX
  }

  private final @Nullable K from;
  private final Bound fromBound;
  private final @Nullable K to;
  private final Bound toBound;
  private final boolean reversed;

  private Range(
      @Nullable K from, Bound fromBound, @Nullable K to, Bound toBound, boolean reversed) {
    this.from = from;
    this.fromBound = fromBound;
    this.to = to;
    this.toBound = toBound;
    this.reversed = reversed;
  }

  /**
   * {@return every key}
   *
   * @param <K> the type of the keys
   */
  public static <K> Range<K> all() {
    return new Range<>(null, Bound.INCLUSIVE, null, Bound.INCLUSIVE, false);
  }

  /**
   * {@return the keys at or above a bound}
   *
   * @param <K> the type of the keys
   * @param key the inclusive lower bound
   */
  public static <K> Range<K> atLeast(K key) {
    return new Range<>(own(key), Bound.INCLUSIVE, null, Bound.INCLUSIVE, false);
  }

  /**
   * {@return the keys above a bound}
   *
   * @param <K> the type of the keys
   * @param key the exclusive lower bound
   */
  public static <K> Range<K> greaterThan(K key) {
    return new Range<>(own(key), Bound.EXCLUSIVE, null, Bound.INCLUSIVE, false);
  }

  /**
   * {@return the keys at or below a bound}
   *
   * @param <K> the type of the keys
   * @param key the inclusive upper bound
   */
  public static <K> Range<K> atMost(K key) {
    return new Range<>(null, Bound.INCLUSIVE, own(key), Bound.INCLUSIVE, false);
  }

  /**
   * {@return the keys below a bound}
   *
   * @param <K> the type of the keys
   * @param key the exclusive upper bound
   */
  public static <K> Range<K> lessThan(K key) {
    return new Range<>(null, Bound.INCLUSIVE, own(key), Bound.EXCLUSIVE, false);
  }

  /**
   * {@return the keys between two bounds, including both}
   *
   * @param <K> the type of the keys
   * @param from the inclusive lower bound
   * @param to the inclusive upper bound
   */
  public static <K> Range<K> closed(K from, K to) {
    return of(from, true, to, true);
  }

  /**
   * {@return the keys between two bounds, including only the lower}
   *
   * @param <K> the type of the keys
   * @param from the inclusive lower bound
   * @param to the exclusive upper bound
   */
  public static <K> Range<K> closedOpen(K from, K to) {
    return of(from, true, to, false);
  }

  /**
   * {@return the keys between two bounds}
   *
   * @param <K> the type of the keys
   * @param from the lower bound
   * @param fromInclusive whether it belongs to the range
   * @param to the upper bound
   * @param toInclusive whether it belongs to the range
   */
  public static <K> Range<K> of(K from, boolean fromInclusive, K to, boolean toInclusive) {
    return new Range<>(
        own(from),
        fromInclusive ? Bound.INCLUSIVE : Bound.EXCLUSIVE,
        own(to),
        toInclusive ? Bound.INCLUSIVE : Bound.EXCLUSIVE,
        false);
  }

  /**
   * Returns the keys that begin with a string, with some bytes, or with a tuple's whole parts. With
   * the other built-in codecs that is the one key itself, and with a codec of your own, the keys
   * whose encoding begins with the prefix's.
   *
   * @param <K> the type of the keys
   * @param prefix what the keys begin with
   * @return the range
   */
  public static <K> Range<K> prefix(K prefix) {
    K key = own(prefix);
    return new Range<>(key, Bound.PREFIX, key, Bound.PREFIX, false);
  }

  /** {@return the same keys in the opposite direction} */
  public Range<K> reversed() {
    return new Range<>(from, fromBound, to, toBound, !reversed);
  }

  /** {@return whether the range runs from its highest key to its lowest} */
  public boolean isReversed() {
    return reversed;
  }

  /**
   * Encodes the lower bound. A key is in the range if its encoding is at least this and below
   * {@link #high}. The two give the bounds of a {@link SalvageReport}, and serve to lay out keys of
   * your own in an index of bytes.
   *
   * @param codec the keys' codec
   * @return the lowest encoded key in the range, in a new array; empty if there is no bound
   * @throws IllegalArgumentException if the codec refuses the bound
   */
  public byte[] low(Codec<K> codec) {
    if (from == null) {
      return new byte[0];
    }
    byte[] after = fromBound == Bound.EXCLUSIVE ? after(codec, from, fromBound) : null;
    return after != null ? after : start(codec, from, fromBound);
  }

  /**
   * Encodes the upper bound. The range is empty if that is not above {@link #low}.
   *
   * @param codec the keys' codec
   * @return the lowest encoded key past the range, in a new array; null if there is no bound
   * @throws IllegalArgumentException if the codec refuses a bound
   */
  public byte @Nullable [] high(Codec<K> codec) {
    if (from != null
        && fromBound == Bound.EXCLUSIVE
        && isPrefix(codec, from, fromBound)
        && after(codec, from, fromBound) == null) {
      return new byte[0]; // No key is above the lower bound, which low() has no way to say.
    } else if (to == null) {
      return null;
    }
    return toBound == Bound.EXCLUSIVE ? start(codec, to, toBound) : after(codec, to, toBound);
  }

  private static <K> boolean isPrefix(Codec<K> codec, K key, Bound bound) {
    return bound == Bound.PREFIX
        || (key instanceof Tuple && BuiltInCodecs.encodingOf(codec).isPartial(key));
  }

  /** The lowest encoded key that a bound stands for. */
  private static <K> byte[] start(Codec<K> codec, K key, Bound bound) {
    return (isPrefix(codec, key, bound)
            ? BuiltInCodecs.encodingOf(codec).encodePrefix(key)
            : codec.encode(key))
        .clone();
  }

  /** The lowest encoded key above all that a bound stands for, or null if there is none. */
  private static <K> byte @Nullable [] after(Codec<K> codec, K key, Bound bound) {
    if (!isPrefix(codec, key, bound)) {
      byte[] bytes = codec.encode(key);
      return Arrays.copyOf(bytes, bytes.length + 1);
    }
    return Keys.afterPrefix(BuiltInCodecs.encodingOf(codec).encodePrefix(key));
  }

  @SuppressWarnings("unchecked") // The clone has the type of the original.
  private static <K> K own(K key) {
    Objects.requireNonNull(key, "A range's bound must not be null");
    return key instanceof byte[] bytes ? (K) bytes.clone() : key;
  }

  @Override
  public String toString() {
    String keys =
        fromBound == Bound.PREFIX
            ? "prefix " + text(from)
            : (from != null && fromBound == Bound.INCLUSIVE ? "[" : "(")
                + text(from)
                + ".."
                + text(to)
                + (to != null && toBound == Bound.INCLUSIVE ? "]" : ")");
    return reversed ? keys + " reversed" : keys;
  }

  private static String text(@Nullable Object key) {
    return key instanceof byte[] bytes
        ? HexFormat.of().formatHex(bytes)
        : Objects.toString(key, "");
  }
}
