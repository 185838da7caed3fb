package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.results.Row;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs one benchmark of reads in this JVM. A sample is nanoseconds for each read. */
final class Jmh {
  private Jmh() {}

  /** Warms the row's code up, and takes {@code count} samples. */
  static List<Double> samples(Trial trial, Row row, int count) {
    return run(trial, row, trial.settings.form().iteration(), count);
  }

  /** A sample of a row that is warmed up already, so that only the processor's caches are not. */
  static double oneMore(Trial trial, Row row) {
    return run(trial, row, trial.settings.form().iteration().dividedBy(20), 1).get(0);
  }

  private static List<Double> run(Trial trial, Row row, Duration warmupIteration, int count) {
    Options options =
        new OptionsBuilder()
            .include(
                (row == Row.TYPED_LOOKUP ? TypedLookups.class : ReadBenchmarks.class).getName()
                    + "."
                    + method(row)
                    + "$")
            .forks(0)
            .threads(row == Row.TWO_THREADS ? 2 : 1)
            .mode(Mode.Throughput)
            .timeUnit(TimeUnit.NANOSECONDS)
            .warmupIterations(trial.settings.form().warmupIterations())
            .warmupTime(TimeValue.nanoseconds(warmupIteration.toNanos()))
            .measurementIterations(count)
            .measurementTime(TimeValue.nanoseconds(trial.settings.form().iteration().toNanos()))
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    try {
      return new Runner(options)
          .runSingle().getAggregatedResult().getIterationResults().stream()
              .map(result -> 1 / result.getPrimaryResult().getScore())
              .toList();
    } catch (RunnerException e) {
      throw new IllegalStateException(trial.kind.title() + " failed in " + Names.of(row), e);
    }
  }

  private static String method(Row row) {
    return switch (row) {
      case LOOKUP, OVERFLOW_LOOKUP, TWO_THREADS, LOOKUP_IN_TURNS, POOLED_LOOKUP -> "lookup";
      case OVERWRITTEN_LOOKUP, TYPED_LOOKUP -> "lookup";
      case LOOKUP_BESIDE_WRITER -> "lookupInLatest";
      case ABSENT_LOOKUP -> "absentLookup";
      case GET_ALL -> "getAll";
      case SCAN, POOLED_SCAN -> "scan";
      case SCAN_NO_ALLOCATION -> "scanWithoutAllocation";
      case SEEK -> "seek";
      default -> throw new IllegalArgumentException("JMH does not time " + Names.of(row));
    };
  }
}
