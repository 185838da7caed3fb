package io.github.isam4j.benchmarks.compression;

import io.github.isam4j.IsamOptions;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.Samples;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.Stopwatch;
import io.github.isam4j.benchmarks.harness.TextFiles;
import io.github.isam4j.benchmarks.stores.Isam4jStore;
import io.github.isam4j.benchmarks.stores.RangeStore;
import io.github.isam4j.benchmarks.stores.RocksDbStore;
import io.github.isam4j.benchmarks.stores.StoreReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Measures one kind of values in a JVM of its own. The stores take turns at each sample. */
public final class CompressionRun {
  // Places in STORES.
  static final int COMPRESSED = 0;
  static final int PEER = 1;
  static final int PLAIN = 2;

  /** In the order of a round's lines in the file. */
  static final List<Function<Path, RangeStore>> STORES =
      List.of(
          directory -> new Isam4jStore(directory, IsamOptions.defaults().withCompression(true)),
          RocksDbStore::withZstandard,
          directory -> new Isam4jStore(directory, IsamOptions.defaults()));

  static final int FULL_BYTES = 64_000_000;
  private static final int LOOKUP_KEY_COUNT = 1 << 18;

  /** What one store has done. Its size is a share of the keys and values. */
  record Outcome(double valueBytes, double size, double lookupNanos, double loadMillis) {
    static Outcome of(String line) {
      double[] figures = Stream.of(line.split(" ")).mapToDouble(Double::parseDouble).toArray();
      return new Outcome(figures[0], figures[1], figures[2], figures[3]);
    }

    String toLine() {
      return valueBytes + " " + size + " " + lookupNanos + " " + loadMillis + "\n";
    }
  }

  private final Settings settings;
  private final List<Map.Entry<byte[], byte[]>> entries;

  /** Random keys in the order of their use, so that fetching them costs no cache miss. */
  private final byte[][] lookupKeys;

  private int nextLookup;

  private CompressionRun(Settings settings, List<Map.Entry<byte[], byte[]>> entries) {
    this.settings = settings;
    this.entries = entries;
    this.lookupKeys =
        new SplittableRandom(1)
            .ints(LOOKUP_KEY_COUNT, 0, entries.size())
            .mapToObj(index -> entries.get(index).getKey().clone())
            .toArray(byte[][]::new);
  }

  /** Takes the kind of values, and the file that gets a line for each store. */
  public static void main(String[] arguments) {
    Settings settings = Settings.inherited();
    Values values = Values.valueOf(arguments[0]);
    List<Map.Entry<byte[], byte[]>> entries = values.entries(settings.scaled(FULL_BYTES));
    if (entries.isEmpty()) {
      System.err.println(values.title + " is left out, since `apt-cache dumpavail` gives nothing.");
      return;
    }
    List<Outcome> outcomes = new CompressionRun(settings, entries).measure();
    TextFiles.append(
        Path.of(arguments[1]),
        outcomes.stream().map(Outcome::toLine).collect(Collectors.joining()));
  }

  private List<Outcome> measure() {
    Path[] directories = new Path[STORES.size()];
    double[][] loads = new double[STORES.size()][settings.form().repetitions()];
    // The first round compiles the code, and is overwritten.
    for (int round = -1; round < settings.form().repetitions(); round++) {
      for (int store = 0; store < STORES.size(); store++) {
        directories[store] = settings.scratch("compression-" + store);
        loads[store][Math.max(0, round)] = load(store, directories[store]);
      }
    }
    long valueBytes = entries.stream().mapToLong(entry -> entry.getValue().length).sum();
    long allBytes = valueBytes + entries.stream().mapToLong(entry -> entry.getKey().length).sum();
    double[][] lookups = timeLookups(directories);
    List<Outcome> outcomes = new ArrayList<>();
    for (int store = 0; store < STORES.size(); store++) {
      outcomes.add(
          new Outcome(
              (double) valueBytes / entries.size(),
              (double) dataBytes(directories[store]) / allBytes,
              median(lookups[store]),
              median(loads[store]) / 1e6));
    }
    return outcomes;
  }

  private double load(int store, Path directory) {
    System.gc();
    try (RangeStore empty = STORES.get(store).apply(directory)) {
      return Stopwatch.nanos(() -> empty.load(entries.iterator()));
    }
  }

  /** Leaves out RocksDB's diary and its copies of the options. */
  private static long dataBytes(Path directory) {
    return Directories.list(directory).stream()
        .filter(file -> !file.getFileName().toString().matches("(LOG|OPTIONS).*"))
        .mapToLong(file -> file.toFile().length())
        .sum();
  }

  private double[][] timeLookups(Path[] directories) {
    List<RangeStore> stores = new ArrayList<>();
    List<StoreReader> readers = new ArrayList<>();
    for (int store = 0; store < STORES.size(); store++) {
      stores.add(STORES.get(store).apply(directories[store]));
      readers.add(stores.get(store).reader());
      // This also fills the caches.
      for (Map.Entry<byte[], byte[]> entry : entries) {
        Answers.check(
            Arrays.equals(entry.getValue(), readers.get(store).get(entry.getKey())), "a value");
      }
    }
    double[][] nanos = new double[STORES.size()][settings.iterations()];
    for (int round = -settings.form().warmupIterations() / 2;
        round < settings.iterations();
        round++) {
      for (int store = 0; store < STORES.size(); store++) {
        nanos[store][Math.max(0, round)] = nanosPerLookup(readers.get(store));
      }
    }
    readers.forEach(StoreReader::close);
    stores.forEach(RangeStore::close);
    return nanos;
  }

  private double nanosPerLookup(StoreReader reader) {
    long start = System.nanoTime();
    long count = 0;
    long lastBytes = 0;
    do {
      for (int i = 0; i < 32; i++, count++) {
        byte[] value =
            Objects.requireNonNull(reader.get(lookupKeys[nextLookup++ % LOOKUP_KEY_COUNT]));
        lastBytes += 1 + (value[value.length - 1] & 0xFF);
      }
    } while (System.nanoTime() - start < settings.form().iteration().toNanos());
    Answers.check(lastBytes >= count, "a lookup");
    return (double) (System.nanoTime() - start) / count;
  }

  private static double median(double[] samples) {
    return new Samples(Arrays.stream(samples)).median();
  }
}
