package io.github.isam4j.benchmarks.results;

import static java.util.stream.Collectors.joining;

import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.TextFiles;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** All samples of one form and size. Each is saved as soon as it is taken. */
public final class Results {
  private final Path file;
  private final List<Measurement> measurements = new ArrayList<>();

  /** Reads what earlier runs, and other JVMs of this run, have saved in {@code directory}. */
  public Results(Path directory) {
    file = directory.resolve("samples.tsv");
    TextFiles.read(file).lines().map(Measurement::parse).forEach(measurements::add);
  }

  /** Saves a measurement and shows it as a line of progress. */
  public void add(Measurement measurement) {
    measurements.add(measurement);
    TextFiles.write(file, measurements.stream().map(m -> m.toLine() + "\n").collect(joining()));
    System.err.printf(
        "%-40s %9s %s%n",
        measurement.cell(), Figures.of(measurement.mean()), measurement.cell().row().unit());
  }

  /** All rounds of the last run that measured {@code cell}. */
  public Optional<Measurement> latest(Cell cell) {
    return measurements.stream()
        .filter(measurement -> measurement.cell().equals(cell))
        .reduce((older, newer) -> newer)
        .map(last -> Measurement.ofRounds(rounds(last.run(), cell)));
  }

  /** The latest measurement of the peer that does best in {@code cell}'s line of the table. */
  public Optional<Measurement> bestPeer(Cell cell) {
    return Cell.across(cell.row().peersRow(), cell.dataSet()).stream()
        .filter(other -> other.store() != StoreKind.ISAM4J)
        .flatMap(other -> latest(other).stream())
        .min(Comparator.comparingDouble(Measurement::mean));
  }

  /** What {@code run} has measured of {@code cell}, once for each round. */
  public List<Measurement> rounds(String run, Cell cell) {
    return measurements.stream().filter(m -> m.run().equals(run) && m.cell().equals(cell)).toList();
  }

  /** Holds the sentence that says where and when the samples were taken. */
  public Path machineFile() {
    return file.resolveSibling("machine.txt");
  }

  public Optional<String> lastRun() {
    return measurements.stream().map(Measurement::run).reduce((older, newer) -> newer);
  }
}
