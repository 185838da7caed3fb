package io.github.isam4j.view;

import io.github.isam4j.entry.Keys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes that wait on the heap for their commit: the last one for each key. For one thread. */
public final class Batch {
  /** A write. It is its own key in the map, and comparable so that no choice of keys is slow. */
  public static final class Write implements Comparable<Write> {
    final byte[] key;
    byte @Nullable [] value;

    private Write(byte[] key) {
      this.key = key;
    }

    /** Null for a delete. The array is the batch's own. */
    public byte @Nullable [] value() {
      return value;
    }

    @Override
    public int hashCode() {
      return (int) Keys.hash(key);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Write write && Arrays.equals(key, write.key);
    }

    @Override
    public int compareTo(Write other) {
      return Arrays.compareUnsigned(key, other.key);
    }
  }

  private final Map<Write, Write> writes = new LinkedHashMap<>();
  private long sizeBytes;

  public @Nullable Write get(byte[] key) {
    return writes.get(new Write(key));
  }

  /** Keeps both arrays. A null value deletes the key. */
  public void put(byte[] key, byte @Nullable [] value) {
    var added = new Write(key);
    Write known = writes.putIfAbsent(added, added);
    Write write = known != null ? known : added;
    sizeBytes += (known == null ? key.length : 0) + lengthOf(value) - lengthOf(write.value);
    write.value = value;
  }

  /** The bytes of all keys and values. */
  public long sizeBytes() {
    return sizeBytes;
  }

  /** What {@link #sizeBytes} would be after a put. */
  public long sizeBytesWith(byte[] key, byte @Nullable [] value) {
    Write known = get(key);
    return sizeBytes + lengthOf(value) + (known == null ? key.length : -lengthOf(known.value));
  }

  /** Whether any write is not a delete. */
  public boolean hasValues() {
    return writes.keySet().stream().anyMatch(write -> write.value != null);
  }

  List<Write> writes() {
    return new ArrayList<>(writes.keySet());
  }

  private static int lengthOf(byte @Nullable [] value) {
    return value == null ? 0 : value.length;
  }
}
