package io.github.isam4j.benchmarks.harness;

import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * How isam4j does in one kind of work.
 *
 * @param values the other's cost divided by isam4j's, for each case that was measured
 * @param jvms the fewest JVMs that any of the costs comes from
 */
public record Ratios(String work, List<Double> values, int jvms) {
  /** Beyond this, one of the costs is next to nothing, and the ratio's digits are noise. */
  private static final double EXTREME = 100;

  public static Ratios of(String work, Stream<Pair> cases) {
    List<Pair> compared = cases.filter(pair -> pair.ratio().isPresent()).toList();
    return new Ratios(
        work,
        compared.stream().map(pair -> pair.ratio().orElseThrow()).toList(),
        compared.stream().mapToInt(Pair::jvms).min().orElse(0));
  }

  /** One ratio, for a table. */
  public static String exactly(double ratio) {
    return shown(ratio, Figures::of) + "×";
  }

  public double least() {
    return Collections.min(values);
  }

  public double most() {
    return Collections.max(values);
  }

  /** From the least to the most, as in "0.94 to 1.3×". */
  public String range() {
    String least = shown(least(), Figures::rough);
    String most = shown(most(), Figures::rough);
    return (least.equals(most) ? "" : least + " to ") + most + "×";
  }

  private static String shown(double ratio, Function<Double, String> digits) {
    if (ratio < 1 / EXTREME) {
      return "under " + Figures.target(1 / EXTREME);
    }
    return ratio > EXTREME ? "over " + Figures.target(EXTREME) : digits.apply(ratio);
  }
}
