package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.IsamOptions;
import io.github.isam4j.benchmarks.data.Corpus.Part;
import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.Form;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.Isam4jStore;
import io.github.isam4j.benchmarks.stores.Store;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the {@link ReadBenchmarks} in this JVM, so that all share one open, warm store. */
final class Reads {
  private final Trial trial;

  Reads(Trial trial) {
    this.trial = trial;
  }

  void measureLoaded(Supplier<Path> loaded) {
    if (trial.wantsAny(
        Row.LOOKUP,
        Row.ABSENT_LOOKUP,
        Row.GET_ALL,
        Row.TWO_THREADS,
        Row.SCAN,
        Row.SCAN_NO_ALLOCATION,
        Row.SEEK)) {
      try (Store store = warm(trial.kind.open(loaded.get()), Part.SORTED)) {
        jmh(Row.LOOKUP, "lookup", store, Part.SHUFFLED);
        jmh(Row.TWO_THREADS, "lookup", store, Part.SHUFFLED);
        jmh(Row.GET_ALL, "getAll", store, Part.SHUFFLED);
        jmh(Row.ABSENT_LOOKUP, "absentLookup", store, Part.ABSENT);
        jmh(Row.SCAN, "scan", store, Part.SORTED);
        jmh(Row.SCAN_NO_ALLOCATION, "scanWithoutAllocation", store, Part.SORTED);
        jmh(Row.SEEK, "seek", store, Part.SORTED);
      }
    }
    if (trial.wantsAny(Row.POOLED_LOOKUP, Row.POOLED_SCAN)) {
      long tenth = Math.max(1 << 20, Directories.bytes(loaded.get()) / 10);
      IsamOptions pooled = IsamOptions.defaults().withPageBufferBytes(tenth);
      try (Store store = warm(new Isam4jStore(loaded.get(), pooled), Part.SORTED)) {
        jmh(Row.POOLED_LOOKUP, "lookup", store, Part.SHUFFLED);
        jmh(Row.POOLED_SCAN, "scan", store, Part.SORTED);
      }
    }
  }

  void measureGrown(Supplier<Path> grown) {
    if (trial.wantsAny(Row.OVERFLOW_LOOKUP)) {
      Path directory = grown.get();
      boolean own = trial.kind == StoreKind.ISAM4J;
      try (Store store =
          own ? Isam4jStore.keepingOverflow(directory) : trial.kind.open(directory)) {
        jmh(Row.OVERFLOW_LOOKUP, "lookup", warm(store, Part.MIXED), Part.MIXED);
      }
    }
  }

  private Store warm(Store store, Part contents) {
    Contents.checkAll(store, trial.corpus.get(contents));
    System.gc();
    return store;
  }

  private void jmh(Row row, String method, Store store, Part part) {
    if (!trial.wantsAny(row)) {
      return;
    }
    ReadBenchmarks.aimAt(store, trial.corpus.get(part));
    Form form = trial.settings.form();
    TimeValue iteration = TimeValue.milliseconds(form.iteration().toMillis());
    Options options =
        new OptionsBuilder()
            .include(ReadBenchmarks.class.getName() + "." + method + "$")
            .forks(0)
            .threads(row == Row.TWO_THREADS ? 2 : 1)
            .mode(Mode.Throughput)
            .timeUnit(TimeUnit.NANOSECONDS)
            .warmupIterations(form.warmupIterations())
            .warmupTime(iteration)
            .measurementIterations(trial.settings.iterations())
            .measurementTime(iteration)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    try {
      trial.record(
          row,
          new Runner(options)
              .runSingle().getAggregatedResult().getIterationResults().stream()
                  .map(result -> 1 / result.getPrimaryResult().getScore())
                  .toList());
    } catch (RunnerException e) {
      throw new IllegalStateException(trial.kind.title() + " failed in " + Names.of(row), e);
    }
  }
}
