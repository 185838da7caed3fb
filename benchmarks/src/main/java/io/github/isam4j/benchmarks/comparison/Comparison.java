package io.github.isam4j.benchmarks.comparison;

import static java.util.Objects.requireNonNull;

import io.github.isam4j.benchmarks.data.Corpus;
import io.github.isam4j.benchmarks.data.DataSet;
import io.github.isam4j.benchmarks.harness.Form;
import io.github.isam4j.benchmarks.harness.Jvm;
import io.github.isam4j.benchmarks.harness.Machine;
import io.github.isam4j.benchmarks.harness.Rounds;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.results.Cell;
import io.github.isam4j.benchmarks.results.Results;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.StoreKind;
import io.github.isam4j.benchmarks.ycsb.Ycsb;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Measures cells of the comparison, in a JVM for each store and data set. Where the first
 * transactions of a JVM are to be timed, they and the other writes get a second one.
 */
public final class Comparison {
  /** Lets any store hold all data in its cache, beside the lists of entries. */
  private static final int HEAP_MEBIBYTES = 5120;

  /** In place of the first cell, has a JVM only load the store of the cell that follows. */
  private static final String LOAD_ONLY = "load-only";

  private Comparison() {}

  /**
   * Measures the cells, YCSB's among them, until each has all its rounds. Goes on after a failure,
   * and tells whether there was none.
   */
  public static boolean run(Rounds rounds, List<Cell> cells) {
    Settings settings = rounds.settings();
    boolean succeeded = true;
    for (int round = 0; round < rounds.count(); round++) {
      Results saved = new Results(settings.results());
      List<Cell> due = new ArrayList<>();
      List<Cell> dueOfYcsb = new ArrayList<>();
      for (Cell cell : cells) {
        if (saved.rounds(settings.run(), cell).size() <= round) {
          (cell.row().isYcsb() ? dueOfYcsb : due).add(cell);
        }
      }
      if (!due.isEmpty() || !dueOfYcsb.isEmpty()) {
        Machine.note(saved.machineFile(), settings);
      }
      succeeded &= runOnce(settings, due, rounds.jvmOptions());
      succeeded &= Ycsb.run(settings, dueOfYcsb, rounds.jvmOptions());
    }
    return succeeded;
  }

  private static boolean runOnce(Settings settings, List<Cell> cells, List<String> jvmOptions) {
    List<String> missing =
        cells.stream()
            .filter(cell -> !new Corpus(requireNonNull(cell.dataSet()), settings).isCached())
            .map(Cell::dataName)
            .distinct()
            .toList();
    if (!missing.isEmpty()) {
      System.err.println("Generating " + String.join(", ", missing));
      if (!Jvm.succeeds(Jvm.forStores(settings, HEAP_MEBIBYTES).process(Corpus.class, missing))) {
        return false;
      }
    }
    Jvm jvm = Jvm.forStores(settings, HEAP_MEBIBYTES).hostingJmh().with(jvmOptions);
    if (settings.form() == Form.TINY) {
      // Its times mean nothing, so it saves the start of all JVMs but one.
      return cells.isEmpty() || measureIn(jvm, cells.stream());
    }
    boolean succeeded = true;
    for (List<Cell> due : byTrial(cells)) {
      if (due.stream().noneMatch(cell -> cell.row() == Row.FIRST_ADD)) {
        succeeded &= measureIn(jvm, due.stream());
        continue;
      }
      if (due.stream().anyMatch(cell -> !cell.row().followsWrites())) {
        succeeded &= measureIn(jvm, due.stream().filter(cell -> !cell.row().followsWrites()));
      }
      if (!new Loads(trialOf(settings, due)).isBuilt()) {
        succeeded &= measureIn(jvm, Stream.of(LOAD_ONLY, due.get(0)));
      }
      succeeded &= measureIn(jvm, due.stream().filter(cell -> cell.row().followsWrites()));
    }
    return succeeded;
  }

  private static boolean measureIn(Jvm jvm, Stream<?> arguments) {
    return Jvm.succeeds(jvm.process(Comparison.class, arguments.map(String::valueOf).toList()));
  }

  /** Measures the cells named, in this JVM. */
  public static void main(String[] cells) {
    Settings settings = Settings.inherited();
    // A store that failed may have left threads that would keep the JVM alive.
    Thread.currentThread()
        .setUncaughtExceptionHandler(
            (thread, failure) -> {
              failure.printStackTrace();
              Runtime.getRuntime().halt(1);
            });
    if (cells[0].equals(LOAD_ONLY)) {
      new Loads(trialOf(settings, List.of(Cell.parse(cells[1])))).store();
      return;
    }
    for (List<Cell> due : byTrial(Stream.of(cells).map(Cell::parse).toList())) {
      measure(trialOf(settings, due));
    }
  }

  private static Trial trialOf(Settings settings, List<Cell> due) {
    Cell first = due.get(0);
    return new Trial(settings, requireNonNull(first.dataSet()), first.store(), due);
  }

  private static void measure(Trial trial) {
    trial.kind.loadNativeCode();
    Loads loads = new Loads(trial);
    loads.measure();
    Reads reads = new Reads(trial);
    reads.measureLoaded(loads::store);
    new ColdStart(trial).measure(loads::store);
    TypedLookups.measure(trial);
    Additions additions = new Additions(trial, loads::store);
    additions.measure();
    reads.measureGrown(additions::store);
    new ReorganizationTail(trial).measure(additions::store);
    new Overwrites(trial).measure(loads::store);
    SyncsAfterBurst.measure(trial);
    new SyncedCommits(trial).measure();
    new Filling(trial).measure();
    trial.settings.dropScratch();
  }

  private static List<List<Cell>> byTrial(List<Cell> cells) {
    List<List<Cell>> trials = new ArrayList<>();
    for (DataSet dataSet : DataSet.values()) {
      for (StoreKind kind : StoreKind.values()) {
        trials.add(
            cells.stream().filter(c -> c.dataSet() == dataSet && c.store() == kind).toList());
      }
    }
    trials.removeIf(List::isEmpty);
    return trials;
  }
}
