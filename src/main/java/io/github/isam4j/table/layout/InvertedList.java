package io.github.isam4j.table.layout;

import io.github.isam4j.Codec;
import io.github.isam4j.Range;
import io.github.isam4j.codec.Delimited;
import io.github.isam4j.entry.KeySpace;
import io.github.isam4j.entry.Keys;
import java.util.Arrays;
import java.util.Locale;

/**
 * A secondary key as it is stored, and the layout of its entries. An entry's key is the delimited
 * value and then the primary key; the prime area's front coding stores a repeated value only once
 * in each cluster. A unique key has the primary key as the entry's value instead, so that one
 * lookup finds a clash.
 */
public record InvertedList(int id, String name, Kind kind, String codecName) {
  public enum Kind {
    PLAIN,
    UNIQUE,
    MULTI;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public boolean isUnique() {
    return kind == Kind.UNIQUE;
  }

  public KeySpace space() {
    return TableSpaces.ofList(id);
  }

  public byte[] entryKey(byte[] value, byte[] primaryKey) {
    byte[] key = space().key(Delimited.encode(value));
    return isUnique() ? key : Keys.concat(key, primaryKey);
  }

  public byte[] entryValue(byte[] primaryKey) {
    return isUnique() ? primaryKey : Keys.EMPTY;
  }

  public byte[] valueOf(byte[] entryKey) {
    return Delimited.decode(entryKey, space().prefixBytes(), valueEnd(entryKey));
  }

  byte[] primaryKeyOf(byte[] entryKey, byte[] entryValue) {
    return isUnique()
        ? entryValue
        : Arrays.copyOfRange(entryKey, valueEnd(entryKey), entryKey.length);
  }

  private int valueEnd(byte[] entryKey) {
    return Delimited.end(entryKey, space().prefixBytes(), Delimited.END);
  }

  /** The entries whose values lie in a range. Delimiting keeps the order, of the bounds too. */
  public <S> Range<byte[]> entries(Range<S> values, Codec<S> codec) {
    byte[] high = values.high(codec);
    return TableSpaces.range(
        space(),
        Delimited.encode(values.low(codec)),
        high == null ? null : Delimited.encode(high),
        values.isReversed());
  }

  public String definition() {
    return kind.label() + " " + codecName;
  }
}
