package io.github.isam4j.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.ShortCopy;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * A growing array that encodes what {@link StreamReader} decodes. Fixed-width numbers are
 * big-endian. A varint has 7 bits in each byte, lowest first, and the top bit set where more
 * follow.
 */
public final class ByteSink {
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

  private byte[] bytes = new byte[64];
  private int size;

  /** The content is this array's first {@link #size} bytes. Growing replaces the array. */
  public byte[] array() {
    return bytes;
  }

  public int size() {
    return size;
  }

  public ByteSink clear() {
    size = 0;
    return this;
  }

  /** Grows by bytes that the caller will fill, and returns where they start. */
  public int extend(int count) {
    int start = size;
    size = Math.addExact(size, count);
    if (size > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(size, size + size / 2));
    }
    return start;
  }

  public ByteSink write(byte[] source, int offset, int length) {
    int start = extend(length);
    ShortCopy.copy(source, offset, bytes, start, length);
    return this;
  }

  public ByteSink writeValueOf(Entry entry) {
    if (!entry.isTombstone()) {
      int start = extend(entry.valueLength());
      entry.readValue(0, bytes, start, entry.valueLength());
    }
    return this;
  }

  public ByteSink writeByte(int value) {
    int start = extend(1);
    bytes[start] = (byte) value;
    return this;
  }

  public ByteSink writeInt(int value) {
    int start = extend(Integer.BYTES);
    INT.set(bytes, start, value);
    return this;
  }

  public ByteSink writeLong(long value) {
    return writeInt((int) (value >> 32)).writeInt((int) value);
  }

  /** The value must not be negative. */
  public ByteSink writeVarint(long value) {
    long rest = value;
    for (; rest > 0x7F; rest >>>= 7) {
      writeByte((int) rest | 0x80);
    }
    return writeByte((int) rest);
  }

  /** Writes twice the value, or for a negative one an odd number, as a varint. */
  public ByteSink writeSigned(long value) {
    return writeVarint((value << 1) ^ (value >> 63));
  }

  public ByteSink writeString(String text) {
    byte[] encoded = text.getBytes(UTF_8);
    return writeVarint(encoded.length).write(encoded, 0, encoded.length);
  }
}
