package io.github.isam4j.codec;

import java.util.Arrays;

/**
 * Another encoding's part with every bit inverted. No part is a prefix of another, so that reverses
 * their order exactly, and the result is a part as it stands.
 */
public class DescendingEncoding<T> extends Encoding<T> {
  private final Encoding<T> ascending;

  protected DescendingEncoding(Encoding<T> ascending) {
    super(CodecName.of(CodecName.Kind.DESCENDING, ascending.storedName), ascending.widthBytes);
    this.ascending = ascending;
  }

  @Override
  public byte[] encode(T value) {
    byte[] part = ascending.encodePart(value);
    return inverted(part, 0, part.length);
  }

  @Override
  public T decode(byte[] bytes) {
    if (partEnd(bytes, 0) != bytes.length) {
      throw malformed("bytes follow its end");
    }
    return decodePart(bytes, 0, bytes.length);
  }

  @Override
  public boolean isPartial(T value) {
    return ascending.isPartial(value);
  }

  @Override
  public byte[] encodePrefix(T value) {
    if (widthBytes != VARIABLE) {
      return encode(value);
    }
    byte[] part = Delimited.encode(ascending.encodePrefix(value));
    return inverted(part, 0, part.length - 1);
  }

  @Override
  byte[] encodePart(T value) {
    return encode(value);
  }

  @Override
  int partEnd(byte[] bytes, int from) {
    return widthBytes == VARIABLE
        ? Delimited.end(bytes, from, (byte) ~Delimited.END)
        : super.partEnd(bytes, from);
  }

  @Override
  T decodePart(byte[] bytes, int from, int to) {
    return ascending.decodePart(inverted(bytes, from, to), 0, to - from);
  }

  private static byte[] inverted(byte[] bytes, int from, int to) {
    byte[] result = Arrays.copyOfRange(bytes, from, to);
    for (int i = 0; i < result.length; i++) {
      result[i] = (byte) ~result[i];
    }
    return result;
  }
}
