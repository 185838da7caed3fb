package io.github.isam4j.kafka;

import java.util.Arrays;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/** A put under a stored key, or a delete where the value is null. */
final class Write {
  /** About what the heap spends on a write, beyond its key and value. */
  private static final int OVERHEAD_BYTES = 96;

  final Bytes key;
  final byte @Nullable [] value;

  Write(Bytes key, byte @Nullable [] value) {
    this.key = key;
    this.value = value;
  }

  int compareTo(Bytes storedKey) {
    return Arrays.compareUnsigned(key.get(), storedKey.get());
  }

  long heapBytes() {
    return key.get().length + (value == null ? 0L : value.length) + OVERHEAD_BYTES;
  }
}
