package io.github.isam4j.benchmarks.changes;

import io.github.isam4j.benchmarks.data.Records;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.PageCache;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import io.github.isam4j.benchmarks.stores.RangeStore;
import io.github.isam4j.benchmarks.stores.StoreKind;
import io.github.isam4j.benchmarks.stores.StoreReader;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntUnaryOperator;

/** Loads one store, makes one change to it and checks the result, in a JVM of its own. */
final class ChangeRun {
  private static final long SAMPLE_NANOS = 10_000_000;
  private static final int CHECKED_RECORDS = 20_000;

  /** Bytes written and the peak are shares of what was changed and of the live data. */
  record Outcome(
      double written, double peak, double nanosPerPut, double longestMillis, double sizeAfter) {
    String asLine() {
      return written
          + " "
          + peak
          + " "
          + nanosPerPut
          + " "
          + longestMillis
          + " "
          + sizeAfter
          + "\n";
    }

    static Outcome of(String line) {
      double[] parts =
          Arrays.stream(line.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
      return new Outcome(parts[0], parts[1], parts[2], parts[3], parts[4]);
    }
  }

  private final Settings settings;
  private final StoreKind kind;
  private final int count;
  private final Records records;
  private final Path directory;

  // What the store must have afterwards: the records from the first up to the end.
  private int first;
  private int end;
  private final BitSet overwritten;

  private long longestNanos;

  private ChangeRun(Settings settings, StoreKind kind, int count) {
    this.settings = settings;
    this.kind = kind;
    this.count = count;
    this.records = new Records(2 * count);
    this.directory = settings.scratch("change");
    this.end = count;
    this.overwritten = new BitSet(count);
  }

  /** Takes the store, the change, the number of records, and the file to add the outcome to. */
  public static void main(String[] arguments) throws InterruptedException {
    var run =
        new ChangeRun(
            Settings.inherited(), StoreKind.valueOf(arguments[0]), Integer.parseInt(arguments[2]));
    TextFiles.append(Path.of(arguments[3]), run.measure(Change.valueOf(arguments[1])).asLine());
  }

  private Outcome measure(Change change) throws InterruptedException {
    try (RangeStore store = open()) {
      store.load(records.sorted(0, count));
    }
    System.gc();
    var peakBytes = new AtomicLong();
    Thread sampler =
        new Thread(
            () -> {
              while (!Thread.currentThread().isInterrupted()) {
                peakBytes.accumulateAndGet(Directories.bytes(directory), Math::max);
                LockSupport.parkNanos(SAMPLE_NANOS);
              }
            });
    sampler.setDaemon(true);
    long writtenBefore = bytesWritten();
    long changed;
    long nanos;
    sampler.start();
    try (RangeStore store = open()) {
      long start = System.nanoTime();
      changed = make(change, store);
      nanos = System.nanoTime() - start;
      awaitBackground();
    }
    double written = bytesWritten() - writtenBefore;
    sampler.interrupt();
    sampler.join();
    double liveBytes = (double) Records.BYTES * Math.max(count, end - first);
    long sizeAfter = Directories.bytes(directory);
    check();
    return new Outcome(
        written / changed / Records.BYTES,
        Math.max(sizeAfter, peakBytes.get()) / liveBytes,
        (double) nanos / changed,
        longestNanos / 1e6,
        sizeAfter / ((double) Records.BYTES * (end - first)));
  }

  private RangeStore open() {
    return (RangeStore) kind.open(directory);
  }

  /** Returns how many records it has put, or deleted if it puts none. */
  private int make(Change change, RangeStore store) {
    var random = new SplittableRandom(1);
    int hundredth = Math.max(1, count / 100);
    switch (change) {
      case LOAD_MORE -> {
        end += hundredth;
        timed(() -> store.load(records.sorted(count, end)));
        return hundredth;
      }
      case DELETE_HALF -> {
        first = count / 2;
        byte[] low = records.key(0);
        byte[] high = records.key(first);
        timed(() -> store.deleteRange(low, high));
        return first;
      }
      case APPEND -> put(store, count, done -> end++);
      case HOT -> put(store, count, done -> count / 3 + random.nextInt(Math.max(1, count / 20)));
      case UNIFORM -> put(store, count, done -> random.nextInt(count));
      case WINDOW -> {
        while (first + hundredth <= count) {
          put(store, hundredth, done -> end++);
          store.deleteRange(records.key(first), records.key(first + hundredth));
          first += hundredth;
        }
        return end - count;
      }
    }
    return count;
  }

  private void put(RangeStore store, int puts, IntUnaryOperator numbers) {
    for (int done = 0; done < puts; done++) {
      int number = numbers.applyAsInt(done);
      byte[] key = records.key(number);
      byte[] value = records.value(number, number < count);
      timed(() -> store.put(key, value));
      if (number < count) {
        overwritten.set(number);
      }
    }
  }

  private void timed(Runnable call) {
    long start = System.nanoTime();
    call.run();
    longestNanos = Math.max(longestNanos, System.nanoTime() - start);
  }

  /**
   * Waits, with no call to the store, until it has written nothing and kept its size for a while.
   */
  private void awaitBackground() throws InterruptedException {
    for (long before = -1, now;
        (now = bytesWritten() + Directories.bytes(directory)) != before;
        before = now) {
      Thread.sleep(settings.form().grace().toMillis() / 6);
    }
  }

  private void check() {
    try (RangeStore store = open();
        StoreReader reader = store.reader()) {
      for (int number = 0; number < 2 * count; number += Math.max(1, count / CHECKED_RECORDS)) {
        byte[] expected =
            number >= first && number < end ? records.value(number, overwritten.get(number)) : null;
        Answers.check(Arrays.equals(expected, reader.get(records.key(number))), "a lookup");
      }
    }
  }

  private static long bytesWritten() {
    return PageCache.isObservable() ? PageCache.bytesWritten() : 0;
  }
}
