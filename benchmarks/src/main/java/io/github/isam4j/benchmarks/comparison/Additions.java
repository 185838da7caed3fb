package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.benchmarks.data.Corpus.Part;
import io.github.isam4j.benchmarks.data.Entries;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.PageCache;
import io.github.isam4j.benchmarks.harness.Stopwatch;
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

  private final Trial trial;
  private final Supplier<Path> loaded;
  private final Path grown;
  private boolean overflowBuilt;

  Additions(Trial trial, Supplier<Path> loaded) {
    this.trial = trial;
    this.loaded = loaded;
    grown = trial.prepared("grown");
  }

  /** Must come before the JVM has written to any store. */
  void measure() {
    if (trial.wantsAny(Row.FIRST_ADD, Row.ADD)) {
      double first = add();
      trial.record(Row.FIRST_ADD, List.of(first));
      int count = trial.corpus.get(Part.ADDED).count();
      trial.measure(Row.ADD, () -> Repetition.warmSamples(trial, first, count, this::add));
      if (trial.kind == StoreKind.ISAM4J) {
        // No later row reads this store, as they do a peer's.
        trial.checkAll(grown, trial.corpus.get(Part.MIXED));
      }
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

  private double add() {
    Entries added = trial.corpus.get(Part.ADDED);
    Path directory = trial.copyOf(loaded.get());
    double nanos;
    try (Store store = trial.kind.open(directory)) {
      Contents.checkAll(store, trial.corpus.get(Part.SORTED));
      System.gc();
      PageCache.preTouch(trial.settings, 4 * added.rawBytes(added.count()));
      nanos = Stopwatch.nanos(() -> commitAll(store, added));
      Contents.checkSample(store, added, added.count());
    }
    Directories.replace(grown, directory);
    return nanos / added.count();
  }

  /** With its defaults the index might reorganize, and leave no overflow to measure. */
  private void addToOverflow() {
    Entries added = trial.corpus.get(Part.ADDED);
    Path directory = trial.copyOf(loaded.get());
    try (Isam4jStore store = Isam4jStore.keepingOverflow(directory)) {
      commitAll(store, added);
      Answers.check(
          store.index().stats().overflowRecords() == added.count(), "the overflow's records");
    }
    Directories.replace(grown, directory);
    overflowBuilt = true;
  }

  static void commitAll(Store store, Entries entries) {
    for (int from = 0; from < entries.count(); from += TRANSACTION_ENTRIES) {
      store.putAll(entries, from, Math.min(entries.count(), from + TRANSACTION_ENTRIES));
    }
  }
}
