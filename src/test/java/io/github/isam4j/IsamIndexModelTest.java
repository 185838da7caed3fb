package io.github.isam4j;

import io.github.isam4j.storage.FileSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.statistics.Statistics;

/**
 * Drives every operation against a {@code TreeMap}, through the public API alone. A program runs
 * under random options, and draws new ones each time that it reopens the index.
 */
class IsamIndexModelTest {
  /** It starts with a load, so that most of its operations meet a prime area. */
  record Program(Population population, Setup setup, Operation load, List<Operation> operations) {
    void runOn(ModelledIndex index, IsamOptions options) {
      load.action().accept(index);
      operations.forEach(operation -> operation.action().accept(index));
      index.checkAll();
      index.reopen(options);
      index.checkAll();
    }
  }

  @Property(tries = 200, seed = "20261", edgeCases = EdgeCasesMode.NONE)
  void inMemoryItAgreesWithATreeMap(@ForAll("programsForMemory") Program program) {
    run(program, FileSystem.memory(), Path.of("model"));
  }

  @Property(tries = 20, seed = "20262", edgeCases = EdgeCasesMode.NONE)
  void onDiskItAgreesWithATreeMap(@ForAll("programsForDisk") Program program) throws IOException {
    Path parent = Files.createTempDirectory("isam4j-model");
    try {
      run(program, FileSystem.disk(), parent);
    } finally {
      FileSystem.disk().drop(parent.resolve("index"));
      Files.delete(parent);
    }
  }

  /** A reopen may turn compression off, and on again. */
  @Property(tries = 25, seed = "20263", edgeCases = EdgeCasesMode.NONE)
  void compressedItAgreesWithATreeMap(@ForAll("programsThatCompress") Program program) {
    IsamOptions options = program.setup.options().withFileSystem(FileSystem.memory());
    try (var index = new ModelledIndex(Path.of("model"), options.withCompression(true))) {
      program.load.action().accept(index);
      long compressedCount = 0;
      for (Operation operation : program.operations) {
        compressedCount += index.stats().compressionRatio() > 1.2 ? 1 : 0;
        operation.action().accept(index);
      }
      index.reopen(options);
      index.checkAll();
      requireOften("20 operations on coded segments", compressedCount >= 20);
      requireOften("coded segments at the end", index.stats().compressionRatio() > 1.2);
    }
  }

  @Property(tries = 10, seed = "20264", edgeCases = EdgeCasesMode.NONE)
  void inADatabaseItAgreesWithATreeMap(@ForAll("programsForMemory") Program program) {
    IsamOptions options = program.setup.options().withFileSystem(FileSystem.memory());
    try (var index = new ModelledIndex(Home.IN_A_DATABASE, Path.of("model", "index"), options)) {
      program.runOn(index, options);
    }
  }

  private static void run(Program program, FileSystem storage, Path parent) {
    Path directory = parent.resolve("index");
    IsamOptions options = program.setup.options().withFileSystem(storage);
    List<StoredLayouts> layouts = new ArrayList<>();
    try (var index = new ModelledIndex(directory, options)) {
      index.whileClosed(
          () -> layouts.add(StoredLayouts.of(directory, options, program.population)));
      program.runOn(index, options);
      requireOften("100 entries in rows", layouts.stream().anyMatch(seen -> seen.inRows() >= 100));
      requireOften(
          "100 entries in groups", layouts.stream().anyMatch(seen -> seen.inGroups() >= 100));
      requireOften("a snapshot read after a reorganization", index.hasReadAnOutdatedSnapshot());
    }
  }

  /** Fails the property unless this has happened in 15% of its programs. */
  private static void requireOften(String event, boolean happened) {
    Statistics.label(event)
        .collect(happened)
        .coverage(programs -> programs.check(true).percentage(percent -> percent >= 15));
  }

  @Provide
  Arbitrary<Program> programsForMemory() {
    return programs(Population.any(), Setup.any(8));
  }

  @Provide
  Arbitrary<Program> programsThatCompress() {
    return programs(Population.compressible(), Setup.any(4));
  }

  @Provide
  Arbitrary<Program> programsForDisk() {
    return programs(Population.any(), Setup.any(4));
  }

  private static Arbitrary<Program> programs(
      Arbitrary<Population> populations, Arbitrary<Setup> setups) {
    return populations.flatMap(
        population ->
            Combinators.combine(
                    setups,
                    Operation.firstLoad(population),
                    Operation.any(population, setups)
                        .list()
                        .ofMinSize(1)
                        .ofMaxSize(100)
                        .withSizeDistribution(RandomDistribution.uniform()))
                .as((setup, load, rest) -> new Program(population, setup, load, rest)));
  }
}
