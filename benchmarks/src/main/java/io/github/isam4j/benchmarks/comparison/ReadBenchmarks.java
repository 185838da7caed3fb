package io.github.isam4j.benchmarks.comparison;

import static java.util.Objects.requireNonNull;

import io.github.isam4j.benchmarks.data.Entries;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.stores.Isam4jStore;
import io.github.isam4j.benchmarks.stores.Store;
import io.github.isam4j.benchmarks.stores.StoreReader;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.Blackhole;
import org.openjdk.jmh.infra.ThreadParams;

/** The reads that JMH times. Each checks its answer on the clock, at equal cost to all stores. */
@State(Scope.Thread)
public class ReadBenchmarks {
  /** The keys of one {@code getAll}, and the entries of one step of a scan. */
  private static final int BATCH = 1_000;

  private static final int ENTRIES_PER_SEEK = 100;

  /**
   * Each run starts at {@code position}, where the last ended, so that none finds its keys cached.
   */
  private record Subject(Store store, Entries entries, AtomicInteger position) {}

  private static volatile @Nullable Subject subject;

  private Store store;
  private Entries entries;
  private StoreReader reader;
  private int position;

  /** Sets what the next benchmarks read, and the entries that they ask for or expect. */
  static void aimAt(Store store, Entries entries) {
    subject = new Subject(store, entries, new AtomicInteger());
  }

  @Setup
  public void openReader(ThreadParams thread) {
    store = requireNonNull(subject).store();
    entries = subject.entries();
    reader = store.reader();
    int offset = entries.count() / thread.getThreadCount() * thread.getThreadIndex();
    position = (subject.position().get() + offset) % entries.count();
  }

  @TearDown
  public void closeReader() {
    requireNonNull(subject).position().set(position);
    reader.close();
  }

  @Benchmark
  public byte @Nullable [] lookup() {
    int index = take(1, entries);
    byte[] value = reader.get(entries.key(index));
    Answers.check(entries.hasValue(index, value), "a lookup");
    return value;
  }

  /** Sees the latest commit, as one beside a writer has to. */
  @Benchmark
  public byte @Nullable [] lookupInLatest() {
    byte[] value = lookup();
    reader.releaseView();
    return value;
  }

  @Benchmark
  public void absentLookup() {
    Answers.check(reader.get(entries.key(take(1, entries))) == null, "a value for an absent key");
  }

  @Benchmark
  @OperationsPerInvocation(BATCH)
  public List<byte @Nullable []> getAll() {
    int first = take(BATCH, entries);
    List<byte[]> keys = new ArrayList<>(BATCH);
    for (int i = 0; i < BATCH; i++) {
      keys.add(entries.key(first + i));
    }
    List<byte @Nullable []> values = ((Isam4jStore) store).index().getAll(keys);
    for (int i = 0; i < BATCH; i++) {
      Answers.check(entries.hasValue(first + i, values.get(i)), "a value of getAll");
    }
    return values;
  }

  /** Goes on with one scan of the whole store, and starts another at its end. */
  @Benchmark
  @OperationsPerInvocation(BATCH)
  public void scan(Blackhole blackhole) {
    int first = take(BATCH, entries);
    for (int i = first; i < first + BATCH; i++) {
      moveTo(i);
      blackhole.consume(reader.key());
      blackhole.consume(reader.value());
    }
    checkCursor(entries, first + BATCH - 1);
  }

  @Benchmark
  @OperationsPerInvocation(BATCH)
  public void scanWithoutAllocation(Digests digests) {
    int first = take(BATCH, entries);
    int digest = 0;
    for (int i = first; i < first + BATCH; i++) {
      moveTo(i);
      digest += reader.digest();
    }
    Answers.check(digest == digests.ofBatch[first / BATCH], "the entries of a scan");
  }

  @Benchmark
  public void seek(Ranges ranges, Blackhole blackhole) {
    int range = take(1, ranges.firsts);
    Answers.check(reader.seek(ranges.firsts.key(range)), "a seek that found nothing");
    for (int i = 1; i < ENTRIES_PER_SEEK; i++) {
      blackhole.consume(reader.key());
      blackhole.consume(reader.value());
      Answers.check(reader.next(), "a scan that ended early");
    }
    checkCursor(ranges.lasts, range);
  }

  /**
   * The first of the next {@code count} places in {@code list}, which is gone through in a ring.
   */
  private int take(int count, Entries list) {
    int first = position + count > list.count() ? 0 : position;
    position = first + count;
    return first;
  }

  private void moveTo(int index) {
    Answers.check(index == 0 ? reader.seek(new byte[0]) : reader.next(), "a scan that ended early");
  }

  private void checkCursor(Entries expected, int index) {
    boolean right =
        expected.hasKey(index, reader.key()) && expected.hasValue(index, reader.value());
    Answers.check(right, "an entry of a scan");
  }

  /** What each step of a scan must add up to. */
  @State(Scope.Thread)
  public static class Digests {
    private int[] ofBatch;

    @Setup
    public void add() {
      Entries sorted = requireNonNull(subject).entries();
      ofBatch = new int[sorted.count() / BATCH + 1];
      for (int i = 0; i < sorted.count(); i++) {
        ofBatch[i / BATCH] += StoreReader.digest(sorted.key(i), sorted.value(i));
      }
    }
  }

  /** The first and last entries of random ranges, laid out so that the next is always at hand. */
  @State(Scope.Thread)
  public static class Ranges {
    private Entries firsts;
    private Entries lasts;

    @Setup
    public void draw() {
      Entries sorted = requireNonNull(subject).entries();
      int bound = sorted.count() - ENTRIES_PER_SEEK;
      int[] starts = new SplittableRandom(1).ints(sorted.count() / 10, 0, bound).toArray();
      firsts = sorted.select(starts.length, i -> starts[i]);
      lasts = sorted.select(starts.length, i -> starts[i] + ENTRIES_PER_SEEK - 1);
    }
  }
}
