package io.github.isam4j.table.layout;

import io.github.isam4j.Codec;
import io.github.isam4j.Range;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A part of a table's index: the keys with one prefix. This file assigns every prefix. */
public final class KeySpace {
  /** Both codecs of a table's index. The name marks it as a table, and gives the format. */
  public static final Codec<byte[]> CODEC =
      Codec.of("isam4j-table-1", bytes -> bytes, bytes -> bytes);

  public static final KeySpace METADATA = new KeySpace(new byte[] {0});
  public static final KeySpace RECORDS = new KeySpace(new byte[] {1});
  private static final byte INVERTED_LISTS = 2;

  public static final int MAX_LIST_ID = 0xFFFF;

  private final byte[] prefix;

  private KeySpace(byte[] prefix) {
    this.prefix = prefix;
  }

  static KeySpace ofList(int id) {
    return new KeySpace(new byte[] {INVERTED_LISTS, (byte) (id >> Byte.SIZE), (byte) id});
  }

  public int prefixBytes() {
    return prefix.length;
  }

  /** Turns a key within this space into a key of the index. */
  public byte[] key(byte[] inner) {
    return concat(prefix, inner);
  }

  public boolean contains(byte[] key) {
    return key.length >= prefix.length
        && Arrays.equals(key, 0, prefix.length, prefix, 0, prefix.length);
  }

  public byte[] inner(byte[] key) {
    return Arrays.copyOfRange(key, prefix.length, key.length);
  }

  public Range<byte[]> all() {
    return Range.prefix(prefix);
  }

  /** Turns bounds as {@link Range} encodes them into a range of the index. */
  Range<byte[]> range(byte[] low, byte @Nullable [] high, boolean reversed) {
    byte[] end = high == null ? Objects.requireNonNull(all().high(Codec.BYTES)) : key(high);
    Range<byte[]> range = Range.closedOpen(key(low), end);
    return reversed ? range.reversed() : range;
  }

  public static byte[] concat(byte[] first, byte[] second) {
    byte[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }
}
