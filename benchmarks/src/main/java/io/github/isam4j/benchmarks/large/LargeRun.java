package io.github.isam4j.benchmarks.large;

import io.github.isam4j.benchmarks.data.Records;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.PageCache;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.Stopwatch;
import io.github.isam4j.benchmarks.harness.TextFiles;
import io.github.isam4j.benchmarks.stores.RangeStore;
import io.github.isam4j.benchmarks.stores.StoreKind;
import io.github.isam4j.benchmarks.stores.StoreReader;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Loads one store, or measures the loaded one, in a JVM of its own. */
final class LargeRun {
  static final String LOAD = "load";
  static final String USE = "use";
  static final int VALUE_BYTES = 1000;

  private static final int BATCH = 1000;
  private static final long PEER_CACHE_BYTES = 256 << 20;

  private final Settings settings;
  private final StoreKind kind;
  private final int count;
  private final Records records;
  private final SplittableRandom random = new SplittableRandom(1);

  /** Values are cut from this, since making 30 GB of random bytes would take as long as a load. */
  private final byte[] noise = new byte[4 << 20];

  private final StringBuilder figures = new StringBuilder();

  private LargeRun(Settings settings, StoreKind kind) {
    this.settings = settings;
    this.kind = kind;
    this.count = Large.records(settings);
    this.records = new Records(count);
    random.nextBytes(noise);
  }

  /** Takes the phase, the store, its directory, and the file to add the figures to. */
  public static void main(String[] arguments) {
    var run = new LargeRun(Settings.inherited(), StoreKind.valueOf(arguments[1]));
    run.kind.loadNativeCode();
    Path directory = Path.of(arguments[2]);
    if (arguments[0].equals(LOAD)) {
      run.note(Figure.LOAD, Stopwatch.nanos(() -> run.load(directory, run.count)) / 1e9);
    } else {
      run.use(directory);
    }
    TextFiles.append(Path.of(arguments[3]), run.figures.toString());
  }

  private RangeStore open(Path directory) {
    return kind.openWithCache(directory, PEER_CACHE_BYTES);
  }

  private void load(Path directory, int recordCount) {
    try (RangeStore store = open(directory)) {
      store.load(
          IntStream.range(0, recordCount)
              .mapToObj(number -> Map.entry(records.key(number), value(number)))
              .iterator());
    }
  }

  private void use(Path directory) {
    loadClasses();
    long readBefore = bytesRead();
    long start = System.nanoTime();
    try (RangeStore store = open(directory);
        StoreReader reader = store.reader()) {
      IntConsumer lookUp = number -> check(number, reader.get(records.key(number)));
      lookUp.accept(count / 2);
      note(Figure.OPEN, (System.nanoTime() - start) / 1e6);
      note(Figure.OPEN_READ, (bytesRead() - readBefore) / (double) (1 << 20));

      random.ints(count / 1500, 0, count).forEach(lookUp); // Warms up.
      measure(Figure.LOOKUP, Figure.LOOKUP_READ, count / 200, lookUp);
      measureGetAll(store);
      measure(
          Figure.NEW_KEY,
          Figure.NEW_KEY_READ,
          count / 600,
          number -> store.put(keyBeside(number), value(number)));
      measure(
          Figure.OVERWRITE,
          Figure.OVERWRITE_READ,
          count / 1500,
          number -> store.put(records.key(number), value(number)));
      measureScan(reader);
    }
  }

  /** The files are to be cold, not the classes. */
  private void loadClasses() {
    Path small = settings.scratch("small");
    load(small, 10);
    try (RangeStore store = open(small);
        StoreReader reader = store.reader()) {
      check(0, reader.get(records.key(0)));
    }
  }

  private void measure(Figure time, Figure read, int times, IntConsumer work) {
    long readBefore = bytesRead();
    note(time, Stopwatch.nanos(() -> random.ints(times, 0, count).forEach(work)) / 1e3 / times);
    note(read, (bytesRead() - readBefore) / 1024.0 / times);
  }

  private void measureGetAll(RangeStore store) {
    int batches = Math.max(1, count / 600 / BATCH);
    long start = System.nanoTime();
    for (int batch = 0; batch < batches; batch++) {
      int[] numbers = random.ints(BATCH, 0, count).toArray();
      List<byte @Nullable []> values =
          store.getAll(Arrays.stream(numbers).mapToObj(records::key).toList());
      for (int i = 0; i < BATCH; i++) {
        check(numbers[i], values.get(i));
      }
    }
    note(Figure.GET_ALL, (System.nanoTime() - start) / 1e3 / batches / BATCH);
  }

  /** The new keys lie in the lower half, so this meets the loaded records alone. */
  private void measureScan(StoreReader reader) {
    int first = count / 10 * 8;
    int length = count / 10;
    long start = System.nanoTime();
    boolean found = reader.seek(records.key(first));
    for (int number = first; number < first + length; number++, found = reader.next()) {
      Answers.check(found && Arrays.equals(records.key(number), reader.key()), "a scan");
      check(number, reader.value());
    }
    note(Figure.SCAN, (double) (System.nanoTime() - start) / length);
  }

  private byte[] keyBeside(int number) {
    byte[] key = records.key(number / 2);
    ByteBuffer.wrap(key).putInt(key.length - Integer.BYTES, random.nextInt());
    return key;
  }

  private byte[] value(int number) {
    int offset = (int) (number * 7919L % (noise.length - VALUE_BYTES));
    byte[] value = Arrays.copyOfRange(noise, offset, offset + VALUE_BYTES);
    ByteBuffer.wrap(value).putInt(number);
    return value;
  }

  private void check(int number, byte @Nullable [] found) {
    Answers.check(Arrays.equals(value(number), found), "a value");
  }

  private void note(Figure figure, double value) {
    System.err.printf("%-8s %-50s %9s%n", kind.title(), figure.title(), Figures.of(value));
    figures.append(figure).append(' ').append(value).append('\n');
  }

  private static long bytesRead() {
    return PageCache.isObservable() ? PageCache.bytesRead() : 0;
  }
}
