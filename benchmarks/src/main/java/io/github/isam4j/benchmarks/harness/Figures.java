package io.github.isam4j.benchmarks.harness;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** How numbers are shown. */
public final class Figures {
  private static final String MARK = "‡";

  private Figures() {}

  /** Three significant digits, as in 0.812, 41.0 and 1,850; more would be noise. */
  public static String of(double value) {
    double rounded = new BigDecimal(value).round(new MathContext(3)).doubleValue();
    int decimals = rounded >= 100 || rounded == 0 ? 0 : rounded >= 10 ? 1 : rounded >= 1 ? 2 : 3;
    return String.format(Locale.ROOT, "%,." + decimals + "f", rounded);
  }

  /** Two significant digits, as in 0.096, 0.50 and 20, for a summary. */
  static String rough(double value) {
    BigDecimal rounded = new BigDecimal(value).round(new MathContext(2));
    return rounded.setScale(rounded.scale() + 2 - rounded.precision()).toPlainString();
  }

  /** Follows a figure that comes from too few JVMs. */
  public static String mark(int jvms) {
    return jvms < Form.FULL.rounds() ? " " + MARK : "";
  }

  /** A table, under a sentence that explains the {@link #mark} if the table has one. */
  public static String explained(String table) {
    return table.contains(MARK)
        ? "A figure marked " + MARK + " comes from fewer than three JVMs.\n\n" + table
        : table;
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
