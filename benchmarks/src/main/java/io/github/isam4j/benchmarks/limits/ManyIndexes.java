package io.github.isam4j.benchmarks.limits;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Settings;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Holds many small indexes open, each of which has been written and read. */
final class ManyIndexes {
  private static final int ENTRIES_EACH = 1_000;

  private ManyIndexes() {}

  static void check(Settings settings, Findings findings) {
    int count = Math.max(10, settings.scaled(500));
    Path parent = settings.scratch("many");
    int threadsBefore = ManagementFactory.getThreadMXBean().getThreadCount();
    List<IsamIndex<Long, Long>> indexes = new ArrayList<>();
    try {
      for (int i = 0; i < count; i++) {
        indexes.add(IsamIndex.open(parent.resolve("index-" + i), Codec.LONG, Codec.LONG));
        use(indexes.get(i));
      }
      System.gc();
      long heapBytes = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
      int threads = ManagementFactory.getThreadMXBean().getThreadCount() - threadsBefore;
      String what = count + " open indexes of " + Figures.exact(ENTRIES_EACH) + " entries each";
      findings.atMost("Heap in use with " + what, heapBytes / (double) (1 << 20), 64, "MiB");
      findings.atMost("Threads that the " + count + " indexes add", threads, 8, "threads");
    } finally {
      indexes.forEach(IsamIndex::close);
    }
  }

  private static void use(IsamIndex<Long, Long> index) {
    for (long id = 0; id < ENTRIES_EACH; id++) {
      index.put(Scatter.of(id), id);
    }
    for (long id = 0; id < ENTRIES_EACH; id++) {
      Answers.check(Long.valueOf(id).equals(index.get(Scatter.of(id))), "a lookup");
    }
  }
}
