package io.github.isam4j.benchmarks.harness;

import java.nio.file.Path;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;

/**
 * Measures each thing several times, in new JVMs. A round does each job once, so the stores take
 * turns, and a run that is cut short has the same number of rounds of nearly everything.
 *
 * @param count how many rounds each job is to have saved at the end
 * @param resume whether the rounds that an earlier run has saved count, or are deleted
 * @param jvmOptions for the JVMs that measure
 */
public record Rounds(Settings settings, int count, boolean resume, List<String> jvmOptions) {
  /**
   * One thing to measure.
   *
   * @param file holds its figures
   * @param savedRounds counts the rounds in the file
   * @param measure adds a round to the file, and tells whether it succeeded
   */
  public record Job(Path file, IntSupplier savedRounds, BooleanSupplier measure) {}

  /** Runs a benchmark's jobs, going on after a failure. Tells whether there was none. */
  public boolean run(String benchmark, List<Job> jobs) {
    if (!resume) {
      // Or an older run's figures would stand in for a job that fails.
      jobs.forEach(job -> Directories.delete(job.file()));
    }
    boolean succeeded = true;
    for (int round = 0; round < count; round++) {
      for (Job job : jobs) {
        if (job.savedRounds().getAsInt() <= round) {
          Machine.note(machineFile(settings, benchmark), settings);
          succeeded &= job.measure().getAsBoolean();
          settings.dropScratch();
        }
      }
    }
    return succeeded;
  }

  /** The sentence that says where and when a benchmark's saved figures were taken. */
  public static String machine(Settings settings, String benchmark) {
    return TextFiles.read(machineFile(settings, benchmark));
  }

  private static Path machineFile(Settings settings, String benchmark) {
    return settings.results().resolve(benchmark + "-machine.txt");
  }
}
