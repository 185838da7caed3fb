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

  /**
   * A yardstick's cost divided by the cost in question, so that, as beside a peer, more is better.
   * The cost is meant to stay within {@code bound} times the yardstick's.
   */
  void ratio(String what, double yardstick, double cost, String unit, double bound) {
    double ratio = yardstick / cost;
    add(
        what,
        ratio,
        "%s ÷ %s %s = %s×"
            .formatted(Figures.of(yardstick), Figures.of(cost), unit, Figures.of(ratio)),
        "≥ " + Figures.of(1 / bound) + "×: " + Figures.verdict(cost <= bound * yardstick));
  }

  String lines() {
    return lines.toString();
  }

  private void add(String what, double value, String measured, String target) {
    System.err.println(String.join(" | ", Names.of(limit), what, measured, target));
    lines.append(String.join("\t", what, Double.toString(value), measured, target)).append('\n');
  }
}
