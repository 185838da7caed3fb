package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.benchmarks.data.Corpus.Part;
import io.github.isam4j.benchmarks.data.Entries;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.Isam4jStore;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/** Times every lookup of one thread, first on an idle index and then while it reorganizes. */
final class ReorganizationTail {
  private record Tails(double idleNanos, double reorganizingNanos) {}

  private final Trial trial;
  private int next;

  ReorganizationTail(Trial trial) {
    this.trial = trial;
  }

  void measure(Supplier<Path> grown) {
    if (trial.wantsAny(Row.REORGANIZING_TAIL, Row.IDLE_TAIL)) {
      List<Tails> tails =
          Stream.generate(() -> sample(grown.get()))
              .limit(trial.settings.form().repetitions())
              .toList();
      trial.record(Row.REORGANIZING_TAIL, tails.stream().map(Tails::reorganizingNanos).toList());
      trial.record(Row.IDLE_TAIL, tails.stream().map(Tails::idleNanos).toList());
    }
  }

  private Tails sample(Path grown) {
    Entries entries = trial.corpus.get(Part.MIXED);
    try (Isam4jStore store = Isam4jStore.keepingOverflow(trial.copyOf(grown))) {
      IsamIndex<byte[], byte[]> index = store.index();
      Contents.checkAll(store, entries);
      tail(index, entries, afterTwoIterations()); // Warms up.
      double idle = tail(index, entries, afterTwoIterations());
      CompletableFuture<Void> reorganization =
          CompletableFuture.runAsync(index::reorganize, task -> new Thread(task).start());
      double reorganizing = tail(index, entries, reorganization::isDone);
      reorganization.join();
      Answers.check(index.stats().overflowRecords() == 0, "an overflow after reorganizing");
      return new Tails(idle, reorganizing);
    }
  }

  private BooleanSupplier afterTwoIterations() {
    long end = System.nanoTime() + 2 * trial.settings.form().iteration().toNanos();
    return () -> System.nanoTime() - end >= 0;
  }

  private double tail(IsamIndex<byte[], byte[]> index, Entries entries, BooleanSupplier done) {
    Histogram nanos = new Histogram(3);
    do {
      next = (next + 1) % entries.count();
      byte[] key = entries.key(next);
      long start = System.nanoTime();
      byte[] value = index.get(key);
      nanos.recordValue(System.nanoTime() - start);
      Answers.check(entries.hasValue(next, value), "a lookup");
    } while (!done.getAsBoolean());
    return nanos.getValueAtPercentile(99.9);
  }
}
