package io.github.isam4j.benchmarks.limits;

import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.Jvm;
import io.github.isam4j.benchmarks.harness.Machine;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Runs the checks and keeps their findings, in a file for each check. */
public final class Limits {
  private Limits() {}

  /**
   * Runs each check until it has so many rounds, going on after a failure. Tells whether there was
   * none.
   */
  public static boolean run(
      Settings settings, List<Limit> limits, int rounds, boolean resume, List<String> jvmOptions) {
    if (!resume) {
      // Or an older run's findings would stand in for a check that fails.
      limits.forEach(limit -> Directories.delete(file(settings, limit)));
    }
    boolean succeeded = true;
    for (int round = 0; round < rounds; round++) {
      for (Limit limit : limits) {
        if (roundsOf(settings, limit).size() <= round) {
          Jvm jvm = new Jvm(settings, limit.heapMebibytes).with(jvmOptions);
          succeeded &= Jvm.succeeds(jvm.process(Limits.class, List.of(Names.of(limit))));
          settings.dropScratch();
          TextFiles.write(machineFile(settings), Machine.describe(settings));
        }
      }
    }
    return succeeded;
  }

  /** The median of all saved findings as Markdown, which is empty if there are none. */
  public static String table(Settings settings, boolean withTargets) {
    var lines = new StringBuilder();
    for (Limit limit : Limit.values()) {
      List<List<Findings.Line>> rounds = roundsOf(settings, limit);
      for (int index = 0; !rounds.isEmpty() && index < rounds.get(0).size(); index++) {
        Findings.Line line = median(rounds, index);
        lines.append(
            "| `%s` | %s | %s | %d |"
                .formatted(Names.of(limit), line.what(), line.measured(), rounds.size()));
        lines.append(withTargets ? " " + line.target() + " |\n" : "\n");
      }
    }
    String header =
        "\n\n| Check | What | Measured | Runs |%s\n| --- | --- | ---: | ---: |%s\n"
            .formatted(withTargets ? " Target |" : "", withTargets ? " --- |" : "");
    return lines.isEmpty() ? "" : TextFiles.read(machineFile(settings)) + header + lines;
  }

  private static Findings.Line median(List<List<Findings.Line>> rounds, int index) {
    return rounds.stream()
        .map(round -> round.get(index))
        .sorted(Comparator.comparingDouble(Findings.Line::value))
        .toList()
        .get(rounds.size() / 2);
  }

  /** In the file, an empty line ends each round. */
  private static List<List<Findings.Line>> roundsOf(Settings settings, Limit limit) {
    return Stream.of(TextFiles.read(file(settings, limit)).split("\n\n", -1))
        .filter(round -> !round.isEmpty())
        .map(round -> round.lines().map(Findings.Line::parse).toList())
        .toList();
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
      case FOLLOWING -> Following.check(settings, findings);
      case WINDOW -> SlidingWindow.check(settings, findings);
      case IN_MEMORY -> MemoryFootprint.check(settings, findings);
      case TABLES -> SecondaryKeys.check(settings, findings);
      case COUNT -> Counting.check(settings, findings);
      case MANY_INDEXES -> ManyIndexes.check(settings, findings);
      case MANY_NAMES -> ManyNames.check(settings, findings);
      case NAMED_LOOKUPS -> NamedLookups.check(settings, findings);
    }
    Path file = file(settings, limit);
    TextFiles.write(file, TextFiles.read(file) + findings.lines() + "\n");
  }

  private static Path file(Settings settings, Limit limit) {
    return settings.results().resolve("limit-" + Names.of(limit) + ".tsv");
  }

  private static Path machineFile(Settings settings) {
    return settings.results().resolve("limits-machine.txt");
  }
}
