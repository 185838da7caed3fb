package io.github.isam4j.benchmarks.limits;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.database.IsamDatabase;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Times lookups in a named index against those in a lone one with the same entries. The two take
 * turns in one JVM, so that the machine's drift reaches both alike, and each gets its median.
 */
final class NamedLookups {
  private static final int WARMUP_ROUNDS = 10;
  private static final int ROUNDS = 31;

  private NamedLookups() {}

  static void check(Settings settings, Findings findings) {
    for (int count : new int[] {settings.scaled(10_000_000), settings.scaled(100_000)}) {
      Path parent = settings.scratch("named-" + count);
      try (var lone = IsamIndex.open(parent.resolve("lone"), Codec.LONG, Codec.LONG);
          var database = IsamDatabase.open(parent.resolve("database"))) {
        load(database.index("before", Codec.LONG, Codec.LONG), count / 10);
        var named = database.index("named", Codec.LONG, Codec.LONG);
        load(database.index("after", Codec.LONG, Codec.LONG), count / 10);
        load(named, count);
        load(lone, count);
        database.reorganize();
        lone.reorganize();
        compare(named, lone, count, settings.scaled(200_000), findings);
      }
    }
  }

  private static void load(IsamIndex<Long, Long> index, int count) {
    try (var loader = index.loader()) {
      for (long id = 0; id < count; id++) {
        loader.add(Scatter.of(id), id);
      }
      loader.commit();
    }
  }

  private static void compare(
      IsamIndex<Long, Long> named,
      IsamIndex<Long, Long> lone,
      int count,
      int lookups,
      Findings findings) {
    var random = new SplittableRandom(1);
    double[] namedNanos = new double[ROUNDS];
    double[] loneNanos = new double[ROUNDS];
    for (int round = -WARMUP_ROUNDS; round < ROUNDS; round++) {
      namedNanos[Math.max(0, round)] = nanosEach(named, count, lookups, random);
      loneNanos[Math.max(0, round)] = nanosEach(lone, count, lookups, random);
    }
    findings.ratio(
        "Time of a lookup among %s entries in an index of its own, divided by that in a named index of a database"
            .formatted(Figures.exact(count)),
        median(loneNanos),
        median(namedNanos),
        "ns",
        1.1);
  }

  private static double nanosEach(
      IsamIndex<Long, Long> index, int count, int lookups, SplittableRandom random) {
    long start = System.nanoTime();
    for (int i = 0; i < lookups; i++) {
      long id = random.nextInt(count);
      Long found = index.get(Scatter.of(id));
      Answers.check(found != null && found == id, "a lookup");
    }
    return (System.nanoTime() - start) / (double) lookups;
  }

  private static double median(double[] values) {
    Arrays.sort(values);
    return values[values.length / 2];
  }
}
