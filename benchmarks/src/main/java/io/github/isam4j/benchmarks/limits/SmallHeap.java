package io.github.isam4j.benchmarks.limits;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.github.isam4j.Codec;
import io.github.isam4j.Cursor;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.Loader;
import io.github.isam4j.Range;
import io.github.isam4j.benchmarks.harness.Answers;
import io.github.isam4j.benchmarks.harness.Figures;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.Stopwatch;
import java.io.IOException;
import java.nio.IntBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Loads, changes and checks an index many times the heap, against a run a tenth the size. An entry
 * is made from an id, and its value holds that id and the number of the change that put it.
 */
final class SmallHeap {
  private static final double GROWTH_BOUND = 1.5;

  /** Nanoseconds for each entry that was loaded, each change, and each entry that was checked. */
  private record Costs(double load, double change, double check, double whole) {}

  private final Path directory;
  private final int loadedCount;
  private final int changeCount;

  /** Changes go to ids below this, so a sixth of them go to ids that were not loaded. */
  private final int idCount;

  private SmallHeap(Settings settings, int fullLoadedCount) {
    directory = settings.scratch("small-heap");
    loadedCount = settings.scaled(fullLoadedCount);
    changeCount = loadedCount / 5 * 2;
    idCount = loadedCount / 5 * 6;
  }

  static void check(Settings settings, Findings findings) throws IOException, InterruptedException {
    new SmallHeap(settings, 1_000_000).run(settings); // Gets the code compiled.
    SmallHeap tenth = new SmallHeap(settings, 5_000_000);
    Costs small = tenth.run(settings);
    SmallHeap whole = new SmallHeap(settings, 50_000_000);
    Costs large = whole.run(settings);
    String sizes =
        " at %s entries, divided by that at %s"
            .formatted(Figures.exact(tenth.loadedCount), Figures.exact(whole.loadedCount));
    findings.ratio(
        "Time to load an unsorted entry" + sizes, small.load, large.load, "ns", GROWTH_BOUND);
    findings.ratio(
        "Time of a random put or delete" + sizes, small.change, large.change, "ns", GROWTH_BOUND);
    findings.ratio("Time to check an entry" + sizes, small.check, large.check, "ns", GROWTH_BOUND);
    findings.ratio(
        "Time to load, change and check, for each entry," + sizes,
        small.whole,
        large.whole,
        "ns",
        GROWTH_BOUND);
    Opening.check(settings, findings, whole.directory);
  }

  private Costs run(Settings settings) throws IOException {
    try (var index = IsamIndex.open(directory, Codec.LONG, Codec.LONG)) {
      double load = Stopwatch.nanos(() -> load(index));
      double change = Stopwatch.nanos(() -> change(index));
      Model model = new Model(settings.scratch("model").resolve("last-changes"));
      double check = Stopwatch.nanos(() -> model.check(index));
      return new Costs(
          load / loadedCount,
          change / changeCount,
          check / model.presentCount,
          (load + change + check) / loadedCount);
    }
  }

  private void load(IsamIndex<Long, Long> index) {
    try (Loader<Long, Long> loader = index.loader()) {
      for (int id = 0; id < loadedCount; id++) {
        loader.add(Scatter.of(id), value(id, 0));
      }
      loader.commit();
    }
  }

  private void change(IsamIndex<Long, Long> index) {
    for (int change = 1; change <= changeCount; change++) {
      int id = idOf(change);
      if (deletes(change)) {
        index.delete(Scatter.of(id));
      } else {
        index.put(Scatter.of(id), value(id, change));
      }
    }
  }

  private int idOf(int change) {
    return Math.floorMod(Scatter.of(-1L - change), idCount);
  }

  private static boolean deletes(int change) {
    return change % 2 == 1;
  }

  private static long value(int id, int change) {
    return (long) id << Integer.SIZE | change;
  }

  /** What the index must hold. It lies in a mapped file, to leave the heap to the index. */
  private final class Model {
    private final IntBuffer lastChanges;
    private long presentCount;
    private long checksum;

    Model(Path file) throws IOException {
      try (FileChannel channel = FileChannel.open(file, CREATE_NEW, READ, WRITE)) {
        long bytes = (long) idCount * Integer.BYTES;
        lastChanges = channel.map(FileChannel.MapMode.READ_WRITE, 0, bytes).asIntBuffer();
        for (int change = 1; change <= changeCount; change++) {
          lastChanges.put(idOf(change), change);
        }
        channel.force(false); // Or the disk would be busy with it during a measurement.
      }
      for (int id = 0; id < idCount; id++) {
        Long value = expected(id);
        if (value != null) {
          presentCount++;
          checksum += Scatter.of(value);
        }
      }
    }

    /** Scans all entries, and looks up every sixteenth id, present or not. */
    void check(IsamIndex<Long, Long> index) {
      long count = 0;
      long sum = 0;
      long previous = Long.MIN_VALUE;
      try (Cursor<Long, Long> cursor = index.scan(Range.all())) {
        while (cursor.next()) {
          long key = cursor.key();
          long value = cursor.value();
          Answers.check(key > previous && key == Scatter.of(value >>> Integer.SIZE), "a key");
          previous = key;
          sum += Scatter.of(value);
          count++;
        }
      }
      Answers.check(count == presentCount && sum == checksum, "the entries of a scan");
      for (int id = 0; id < idCount; id += 16) {
        Answers.check(Objects.equals(expected(id), index.get(Scatter.of(id))), "a lookup");
      }
    }

    private @Nullable Long expected(int id) {
      int change = lastChanges.get(id);
      boolean present = change == 0 ? id < loadedCount : !deletes(change);
      return present ? value(id, change) : null;
    }
  }
}
