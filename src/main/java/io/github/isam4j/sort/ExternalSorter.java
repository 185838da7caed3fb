package io.github.isam4j.sort;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Executor;

/**
 * Sorts any amount of entries within a memory budget: sorted runs go to segments, and are merged in
 * as many passes as it takes. Of equal keys only the one added last comes out, tombstone or not.
 * For one thread.
 */
public final class ExternalSorter implements AutoCloseable {
  private static final long MIN_BUDGET_BYTES = 32 * 1024;

  /** Each run that is being merged holds a file open. */
  private static final int MAX_FAN_IN = 128;

  private final IndexContainer container;
  private final long budgetBytes;
  private final int pageBytes;
  private final int fanIn;
  private final Executor helper;
  private RunBuffer buffer;
  private final Cleanup cleanup = new Cleanup();

  /** Oldest first. */
  private List<Run> runs = new ArrayList<>();

  private long valueCount;
  private long tombstoneCount;
  private long addedBytes;
  private int passCount;
  private RunTaker taker = (run, firstKey, lastKey) -> false;

  /** May take runs off the sorter's hands. */
  public interface RunTaker {
    /** Returns whether it has taken all of a run, whose keys ascend from the first to the last. */
    boolean tryTake(EntrySource run, byte[] firstKey, byte[] lastKey);
  }

  /** A sorter that works in its caller's thread alone. */
  public ExternalSorter(IndexContainer container, long budgetBytes) {
    this(container, budgetBytes, sort -> {});
  }

  /**
   * The helper is offered parts of the sorting in memory. It may refuse them, or run them late or
   * never.
   */
  public ExternalSorter(IndexContainer container, long budgetBytes, Executor helper) {
    this.helper = helper;
    this.container = container;
    this.budgetBytes = Math.max(MIN_BUDGET_BYTES, budgetBytes);
    this.pageBytes = (int) Long.highestOneBit(Math.max(4096, Math.min(32_768, budgetBytes / 512)));
    this.fanIn = (int) Math.min(MAX_FAN_IN, this.budgetBytes / Run.readerBytes(pageBytes));
    this.buffer = new RunBuffer(this.budgetBytes);
  }

  /**
   * Has each run offered before it is spilled, for as long as the entries come in order and no run
   * has been refused. What is taken does not come out of this sorter.
   */
  public void offerAscendingRunsTo(RunTaker newTaker) {
    taker = newTaker;
  }

  /** Offers the entries that are in memory too. Returns whether the taker now has all entries. */
  public boolean offerRest() {
    boolean hasAll = offerRun();
    if (buffer.isEmpty()) {
      buffer = new RunBuffer(budgetBytes);
    }
    return hasAll;
  }

  private boolean offerRun() {
    if (runs.isEmpty()
        && !buffer.isEmpty()
        && buffer.isAscending()
        && taker.tryTake(buffer.sorted(helper), buffer.firstKey(), buffer.lastKey())) {
      buffer = buffer.successor();
    }
    return runs.isEmpty() && buffer.isEmpty();
  }

  /** Copies an entry in. After a failure the sorter is as it was, without this entry. */
  public void add(Entry entry) {
    if (!buffer.tryAdd(entry)) {
      addToNewRun(entry);
    }
    if (entry.isTombstone()) {
      tombstoneCount++;
    } else {
      valueCount++;
      addedBytes += entry.sizeBytes();
    }
  }

  private void addToNewRun(Entry entry) {
    if (!offerRun() && !buffer.isEmpty()) {
      spill(Progress.silent("sort"));
    }
    if (!buffer.tryAdd(entry)) {
      byte[] key = entry.copyKey();
      if (!runs.isEmpty() || entry.isTombstone() || !taker.tryTake(only(entry), key, key)) {
        runs.add(write(only(entry), Progress.silent("sort")));
      }
    }
  }

  private static EntrySource only(Entry entry) {
    Iterator<Entry> alone = List.of(entry).iterator();
    return () -> alone.hasNext() ? alone.next() : null;
  }

  /** How many entries with a value were added, repeats included. */
  public long valueCount() {
    return valueCount;
  }

  public long tombstoneCount() {
    return tombstoneCount;
  }

  /** The bytes of the keys and values that {@link #valueCount} counts. */
  public long addedBytes() {
    return addedBytes;
  }

  /** How many passes {@link #sorted} has made over the runs before the last merge. */
  public int passCount() {
    return passCount;
  }

  /** Ends the input. The result is good until this sorter is closed. */
  public EntrySource sorted(Progress progress) {
    if (buffer.usedBytes() + runs.size() * Run.readerBytes(pageBytes) > budgetBytes) {
      spill(progress);
    }
    while (runs.size() > fanIn) {
      mergePass(progress);
    }
    List<EntrySource> sources = open(runs, cleanup);
    sources.add(buffer.sorted(helper));
    return Merge.of(sources);
  }

  private void spill(Progress progress) {
    runs.add(write(buffer.sorted(helper), progress));
    buffer = new RunBuffer(budgetBytes);
  }

  /**
   * Merges only neighbours, which keeps the runs in order of age, and no more of them than it takes
   * to let the rest be merged at once.
   */
  private void mergePass(Progress progress) {
    List<Run> merged = new ArrayList<>();
    int from = 0;
    for (int excess = runs.size() - fanIn; excess > 0 && from + 1 < runs.size(); ) {
      int to = Math.min(runs.size(), from + Math.min(fanIn, excess + 1));
      List<Run> group = runs.subList(from, to);
      excess -= group.size() - 1;
      from = to;
      try (var readers = new Cleanup()) {
        merged.add(write(Merge.of(open(group, readers)), progress));
      }
      group.forEach(Run::delete);
    }
    merged.addAll(runs.subList(from, runs.size()));
    runs = merged;
    passCount++;
  }

  private Run write(EntrySource sorted, Progress progress) {
    Run run = Run.write(container, pageBytes, sorted, progress);
    cleanup.addStep(run::delete);
    return run;
  }

  private static List<EntrySource> open(List<Run> runs, Cleanup readers) {
    List<EntrySource> sources = new ArrayList<>();
    for (Run run : runs) {
      sources.add(readers.add(run.open()));
    }
    return sources;
  }

  /** Deletes the runs. Never fails. */
  @Override
  public void close() {
    cleanup.close();
    buffer = new RunBuffer(budgetBytes);
  }
}
