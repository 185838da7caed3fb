package io.github.isam4j.benchmarks.limits;

import static java.util.stream.Collectors.joining;

import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.Jvm;
import io.github.isam4j.benchmarks.harness.Machine;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Runs the checks and keeps their findings, in a file for each check. */
public final class Limits {
  private Limits() {}

  /** Runs the checks, going on after a failure; tells whether there was none. */
  public static boolean run(Settings settings, List<Limit> limits, List<String> jvmOptions) {
    boolean succeeded = true;
    for (Limit limit : limits) {
      // Or an older run's findings would stand in for a check that fails.
      Directories.delete(file(settings, limit));
      Jvm jvm = new Jvm(settings, limit.heapMebibytes).with(jvmOptions);
      succeeded &= Jvm.succeeds(jvm.process(Limits.class, List.of(Names.of(limit))));
      settings.dropScratch();
      TextFiles.write(machineFile(settings), Machine.describe(settings));
    }
    return succeeded;
  }

  public static boolean hasFindings(Settings settings, Limit limit) {
    return Files.exists(file(settings, limit));
  }

  /** All saved findings as Markdown, which is empty if there are none. */
  public static String table(Settings settings) {
    String lines =
        Stream.of(Limit.values()).map(it -> TextFiles.read(file(settings, it))).collect(joining());
    String header = "\n\n| Check | What | Measured | Target |\n| --- | --- | ---: | --- |\n";
    return lines.isEmpty() ? "" : TextFiles.read(machineFile(settings)) + header + lines;
  }

  /** Runs the check named, in this JVM. */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    Settings settings = Settings.inherited();
    Limit limit = Names.parse(Limit.class, arguments[0]);
    Findings findings = new Findings(limit);
    switch (limit) {
      case WORDS -> WordList.check(settings, findings);
      case GROWTH -> Growth.check(settings, findings);
      case SMALL_HEAP -> SmallHeap.check(settings, findings);
      case WINDOW -> SlidingWindow.check(settings, findings);
      case IN_MEMORY -> MemoryFootprint.check(settings, findings);
      case TABLES -> SecondaryKeys.check(settings, findings);
      case COUNT -> Counting.check(settings, findings);
      case MANY_INDEXES -> ManyIndexes.check(settings, findings);
      case MANY_NAMES -> ManyNames.check(settings, findings);
      case NAMED_LOOKUPS -> NamedLookups.check(settings, findings);
    }
    TextFiles.write(file(settings, limit), findings.lines());
  }

  private static Path file(Settings settings, Limit limit) {
    return settings.results().resolve("limit-" + Names.of(limit) + ".md");
  }

  private static Path machineFile(Settings settings) {
    return settings.results().resolve("limits-machine.txt");
  }
}
