package io.github.isam4j.benchmarks.limits;

import io.github.isam4j.Codec;
import io.github.isam4j.Cursor;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.Range;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Settings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/** Puts ascending keys and deletes the oldest without end, and then deletes everything. */
final class SlidingWindow {
  private static final int VALUE_BYTES = 100;
  private static final int PERIODS = 10;
  private static final int STEPS_BETWEEN_SIZES = 1_000;
  private static final double MEBIBYTE = 1 << 20;
  private static final double EMPTY_MEBIBYTES = 2;
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Path directory;
  private final IsamIndex<Long, byte[]> index;
  private long oldest;
  private long next;
  private long mostBytes;

  private SlidingWindow(Path directory, IsamIndex<Long, byte[]> index) {
    this.directory = directory;
    this.index = index;
  }

  static void check(Settings settings, Findings findings) throws InterruptedException {
    Path directory = settings.scratch("window");
    try (var index = IsamIndex.open(directory, Codec.LONG, Codec.BYTES)) {
      SlidingWindow window = new SlidingWindow(directory, index);
      window.slide(settings.scaled(100_000), settings.scaled(20_000_000), findings);
      window.empty(findings);
    }
  }

  private void slide(int width, int steps, Findings findings) {
    while (next < width) {
      putNext();
    }
    List<Histogram> periods = Stream.generate(() -> steps(steps / PERIODS)).limit(PERIODS).toList();
    checkContents();
    double[] means = periods.stream().mapToDouble(Histogram::getMean).sorted().toArray();
    String run = Figures.exact(steps) + " steps over " + Figures.exact(width) + " entries";
    // The first period pays for compilation, which would hide growth.
    findings.ratio(
        "Time of a step in the second tenth of " + run + ", divided by that in the last tenth",
        periods.get(1).getMean(),
        periods.get(PERIODS - 1).getMean(),
        "ns",
        1.5);
    double median = (means[PERIODS / 2 - 1] + means[PERIODS / 2]) / 2;
    findings.ratio(
        "Time of a step in the median tenth, divided by that in the slowest tenth",
        median,
        means[PERIODS - 1],
        "ns",
        1.5);
    Histogram all = new Histogram(3);
    periods.forEach(all::add);
    findings.report(
        "99.9th percentile of the time of a step", all.getValueAtPercentile(99.9) / 1e3, "µs");
    findings.report("Time of the longest step", all.getMaxValue() / 1e6, "ms");
    findings.atMost("Size of the files at their largest", mostBytes / MEBIBYTE, 100, "MiB");
  }

  private Histogram steps(int count) {
    Histogram nanos = new Histogram(3);
    for (int step = 0; step < count; step++) {
      long start = System.nanoTime();
      putNext();
      deleteOldest();
      nanos.recordValue(System.nanoTime() - start);
      if (step % STEPS_BETWEEN_SIZES == 0) {
        mostBytes = Math.max(mostBytes, Directories.bytes(directory));
      }
    }
    return nanos;
  }

  private void empty(Findings findings) throws InterruptedException {
    while (oldest < next) {
      deleteOldest();
    }
    long start = System.nanoTime();
    double mebibytes = Directories.bytes(directory) / MEBIBYTE;
    while (mebibytes > EMPTY_MEBIBYTES && System.nanoTime() - start < PATIENCE.toNanos()) {
      Thread.sleep(10);
      mebibytes = Directories.bytes(directory) / MEBIBYTE;
    }
    String waited = Figures.exact((System.nanoTime() - start) / 1_000_000) + " ms";
    findings.atMost(
        "Size of the files " + waited + " after all entries are deleted",
        mebibytes,
        EMPTY_MEBIBYTES,
        "MiB");
    checkContents();
  }

  private void putNext() {
    index.put(next, value(next));
    next++;
  }

  private void deleteOldest() {
    Answers.check(index.delete(oldest++), "the oldest key is absent");
  }

  private void checkContents() {
    long key = oldest;
    try (Cursor<Long, byte[]> cursor = index.scan(Range.all())) {
      for (; cursor.next(); key++) {
        Answers.check(cursor.key() == key && Arrays.equals(cursor.value(), value(key)), "an entry");
      }
    }
    Answers.check(key == next, "a scan that ended early");
  }

  private static byte[] value(long key) {
    byte[] value = new byte[VALUE_BYTES];
    new SplittableRandom(key).nextBytes(value);
    return value;
  }
}
