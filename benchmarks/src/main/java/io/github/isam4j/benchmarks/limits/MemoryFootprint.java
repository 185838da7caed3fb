package io.github.isam4j.benchmarks.limits;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Settings;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.util.Map;
import java.util.TreeMap;

/** Holds the same random pairs in an in-memory index and in a TreeMap, and weighs both. */
final class MemoryFootprint {
  private MemoryFootprint() {}

  static void check(Settings settings, Findings findings) {
    // With fewer, the loading of classes would outweigh the data.
    int count = Math.max(200_000, settings.scaled(5_000_000));
    long before = usedBytes();
    double indexBytes;
    try (var index = IsamIndex.inMemory(Codec.LONG, Codec.LONG)) {
      for (long id = 0; id < count; id++) {
        index.put(Scatter.of(id), id);
      }
      index.reorganize();
      indexBytes = weigh(index.asMap(), count, before);
    }

    before = usedBytes();
    Map<Long, Long> tree = new TreeMap<>();
    for (long id = 0; id < count; id++) {
      tree.put(Scatter.of(id), id);
    }
    double treeBytes = weigh(tree, count, before);

    String pairs = Figures.exact(count) + " `LONG` pairs";
    findings.report(
        "Memory for each of " + pairs + " in a reorganized `inMemory` index",
        indexBytes / count,
        "bytes");
    findings.ratio(
        "Memory for each pair in a `TreeMap`, divided by that in the index",
        treeBytes / count,
        indexBytes / count,
        "bytes",
        1.0 / 3);
  }

  /** Reads every pair first, so that whatever lookups cache is counted. */
  private static long weigh(Map<Long, Long> map, int count, long before) {
    for (long id = 0; id < count; id++) {
      Answers.check(Long.valueOf(id).equals(map.get(Scatter.of(id))), "a lookup");
    }
    long bytes = usedBytes() - before;
    Answers.check(map.size() == count, "the size");
    return bytes;
  }

  private static long usedBytes() {
    System.gc();
    System.gc(); // Frees what the first one gave to cleaners.
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed()
        + ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
            .mapToLong(BufferPoolMXBean::getMemoryUsed)
            .sum();
  }
}
