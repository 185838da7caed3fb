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
  private record Outcome(
      double nanosPerEntry, double shareDone, double longestPutMillis, double writtenOverRaw) {}

  private final Trial trial;

  Filling(Trial trial) {
    this.trial = trial;
  }

  void measure() {
    if (!trial.wantsAny(Row.FILL, Row.BYTES_WRITTEN, Row.LONGEST_STALL)) {
      return;
    }
    Pace pace = new Pace(trial, Row.FILL);
    fill((nanos, done) -> nanos > pace.rehearsalNanos());
    Outcome outcome = fill(pace::isHopeless);
    trial.record(Row.FILL, List.of(outcome.nanosPerEntry()), outcome.shareDone());
    trial.record(Row.LONGEST_STALL, List.of(outcome.longestPutMillis()), outcome.shareDone());
    if (PageCache.isObservable()) {
      trial.record(Row.BYTES_WRITTEN, List.of(outcome.writtenOverRaw()), outcome.shareDone());
    }
  }

  private interface StopRule {
    boolean stops(long nanos, int entriesDone);
  }

  private Outcome fill(StopRule rule) {
    Entries entries = trial.corpus.get(Part.SHUFFLED);
    Path directory = trial.settings.scratch("fill");
    System.gc();
    long writtenBefore = bytesWritten();
    int done = 0;
    long longestPutNanos = 0;
    long start;
    long now;
    try (Store store = trial.kind.open(directory)) {
      start = System.nanoTime();
      now = start;
      do {
        store.put(entries.key(done), entries.value(done));
        done++;
        long before = now;
        now = System.nanoTime();
        longestPutNanos = Math.max(longestPutNanos, now - before);
      } while (done < entries.count() && !rule.stops(now - start, done));
      store.settle();
    }
    // Closing a store that was stopped early would weigh too much on its few entries.
    double nanos = (done == entries.count() ? System.nanoTime() : now) - start;
    double written = bytesWritten() - writtenBefore;
    trial.checkAll(directory, entries.slice(0, done));
    return new Outcome(
        nanos / done,
        (double) done / entries.count(),
        longestPutNanos / 1e6,
        written / entries.rawBytes(done));
  }

  private static long bytesWritten() {
    return PageCache.isObservable() ? PageCache.bytesWritten() : 0;
  }
}
