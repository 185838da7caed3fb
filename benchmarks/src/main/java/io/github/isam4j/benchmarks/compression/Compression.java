package io.github.isam4j.benchmarks.compression;

import static io.github.isam4j.benchmarks.compression.CompressionRun.COMPRESSED;
import static io.github.isam4j.benchmarks.compression.CompressionRun.PEER;
import static io.github.isam4j.benchmarks.compression.CompressionRun.PLAIN;
import static io.github.isam4j.benchmarks.compression.CompressionRun.STORES;
import static java.util.stream.Collectors.joining;

import io.github.isam4j.benchmarks.compression.CompressionRun.Outcome;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Jvm;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.Pair;
import io.github.isam4j.benchmarks.harness.Ratios;
import io.github.isam4j.benchmarks.harness.Rounds;
import io.github.isam4j.benchmarks.harness.Samples;
import io.github.isam4j.benchmarks.harness.Section;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Measures each kind of values, and keeps the outcomes in a file for each. */
public final class Compression {
  private static final String NAME = "compression";
  private static final int HEAP_MEBIBYTES = 2048;

  // isam4j's figure may be at most so many times RocksDB's, on the kinds that have targets.
  private static final double SIZE_TARGET = 1;
  private static final double LOOKUP_TARGET = 0.5;
  private static final double LOAD_TARGET = 2;

  /** Random bytes may take so many times what they take without compression. */
  private static final double GROWTH_TARGET = 1.01;

  private final Settings settings;

  public Compression(Settings settings) {
    this.settings = settings;
  }

  /** Measures each kind. Tells whether nothing failed. */
  public boolean run(Rounds rounds, List<Values> kinds) {
    Jvm jvm = Jvm.forStores(settings, HEAP_MEBIBYTES).with(rounds.jvmOptions());
    return rounds.run(NAME, kinds.stream().map(values -> job(jvm, values)).toList());
  }

  private Rounds.Job job(Jvm jvm, Values values) {
    List<String> arguments = List.of(values.name(), file(values).toString());
    return new Rounds.Job(
        file(values),
        () -> valueBytes(values).count(),
        () -> Jvm.succeeds(jvm.process(CompressionRun.class, arguments)));
  }

  /** All saved outcomes. */
  public Section section() {
    List<Ratios> ratios =
        List.of(
            ratios("Size on disk", Outcome::size, values -> true),
            ratios(
                "Lookup of a value of about 2 KB or less",
                Outcome::lookupNanos,
                it -> !it.isLong()),
            ratios("Lookup of a value of 1 MB", Outcome::lookupNanos, Values::isLong),
            ratios("Sorted load", Outcome::loadMillis, values -> true));
    String tables =
        String.join(
            "\n",
            table("Size on disk (× raw)", Outcome::size),
            table("Random lookup (ns)", Outcome::lookupNanos),
            table("Sorted load (ms)", Outcome::loadMillis));
    return new Section(
        "beside RocksDB with Zstandard, on %d kinds of values, up to %s MB of each, in cache"
            .formatted(
                measured().count(),
                Figures.target(settings.scaled(CompressionRun.FULL_BYTES) / 1e6)),
        ratios,
        ratios,
        Rounds.machine(settings, NAME) + "\n\n" + Figures.explained(tables));
  }

  private Ratios ratios(String work, ToDoubleFunction<Outcome> cost, Predicate<Values> chosen) {
    return Ratios.of(work, measured().filter(chosen).map(values -> pair(values, cost)));
  }

  private String table(String title, ToDoubleFunction<Outcome> cost) {
    return "| "
        + title
        + " | Bytes in a value | isam4j | RocksDB | Ratio | isam4j, not compressed |\n"
        + "| --- | ---: | ---: | ---: | ---: | ---: |\n"
        + measured().map(values -> line(values, cost)).collect(joining());
  }

  private String line(Values values, ToDoubleFunction<Outcome> cost) {
    return "| %s | %s | %s | %s |\n"
        .formatted(
            values.title,
            Figures.of(valueBytes(values).median()),
            pair(values, cost).cells(),
            samples(values, PLAIN, cost));
  }

  /** A line for each target that has a saved outcome. These are not published. */
  public String verdicts() {
    var lines = new StringBuilder();
    for (Values values : List.of(Values.PACKAGES, Values.EVENTS)) {
      lines.append(verdict(values, "size", Outcome::size, SIZE_TARGET));
      lines.append(verdict(values, "lookup", Outcome::lookupNanos, LOOKUP_TARGET));
      lines.append(verdict(values, "load", Outcome::loadMillis, LOAD_TARGET));
    }
    return lines + verdict(Values.RANDOM, "size", Outcome::size, GROWTH_TARGET);
  }

  private String verdict(
      Values values, String name, ToDoubleFunction<Outcome> cost, double target) {
    if (valueBytes(values).count() == 0) {
      return "";
    }
    boolean besidePlain = values == Values.RANDOM;
    double share =
        samples(values, COMPRESSED, cost).median()
            / samples(values, besidePlain ? PLAIN : PEER, cost).median();
    return "%s, %s: %s times %s, of at most %s: %s\n"
        .formatted(
            values.title,
            name,
            Figures.of(share),
            besidePlain ? "that without compression" : "RocksDB's",
            Figures.target(target),
            Figures.verdict(share <= target));
  }

  private Stream<Values> measured() {
    return Stream.of(Values.values()).filter(values -> valueBytes(values).count() > 0);
  }

  private Samples valueBytes(Values values) {
    return samples(values, PLAIN, Outcome::valueBytes);
  }

  private Pair pair(Values values, ToDoubleFunction<Outcome> cost) {
    return new Pair(samples(values, COMPRESSED, cost), samples(values, PEER, cost));
  }

  /** Each round has added a line for each store. */
  private Samples samples(Values values, int store, ToDoubleFunction<Outcome> cost) {
    List<Outcome> saved = TextFiles.read(file(values)).lines().map(Outcome::of).toList();
    return new Samples(
        IntStream.iterate(store, at -> at < saved.size(), at -> at + STORES.size())
            .mapToObj(saved::get)
            .mapToDouble(cost));
  }

  private Path file(Values values) {
    return settings.results().resolve("compression-" + Names.of(values) + ".txt");
  }
}
