package io.github.isam4j.table;

import io.github.isam4j.table.layout.InvertedList;
import java.util.Arrays;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A secondary key as the application declares it, joined to the list that stores it. */
record BoundKey<R>(SecondaryKey<R, ?> declared, InvertedList list, int maxKeyBytes) {
  /** The keys of a record's entries in this list. No record has none. */
  NavigableSet<byte[]> entryKeys(@Nullable R record, byte[] primaryKey) {
    NavigableSet<byte[]> keys = new TreeSet<>(Arrays::compareUnsigned);
    if (record != null) {
      for (byte[] value : declared.encodedValues(record)) {
        keys.add(list.entryKey(value, primaryKey));
      }
    }
    return keys;
  }

  /**
   * Tells which entries go and which come when one record replaces another. Only those that come
   * must fit the limit: the others may be from a time of larger pages.
   */
  void compare(
      @Nullable R before,
      @Nullable R after,
      byte[] primaryKey,
      Consumer<byte[]> removed,
      Consumer<byte[]> added) {
    NavigableSet<byte[]> coming = entryKeys(after, primaryKey);
    for (byte[] key : entryKeys(before, primaryKey)) {
      if (!coming.remove(key)) {
        removed.accept(key);
      }
    }
    coming.forEach(key -> added.accept(checkLength(key, primaryKey)));
  }

  void checkLengths(R record, byte[] primaryKey) {
    entryKeys(record, primaryKey).forEach(key -> checkLength(key, primaryKey));
  }

  /** One limit for all kinds of key. It leaves the byte that {@link UniqueClaims} adds to sort. */
  private byte[] checkLength(byte[] entryKey, byte[] primaryKey) {
    int length = entryKey.length + list.entryValue(primaryKey).length;
    if (length >= maxKeyBytes) {
      int overhead = list.space().prefixBytes() + 1;
      throw new IllegalArgumentException(
          ("A value of the secondary key '%s' and its primary key take %d bytes, but the limit is %d."
                  + " Index a shorter value, or use larger pages.")
              .formatted(list.name(), length - overhead, maxKeyBytes - 1 - overhead));
    }
    return entryKey;
  }
}
