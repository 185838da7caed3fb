package io.github.isam4j.benchmarks.limits;

import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Jvm;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.Rounds;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Runs the checks and keeps their findings, in a file for each check. */
public final class Limits {
  private static final String NAME = "limits";

  private Limits() {}

  /** Runs each check. Tells whether nothing failed. */
  public static boolean run(Rounds rounds, List<Limit> limits) {
    return rounds.run(NAME, limits.stream().map(limit -> job(rounds, limit)).toList());
  }

  private static Rounds.Job job(Rounds rounds, Limit limit) {
    Settings settings = rounds.settings();
    Jvm jvm = new Jvm(settings, limit.heapMebibytes).with(rounds.jvmOptions());
    return new Rounds.Job(
        file(settings, limit),
        () -> roundsOf(settings, limit).size(),
        () -> Jvm.succeeds(jvm.process(Limits.class, List.of(Names.of(limit)))));
  }

  /** The median of all saved findings as Markdown, which is empty if there are none. */
  public static String table(Settings settings, boolean withTargets) {
    var lines = new StringBuilder();
    for (Limit limit : Limit.values()) {
      List<List<Findings.Line>> rounds = roundsOf(settings, limit);
      for (int index = 0; !rounds.isEmpty() && index < rounds.get(0).size(); index++) {
        Findings.Line line = median(rounds, index);
        String measured = line.measured() + Figures.mark(rounds.size());
        lines.append("| `%s` | %s | %s |".formatted(Names.of(limit), line.what(), measured));
        lines.append(withTargets ? " " + line.target() + " |\n" : "\n");
      }
    }
    String header =
        "| Check | What | Measured |%s\n| --- | --- | ---: |%s\n"
            .formatted(withTargets ? " Target |" : "", withTargets ? " --- |" : "");
    return lines.isEmpty()
        ? ""
        : Rounds.machine(settings, NAME) + "\n\n" + Figures.explained(header + lines);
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
    TextFiles.append(file(settings, limit), findings.lines() + "\n");
  }

  private static Path file(Settings settings, Limit limit) {
    return settings.results().resolve("limit-" + Names.of(limit) + ".tsv");
  }
}
