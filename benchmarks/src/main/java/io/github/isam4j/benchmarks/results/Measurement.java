package io.github.isam4j.benchmarks.results;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.Stream;
import org.openjdk.jmh.util.ListStatistics;

/**
 * The samples that one run took of one cell.
 *
 * @param jvms how many JVMs took them
 */
public record Measurement(String run, Cell cell, int jvms, List<Double> samples) {
  public double mean() {
    return statistics().getMean();
  }

  /** Half the 95% confidence interval by Student's t, as a share of the mean; NaN if unknown. */
  public double relativeError() {
    // JMH's statistics give no interval for two samples either.
    return statistics().getMeanErrorAt(0.95) / mean();
  }

  /**
   * One measurement for the rounds of a run. Each round counts as one sample, because the samples
   * of one JVM are not independent of each other.
   */
  static Measurement ofRounds(List<Measurement> rounds) {
    Measurement first = rounds.get(0);
    if (rounds.size() == 1) {
      return first;
    }
    List<Double> means = rounds.stream().map(Measurement::mean).toList();
    return new Measurement(first.run, first.cell, rounds.size(), means);
  }

  String toLine() {
    String numbers = samples.stream().map(String::valueOf).collect(joining(" "));
    return String.join("\t", run, cell.toString(), numbers);
  }

  static Measurement parse(String line) {
    String[] fields = line.split("\t", -1);
    List<Double> samples =
        Stream.of(fields[fields.length - 1].split(" ")).map(Double::valueOf).toList();
    return new Measurement(fields[0], Cell.parse(fields[1]), 1, samples);
  }

  private ListStatistics statistics() {
    return new ListStatistics(samples.stream().mapToDouble(Double::doubleValue).toArray());
  }
}
