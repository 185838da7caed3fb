package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.benchmarks.harness.Form;
import io.github.isam4j.benchmarks.results.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** Repeats a load or a series of transactions, by one rule for isam4j and all peers in the race. */
final class Repetition {
  private Repetition() {}

  /**
   * The samples of {@code work}. Its first run is dropped, because it reaches code that a smaller
   * rehearsal leaves uncompiled. Only a peer that is far behind in {@code row} ends with that run.
   */
  static <T> List<T> samples(
      Trial trial, Row row, Supplier<T> work, ToDoubleFunction<T> nanosPerEntry) {
    T first = work.get();
    if (new Pace(trial, row).isFarBehind(nanosPerEntry.applyAsDouble(first))) {
      return List.of(first);
    }
    Form form = trial.settings.form();
    long end = System.nanoTime() + form.grace().toNanos();
    List<T> samples = new ArrayList<>();
    while (samples.size() < form.repetitions()
        || (samples.size() < 2 * form.repetitions() && System.nanoTime() - end < 0)) {
      samples.add(work.get());
    }
    return samples;
  }
}
