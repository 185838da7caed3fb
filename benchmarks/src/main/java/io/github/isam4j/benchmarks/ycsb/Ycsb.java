package io.github.isam4j.benchmarks.ycsb;

import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.Form;
import io.github.isam4j.benchmarks.harness.Jvm;
import io.github.isam4j.benchmarks.harness.Names;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import io.github.isam4j.benchmarks.results.Cell;
import io.github.isam4j.benchmarks.results.Measurement;
import io.github.isam4j.benchmarks.results.Results;
import io.github.isam4j.benchmarks.stores.StoreKind;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Starts YCSB's client for each store and workload, and reads its report. */
public final class Ycsb {
  private static final int FULL_RECORDS = 1_000_000;
  private static final int HEAP_MEBIBYTES = 2048;

  private final Settings settings;
  private final StoreKind kind;
  private final List<String> jvmOptions;

  private Ycsb(Settings settings, StoreKind kind, List<String> jvmOptions) {
    this.settings = settings;
    this.kind = kind;
    this.jvmOptions = jvmOptions;
  }

  /** Measures the cells, going on after a store's failure; tells whether there was none. */
  public static boolean run(Settings settings, List<Cell> cells, List<String> jvmOptions) {
    boolean succeeded = true;
    for (StoreKind kind : cells.stream().map(Cell::store).distinct().sorted().toList()) {
      try {
        new Ycsb(settings, kind, jvmOptions).measure(cells);
      } catch (IllegalStateException e) {
        System.err.println(e.getMessage());
        succeeded = false;
      }
      settings.dropScratch();
    }
    return succeeded;
  }

  /** How many records a run loads. */
  public static int records(Settings settings) {
    return settings.scaled(FULL_RECORDS);
  }

  private void measure(List<Cell> cells) {
    Path loaded = load();
    Path store = null;
    for (Workload workload : Workload.values()) {
      Cell cell = new Cell(workload.row, null, kind);
      if (cells.contains(cell) && !isSkipped(workload)) {
        store = store == null ? Directories.copy(loaded, settings.scratch("ycsb")) : store;
        int operations = settings.scaled(workload.fullOperations);
        double nanos = client(store, "-t", operations, workload.properties());
        new Results(settings.results())
            .add(new Measurement(settings.run(), cell, 1, List.of(nanos)));
        store = workload.inserts() ? null : store;
      }
    }
  }

  /** In the tiny form two workloads show that a peer does all kinds of operation, in fewer JVMs. */
  private boolean isSkipped(Workload workload) {
    return settings.form() == Form.TINY
        && kind != StoreKind.ISAM4J
        && workload != Workload.A
        && workload != Workload.E;
  }

  /** A peer's store is taken from an earlier run. isam4j's is not: the code may have changed. */
  private Path load() {
    Path loaded = settings.prepared("ycsb-" + settings.sizeName() + "-" + Names.of(kind));
    if (kind == StoreKind.ISAM4J ? !settings.hasKept(loaded) : !Files.exists(loaded)) {
      Path store = settings.scratch("ycsb");
      client(store, "-load", records(settings), List.of());
      settings.keep(loaded, store);
    }
    return loaded;
  }

  /** Runs the client, and returns the nanoseconds for each operation by its overall throughput. */
  private double client(Path store, String phase, int operations, List<String> workload) {
    Path output = settings.scratch("ycsb-output");
    Path log = output.resolve("log");
    Path report = output.resolve("report");
    List<String> properties = new ArrayList<>(workload);
    properties.add("workload=site.ycsb.workloads.CoreWorkload");
    properties.add("recordcount=" + records(settings));
    properties.add("operationcount=" + operations);
    properties.add("fieldcount=" + Binding.FIELD_COUNT);
    properties.add("fieldlength=" + Binding.FIELD_BYTES);
    // YCSB's own check of every field costs several times as much as the read that it checks.
    properties.add("dataintegrity=" + (settings.form() == Form.TINY));
    properties.add("exportfile=" + report);
    List<String> arguments = new ArrayList<>(List.of(Names.of(kind), store.toString(), phase));
    properties.forEach(property -> arguments.addAll(List.of("-p", property)));
    ProcessBuilder client =
        Jvm.forStores(settings, HEAP_MEBIBYTES).with(jvmOptions).process(Binding.class, arguments);
    boolean ended = Jvm.succeeds(client.redirectErrorStream(true).redirectOutput(log.toFile()));
    // The client ends with status 0 whatever happens, so only its report tells of success.
    List<String> outcomes =
        TextFiles.read(report).lines().filter(l -> l.contains("Return=")).toList();
    if (!ended || outcomes.isEmpty() || !outcomes.stream().allMatch(l -> l.contains("Return=OK"))) {
      throw new IllegalStateException(
          "YCSB failed on " + kind.title() + ": " + outcomes + "\n" + TextFiles.read(log));
    }
    String throughput = TextFiles.after("[OVERALL], Throughput(ops/sec), ", report).orElseThrow();
    return 1e9 / Double.parseDouble(throughput);
  }
}
