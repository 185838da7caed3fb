package io.github.isam4j.codec;

import java.io.ByteArrayOutputStream;
import java.util.List;

/**
 * A tuple as its parts, one after another. A subclass says how a tuple holds its parts.
 *
 * @param <T> the type of the tuples
 */
public abstract class TupleEncoding<T> extends Encoding<T> {
  private final List<Encoding<Object>> parts;

  protected TupleEncoding(List<Encoding<Object>> parts) {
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

  protected abstract int sizeOf(T tuple);

  protected abstract Object partOf(T tuple, int index);

  /** The tuple may keep the array. */
  protected abstract T tupleOf(Object[] parts);

  @Override
  public byte[] encode(T tuple) {
    if (isPartial(tuple)) {
      throw wrongSize(sizeOf(tuple));
    }
    return encodePrefix(tuple);
  }

  @Override
  public boolean isPartial(T tuple) {
    return sizeOf(tuple) < parts.size();
  }

  @Override
  public byte[] encodePrefix(T tuple) {
    if (sizeOf(tuple) > parts.size()) {
      throw wrongSize(sizeOf(tuple));
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int i = 0; i < sizeOf(tuple); i++) {
      Object part = partOf(tuple, i);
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
  public T decode(byte[] bytes) {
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
    return tupleOf(values);
  }

  private IllegalArgumentException wrongSize(int size) {
    return new IllegalArgumentException(
        "A %s has %d parts, not %d. Only the bound of a Range may have fewer."
            .formatted(name(), parts.size(), size));
  }
}
