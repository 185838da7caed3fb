package io.github.isam4j.entry;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A part of an index: the keys with one prefix. A table keeps its records and each secondary key in
 * a space of its own, and a database each of its indexes. An <em>inner</em> key is one without the
 * prefix. Immutable, and no method changes an array.
 */
public final class KeySpace {
  /** The whole index, whose inner keys are its keys. */
  public static final KeySpace ALL = new KeySpace(Keys.EMPTY);

  private final byte[] prefix;

  private KeySpace(byte[] prefix) {
    this.prefix = prefix;
  }

  /** The space of the inner keys that begin with some bytes. */
  public KeySpace part(byte... innerPrefix) {
    return new KeySpace(Keys.concat(prefix, innerPrefix));
  }

  public int prefixBytes() {
    return prefix.length;
  }

  /** Turns an inner key into a key of the index, which in {@link #ALL} is the same array. */
  public byte[] key(byte[] inner) {
    return prefix.length == 0 ? inner : Keys.concat(prefix, inner);
  }

  /** Turns the high end of a range of inner keys into that of the index. Null is past all keys. */
  public byte @Nullable [] high(byte @Nullable [] innerHigh) {
    return innerHigh == null ? high() : key(innerHigh);
  }

  /** The lowest key of the space. */
  public byte[] low() {
    return prefix.clone();
  }

  /** The lowest key above the space, or null if there is none. */
  public byte @Nullable [] high() {
    return Keys.afterPrefix(prefix);
  }

  public boolean contains(byte[] key) {
    return key.length >= prefix.length
        && Arrays.equals(key, 0, prefix.length, prefix, 0, prefix.length);
  }

  public byte[] inner(byte[] key) {
    return Arrays.copyOfRange(key, prefix.length, key.length);
  }

  /** The inner key of an entry, in a new array. */
  public byte[] inner(Entry entry) {
    return entry.copyKeyFrom(prefix.length);
  }

  /** The same entries, all of which lie in this space, with their inner keys. */
  public EntrySource inner(EntrySource entries) {
    var inner = new Entry();
    return prefix.length == 0
        ? entries
        : () -> {
          Entry entry = entries.next();
          if (entry == null) {
            return null;
          }
          inner.setWithoutPrefix(entry, prefix.length);
          return inner;
        };
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KeySpace space && Arrays.equals(prefix, space.prefix);
  }

  @Override
  public int hashCode() {
    return (int) Keys.hash(prefix);
  }
}
