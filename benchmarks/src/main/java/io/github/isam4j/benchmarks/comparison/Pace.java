package io.github.isam4j.benchmarks.comparison;

import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.StoreKind;

/**
 * Stops a peer that cannot be the best in a row of writes. Some would take hours and many gigabytes
 * to finish.
 */
final class Pace {
  private static final double TIMES_BEHIND = 2;
  private static final double HOPELESS_NANOS_PER_ENTRY = 50_000;

  private final long graceNanos;
  private final double limitNanosPerEntry;

  Pace(Trial trial, Row row) {
    graceNanos = trial.settings.form().grace().toNanos();
    limitNanosPerEntry =
        trial.kind == StoreKind.ISAM4J
            ? Double.POSITIVE_INFINITY
            : trial.bestPeer(row).map(best -> TIMES_BEHIND * best).orElse(HOPELESS_NANOS_PER_ENTRY);
  }

  boolean isHopeless(long nanos, int entriesDone) {
    return nanos > graceNanos && isFarBehind((double) nanos / entriesDone);
  }

  boolean isFarBehind(double nanosPerEntry) {
    return nanosPerEntry > limitNanosPerEntry;
  }

  /** How long to write to a store that is thrown away, so that the code gets compiled. */
  long rehearsalNanos() {
    return graceNanos / 6;
  }
}
