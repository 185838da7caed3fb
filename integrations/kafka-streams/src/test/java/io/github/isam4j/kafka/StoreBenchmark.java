package io.github.isam4j.kafka;

import io.github.isam4j.kafka.StoreWorkload.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;

/**
 * Measures the stores beside RocksDB's, each in fresh JVMs with the same flags, taking turns.
 * Optional arguments: the share of each workload's records to run, the number of rounds, and then
 * the names of the workloads and guarantees to keep to.
 */
final class StoreBenchmark {
  private static final Jvm JVM = Jvm.BRIEF.withFlags("-Xmx256m", "-XX:+UseG1GC");

  private record Run(long nanos, long checksum, long peakKib, long anonymousKib) {}

  private StoreBenchmark() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    double share = args.length > 0 ? Double.parseDouble(args[0]) : 1;
    int rounds = args.length > 1 ? Integer.parseInt(args[1]) : 3;
    List<String> names = Stream.of(args).skip(2).toList();
    List<Kind> kinds = chosen(Kind.values(), names);
    List<Guarantee> guarantees = chosen(Guarantee.values(), names);
    if (!Stream.concat(kinds.stream(), guarantees.stream())
        .map(Enum::name)
        .toList()
        .containsAll(names)) {
      throw new IllegalArgumentException(
          "Expected some of "
              + List.of(Kind.values())
              + " and "
              + List.of(Guarantee.values())
              + ", found "
              + names);
    }
    System.out.printf(
        Locale.ROOT,
        "Java %s, %d cores; thousands of records a second, median (least to most) of %d rounds%n%n"
            + "| Workload | Records | Guarantee | isam4j | RocksDB | Ratio | Peak MiB | Final MiB, without files |%n"
            + "|---|---|---|---|---|---|---|---|%n",
        Runtime.version(),
        Runtime.getRuntime().availableProcessors(),
        rounds);
    for (Kind kind : kinds) {
      for (Guarantee guarantee : guarantees) {
        compare(kind, Math.max(1, (int) (kind.records * share)), guarantee, rounds);
      }
    }
  }

  /** Those that are named, or all if none is. */
  private static <E extends Enum<E>> List<E> chosen(E[] all, List<String> names) {
    List<E> named = Stream.of(all).filter(one -> names.contains(one.name())).toList();
    return named.isEmpty() ? List.of(all) : named;
  }

  private static void compare(Kind kind, int records, Guarantee guarantee, int rounds)
      throws IOException, InterruptedException {
    List<Run> isam = new ArrayList<>();
    List<Run> rocks = new ArrayList<>();
    for (int round = 0; round < rounds; round++) {
      isam.add(run(StoreWorkload.ISAM, kind, records, guarantee));
      rocks.add(run(StoreWorkload.ROCKS, kind, records, guarantee));
      if (isam.get(round).checksum() != rocks.get(round).checksum()) {
        throw new AssertionError("The stores gave different answers in " + kind);
      }
    }
    ToDoubleFunction<Run> rate = run -> records * 1e6 / run.nanos();
    System.out.printf(
        Locale.ROOT,
        "| %s | %,d | %s | %s | %s | %.2f | %.0f / %.0f | %.0f / %.0f |%n",
        kind,
        records,
        guarantee,
        cell(isam, rate),
        cell(rocks, rate),
        median(isam, rate) / median(rocks, rate),
        median(isam, Run::peakKib) / 1024,
        median(rocks, Run::peakKib) / 1024,
        median(isam, Run::anonymousKib) / 1024,
        median(rocks, Run::anonymousKib) / 1024);
  }

  private static Run run(String store, Kind kind, int records, Guarantee guarantee)
      throws IOException, InterruptedException {
    Path directory = Files.createTempDirectory("isam4j-kafka");
    try {
      String output = JVM.run(StoreWorkload.class, store, directory, kind, records, guarantee);
      long[] figures = Stream.of(output.split(" ")).mapToLong(Long::parseLong).toArray();
      return new Run(figures[0], figures[1], figures[2], figures[3]);
    } finally {
      Utils.delete(directory.toFile());
    }
  }

  private static String cell(List<Run> runs, ToDoubleFunction<Run> figure) {
    var all = runs.stream().mapToDouble(figure).summaryStatistics();
    return String.format(
        Locale.ROOT, "%,.1f (%,.1f to %,.1f)", median(runs, figure), all.getMin(), all.getMax());
  }

  private static double median(List<Run> runs, ToDoubleFunction<Run> figure) {
    double[] sorted = runs.stream().mapToDouble(figure).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
