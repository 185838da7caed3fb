package io.github.isam4j.benchmarks.limits;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.Stopwatch;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.LongFunction;

/** Measures what it costs a reader and a backup to keep up with a large index. */
final class Following {
  private static final IsamOptions READ_ONLY = IsamOptions.defaults().withReadOnly(true);
  private static final int OPENS = 5;

  private Following() {}

  static void check(Settings settings, Findings findings) {
    Path directory = settings.scratch("pairs");
    int pairCount = Math.max(1000, settings.scaled(10_000_000));
    try (var index = loaded(directory, Codec.LONG, Scatter::of, pairCount)) {
      backUp(settings, findings, index, Scatter::of, "`LONG` pairs");
      refresh(findings, index, directory, Math.max(100, settings.scaled(100_000)));
    }
    int recordCount = Math.max(1000, settings.scaled(2_000_000));
    try (var index =
        loaded(settings.scratch("records"), Codec.BYTES, Following::recordOf, recordCount)) {
      backUp(settings, findings, index, Following::recordOf, "records of 100 bytes");
    }
  }

  private static byte[] recordOf(long id) {
    byte[] record = new byte[100];
    new SplittableRandom(id).nextBytes(record);
    return record;
  }

  private static <V> IsamIndex<Long, V> loaded(
      Path directory, Codec<V> codec, LongFunction<V> values, int count) {
    var index = IsamIndex.open(directory, Codec.LONG, codec);
    try (var loader = index.loader()) {
      for (long id = 0; id < count; id++) {
        loader.add(id, values.apply(id));
      }
      loader.commit();
    }
    return index;
  }

  private static <V> void backUp(
      Settings settings,
      Findings findings,
      IsamIndex<Long, V> index,
      LongFunction<V> values,
      String what) {
    Path backup = settings.scratch("backup");
    long count = index.size();
    String of = Figures.exact(count) + " " + what;
    double firstNanos = Stopwatch.nanos(() -> index.updateBackup(backup));
    Map<Path, Long> sizes = new HashMap<>();
    double indexBytes = addedBytes(backup, sizes);
    for (long id = count; id < count + count / 100; id++) {
      index.put(id, values.apply(id));
    }
    double nanos = Stopwatch.nanos(() -> index.updateBackup(backup));
    findings.report("Time of the first `updateBackup` of " + of, firstNanos / 1e6, "ms");
    findings.report(
        "Time of the second `updateBackup`, after puts have appended 1% more", nanos / 1e6, "ms");
    findings.atMost(
        "Bytes that the second `updateBackup` writes, as a share of the index",
        100 * addedBytes(backup, sizes) / indexBytes,
        3,
        "%");
    try (var copy = IsamIndex.open(backup, Codec.BYTES, Codec.BYTES, READ_ONLY)) {
      copy.verify();
      Answers.check(copy.size() == index.size(), "the size of a backup");
    }
  }

  /** Files only appear, grow and go, but for the manifest, which is replaced. */
  private static long addedBytes(Path backup, Map<Path, Long> sizes) {
    long added = 0;
    sizes.remove(backup.resolve("manifest.isam"));
    for (Path file : Directories.list(backup)) {
      long size = file.toFile().length();
      added += size - sizes.getOrDefault(file, 0L);
      sizes.put(file, size);
    }
    return added;
  }

  private static void refresh(
      Findings findings, IsamIndex<Long, Long> writer, Path directory, int commitCount) {
    double[] nanos = new double[commitCount];
    double[] idleNanos = new double[commitCount];
    double[] openNanos = new double[OPENS];
    try (var reader = IsamIndex.open(directory, Codec.LONG, Codec.LONG, READ_ONLY)) {
      for (int commit = 0; commit < commitCount; commit++) {
        long id = Math.floorMod(Scatter.of(commit), writer.size());
        writer.put(id, (long) commit);
        nanos[commit] = Stopwatch.nanos(() -> Answers.check(reader.refresh(), "a new commit"));
        Answers.check(Long.valueOf(commit).equals(reader.get(id)), "a lookup after a refresh");
        idleNanos[commit] = Stopwatch.nanos(reader::refresh);
      }
    }
    Arrays.setAll(
        openNanos,
        any ->
            Stopwatch.nanos(
                () -> IsamIndex.open(directory, Codec.LONG, Codec.LONG, READ_ONLY).close()));
    String commits = Figures.exact(commitCount) + " commits of one put";
    findings.atMost(
        "Median time of a reader's `refresh` after each of " + commits,
        micros(nanos, 0.5),
        1000,
        "µs");
    findings.report("99.9th percentile of the time of a `refresh`", micros(nanos, 0.999), "µs");
    findings.report("Time of the longest `refresh`", micros(nanos, 1), "µs");
    findings.report(
        "Median time of a `refresh` that finds nothing new", micros(idleNanos, 0.5), "µs");
    findings.report(
        "Median time to open the index anew, read-only, in place of a `refresh`",
        micros(openNanos, 0.5),
        "µs");
  }

  private static double micros(double[] nanos, double quantile) {
    Arrays.sort(nanos);
    return nanos[(int) (quantile * (nanos.length - 1))] / 1e3;
  }
}
