package io.github.isam4j.table;

import io.github.isam4j.Codec;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.error.DuplicateKeyException;
import io.github.isam4j.table.layout.InvertedList;
import io.github.isam4j.table.layout.TableMetadata;
import io.github.isam4j.table.layout.TableReader;
import io.github.isam4j.table.layout.TableSpaces;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** All that the application has said about an open table. */
record Schema<K, R>(
    Codec<K> keys,
    Codec<R> records,
    Function<R, K> primaryKey,
    List<BoundKey<R>> secondaryKeys,
    int maxKeyBytes) {
  TableMetadata metadata() {
    return new TableMetadata(
        keys.name(), records.name(), secondaryKeys.stream().map(BoundKey::list).toList());
  }

  /** The same, less the secondary keys that are not among these. */
  Schema<K, R> withOnly(List<InvertedList> lists) {
    List<BoundKey<R>> kept =
        secondaryKeys.stream().filter(key -> lists.contains(key.list())).toList();
    return new Schema<>(keys, records, primaryKey, kept, maxKeyBytes);
  }

  byte[] encodeKey(K key) {
    return keys.encode(Objects.requireNonNull(key, "A primary key must not be null"));
  }

  byte[] primaryKeyOf(R record) {
    byte[] key = encodeKey(primaryKey.apply(Objects.requireNonNull(record, "record")));
    int limit = maxKeyBytes - TableSpaces.RECORDS.prefixBytes();
    if (key.length > limit) {
      throw new IllegalArgumentException(
          "The primary key has %d bytes, but the limit is %d".formatted(key.length, limit));
    }
    return key;
  }

  byte[] encode(R record) {
    byte[] encoded = records.encode(record);
    if (encoded.length > Entry.MAX_VALUE_BYTES) {
      throw new IllegalArgumentException(
          "The record has %d bytes, but the limit is %d"
              .formatted(encoded.length, Entry.MAX_VALUE_BYTES));
    }
    return encoded;
  }

  @Nullable R decode(byte @Nullable [] stored) {
    return stored == null ? null : records.decode(stored);
  }

  BoundKey<R> named(String name) {
    for (BoundKey<R> key : secondaryKeys) {
      if (key.list().name().equals(name)) {
        return key;
      }
    }
    throw new IllegalArgumentException(
        "The table was not opened with a secondary key '"
            + name
            + "', but with "
            + metadata().names());
  }

  InvertedList listOf(SecondaryKey<R, ?> key) {
    InvertedList list = named(key.name()).list();
    InvertedList asked = key.storedAs(list.id());
    if (!asked.equals(list)) {
      throw new IllegalArgumentException(
          "The table's secondary key '%s' is %s, not %s"
              .formatted(list.name(), list.definition(), asked.definition()));
    }
    return list;
  }

  DuplicateKeyException clash(byte[] entryKey, byte[] holder, byte[] claimant) {
    BoundKey<R> key =
        secondaryKeys.stream()
            .filter(k -> k.list().space().contains(entryKey))
            .findAny()
            .orElseThrow();
    return new DuplicateKeyException(
        "The secondary key '%s' is unique, but the records %s and %s would both have %s. Nothing was changed."
            .formatted(
                key.list().name(),
                TableReader.show(keys, holder),
                TableReader.show(keys, claimant),
                TableReader.show(key.declared().codec(), key.list().valueOf(entryKey))));
  }
}
