package io.github.isam4j;

import io.github.isam4j.format.CodecName;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;

/** A tuple as its parts, one after another. */
final class TupleCodec extends PartCodec<Tuple> {
  private final List<PartCodec<Object>> parts;

  TupleCodec(Codec<?>[] parts) {
    this(Arrays.stream(parts).map(part -> PartCodec.from(part).untyped()).toList());
  }

  TupleCodec(List<PartCodec<Object>> parts) {
    super(
        CodecName.of(
            CodecName.Kind.TUPLE,
            parts.stream().map(part -> part.storedName).toArray(CodecName[]::new)),
        VARIABLE);
    if (parts.isEmpty()) {
      throw new IllegalArgumentException("A tuple needs at least one part");
    }
    this.parts = parts;
  }

  @Override
  public byte[] encode(Tuple tuple) {
    if (isPartial(tuple)) {
      throw wrongSize(tuple.size());
    }
    return encodePrefix(tuple);
  }

  @Override
  boolean isPartial(Tuple tuple) {
    return tuple.size() < parts.size();
  }

  @Override
  byte[] encodePrefix(Tuple tuple) {
    if (tuple.size() > parts.size()) {
      throw wrongSize(tuple.size());
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int i = 0; i < tuple.size(); i++) {
      Object part = tuple.get(i);
      try {
        out.writeBytes(parts.get(i).encodePart(part));
      } catch (ClassCastException e) {
        throw new IllegalArgumentException(
            "Part %d of a %s cannot be a %s".formatted(i, name(), part.getClass().getTypeName()),
            e);
      }
    }
    return out.toByteArray();
  }

  @Override
  public Tuple decode(byte[] bytes) {
    Object[] values = new Object[parts.size()];
    int at = 0;
    for (int i = 0; i < values.length; i++) {
      int end = parts.get(i).partEnd(bytes, at);
      values[i] = parts.get(i).decodePart(bytes, at, end);
      at = end;
    }
    if (at != bytes.length) {
      throw malformed("bytes follow its last part");
    }
    return new Tuple(values);
  }

  private IllegalArgumentException wrongSize(int size) {
    return new IllegalArgumentException(
        "A %s has %d parts, not %d. Only the bound of a Range may have fewer."
            .formatted(name(), parts.size(), size));
  }
}
