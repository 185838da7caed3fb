package io.github.isam4j.benchmarks.harness;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** How numbers are shown. */
public final class Figures {
  private Figures() {}

  /** Three significant digits, as in 0.812, 41.0 and 1,850; more would be noise. */
  public static String of(double value) {
    double rounded = new BigDecimal(value).round(new MathContext(3)).doubleValue();
    int decimals = rounded >= 100 || rounded == 0 ? 0 : rounded >= 10 ? 1 : rounded >= 1 ? 2 : 3;
    return String.format(Locale.ROOT, "%,." + decimals + "f", rounded);
  }

  /** Of values in ascending order. */
  public static double median(double[] sorted) {
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  /** A count with all its digits. */
  public static String exact(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  /** A target, without trailing zeros. */
  public static String target(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  public static String verdict(boolean met) {
    return met ? "met" : "**missed**";
  }
}
