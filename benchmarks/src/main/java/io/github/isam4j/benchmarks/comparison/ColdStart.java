package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.benchmarks.data.Corpus.Part;
import io.github.isam4j.benchmarks.data.Entries;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Form;
import io.github.isam4j.benchmarks.harness.PageCache;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.Store;
import io.github.isam4j.benchmarks.stores.StoreReader;
import java.nio.file.Path;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Times opening a store and its first lookups, with none of its files in the cache. */
final class ColdStart {
  private static final int LOOKUPS = 1_000;

  private final Trial trial;

  ColdStart(Trial trial) {
    this.trial = trial;
  }

  void measure(Supplier<Path> loaded) {
    if (PageCache.isObservable() && trial.wantsAny(Row.COLD)) {
      millis(loaded.get()); // The files are to be cold, not the code.
      int count = trial.settings.form().repetitions();
      trial.record(Row.COLD, Stream.generate(() -> coldMillis(loaded.get())).limit(count).toList());
    }
  }

  /** Uses a copy, because a closed peer may still have the original mapped, and so cached. */
  private double coldMillis(Path loaded) {
    Path directory = trial.copyOf(loaded);
    PageCache.evict(directory);
    long readBefore = PageCache.bytesRead();
    double millis = millis(directory);
    if (PageCache.bytesRead() == readBefore && trial.settings.form() != Form.TINY) {
      throw new IllegalStateException(directory + " is not on a disk, so it cannot be cold");
    }
    return millis;
  }

  private double millis(Path directory) {
    Entries entries = trial.corpus.get(Part.SHUFFLED);
    long start = System.nanoTime();
    try (Store store = trial.kind.open(directory);
        StoreReader reader = store.reader()) {
      for (int i = 0; i < LOOKUPS; i++) {
        Answers.check(entries.hasValue(i, reader.get(entries.key(i))), "a lookup");
      }
      return (System.nanoTime() - start) / 1e6;
    }
  }
}
