package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.benchmarks.data.Corpus;
import io.github.isam4j.benchmarks.data.DataSet;
import io.github.isam4j.benchmarks.data.Entries;
import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.results.Cell;
import io.github.isam4j.benchmarks.results.Measurement;
import io.github.isam4j.benchmarks.results.Results;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.Store;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** One store on one data set: the rows that are due, and where their samples go. */
final class Trial {
  final Settings settings;
  final StoreKind kind;
  final Corpus corpus;

  private final DataSet dataSet;
  private final List<Cell> due;
  private final Results results;

  Trial(Settings settings, DataSet dataSet, StoreKind kind, List<Cell> due) {
    this.settings = settings;
    this.dataSet = dataSet;
    this.kind = kind;
    this.due = due;
    corpus = new Corpus(dataSet, settings);
    results = new Results(settings.results());
  }

  boolean wantsAny(Row... rows) {
    return Stream.of(rows).map(this::cell).anyMatch(due::contains);
  }

  /** Takes and saves the samples of {@code row}, if it is due. */
  void measure(Row row, Supplier<List<Double>> samples) {
    if (wantsAny(row)) {
      record(row, samples.get());
    }
  }

  /** Saves samples, if {@code row} is due. */
  void record(Row row, List<Double> samples) {
    if (wantsAny(row)) {
      results.add(new Measurement(settings.run(), cell(row), 1, samples));
    }
  }

  /** Where this store is kept in the given state, between rows and between runs. */
  Path prepared(String state) {
    return settings.prepared(corpus.name() + "-" + Names.of(kind) + "-" + state);
  }

  /** A copy of a prepared store, to be changed. It replaces the previous copy. */
  Path copyOf(Path store) {
    return Directories.copy(store, settings.scratch("copy"));
  }

  /** Opens a closed store, and checks that it holds exactly {@code entries}. */
  void checkAll(Path directory, Entries entries) {
    try (Store store = kind.open(directory)) {
      Contents.checkAll(store, entries);
    }
  }

  private Cell cell(Row row) {
    return new Cell(row, dataSet, kind);
  }
}
