package io.github.isam4j.benchmarks.harness;

import java.time.Duration;

/** How much data a run uses, and how long it looks at each thing. */
public enum Form {
  /** The sizes that the targets are set for. */
  FULL(1, 200, 4, 4, 2, 3_000),
  /** A tenth of the data. */
  QUICK(0.1, 100, 3, 4, 2, 500),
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

  /** How many JVMs measure each thing, unless a run is told otherwise. */
  public int rounds() {
    return this == FULL ? 3 : 1;
  }

  /** The samples that one JVM takes of work that has an end, such as a cold start. */
  public int repetitions() {
    return repetitions;
  }

  /** The measure of rehearsals, of pauses, and of how long short work goes on being repeated. */
  public Duration grace() {
    return Duration.ofMillis(graceMillis);
  }
}
