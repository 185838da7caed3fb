package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.benchmarks.data.Entries;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.stores.Store;
import io.github.isam4j.benchmarks.stores.StoreReader;
import java.util.Arrays;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.zip.CRC32C;

/** Checks what a store holds, off the clock. Reading all of it also fills the store's cache. */
final class Contents {
  private static final int SAMPLE_COUNT = 2_000;

  /** A JVM checks several stores against one list, which is added up only once. */
  private static final Map<Entries, Long> SUMS = new WeakHashMap<>();

  private Contents() {}

  /** The store holds exactly {@code entries}, which may be in any order, and scans in key order. */
  static void checkAll(Store store, Entries entries) {
    long difference = SUMS.computeIfAbsent(entries, Contents::sum);
    try (StoreReader reader = store.reader()) {
      byte[] previous = {};
      for (boolean found = reader.seek(previous); found; found = reader.next()) {
        byte[] key = reader.key();
        Answers.check(Arrays.compareUnsigned(previous, key) < 0, "a scan out of order");
        difference -= hash(key, reader.value());
        previous = key;
      }
    }
    Answers.check(difference == 0, "a scan of other entries than were written");
  }

  /** The store holds an evenly spread sample of the first {@code count} entries, and their last. */
  static void checkSample(Store store, Entries entries, int count) {
    try (StoreReader reader = store.reader()) {
      for (int i = count - 1; i >= 0; i -= Math.max(1, count / SAMPLE_COUNT)) {
        Answers.check(entries.hasValue(i, reader.get(entries.key(i))), "a written entry");
      }
    }
  }

  private static long sum(Entries entries) {
    long sum = 0;
    for (int i = 0; i < entries.count(); i++) {
      sum += hash(entries.key(i), entries.value(i));
    }
    return sum;
  }

  private static long hash(byte[] key, byte[] value) {
    return (2L * checksum(key) + 1) * (2L * checksum(value) + 1);
  }

  private static long checksum(byte[] bytes) {
    CRC32C checksum = new CRC32C();
    checksum.update(bytes);
    return checksum.getValue();
  }
}
