package io.github.isam4j.benchmarks.limits;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.Stopwatch;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;

/** Times a count of half of an index, between random keys, against a lookup of a random key. */
final class Counting {
  private static final int ROUNDS = 9;

  private final IsamIndex<Long, Long> index;
  private final int size;
  private final SplittableRandom random = new SplittableRandom(1);

  private Counting(IsamIndex<Long, Long> index, int size) {
    this.index = index;
    this.size = size;
  }

  static void check(Settings settings, Findings findings) {
    int size = settings.scaled(10_000_000);
    var options = IsamOptions.defaults().withAutoReorganize(false);
    try (var index = IsamIndex.open(settings.scratch("count"), Codec.LONG, Codec.LONG, options)) {
      try (var loader = index.loader()) {
        for (int id = 0; id < size; id++) {
          loader.add(keyOf(id), (long) id);
        }
        loader.commit();
      }
      var counting = new Counting(index, size);
      double lookupNanos = counting.medianNanos(size / 20, counting::lookUp);
      double countNanos = counting.medianNanos(size / 200, counting::countHalf);
      String among = Figures.exact(size) + " entries";
      findings.report("Time of a random lookup among " + among, lookupNanos, "ns");
      findings.atMost(
          "Time of a `count` of half of " + among + ", in lookups",
          countNanos / lookupNanos,
          20,
          "lookups");

      counting.random.ints(size / 100, 0, size).forEach(id -> index.put(keyOf(id), (long) id));
      countNanos = counting.medianNanos(100, counting::countHalf);
      findings.report(
          "Time of that `count` when 1% of the entries are in the overflow",
          countNanos / 1000, "µs");
    }
  }

  /** Ascending, at uneven distances. */
  private static long keyOf(int id) {
    return (long) id << 20 | Scatter.of(id) >>> 44;
  }

  private void lookUp(int id) {
    Answers.check(Long.valueOf(id).equals(index.get(keyOf(id))), "a lookup");
  }

  private void countHalf(int id) {
    long count = index.count(Range.closedOpen(keyOf(id / 2), keyOf(id / 2 + size / 2)));
    Answers.check(count == size / 2, "a count");
  }

  /** The median of some rounds, the first of which also warm the code up. */
  private double medianNanos(int calls, IntConsumer call) {
    double[] nanos = new double[ROUNDS];
    Arrays.setAll(nanos, round -> Stopwatch.nanos(() -> random.ints(calls, 0, size).forEach(call)));
    Arrays.sort(nanos);
    return nanos[ROUNDS / 2] / calls;
  }
}
