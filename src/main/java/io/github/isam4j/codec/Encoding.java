package io.github.isam4j.codec;

import java.util.Arrays;

/**
 * How the values of one type become bytes, alone or as a part of a tuple, record or list. A part
 * shows where it ends: it has a fixed width or is {@link Delimited}. The methods that {@code Codec}
 * has too keep that interface's contract.
 */
public abstract class Encoding<T> {
  static final int VARIABLE = -1;

  final CodecName storedName;
  private final String name;

  /** The length of every encoding, or {@link #VARIABLE}. */
  final int widthBytes;

  Encoding(CodecName storedName, int widthBytes) {
    this.storedName = storedName;
    this.name = storedName.toString();
    this.widthBytes = widthBytes;
  }

  public abstract byte[] encode(T value);

  public abstract T decode(byte[] bytes);

  /** Forgets the type. A value of another type then fails with a ClassCastException. */
  @SuppressWarnings("unchecked")
  public final Encoding<Object> untyped() {
    return (Encoding<Object>) this;
  }

  public final String name() {
    return name;
  }

  public boolean canRead(String olderName) {
    return name.equals(olderName);
  }

  /** Whether this is no whole key, but stands for all that begin with it. */
  public boolean isPartial(T value) {
    return false;
  }

  /** The bytes shared by all keys that begin with this value. */
  public byte[] encodePrefix(T value) {
    return encode(value);
  }

  byte[] encodePart(T value) {
    return widthBytes == VARIABLE ? Delimited.encode(encode(value)) : encode(value);
  }

  /** Where the part that begins at {@code from} ends. */
  int partEnd(byte[] bytes, int from) {
    if (widthBytes == VARIABLE) {
      return Delimited.end(bytes, from, Delimited.END);
    } else if (bytes.length - from < widthBytes) {
      throw wrongLength(bytes.length - from);
    }
    return from + widthBytes;
  }

  T decodePart(byte[] bytes, int from, int to) {
    return decode(
        widthBytes == VARIABLE
            ? Delimited.decode(bytes, from, to)
            : Arrays.copyOfRange(bytes, from, to));
  }

  final byte[] checkWidth(byte[] bytes) {
    if (bytes.length != widthBytes) {
      throw wrongLength(bytes.length);
    }
    return bytes;
  }

  private IllegalArgumentException wrongLength(int length) {
    return malformed("expected " + widthBytes + " bytes, found " + length);
  }

  final IllegalArgumentException malformed(String problem) {
    return new IllegalArgumentException("These bytes are no " + name + ": " + problem);
  }

  @Override
  public final String toString() {
    return name;
  }
}
