package io.github.isam4j.kafka;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * A hash table of writes, whose buckets are {@link WriteTreap}s. So the windows of one key can
 * share a hash, and still be found and scanned in order. For one thread at a time.
 */
final class WriteTable {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;

  /** A table with no more buckets than this is not worth shrinking. */
  private static final int MIN_SHRUNK_BUCKETS = 64;

  private @Nullable WriteTreap[] buckets;
  private int size;

  WriteTable(int expectedSize) {
    buckets = new WriteTreap[Integer.highestOneBit(Math.max(8, expectedSize)) * 4];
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

  static long mix(long bits) {
    long product = bits * MULTIPLIER;
    return product ^ product >>> Integer.SIZE;
  }

  @Nullable WriteTreap bucket(int hash) {
    return buckets[hash & (buckets.length - 1)];
  }

  @Nullable WriteTreap find(int hash, byte[] key) {
    return WriteTreap.find(bucket(hash), hash, key);
  }

  /** Makes room for one more key, which the caller then puts or removes. */
  void grow() {
    if (++size > buckets.length / 2) {
      resize(2 * buckets.length);
    }
  }

  void put(WriteTreap write, byte[] key) {
    buckets[write.hash & (buckets.length - 1)] = WriteTreap.with(bucket(write.hash), write, key);
  }

  void remove(int hash, byte[] key) {
    buckets[hash & (buckets.length - 1)] = WriteTreap.without(bucket(hash), hash, key);
    if (--size < buckets.length / 8 && buckets.length > MIN_SHRUNK_BUCKETS) {
      resize(buckets.length / 2);
    }
  }

  private void resize(int length) {
    @Nullable WriteTreap[] before = buckets;
    buckets = new WriteTreap[length];
    for (WriteTreap bucket : before) {
      WriteTreap.forEach(bucket, write -> put(write, PackedWrite.key(write.packed)));
    }
  }

  int size() {
    return size;
  }
}
