package io.github.isam4j.entry;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A key with a value or a tombstone, as a reader has found it. The reader reuses the object and its
 * arrays, so it is good only until that reader moves on. A value that is not at hand stays in its
 * stream until somebody asks for it.
 */
public final class Entry {
  public static final int TOMBSTONE = -1;
  public static final int MAX_VALUE_BYTES = 64 << 20;

  /** Coding may add a little to a value that does not shrink. */
  private static final int MAX_STORED_BYTES = MAX_VALUE_BYTES + (16 << 10);

  private byte[] key = Keys.EMPTY;
  private int keyLength;
  private int valueLength;
  private long valuePosition;
  private byte[] valueArray = Keys.EMPTY;

  /** Where the value is, or null if it is in {@link #valueArray}. */
  private @Nullable ByteStream valueStream;

  /** Wraps both arrays without copying them. A null value makes a tombstone. */
  public static Entry of(byte[] key, byte @Nullable [] value) {
    var entry = new Entry();
    entry.key = key;
    entry.keyLength = key.length;
    entry.setValue(value == null ? Keys.EMPTY : value, 0, value == null ? TOMBSTONE : value.length);
    return entry;
  }

  /** The key is this array's first {@link #keyLength} bytes. */
  public byte[] keyArray() {
    return key;
  }

  public int keyLength() {
    return keyLength;
  }

  public byte[] copyKey() {
    return copyKeyFrom(0);
  }

  /** The key without its first bytes. */
  public byte[] copyKeyFrom(int from) {
    byte[] copy = new byte[keyLength - from];
    ShortCopy.copy(key, from, copy, 0, copy.length);
    return copy;
  }

  public int compareKeyTo(byte[] other) {
    return Keys.compare(key, keyLength, other, other.length);
  }

  public int compareKeyTo(Entry other) {
    return Keys.compare(key, keyLength, other.key, other.keyLength);
  }

  /** Sets the key's length, keeping its first bytes, and returns the array to write the rest to. */
  public byte[] resizeKey(int length) {
    if (length + ShortCopy.MAX_BYTES > key.length) {
      key = Arrays.copyOf(key, length + length / 2 + 2 * ShortCopy.MAX_BYTES);
    }
    keyLength = length;
    return key;
  }

  /** Keeps the key's first bytes, and puts others in place of the rest. */
  public void replaceKeyFrom(int keptBytes, byte[] source, int offset, int length) {
    ShortCopy.copyAtLeast(source, offset, resizeKey(keptBytes + length), keptBytes, length);
  }

  /** As {@link #replaceKeyFrom}, right after that and for a key of the same length. */
  public void overwriteKey(int keptBytes, byte[] source, int offset, int length) {
    ShortCopy.copyAtLeast(source, offset, key, keptBytes, length);
  }

  /** Becomes another entry, less the first bytes of its key. It shares that entry's value. */
  public void setWithoutPrefix(Entry other, int prefixBytes) {
    replaceKeyFrom(0, other.key, prefixBytes, other.keyLength - prefixBytes);
    setValueOf(other);
  }

  public boolean isTombstone() {
    return valueLength == TOMBSTONE;
  }

  /** The value's length, or {@link #TOMBSTONE}. */
  public int valueLength() {
    return valueLength;
  }

  /** The bytes of key and value together. */
  public int sizeBytes() {
    return keyLength + Math.max(0, valueLength);
  }

  @SuppressWarnings("ReferenceEquality")
  public void setValue(byte[] array, int offset, int length) {
    // Storing a reference costs a write barrier, and from one entry to the next it seldom changes.
    if (valueArray != array || valueStream != null) {
      valueArray = array;
      valueStream = null;
    }
    valuePosition = offset;
    valueLength = length;
  }

  /** Moves the value within the array that the last {@code setValue} has given. */
  public void moveValue(int offset, int length) {
    valuePosition = offset;
    valueLength = length;
  }

  /** As above, for a value of the same length. */
  public void moveValue(int offset) {
    valuePosition = offset;
  }

  /** Fails at once if the stream is too short, so that no false length is ever allocated. */
  public void setValue(ByteStream stream, long position, int length) {
    if (length > MAX_STORED_BYTES || position + length > stream.length()) {
      throw stream.corrupt(position, "a value of " + length + " bytes does not fit here");
    }
    valueStream = stream;
    valuePosition = position;
    valueLength = length;
  }

  /** Takes another entry's value without copying it. */
  public void setValueOf(Entry other) {
    valueArray = other.valueArray;
    valueStream = other.valueStream;
    valuePosition = other.valuePosition;
    valueLength = other.valueLength;
  }

  /** The stream that has the value, or null if that is at hand. */
  public @Nullable ByteStream valueStream() {
    return valueStream;
  }

  public void readValue(int from, byte[] target, int offset, int length) {
    if (valueStream == null) {
      ShortCopy.copy(valueArray, (int) valuePosition + from, target, offset, length);
    } else {
      valueStream.read(valuePosition + from, target, offset, length);
    }
  }

  /** Returns null for a tombstone. */
  public byte @Nullable [] copyValueOrNull() {
    return isTombstone() ? null : copyValue();
  }

  public byte[] copyValue() {
    byte[] value = new byte[valueLength];
    readValue(0, value, 0, value.length);
    return value;
  }

  /**
   * Copies the key without its first bytes if that fits, and returns its length. It may overwrite
   * more of the target.
   */
  public int keyInto(int from, byte[] target) {
    int length = keyLength - from;
    if (length <= target.length) {
      ShortCopy.copyFront(key, from, target, length);
    }
    return length;
  }

  /** Copies the value if it fits, and returns its length. */
  public int valueInto(byte[] target) {
    if (valueLength <= target.length) {
      readValue(0, target, 0, valueLength);
    }
    return valueLength;
  }
}
