package io.github.isam4j.benchmarks.limits;

import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Names;

/** What one JVM finds in one check. */
final class Findings {
  /** A line of the table. The value orders it among the same line of other JVMs. */
  record Line(String what, double value, String measured, String target) {
    static Line parse(String text) {
      String[] fields = text.split("\t", -1);
      return new Line(fields[0], Double.parseDouble(fields[1]), fields[2], fields[3]);
    }
  }

  private final Limit limit;
  private final StringBuilder lines = new StringBuilder();

  Findings(Limit limit) {
    this.limit = limit;
  }

  /** A figure without a target. */
  void report(String what, double value, String unit) {
    add(what, value, Figures.of(value) + " " + unit, "");
  }

  /** An exact number without a target. */
  void count(String what, long count, String unit) {
    add(what, (double) count, Figures.exact(count) + " " + unit, "");
  }

  /** A figure that is meant to stay within {@code bound}. */
  void atMost(String what, double value, double bound, String unit) {
    String target = "≤ " + Figures.target(bound) + " " + unit;
    add(
        what,
        value,
        Figures.of(value) + " " + unit,
        target + ": " + Figures.verdict(value <= bound));
  }

  /** The cost for each entry in a small and a large run, which is meant not to grow much. */
  void growth(String what, double smallNanos, double largeNanos, double bound) {
    double ratio = largeNanos / smallNanos;
    add(
        what,
        ratio,
        Figures.of(largeNanos)
            + " ÷ "
            + Figures.of(smallNanos)
            + " ns = "
            + Figures.of(ratio)
            + "×",
        "≤ " + Figures.target(bound) + "×: " + Figures.verdict(ratio <= bound));
  }

  String lines() {
    return lines.toString();
  }

  private void add(String what, double value, String measured, String target) {
    System.err.println(String.join(" | ", Names.of(limit), what, measured, target));
    lines.append(String.join("\t", what, Double.toString(value), measured, target)).append('\n');
  }
}
