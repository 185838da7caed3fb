package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.benchmarks.data.Corpus.Part;
import io.github.isam4j.benchmarks.data.Entries;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.PageCache;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.Isam4jStore;
import io.github.isam4j.benchmarks.stores.Store;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/** Times a tenth more entries in transactions, and provides the store that holds them. */
final class Additions {
  private static final int TRANSACTION_ENTRIES = 1_000;

  private record Outcome(double nanosPerEntry, double shareDone) {}

  private final Trial trial;
  private final Supplier<Path> loaded;
  private final Path grown;
  private boolean overflowBuilt;

  Additions(Trial trial, Supplier<Path> loaded) {
    this.trial = trial;
    this.loaded = loaded;
    grown = trial.prepared("grown");
  }

  void measure() {
    if (trial.wantsAny(Row.ADD)) {
      rehearse();
      List<Outcome> outcomes =
          Repetition.samples(trial, Row.ADD, this::add, Outcome::nanosPerEntry);
      if (trial.kind == StoreKind.ISAM4J) {
        // No later row reads this store, as they do a peer's.
        trial.checkAll(grown, trial.corpus.get(Part.MIXED));
      }
      trial.record(
          Row.ADD,
          outcomes.stream().map(Outcome::nanosPerEntry).toList(),
          outcomes.stream().mapToDouble(Outcome::shareDone).min().orElseThrow());
    }
  }

  /** The closed store with the added entries. isam4j has them all in its overflow. */
  Path store() {
    if (trial.kind != StoreKind.ISAM4J && !Files.exists(grown)) {
      add();
    } else if (trial.kind == StoreKind.ISAM4J && !overflowBuilt) {
      addToOverflow();
    }
    return grown;
  }

  private void rehearse() {
    Entries added = trial.corpus.get(Part.ADDED);
    long end = System.nanoTime() + new Pace(trial, Row.ADD).rehearsalNanos();
    try (Store store = trial.kind.open(trial.settings.scratch("rehearsal"))) {
      int done = 0;
      while (done < added.count() && System.nanoTime() - end < 0) {
        done = commitNext(store, added, done);
      }
    }
  }

  private Outcome add() {
    Entries added = trial.corpus.get(Part.ADDED);
    Pace pace = new Pace(trial, Row.ADD);
    Path directory = trial.copyOf(loaded.get());
    int done = 0;
    long nanos = 0;
    try (Store store = trial.kind.open(directory)) {
      Contents.checkAll(store, trial.corpus.get(Part.SORTED));
      System.gc();
      PageCache.preTouch(trial.settings, 4 * added.rawBytes(added.count()));
      long start = System.nanoTime();
      while (done < added.count() && !pace.isHopeless(nanos, done)) {
        done = commitNext(store, added, done);
        nanos = System.nanoTime() - start;
      }
      if (done < added.count()) {
        store.catchUp(added.slice(done, added.count()).sorted());
      }
      Contents.checkSample(store, added, added.count());
    }
    Directories.replace(grown, directory);
    return new Outcome((double) nanos / done, (double) done / added.count());
  }

  /** With its defaults the index might reorganize, and leave no overflow to measure. */
  private void addToOverflow() {
    Entries added = trial.corpus.get(Part.ADDED);
    Path directory = trial.copyOf(loaded.get());
    try (Isam4jStore store = Isam4jStore.keepingOverflow(directory)) {
      int done = 0;
      while (done < added.count()) {
        done = commitNext(store, added, done);
      }
      Answers.check(store.index().stats().overflowRecords() == done, "the overflow's records");
    }
    Directories.replace(grown, directory);
    overflowBuilt = true;
  }

  private static int commitNext(Store store, Entries added, int from) {
    int to = Math.min(added.count(), from + TRANSACTION_ENTRIES);
    store.putAll(added, from, to);
    return to;
  }
}
