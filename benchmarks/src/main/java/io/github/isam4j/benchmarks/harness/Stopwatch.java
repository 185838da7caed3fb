package io.github.isam4j.benchmarks.harness;

/** Times work that has an end, such as a load, and takes long enough to need no harness. */
public final class Stopwatch {
  private Stopwatch() {}

  /** The nanoseconds that {@code work} takes. */
  public static double nanos(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return System.nanoTime() - start;
  }
}
