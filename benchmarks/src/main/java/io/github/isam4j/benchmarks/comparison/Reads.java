package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.IsamOptions;
import io.github.isam4j.benchmarks.data.Corpus.Part;
import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.Isam4jStore;
import io.github.isam4j.benchmarks.stores.Store;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Measures the rows of reads. Those of one state of a store share it, open and warm. */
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
        Row.LOOKUP_IN_TURNS,
        Row.SCAN,
        Row.SCAN_NO_ALLOCATION,
        Row.SEEK)) {
      try (Store store = warm(trial.kind.open(loaded.get()), Part.SORTED)) {
        measure(Row.LOOKUP, store, Part.SHUFFLED);
        measureInTurns(store, Row.GET_ALL, Row.LOOKUP_IN_TURNS, Row.TWO_THREADS);
        measure(Row.ABSENT_LOOKUP, store, Part.ABSENT);
        measure(Row.SCAN, store, Part.SORTED);
        measure(Row.SCAN_NO_ALLOCATION, store, Part.SORTED);
        measure(Row.SEEK, store, Part.SORTED);
      }
    }
    if (trial.wantsAny(Row.POOLED_LOOKUP, Row.POOLED_SCAN)) {
      long tenth = Math.max(1 << 20, Directories.bytes(loaded.get()) / 10);
      IsamOptions pooled = IsamOptions.defaults().withPageBufferBytes(tenth);
      try (Store store = warm(new Isam4jStore(loaded.get(), pooled), Part.SORTED)) {
        measure(Row.POOLED_LOOKUP, store, Part.SHUFFLED);
        measure(Row.POOLED_SCAN, store, Part.SORTED);
      }
    }
  }

  void measureGrown(Supplier<Path> grown) {
    if (trial.wantsAny(Row.OVERFLOW_LOOKUP)) {
      Path directory = grown.get();
      boolean own = trial.kind == StoreKind.ISAM4J;
      try (Store store =
          own ? Isam4jStore.keepingOverflow(directory) : trial.kind.open(directory)) {
        measure(Row.OVERFLOW_LOOKUP, warm(store, Part.MIXED), Part.MIXED);
      }
    }
  }

  private Store warm(Store store, Part contents) {
    Contents.checkAll(store, trial.corpus.get(contents));
    System.gc();
    return store;
  }

  private void measure(Row row, Store store, Part part) {
    if (trial.wantsAny(row)) {
      ReadBenchmarks.aimAt(store, trial.corpus.get(part));
      trial.record(row, Jmh.samples(trial, row, trial.settings.iterations()));
    }
  }

  /** For rows that are set against each other: a machine's speed drifts from second to second. */
  private void measureInTurns(Store store, Row... rows) {
    List<Row> due = Stream.of(rows).filter(trial::wantsAny).toList();
    ReadBenchmarks.aimAt(store, trial.corpus.get(Part.SHUFFLED));
    due.forEach(row -> Jmh.samples(trial, row, 1)); // Warms up.
    Map<Row, List<Double>> samples = new EnumMap<>(Row.class);
    for (int turn = 0; turn < trial.settings.iterations(); turn++) {
      for (Row row : due) {
        samples.computeIfAbsent(row, unused -> new ArrayList<>()).add(Jmh.oneMore(trial, row));
      }
    }
    samples.forEach(trial::record);
  }
}
