package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.benchmarks.data.Corpus.Part;
import io.github.isam4j.benchmarks.data.Entries;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.Store;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/**
 * Times lookups in a store whose entries are being overwritten at random. Each gets the value that
 * it had, so that every answer can still be checked.
 */
final class Overwrites {
  /** A pace that every store can keep, so that all readers have the same writer beside them. */
  private static final long NANOS_PER_PUT = 50_000;

  private static final long WRITER_PAUSE_NANOS = 500_000;
  private static final int TENTHS_BEFORE_FIRST_SAMPLE = 5;

  private final Trial trial;
  private final SplittableRandom random = new SplittableRandom(2);
  private volatile boolean writing;

  Overwrites(Trial trial) {
    this.trial = trial;
  }

  void measure(Supplier<Path> loaded) {
    if (!trial.wantsAny(Row.LOOKUP_BESIDE_WRITER, Row.OVERWRITTEN_LOOKUP)) {
      return;
    }
    Entries entries = trial.corpus.get(Part.SHUFFLED);
    try (Store store = trial.kind.open(trial.copyOf(loaded.get()))) {
      Contents.checkAll(store, entries);
      System.gc();
      ReadBenchmarks.aimAt(store, entries);
      trial.measure(Row.LOOKUP_BESIDE_WRITER, () -> sampleBesideWriter(store, entries));
      trial.measure(Row.OVERWRITTEN_LOOKUP, () -> sampleBetweenOverwrites(store, entries));
    }
  }

  private List<Double> sampleBesideWriter(Store store, Entries entries) {
    writing = true;
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(() -> write(store, entries), task -> new Thread(task).start());
    try {
      return Jmh.samples(trial, Row.LOOKUP_BESIDE_WRITER, trial.settings.iterations());
    } finally {
      writing = false;
      writer.join();
    }
  }

  private void write(Store store, Entries entries) {
    for (long due = System.nanoTime(); writing; due += NANOS_PER_PUT) {
      if (System.nanoTime() - due < 0) {
        LockSupport.parkNanos(WRITER_PAUSE_NANOS);
      }
      int index = random.nextInt(entries.count());
      store.put(entries.key(index), entries.value(index));
    }
  }

  /** The overflow grows and shrinks as the steps go round, so each sample meets another state. */
  private List<Double> sampleBetweenOverwrites(Store store, Entries entries) {
    for (int tenth = 1; tenth < TENTHS_BEFORE_FIRST_SAMPLE; tenth++) {
      overwriteTenth(store, entries);
    }
    Jmh.samples(trial, Row.OVERWRITTEN_LOOKUP, 1); // Warms up.
    List<Double> samples = new ArrayList<>();
    while (samples.size() < trial.settings.iterations()) {
      overwriteTenth(store, entries);
      samples.add(Jmh.oneMore(trial, Row.OVERWRITTEN_LOOKUP));
    }
    return samples;
  }

  private void overwriteTenth(Store store, Entries entries) {
    int[] chosen = random.ints(entries.count() / 10, 0, entries.count()).toArray();
    Additions.commitAll(store, entries.select(chosen.length, i -> chosen[i]));
  }
}
