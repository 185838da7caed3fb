package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.benchmarks.harness.Form;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;

/** Repeats a load or a series of transactions, by one rule for isam4j and all peers. */
final class Repetition {
  /** In a run that takes so long, the compiler's warming up is lost in the noise. */
  private static final double LONG_NANOS = 5e9;

  private Repetition() {}

  /**
   * The nanoseconds for each entry of warm runs, which follow a first one. A first run that was
   * long is not repeated, and counts as the warm one too.
   */
  static List<Double> warmSamples(
      Trial trial, double firstNanosPerEntry, int entries, DoubleSupplier nanosPerEntry) {
    if (firstNanosPerEntry * entries > LONG_NANOS) {
      return List.of(firstNanosPerEntry);
    }
    Form form = trial.settings.form();
    long end = System.nanoTime() + form.grace().toNanos() / 2;
    List<Double> samples = new ArrayList<>();
    do {
      samples.add(nanosPerEntry.getAsDouble());
    } while (samples.size() < 2 * form.repetitions() && System.nanoTime() - end < 0);
    return samples;
  }
}
