package io.github.isam4j;

import io.github.isam4j.format.CodecName;
import java.util.Objects;
import java.util.function.Function;

/** An encoding of the application's own. */
final class CustomCodec<T> extends PartCodec<T> {
  private final Function<T, byte[]> encode;
  private final Function<byte[], T> decode;

  CustomCodec(String name, Function<T, byte[]> encode, Function<byte[], T> decode) {
    super(CodecName.custom(name), VARIABLE);
    if (name.isEmpty()) {
      throw new IllegalArgumentException("A codec's name must not be empty");
    }
    this.encode = Objects.requireNonNull(encode, "encode");
    this.decode = Objects.requireNonNull(decode, "decode");
  }

  @Override
  public byte[] encode(T value) {
    return Objects.requireNonNull(
        encode.apply(Objects.requireNonNull(value)), "The codec's encode function returned null");
  }

  @Override
  public T decode(byte[] bytes) {
    return Objects.requireNonNull(decode.apply(bytes), "The codec's decode function returned null");
  }
}
