package io.github.isam4j.benchmarks.limits;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.Stopwatch;
import java.util.function.IntToLongFunction;
import java.util.stream.DoubleStream;

/** Shows that a put into an index that started empty costs little more as the index grows. */
final class Growth {
  private Growth() {}

  static void check(Settings settings, Findings findings) {
    check(settings, findings, "ascending", id -> id);
    check(settings, findings, "descending", id -> -id);
    check(settings, findings, "random", Scatter::of);
  }

  private static void check(
      Settings settings, Findings findings, String order, IntToLongFunction keys) {
    int large = settings.scaled(5_000_000);
    int small = settings.scaled(500_000);
    // The fastest of three, so that compilation cannot make the small run dear and the ratio good.
    double smallNanos =
        DoubleStream.generate(() -> nanosPerPut(settings, keys, small))
            .limit(3)
            .min()
            .orElseThrow();
    String what =
        "Time of a put over %s %s keys, divided by that over %s"
            .formatted(Figures.exact(small), order, Figures.exact(large));
    findings.ratio(what, smallNanos, nanosPerPut(settings, keys, large), "ns", 2);
  }

  private static double nanosPerPut(Settings settings, IntToLongFunction keys, int count) {
    try (var index = IsamIndex.open(settings.scratch("growth"), Codec.LONG, Codec.LONG)) {
      double nanos =
          Stopwatch.nanos(
              () -> {
                for (int id = 0; id < count; id++) {
                  index.put(keys.applyAsLong(id), (long) id);
                }
              });
      Answers.check(index.size() == count, "the size");
      for (int id = 0; id < count; id += 97) {
        Answers.check(Long.valueOf(id).equals(index.get(keys.applyAsLong(id))), "a lookup");
      }
      return nanos / count;
    }
  }
}
