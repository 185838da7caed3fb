package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.benchmarks.data.Corpus.Part;
import io.github.isam4j.benchmarks.data.Entries;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.Store;
import java.util.List;
import java.util.stream.Stream;

/** Times puts that are each followed by a sync, in a store that has just taken many without. */
final class SyncsAfterBurst {
  private static final int BURST_PUTS = 20_000;
  private static final int SYNCED_PUTS = 500;

  private SyncsAfterBurst() {}

  static void measure(Trial trial) {
    if (trial.wantsAny(Row.PUT_AND_SYNC)) {
      micros(trial); // Warms up.
      int count = trial.settings.form().repetitions();
      List<Double> samples = Stream.generate(() -> micros(trial)).limit(count).toList();
      trial.record(Row.PUT_AND_SYNC, samples);
    }
  }

  private static double micros(Trial trial) {
    Entries entries = trial.corpus.get(Part.SHUFFLED);
    int burst = Math.min(BURST_PUTS, entries.count() / 10);
    int end = burst + Math.max(1, burst * SYNCED_PUTS / BURST_PUTS);
    try (Store store = trial.kind.open(trial.settings.scratch("burst"))) {
      for (int i = 0; i < burst; i++) {
        store.put(entries.key(i), entries.value(i));
      }
      long start = System.nanoTime();
      for (int i = burst; i < end; i++) {
        store.putAndSync(entries.key(i), entries.value(i));
      }
      double nanos = System.nanoTime() - start;
      Contents.checkSample(store, entries, end);
      return nanos / 1e3 / (end - burst);
    }
  }
}
