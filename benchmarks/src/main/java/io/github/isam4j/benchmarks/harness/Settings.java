package io.github.isam4j.benchmarks.harness;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * What all JVMs of one run share.
 *
 * @param run names the run in the results
 * @param scale the share of the full sizes to use
 * @param iterations how many samples to take of work that can go on without end
 * @param work holds the cached data sets, the stores and the results
 */
public record Settings(String run, Form form, double scale, int iterations, Path work) {
  /** The settings that the parent JVM passed in {@link #asJvmOptions}. */
  public static Settings inherited() {
    return new Settings(
        System.getProperty("benchmark.run"),
        Form.valueOf(System.getProperty("benchmark.form")),
        Double.parseDouble(System.getProperty("benchmark.scale")),
        Integer.parseInt(System.getProperty("benchmark.iterations")),
        Path.of(System.getProperty("benchmark.work")));
  }

  List<String> asJvmOptions() {
    return List.of(
        "-Dbenchmark.run=" + run,
        "-Dbenchmark.form=" + form,
        "-Dbenchmark.scale=" + scale,
        "-Dbenchmark.iterations=" + iterations,
        "-Dbenchmark.work=" + work);
  }

  /** This run's share of {@code fullCount}, at least one. */
  public int scaled(int fullCount) {
    return Math.toIntExact(Math.max(1, Math.round(fullCount * scale)));
  }

  /** Whether the run has the sizes and times of the published figures. */
  public boolean isFull() {
    return form == Form.FULL && scale == form.scale();
  }

  /** Tells runs of this form and size from all others. */
  public String sizeName() {
    return Names.of(form) + (scale == form.scale() ? "" : "-" + scale);
  }

  /** Where results go. Runs of different forms or sizes never share a directory. */
  public Path results() {
    return Directories.create(work.resolve("results").resolve(sizeName()));
  }

  /** Where a store is kept from one run to the next. */
  public Path prepared(String name) {
    return work.resolve("stores").resolve(name);
  }

  /** Moves a store to its {@link #prepared} place, and notes that this run has made it. */
  public void keep(Path prepared, Path store) {
    Directories.replace(prepared, store);
    TextFiles.write(noteOf(prepared), run);
  }

  /** Whether any JVM of this run has made a prepared store. */
  public boolean hasKept(Path prepared) {
    return Files.exists(prepared) && TextFiles.read(noteOf(prepared)).equals(run);
  }

  private static Path noteOf(Path prepared) {
    return prepared.resolveSibling(prepared.getFileName() + ".run");
  }

  /** An empty directory for a store that lives no longer than one measurement. */
  public Path scratch(String name) {
    Path directory = work.resolve("scratch").resolve(name);
    Directories.delete(directory);
    return Directories.create(directory);
  }

  /** Gives back the space of all {@link #scratch} directories. */
  public void dropScratch() {
    Directories.delete(work.resolve("scratch"));
  }
}
