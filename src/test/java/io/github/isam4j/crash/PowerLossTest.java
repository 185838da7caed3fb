package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.Durability;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.SmallSegments;
import io.github.isam4j.error.IsamException;
import io.github.isam4j.simulation.SimulatedFileSystem;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The properties isam4j.crashes and isam4j.seed make the long run of this. */
class PowerLossTest {
  private static final long SEED = Long.getLong("isam4j.seed", 1);
  private static final int UNIT_BYTES = 512;
  private static final int CHECKPOINT_INTERVAL_BYTES = 16 * UNIT_BYTES;

  static Stream<Workload> workloads() {
    return Stream.of(
        Workload.everyday(),
        Workload.everyday().with(Durability.SYNC).pooled(),
        Workload.recoveries(),
        Workload.checkpoints());
  }

  @ParameterizedTest
  @MethodSource("workloads")
  void crashAtAnyStepKeepsWhatWasPromised(Workload workload) {
    new Crashes(SEED, 0.02).atEveryStep(workload, new SimulatedFileSystem(), 2);
  }

  @ParameterizedTest
  @MethodSource("workloads")
  void crashAtAnyStepKeepsWhatWasPromisedWithRoom(Workload workload) {
    new Crashes(SEED, 0.02).atEveryStep(workload, new SimulatedFileSystem().keepingRoom(true), 2);
  }

  static Stream<Named<Supplier<SimulatedFileSystem>>> disks() {
    return Stream.of(
        Named.of("plain", SimulatedFileSystem::new),
        Named.of("with room", () -> new SimulatedFileSystem().keepingRoom(true)),
        Named.of("under the rules of Windows", SimulatedFileSystem::withWindowsRules));
  }

  @ParameterizedTest
  @MethodSource("disks")
  void crashInEachKindOfChangeToTheSegmentsKeepsWhatWasPromised(
      Supplier<SimulatedFileSystem> disk) {
    var crashes = new Crashes(SEED, 0.002);
    for (Workload workload : Workload.ofSegments()) {
      crashes.atEveryStep(workload, workload.newClient(disk.get(), 1), 1);
    }
    crashes.census.requireEachEvent();
  }

  @Test
  void crashAtAnyStepKeepsWhatWasPromisedUnderTheRulesOfWindows() {
    new Crashes(SEED, 0.02)
        .atEveryStep(Workload.everyday(), SimulatedFileSystem.withWindowsRules(), 1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void crashAtAnyStepOfARecoveryKeepsWhatWasPromised(boolean room) {
    var workload =
        new Workload(
            "brief",
            Workload.OPTIONS,
            List.of(Client::open, Client::put, Client::sync, Client::transaction, Client::close));
    new Crashes(SEED, 1).atEveryStep(workload, new SimulatedFileSystem().keepingRoom(room), 1);
  }

  @Test
  void powerLossWhileACommitWritesACheckpointKeepsWhatWasPromised() {
    var disk = new SimulatedFileSystem();
    var crashes = new Crashes(SEED, 0);
    var client =
        new Client(
            disk, SmallSegments.of(Workload.OPTIONS, UNIT_BYTES), new Promises(), new Random(SEED));
    client.open();
    client.put();
    List<String> written = new ArrayList<>();
    disk.beforeEachStep(
        step -> {
          if (step.kind().writes()) {
            written.add(step.name());
            crashes.cutPower(client, "power lost before " + step);
          }
        });
    client.put(CHECKPOINT_INTERVAL_BYTES);
    crashes.requireNoFailure();
    assertTrue(written.stream().anyMatch(name -> name.contains("checkpoint")), written::toString);
  }

  @Test
  void randomWorkloadsKeepWhatWasPromised() {
    var crashes = new Crashes(SEED, 0.02);
    var seeds = new Random(SEED);
    while (crashes.count() < Long.getLong("isam4j.crashes", 2000)) {
      var disk =
          seeds.nextInt(4) == 0
              ? SimulatedFileSystem.withWindowsRules()
              : new SimulatedFileSystem().keepingRoom(seeds.nextInt(3) > 0);
      crashes.atEveryStep(Workload.random(seeds.nextLong()), disk, 3);
    }
    System.out.println(crashes + ": nothing lost in " + crashes.census);
  }

  @Test
  void backupIsWholeOnceItReturnsAndNeverOpensInPart() {
    var disk = new SimulatedFileSystem();
    var random = new Random(SEED);
    Path target = Path.of("backup");
    Client client = Workload.everyday().newClient(disk, SEED);
    client.open();
    client.transaction();
    List<SimulatedFileSystem> during = new ArrayList<>();
    disk.beforeEachStep(step -> during.add(disk.afterPowerLoss(random)));
    client.index().backup(target);

    Function<SimulatedFileSystem, Map<Integer, ByteBuffer>> read =
        left -> {
          var options = Workload.OPTIONS.withFileSystem(left).withReadOnly(true);
          try (var backup = IsamIndex.open(target, Codec.INT, Codec.BYTES, options)) {
            return Client.contentsOf(backup);
          }
        };
    for (SimulatedFileSystem left : during) {
      if (left.exists(target) && left.open(target).list().contains("manifest.isam")) {
        assertEquals(client.promises.current(), read.apply(left));
      } else {
        assertThrows(IsamException.class, () -> read.apply(left));
      }
      assertEquals(client.promises.current(), read.apply(disk.afterPowerLoss(random)));
    }
  }
}
