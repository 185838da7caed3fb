package io.github.isam4j;

import java.util.Arrays;
import java.util.NavigableMap;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

/** Many writes in one transaction or load of {@link IsamIndexModelTest}, made from a seed. */
record Bulk(Population population, Spread spread, long seed, int count, boolean commits) {
  enum Spread {
    EVERYWHERE,
    /** Keys that differ only in their last two bytes, and so crowd a few chains. */
    IN_ONE_PLACE,
    /** Ascending keys above all that the index has. */
    PAST_THE_END
  }

  Supplier<byte[]> keys(Random random, NavigableMap<byte[], byte[]> present) {
    byte[] first = population.key(random);
    var last = new AtomicReference<>(present.isEmpty() ? first : present.lastKey());
    return () ->
        switch (spread) {
          case EVERYWHERE -> population.key(random);
          case IN_ONE_PLACE -> {
            byte[] key = Arrays.copyOf(first, Math.max(2, first.length));
            key[key.length - 2] ^= (byte) random.nextInt(4);
            key[key.length - 1] = (byte) random.nextInt();
            yield key;
          }
          case PAST_THE_END -> last.updateAndGet(Population::after);
        };
  }
}
