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

/** Times bulk loads. The store that the last one leaves serves the other rows. */
final class Loads {
  private record Times(double sortNanos, double loadNanos) {}

  private final Trial trial;
  private final Path store;

  /** A peer's store is taken from an earlier run. isam4j's is not: the code may have changed. */
  private boolean built;

  Loads(Trial trial) {
    this.trial = trial;
    store = trial.prepared("loaded");
    built = trial.kind != StoreKind.ISAM4J && Files.exists(store);
  }

  void measure() {
    if (trial.kind == StoreKind.ISAM4J) {
      trial.measure(Row.UNSORTED_LOAD, this::sampleOwnUnsorted);
      trial.measure(Row.SORTED_LOAD, () -> whole(sample(Part.SORTED, false)));
    } else if (trial.wantsAny(Row.UNSORTED_LOAD)) {
      // A peer sorts in the heap and then does a sorted load, so one go yields both figures.
      List<Times> times = sample(Part.SHUFFLED, true);
      trial.record(Row.UNSORTED_LOAD, whole(times));
      trial.record(Row.SORTED_LOAD, times.stream().map(Times::loadNanos).toList());
    } else {
      trial.measure(Row.SORTED_LOAD, () -> whole(sample(Part.SORTED, false)));
    }
    trial.measure(Row.SIZE, () -> List.of(sizeOverRaw()));
  }

  /** The closed store of the loaded entries. */
  Path store() {
    if (!built) {
      Path directory = trial.settings.scratch("load");
      trial.kind.load(directory, trial.corpus.get(Part.SORTED));
      keep(directory);
    }
    return store;
  }

  /** isam4j's loader takes any order. No later row reads this store, so it is checked here. */
  private List<Double> sampleOwnUnsorted() {
    List<Times> times = sample(Part.SHUFFLED, false);
    trial.checkAll(store, trial.corpus.get(Part.SORTED));
    return whole(times);
  }

  private List<Times> sample(Part part, boolean sortFirst) {
    Entries entries = trial.corpus.get(part);
    load(entries.slice(0, entries.count() / 10), sortFirst, trial.settings.scratch("load"));
    // All peers sort alike, so the load alone tells which are far behind.
    return Repetition.samples(
        trial,
        Row.SORTED_LOAD,
        () -> {
          Path directory = trial.settings.scratch("load");
          Times times = load(entries, sortFirst, directory);
          keep(directory);
          return times;
        },
        Times::loadNanos);
  }

  private Times load(Entries entries, boolean sortFirst, Path directory) {
    System.gc();
    long start = System.nanoTime();
    Entries input = sortFirst ? entries.sorted() : entries;
    double sortNanos = sortFirst ? System.nanoTime() - start : 0;
    PageCache.preTouch(trial.settings, 2 * entries.rawBytes(entries.count()));
    double loadNanos = Stopwatch.nanos(() -> trial.kind.load(directory, input));
    try (Store loaded = trial.kind.open(directory)) {
      Contents.checkSample(loaded, entries, entries.count());
    }
    return new Times(sortNanos / entries.count(), loadNanos / entries.count());
  }

  private void keep(Path directory) {
    Directories.replace(store, directory);
    built = true;
  }

  private double sizeOverRaw() {
    Entries entries = trial.corpus.get(Part.SORTED);
    return (double) Directories.bytes(store()) / entries.rawBytes(entries.count());
  }

  private static List<Double> whole(List<Times> samples) {
    return samples.stream().map(times -> times.sortNanos() + times.loadNanos()).toList();
  }
}
