package io.github.isam4j.benchmarks.data;

import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Records of 16 + 100 random bytes that are made from their numbers, and whose keys ascend with
 * those.
 */
public final class Records {
  static final int KEY_BYTES = 16;
  static final int VALUE_BYTES = 100;
  public static final int BYTES = KEY_BYTES + VALUE_BYTES;

  /** Spreads the keys over all that 8 bytes can hold, as random keys are. */
  private final long gap;

  /** The numbers go up to the limit. */
  public Records(int limit) {
    this.gap = Long.divideUnsigned(-1, limit + 1L);
  }

  public byte[] key(int number) {
    var random = new SplittableRandom(number);
    return ByteBuffer.allocate(KEY_BYTES)
        .putLong(number * gap + random.nextLong(gap))
        .putLong(random.nextLong())
        .array();
  }

  /** Each record has a first value and a changed one. */
  public byte[] value(int number, boolean changed) {
    byte[] value = new byte[VALUE_BYTES];
    new SplittableRandom(~(2L * number + (changed ? 1 : 0))).nextBytes(value);
    return value;
  }

  public Iterator<Map.Entry<byte[], byte[]>> sorted(int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(number -> Map.entry(key(number), value(number, false)))
        .iterator();
  }
}
