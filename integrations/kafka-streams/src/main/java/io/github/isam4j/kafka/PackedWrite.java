package io.github.isam4j.kafka;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Write} as one array that never changes: the key's length, a byte of flags, the key and
 * the value. Writes stay on the heap in this form, which saves about 25 bytes for each, and leaves
 * the garbage collector fewer objects to copy.
 */
final class PackedWrite {
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int FLAGS_AT = Integer.BYTES;
  private static final int KEY_AT = FLAGS_AT + 1;
  private static final int DELETE = 1;
  private static final int FRESH = 2;

  /** The array's header and padding, a {@link WriteTreap} node, and its share of the buckets. */
  private static final int OVERHEAD_BYTES = 64;

  private PackedWrite() {}

  /** A write is <em>fresh</em> if the index is known to have no entry under its key. */
  static byte[] of(Write write, boolean fresh) {
    byte[] key = write.key.get();
    byte[] value = write.value == null ? Bytes.EMPTY : write.value;
    byte[] packed = new byte[KEY_AT + key.length + value.length];
    INTS.set(packed, 0, key.length);
    packed[FLAGS_AT] = (byte) ((write.value == null ? DELETE : 0) | (fresh ? FRESH : 0));
    System.arraycopy(key, 0, packed, KEY_AT, key.length);
    System.arraycopy(value, 0, packed, KEY_AT + key.length, value.length);
    return packed;
  }

  static Write unpack(byte[] packed) {
    return new Write(Bytes.wrap(key(packed)), value(packed));
  }

  static byte[] key(byte[] packed) {
    return Arrays.copyOfRange(packed, KEY_AT, valueAt(packed));
  }

  static byte @Nullable [] value(byte[] packed) {
    return isDelete(packed) ? null : Arrays.copyOfRange(packed, valueAt(packed), packed.length);
  }

  static boolean isDelete(byte[] packed) {
    return (packed[FLAGS_AT] & DELETE) != 0;
  }

  static boolean isFresh(byte[] packed) {
    return (packed[FLAGS_AT] & FRESH) != 0;
  }

  static int compareKey(byte[] packed, byte[] key) {
    return Arrays.compareUnsigned(packed, KEY_AT, valueAt(packed), key, 0, key.length);
  }

  static int compareKeys(byte[] packed, byte[] other) {
    return Arrays.compareUnsigned(packed, KEY_AT, valueAt(packed), other, KEY_AT, valueAt(other));
  }

  static long heapBytes(byte[] packed) {
    return (long) packed.length + OVERHEAD_BYTES;
  }

  private static int valueAt(byte[] packed) {
    return KEY_AT + (int) INTS.get(packed, 0);
  }
}
