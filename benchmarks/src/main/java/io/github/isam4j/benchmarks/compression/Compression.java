package io.github.isam4j.benchmarks.compression;

import static java.util.stream.Collectors.joining;

import io.github.isam4j.benchmarks.compression.CompressionRun.Outcome;
import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Jvm;
import io.github.isam4j.benchmarks.harness.Machine;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Measures each kind of values, and keeps the outcomes in a file for each. */
public final class Compression {
  private static final int HEAP_MEBIBYTES = 2048;

  // isam4j's figure may be at most so many times RocksDB's, on the kinds that have targets.
  private static final double SIZE_TARGET = 1;
  private static final double LOOKUP_TARGET = 0.5;
  private static final double LOAD_TARGET = 2;

  /** Random bytes may take so many times what they take without compression. */
  private static final double GROWTH_TARGET = 1.01;

  private Compression() {}

  /** Measures each kind so often, going on after a failure. Tells whether there was none. */
  public static boolean run(
      Settings settings, List<Values> kinds, int rounds, boolean resume, List<String> jvmOptions) {
    if (!resume) {
      kinds.forEach(values -> Directories.delete(file(settings, values)));
    }
    boolean succeeded = true;
    for (int round = 0; round < rounds; round++) {
      for (Values values : kinds) {
        if (roundCount(settings, values) <= round) {
          List<String> arguments = List.of(values.name(), file(settings, values).toString());
          Jvm jvm = Jvm.forStores(settings, HEAP_MEBIBYTES).with(jvmOptions);
          succeeded &= Jvm.succeeds(jvm.process(CompressionRun.class, arguments));
          settings.dropScratch();
        }
      }
    }
    TextFiles.write(machineFile(settings), Machine.describe(settings));
    return succeeded;
  }

  /** All saved outcomes as Markdown, which is empty if there are none. */
  public static String table(Settings settings) {
    String lines =
        Stream.of(Values.values()).map(values -> line(settings, values)).collect(joining());
    return lines.isEmpty()
        ? ""
        : TextFiles.read(machineFile(settings))
            + "\n\n| isam4j / RocksDB with Zstandard / isam4j without compression | A value, bytes | Size | A lookup, ns | The load, ms | Runs |\n"
            + "| --- | ---: | ---: | ---: | ---: | ---: |\n"
            + lines;
  }

  private static String line(Settings settings, Values values) {
    List<Outcome> outcomes = outcomes(settings, values);
    return outcomes.isEmpty()
        ? ""
        : Stream.of(
                values.title,
                Figures.of(outcomes.get(0).valueBytes()),
                figures(outcomes, Outcome::size),
                figures(outcomes, Outcome::lookupNanos),
                figures(outcomes, Outcome::loadMillis),
                Integer.toString(roundCount(settings, values)))
            .collect(joining(" | ", "| ", " |\n"));
  }

  private static String figures(List<Outcome> outcomes, ToDoubleFunction<Outcome> figure) {
    return outcomes.stream()
        .map(one -> Figures.of(figure.applyAsDouble(one)))
        .collect(joining(" / "));
  }

  /** A line for each target that has a saved outcome. These are not published. */
  public static String verdicts(Settings settings) {
    var lines = new StringBuilder();
    for (Values values : List.of(Values.PACKAGES, Values.EVENTS)) {
      lines.append(verdict(settings, values, "size", Outcome::size, SIZE_TARGET));
      lines.append(verdict(settings, values, "lookup", Outcome::lookupNanos, LOOKUP_TARGET));
      lines.append(verdict(settings, values, "load", Outcome::loadMillis, LOAD_TARGET));
    }
    return lines + verdict(settings, Values.RANDOM, "size", Outcome::size, GROWTH_TARGET);
  }

  private static String verdict(
      Settings settings,
      Values values,
      String name,
      ToDoubleFunction<Outcome> figure,
      double target) {
    List<Outcome> outcomes = outcomes(settings, values);
    if (outcomes.isEmpty()) {
      return "";
    }
    boolean besidePlain = values == Values.RANDOM;
    double ratio =
        figure.applyAsDouble(outcomes.get(0))
            / figure.applyAsDouble(outcomes.get(besidePlain ? 2 : 1));
    return "%s, %s: %s times %s, of at most %s: %s\n"
        .formatted(
            values.title,
            name,
            Figures.of(ratio),
            besidePlain ? "that without compression" : "RocksDB's",
            Figures.target(target),
            Figures.verdict(ratio <= target));
  }

  /** For each store, the medians over the rounds. */
  private static List<Outcome> outcomes(Settings settings, Values values) {
    List<Outcome> saved = saved(settings, values);
    return IntStream.range(0, saved.isEmpty() ? 0 : CompressionRun.STORES.size())
        .mapToObj(
            store ->
                new Outcome(
                    median(saved, store, Outcome::valueBytes),
                    median(saved, store, Outcome::size),
                    median(saved, store, Outcome::lookupNanos),
                    median(saved, store, Outcome::loadMillis)))
        .toList();
  }

  private static double median(List<Outcome> saved, int store, ToDoubleFunction<Outcome> figure) {
    return Figures.median(
        IntStream.iterate(store, at -> at < saved.size(), at -> at + CompressionRun.STORES.size())
            .mapToObj(saved::get)
            .mapToDouble(figure)
            .sorted()
            .toArray());
  }

  private static int roundCount(Settings settings, Values values) {
    return saved(settings, values).size() / CompressionRun.STORES.size();
  }

  /** Each round has added an outcome for each store. */
  private static List<Outcome> saved(Settings settings, Values values) {
    return TextFiles.read(file(settings, values)).lines().map(Outcome::of).toList();
  }

  private static Path file(Settings settings, Values values) {
    return settings.results().resolve("compression-" + Names.of(values) + ".txt");
  }

  private static Path machineFile(Settings settings) {
    return settings.results().resolve("compression-machine.txt");
  }
}
