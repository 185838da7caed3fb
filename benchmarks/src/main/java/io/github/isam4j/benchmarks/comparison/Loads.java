package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.benchmarks.data.Corpus.Part;
import io.github.isam4j.benchmarks.data.Entries;
import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.PageCache;
import io.github.isam4j.benchmarks.harness.Stopwatch;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.Store;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Times bulk loads. The store that the last sorted one leaves serves the other rows. */
final class Loads {
  private final Trial trial;
  private final Path store;

  Loads(Trial trial) {
    this.trial = trial;
    store = trial.prepared("loaded");
  }

  /** Must come before the JVM has used the store's code. */
  void measure() {
    boolean own = trial.kind == StoreKind.ISAM4J;
    boolean wantsWarm =
        trial.wantsAny(Row.SORTED_LOAD) || (!own && trial.wantsAny(Row.UNSORTED_LOAD));
    if (wantsWarm || trial.wantsAny(Row.FIRST_LOAD)) {
      double first = loadSorted();
      trial.record(Row.FIRST_LOAD, List.of(first));
      if (wantsWarm) {
        List<Double> warm = Repetition.warmSamples(trial, first, count(), this::loadSorted);
        trial.record(Row.SORTED_LOAD, warm);
        if (!own) {
          trial.measure(Row.UNSORTED_LOAD, () -> withSortInHeap(warm));
        }
      }
    }
    if (own) {
      trial.measure(Row.UNSORTED_LOAD, this::sampleOwnUnsorted);
    }
    trial.measure(Row.SIZE, () -> List.of(sizeOverRaw()));
  }

  /** A peer's store is taken from an earlier run. isam4j's is not: the code may have changed. */
  boolean isBuilt() {
    return trial.kind == StoreKind.ISAM4J ? trial.settings.hasKept(store) : Files.exists(store);
  }

  /** The closed store of the loaded entries. */
  Path store() {
    if (!isBuilt()) {
      loadSorted();
    }
    return store;
  }

  /** A peer has to sort before its sorted load. A sort of a tenth warms the code up. */
  private List<Double> withSortInHeap(List<Double> loads) {
    Entries shuffled = trial.corpus.get(Part.SHUFFLED);
    shuffled.slice(0, count() / 10).sorted();
    System.gc();
    double sortNanos = Stopwatch.nanos(shuffled::sorted) / count();
    return loads.stream().map(nanos -> sortNanos + nanos).toList();
  }

  /** isam4j's loader takes any order. No later row reads such a store, so it is checked here. */
  private List<Double> sampleOwnUnsorted() {
    Path directory = trial.settings.scratch("load");
    double first = load(Part.SHUFFLED, directory);
    trial.checkAll(directory, trial.corpus.get(Part.SORTED));
    return Repetition.warmSamples(
        trial, first, count(), () -> load(Part.SHUFFLED, trial.settings.scratch("load")));
  }

  private double loadSorted() {
    Path directory = trial.settings.scratch("load");
    double nanos = load(Part.SORTED, directory);
    trial.settings.keep(store, directory);
    return nanos;
  }

  private double load(Part part, Path directory) {
    Entries entries = trial.corpus.get(part);
    System.gc();
    PageCache.preTouch(trial.settings, 2 * entries.rawBytes(entries.count()));
    double nanos = Stopwatch.nanos(() -> trial.kind.load(directory, entries));
    try (Store loaded = trial.kind.open(directory)) {
      Contents.checkSample(loaded, entries, entries.count());
    }
    return nanos / entries.count();
  }

  private int count() {
    return trial.corpus.get(Part.SORTED).count();
  }

  private double sizeOverRaw() {
    return (double) Directories.bytes(store()) / trial.corpus.get(Part.SORTED).rawBytes(count());
  }
}
