package io.github.isam4j;

import io.github.isam4j.format.CodecName;
import io.github.isam4j.format.Delimited;
import java.util.Arrays;

/**
 * A codec whose values can be parts of a tuple, record or list. A part shows where it ends: it has
 * a fixed width or is {@link Delimited}. All codecs of this package are such.
 */
abstract class PartCodec<T> implements Codec<T> {
  static final int VARIABLE = -1;

  final CodecName storedName;
  private final String name;

  /** The length of every encoding, or {@link #VARIABLE}. */
  final int widthBytes;

  PartCodec(CodecName storedName, int widthBytes) {
    this.storedName = storedName;
    this.name = storedName.toString();
    this.widthBytes = widthBytes;
  }

  static <T> PartCodec<T> from(Codec<T> codec) {
    return codec instanceof PartCodec<T> part
        ? part
        : new CustomCodec<>(codec.name(), codec::encode, codec::decode);
  }

  /** Forgets the type. A value of another type then fails with a ClassCastException. */
  @SuppressWarnings("unchecked")
  final PartCodec<Object> untyped() {
    return (PartCodec<Object>) this;
  }

  @Override
  public final String name() {
    return name;
  }

  /** Whether this is no whole key, but stands for all that begin with it. */
  boolean isPartial(T value) {
    return false;
  }

  /** The bytes shared by all keys that begin with this value. */
  byte[] encodePrefix(T value) {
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
