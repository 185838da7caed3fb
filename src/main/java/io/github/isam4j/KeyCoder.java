package io.github.isam4j;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeySpace;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns an application's keys into the engine's and back: by a codec, within a key space. */
record KeyCoder<K>(Codec<K> codec, KeySpace space) {
  byte[] encode(K key) {
    return space.key(codec.encode(Objects.requireNonNull(key, "key")));
  }

  K decode(Entry entry) {
    return codec.decode(space.inner(entry));
  }

  /** See {@link Range#low}. */
  byte[] low(Range<K> range) {
    return space.key(range.low(codec));
  }

  /** See {@link Range#high}. */
  byte @Nullable [] high(Range<K> range) {
    return space.high(range.high(codec));
  }

  /** Whether these bounds take in the whole space. */
  boolean isAll(byte[] low, byte @Nullable [] high) {
    return low.length == space.prefixBytes() && Arrays.equals(high, space.high());
  }
}
