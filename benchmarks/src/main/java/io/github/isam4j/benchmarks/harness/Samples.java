package io.github.isam4j.benchmarks.harness;

import java.util.stream.DoubleStream;

/** One figure of one store, as each JVM has measured it. */
public final class Samples {
  private final double[] sorted;

  public Samples(DoubleStream values) {
    sorted = values.sorted().toArray();
  }

  public int count() {
    return sorted.length;
  }

  /** NaN if there are none. */
  public double median() {
    return count() == 0 ? Double.NaN : (sorted[(count() - 1) / 2] + sorted[count() / 2]) / 2;
  }

  /** A table's cell: the median, and the least and the most where they differ. */
  @Override
  public String toString() {
    if (count() == 0) {
      return "not measured";
    }
    String least = Figures.of(sorted[0]);
    String most = Figures.of(sorted[count() - 1]);
    String range = least.equals(most) ? "" : " (" + least + " to " + most + ")";
    return Figures.of(median()) + range + Figures.mark(count());
  }
}
