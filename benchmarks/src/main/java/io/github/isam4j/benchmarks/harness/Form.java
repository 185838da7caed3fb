package io.github.isam4j.benchmarks.harness;

import java.time.Duration;

/** How much data a run uses, and how long it looks at each thing. */
public enum Form {
  /** The sizes that the targets are set for. */
  FULL(1, 200, 4, 6, 3, 3_000),
  /** A tenth of the data. */
  QUICK(0.1, 100, 3, 4, 3, 500),
  /** Shows that everything runs and answers correctly. Its times mean nothing. */
  TINY(0.0005, 2, 0, 2, 1, 20);

  private final double scale;
  private final int iterationMillis;
  private final int warmupIterations;
  private final int iterations;
  private final int repetitions;
  private final int graceMillis;

  Form(
      double scale,
      int iterationMillis,
      int warmupIterations,
      int iterations,
      int repetitions,
      int graceMillis) {
    this.scale = scale;
    this.iterationMillis = iterationMillis;
    this.warmupIterations = warmupIterations;
    this.iterations = iterations;
    this.repetitions = repetitions;
    this.graceMillis = graceMillis;
  }

  /** The share of the full sizes that this form uses unless told otherwise. */
  public double scale() {
    return scale;
  }

  /** The length of one iteration of work that can go on without end, such as lookups. */
  public Duration iteration() {
    return Duration.ofMillis(iterationMillis);
  }

  public int warmupIterations() {
    return warmupIterations;
  }

  public int iterations() {
    return iterations;
  }

  /** The fewest samples of work that has an end and is repeated, such as a load. */
  public int repetitions() {
    return repetitions;
  }

  /** How long a peer may write before its pace is judged, and short work goes on being repeated. */
  public Duration grace() {
    return Duration.ofMillis(graceMillis);
  }
}
