package io.github.isam4j.benchmarks.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ForkJoinTask;

/**
 * Finds the order of keys. A peer pays for this in an unsorted load, so it is a good sort: on all
 * cores, and of primitives that each hold four bytes of a key. Keys that tie are sorted again by
 * their next four bytes.
 */
final class KeyOrder {
  private static final int STEP_BYTES = 4;
  private static final int LENGTH_BITS = 3;
  private static final int INDEX_BITS = Long.SIZE - STEP_BYTES * Byte.SIZE - LENGTH_BITS;
  private static final int KEYS_WORTH_A_TASK = 256;

  private final byte[] keys;
  private final int[] keyStarts;

  /** From the top: four bytes of a key, how many of the four it has, and its index. */
  private final long[] slots;

  private KeyOrder(byte[] keys, int[] keyStarts) {
    this.keys = keys;
    this.keyStarts = keyStarts;
    slots = new long[keyStarts.length - 1];
    Arrays.setAll(slots, index -> index);
  }

  /** The keys' indexes in unsigned order. Key {@code i} ends where key {@code i + 1} starts. */
  static int[] of(byte[] keys, int[] keyStarts) {
    KeyOrder order = new KeyOrder(keys, keyStarts);
    order.sort(0, order.slots.length, 0);
    return Arrays.stream(order.slots).mapToInt(KeyOrder::index).toArray();
  }

  private void sort(int from, int to, int sharedBytes) {
    for (int i = from; i < to; i++) {
      slots[i] = slot(index(slots[i]), sharedBytes);
    }
    Arrays.parallelSort(slots, from, to);
    List<ForkJoinTask<?>> tasks = new ArrayList<>();
    int next = from;
    while (next < to) {
      int start = next;
      int end = endOfTie(start, to);
      if (end - start > 1 && length(slots[start]) == STEP_BYTES) {
        if (end - start < KEYS_WORTH_A_TASK) {
          sort(start, end, sharedBytes + STEP_BYTES);
        } else {
          tasks.add(ForkJoinTask.adapt(() -> sort(start, end, sharedBytes + STEP_BYTES)).fork());
        }
      }
      next = end;
    }
    tasks.forEach(ForkJoinTask::join);
  }

  private int endOfTie(int start, int limit) {
    int end = start + 1;
    while (end < limit && slots[end] >> INDEX_BITS == slots[start] >> INDEX_BITS) {
      end++;
    }
    return end;
  }

  private long slot(int index, int skippedBytes) {
    int start = keyStarts[index] + skippedBytes;
    int length = Math.min(STEP_BYTES, keyStarts[index + 1] - start);
    long bytes = 0;
    for (int i = 0; i < STEP_BYTES; i++) {
      bytes = (bytes << Byte.SIZE) | (i < length ? keys[start + i] & 0xFF : 0);
    }
    // Flipping the top bit makes the signed order of slots the unsigned order of bytes.
    return ((((bytes << LENGTH_BITS) | length) << INDEX_BITS) | index) ^ Long.MIN_VALUE;
  }

  private static int length(long slot) {
    return (int) (slot >> INDEX_BITS) & ((1 << LENGTH_BITS) - 1);
  }

  private static int index(long slot) {
    return (int) slot & ((1 << INDEX_BITS) - 1);
  }
}
