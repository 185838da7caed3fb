package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.benchmarks.data.Corpus.Part;
import io.github.isam4j.benchmarks.data.Entries;
import io.github.isam4j.benchmarks.harness.PageCache;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.Store;
import java.nio.file.Path;
import java.util.List;

/** Times single puts into an empty store, up to its close, with all background work done. */
final class Filling {
  private record Outcome(double nanosPerEntry, double longestPutMillis, double writtenOverRaw) {}

  private final Trial trial;

  Filling(Trial trial) {
    this.trial = trial;
  }

  void measure() {
    if (!trial.wantsAny(Row.FILL, Row.BYTES_WRITTEN, Row.LONGEST_STALL)) {
      return;
    }
    fill(trial.settings.form().grace().toNanos() / 6); // Warms up.
    Outcome outcome = fill(Long.MAX_VALUE);
    trial.record(Row.FILL, List.of(outcome.nanosPerEntry()));
    trial.record(Row.LONGEST_STALL, List.of(outcome.longestPutMillis()));
    if (PageCache.isObservable()) {
      trial.record(Row.BYTES_WRITTEN, List.of(outcome.writtenOverRaw()));
    }
  }

  private Outcome fill(long maxNanos) {
    Entries entries = trial.corpus.get(Part.SHUFFLED);
    Path directory = trial.settings.scratch("fill");
    System.gc();
    long writtenBefore = bytesWritten();
    int done = 0;
    long longestPutNanos = 0;
    long start;
    try (Store store = trial.kind.open(directory)) {
      start = System.nanoTime();
      long now = start;
      do {
        store.put(entries.key(done), entries.value(done));
        done++;
        long before = now;
        now = System.nanoTime();
        longestPutNanos = Math.max(longestPutNanos, now - before);
      } while (done < entries.count() && now - start < maxNanos);
      store.settle();
    }
    double nanos = System.nanoTime() - start;
    double written = bytesWritten() - writtenBefore;
    trial.checkAll(directory, done == entries.count() ? entries : entries.slice(0, done));
    return new Outcome(nanos / done, longestPutNanos / 1e6, written / entries.rawBytes(done));
  }

  private static long bytesWritten() {
    return PageCache.isObservable() ? PageCache.bytesWritten() : 0;
  }
}
