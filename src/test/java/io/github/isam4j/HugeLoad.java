package io.github.isam4j;

import java.nio.ByteBuffer;
import java.nio.file.Path;

/** Loads 20 times its heap, unsorted and with repeated keys. {@link GrowthTest} runs it. */
final class HugeLoad {
  static final int HEAP_MEBIBYTES = 16;
  static final int KEY_COUNT = 500_009;

  private static final int VALUE_BYTES = 248;
  static final long ENTRY_COUNT = ((20L * HEAP_MEBIBYTES) << 20) / (Long.BYTES + VALUE_BYTES);

  private HugeLoad() {}

  public static void main(String[] arguments) {
    try (var index = IsamIndex.open(Path.of(arguments[0]), Codec.LONG, Codec.BYTES);
        var loader = index.loader()) {
      for (long number = 0; number < ENTRY_COUNT; number++) {
        loader.add(keyOf(number), valueOf(number));
      }
      loader.commit();
    }
  }

  /** Takes every key in turn, in a scattered order, since the count of keys is prime. */
  static long keyOf(long number) {
    return number * 314_159 % KEY_COUNT;
  }

  static byte[] valueOf(long number) {
    return ByteBuffer.allocate(VALUE_BYTES).putLong(number).array();
  }
}
