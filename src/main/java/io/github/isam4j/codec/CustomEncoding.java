package io.github.isam4j.codec;

import java.util.Objects;
import java.util.function.Function;

/** An encoding of the application's own. */
public class CustomEncoding<T> extends Encoding<T> {
  private final Function<T, byte[]> encode;
  private final Function<byte[], T> decode;

  public CustomEncoding(String name, Function<T, byte[]> encode, Function<byte[], T> decode) {
    super(CodecName.custom(name), VARIABLE);
    if (name.isEmpty()) {
      throw new IllegalArgumentException("A codec's name must not be empty");
    }
    this.encode = Objects.requireNonNull(encode, "encode");
    this.decode = Objects.requireNonNull(decode, "decode");
  }

  @Override
  public final byte[] encode(T value) {
    return Objects.requireNonNull(
        encode.apply(Objects.requireNonNull(value)), "The codec's encode function returned null");
  }

  @Override
  public final T decode(byte[] bytes) {
    return Objects.requireNonNull(decode.apply(bytes), "The codec's decode function returned null");
  }
}
