package io.github.isam4j.kafka;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A hash table of writes, whose buckets are {@link WriteTree}s. So the windows of one key can share
 * a hash, and still be found and scanned in order. For one thread at a time.
 */
final class WriteTable {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;

  private @Nullable WriteTree[] buckets;
  private int size;
  private long heapBytes;

  WriteTable(int expectedSize) {
    buckets = new WriteTree[Integer.highestOneBit(Math.max(8, expectedSize)) * 4];
  }

  static int hash(byte[] bytes, int from, int to) {
    long hash = (long) to - from;
    int at = from;
    for (; at + Long.BYTES <= to; at += Long.BYTES) {
      hash = mix(hash ^ (long) LONGS.get(bytes, at));
    }
    long rest = 0;
    for (; at < to; at++) {
      rest = rest << Byte.SIZE | (bytes[at] & 0xFF);
    }
    return (int) mix(mix(hash ^ rest));
  }

  private static long mix(long bits) {
    long product = bits * MULTIPLIER;
    return product ^ product >>> Integer.SIZE;
  }

  @Nullable WriteTree bucket(int hash) {
    return buckets[hash & (buckets.length - 1)];
  }

  @Nullable WriteTree find(int hash, byte[] key) {
    return WriteTree.find(bucket(hash), hash, key);
  }

  /** The replaced write is the one that {@link #find} gives for the same key. */
  void put(WriteTree write, @Nullable WriteTree replaced) {
    heapBytes += write.heapBytes() - (replaced == null ? 0 : replaced.heapBytes());
    if (replaced == null && ++size > buckets.length / 2) {
      @Nullable WriteTree[] full = buckets;
      buckets = new WriteTree[2 * full.length];
      for (WriteTree bucket : full) {
        WriteTree.forEach(bucket, this::link);
      }
    }
    link(write);
  }

  private void link(WriteTree write) {
    buckets[write.hash & (buckets.length - 1)] = WriteTree.with(bucket(write.hash), write);
  }

  void remove(WriteTree write) {
    buckets[write.hash & (buckets.length - 1)] =
        WriteTree.without(bucket(write.hash), write.hash, write.key);
    heapBytes -= write.heapBytes();
    size--;
  }

  void forEach(Consumer<WriteTree> action) {
    for (WriteTree bucket : buckets) {
      WriteTree.forEach(bucket, action);
    }
  }

  int size() {
    return size;
  }

  long heapBytes() {
    return heapBytes;
  }
}
