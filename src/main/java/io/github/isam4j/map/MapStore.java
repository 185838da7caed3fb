package io.github.isam4j.map;

import io.github.isam4j.entry.Keys;
import java.util.AbstractMap;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What all views of one map share: the index as bytes, its codecs, and the atomic steps. */
record MapStore<K, V>(ByteIndex index, Conversion<K> keys, Conversion<V> values) {
  /** A key's value before and after a change. */
  record Change<V>(@Nullable V before, @Nullable V after) {}

  /** Apart from the store, because a TreeMap that copies the map keeps its comparator. */
  record KeyOrder<K>(Conversion<K> keys) implements Comparator<K> {
    @Override
    public int compare(K a, K b) {
      return Arrays.compareUnsigned(keys.encode(a), keys.encode(b));
    }
  }

  byte[] encodeKey(K key) {
    return keys.encode(Objects.requireNonNull(key, "key"));
  }

  /** Returns null for a key that could never have been stored, and so is simply absent. */
  @SuppressWarnings(
      "unchecked") // A key of another type fails with a ClassCastException, as Map says.
  byte @Nullable [] encodeIfStorable(@Nullable Object key) {
    try {
      byte[] encoded = encodeKey((K) Objects.requireNonNull(key, "key"));
      // Not the present limit: a longer key may be there from a time of larger pages.
      return encoded.length <= Keys.MAX_BYTES ? encoded : null;
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  /** The caller may go on using the encoded key. */
  K decodeKey(byte[] key) {
    return keys.decode(key.clone());
  }

  Map.Entry<K, V> entry(byte[] key, byte[] value) {
    return new AbstractMap.SimpleImmutableEntry<>(decodeKey(key), values.decode(value));
  }

  @Nullable V decode(byte @Nullable [] value) {
    return value == null ? null : values.decode(value);
  }

  /**
   * Values are decoded afresh each time, so equals alone would fail for arrays and for any class
   * without one, and a loop around replace would never end.
   */
  @SuppressWarnings("unchecked")
  boolean matches(@Nullable V stored, @Nullable Object other) {
    if (stored == null || other == null) {
      return false;
    }
    try {
      return Objects.deepEquals(stored, other)
          || Arrays.equals(values.encode(stored), values.encode((V) other));
    } catch (ClassCastException | IllegalArgumentException e) {
      return false; // The other is no value that could be stored.
    }
  }

  /** Gives a key a value that depends on its present one, atomically. Null stands for none. */
  Change<V> change(byte[] key, UnaryOperator<@Nullable V> function) {
    try (ByteIndex.Turn transaction = index.begin()) {
      byte[] stored = index.get(key);
      // The function may change its argument in place, and that may wrap the array.
      V before = stored == null ? null : values.decode(stored.clone());
      V after = function.apply(before);
      byte[] encoded = after == null ? null : values.encode(after);
      if (!Arrays.equals(stored, encoded)) {
        if (encoded == null) {
          transaction.delete(key);
        } else {
          transaction.put(key, encoded);
        }
      }
      // Even with nothing to write: the equal value may be one whose sync is still under way.
      transaction.commit();
      return new Change<>(before, after);
    }
  }

  Map.@Nullable Entry<K, V> first(MapBounds bounds) {
    try (ByteIndex.Entries cursor = index.scan(bounds)) {
      return cursor.next() ? entry(cursor.key(), cursor.value()) : null;
    }
  }

  @Nullable K firstKey(MapBounds bounds) {
    try (ByteIndex.Entries cursor = index.scan(bounds)) {
      return cursor.next() ? keys.decode(cursor.key()) : null;
    }
  }

  Map.@Nullable Entry<K, V> pollFirst(MapBounds bounds) {
    // While the transaction is open, nobody else can change what the cursor has found.
    try (ByteIndex.Turn transaction = index.begin();
        ByteIndex.Entries cursor = index.scan(bounds)) {
      if (!cursor.next()) {
        return null;
      }
      byte[] key = cursor.key();
      Map.Entry<K, V> first = entry(key, cursor.value());
      transaction.delete(key);
      transaction.commit();
      return first;
    }
  }
}
