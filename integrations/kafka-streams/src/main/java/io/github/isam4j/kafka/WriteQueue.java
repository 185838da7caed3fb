package io.github.isam4j.kafka;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * {@link PackedWrite}s in the order of their arrival, in a ring. Each has a numbered <em>slot</em>,
 * through which it can be replaced or taken out. The numbers may wrap around. For one thread at a
 * time.
 */
final class WriteQueue {
  private static final int MIN_LENGTH = 16;

  private byte[] @Nullable [] ring = new byte[MIN_LENGTH][];
  private int first;
  private int end;

  int firstSlot() {
    return first;
  }

  /** The slot that the next write will get. */
  int endSlot() {
    return end;
  }

  /** Adds an empty slot, and returns it. */
  int addSlot() {
    if (end - first == ring.length) {
      resize(2 * ring.length);
    }
    return end++;
  }

  /** Null empties the slot. */
  void set(int slot, byte @Nullable [] packed) {
    ring[slot & (ring.length - 1)] = packed;
  }

  byte @Nullable [] get(int slot) {
    return ring[slot & (ring.length - 1)];
  }

  /** Removes the empty slots at the start, up to a slot. */
  void trimStart(int limit) {
    while (first != limit && get(first) == null) {
      first++;
    }
    if (ring.length > MIN_LENGTH && end - first < ring.length / 4) {
      resize(ring.length / 2);
    }
  }

  /** Removes the empty slots at the end, back to a slot. */
  void trimEnd(int limit) {
    while (end != limit && get(end - 1) == null) {
      end--;
    }
  }

  /** The writes from a slot on, as they are now. */
  List<byte[]> from(int start) {
    List<byte[]> writes = new ArrayList<>(end - start);
    for (int slot = start; slot != end; slot++) {
      byte[] packed = get(slot);
      if (packed != null) {
        writes.add(packed);
      }
    }
    return writes;
  }

  /** Of the slots alone. On average the ring has room for half as many again. */
  long heapBytes() {
    return (end - first) * (3L * Integer.BYTES / 2);
  }

  private void resize(int length) {
    byte[] @Nullable [] resized = new byte[length][];
    for (int slot = first; slot != end; slot++) {
      resized[slot & (length - 1)] = get(slot);
    }
    ring = resized;
  }
}
