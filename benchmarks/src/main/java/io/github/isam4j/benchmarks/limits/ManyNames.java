package io.github.isam4j.benchmarks.limits;

import com.sun.management.UnixOperatingSystemMXBean;
import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.database.IsamDatabase;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.LoggerFactory;

/** Fills and reads many small indexes of one database, in a JVM whose heap has 32 MiB. */
final class ManyNames {
  private static final int ENTRIES_EACH = 1_000;

  private ManyNames() {}

  static void check(Settings settings, Findings findings) {
    int count = Math.max(10, settings.scaled(1_000));
    // Looking for a logger opens every jar of the class path, which is not to be counted.
    LoggerFactory.getILoggerFactory();
    long descriptorsBefore = descriptors();
    long mostDescriptors = 0;
    List<IsamIndex<Long, Long>> indexes = new ArrayList<>();
    try (var database = IsamDatabase.open(settings.scratch("names"))) {
      for (int i = 0; i < count; i++) {
        indexes.add(database.index("index-" + i, Codec.LONG, Codec.LONG));
      }
      for (long id = 0; id < ENTRIES_EACH; id++) {
        for (int i = 0; i < count; i++) {
          indexes.get(i).put(Scatter.of(id), id + i);
        }
        mostDescriptors = Math.max(mostDescriptors, descriptors());
      }
      for (int i = 0; i < count; i++) {
        Answers.check(indexes.get(i).size() == ENTRIES_EACH, "a size");
        for (long id = 0; id < ENTRIES_EACH; id++) {
          Answers.check(
              Long.valueOf(id + i).equals(indexes.get(i).get(Scatter.of(id))), "a lookup");
        }
      }
      System.gc();
      long heapBytes = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();

      findings.atMost(
          "Heap in use with %s named indexes of %s entries each, in one database"
              .formatted(Figures.exact(count), Figures.exact(ENTRIES_EACH)),
          heapBytes / (double) (1 << 20),
          Limit.MANY_NAMES.heapMebibytes,
          "MiB");
      if (descriptorsBefore > 0) {
        findings.atMost(
            "Most files that the database has open while those indexes are filled",
            (double) (mostDescriptors - descriptorsBefore),
            49,
            "files");
      }
    } finally {
      Reference.reachabilityFence(indexes);
    }
  }

  /** Zero where the system does not say. */
  private static long descriptors() {
    return ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
        ? unix.getOpenFileDescriptorCount()
        : 0;
  }
}
