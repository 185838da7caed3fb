package io.github.isam4j.crash;

import io.github.isam4j.compression.Texts;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * Makes the values that a {@link Client} writes.
 *
 * @param texts makes values that compress, or is null for random bytes
 */
record RandomValues(Random random, Texts texts) {
  /** Values that compress, and have nothing in common with the earlier ones. */
  RandomValues withOtherTexts() {
    return new RandomValues(random, new Texts(random.nextLong(), 4));
  }

  int smallLength() {
    return random.nextInt(random.nextInt(4) == 0 ? 1500 : 100);
  }

  byte[] next(int length) {
    var source = new SplittableRandom(random.nextLong());
    if (texts != null) {
      return texts.bytes(source, length);
    }
    byte[] value = new byte[length];
    source.nextBytes(value);
    return value;
  }

  /** So many entries, with random keys below a limit. */
  Map<Integer, byte[]> entries(int count, int keyCount, int valueBytes) {
    Map<Integer, byte[]> entries = new LinkedHashMap<>();
    while (entries.size() < count) {
      entries.put(random.nextInt(keyCount), next(valueBytes));
    }
    return entries;
  }
}
