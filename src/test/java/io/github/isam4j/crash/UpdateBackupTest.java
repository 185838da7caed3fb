package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.error.IsamException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.simulation.Fault;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.simulation.Step;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Updates a backup on simulated storage. The property isam4j.follows makes a long run. */
class UpdateBackupTest {
  private static final Path BACKUP = Path.of("backup");

  /** Before a first backup, an append to its log, a step, and a load that commits follow. */
  private static final List<Consumer<Client>> CHANGES =
      List.of(
          client -> {
            client.append(10);
            client.reorganize();
            client.transaction();
          },
          client -> {
            client.put(700);
            client.transaction();
          },
          client -> {
            client.deleteSome();
            client.reorganize();
            client.transaction();
          },
          client -> {
            try (var loader = client.index().loader()) {
              loader.add(-1, new byte[0]);
              loader.commit();
            }
            client.index().put(-2, new byte[0]);
          });

  @Test
  void theBackupAndItsReplicaFollowEachKindOfChange() {
    var census = new Census();
    for (Workload workload : Workload.ofSegments()) {
      backUpBeside(workload, 1, 1, census);
      backUpBeside(workload, 2, 2, census);
    }
    census.requireEachEvent();
    for (Workload workload :
        List.of(Workload.everyday().pooled(), Workload.checkpoints(), Workload.recoveries())) {
      backUpBeside(workload, 2, 1, census);
    }
  }

  @Test
  void theBackupAndItsReplicaFollowRandomWork() {
    long first = Long.getLong("isam4j.seed", 1);
    for (long seed = first; seed < first + Integer.getInteger("isam4j.follows", 3); seed++) {
      backUpBeside(Workload.random(seed), seed, 3, new Census());
    }
  }

  /**
   * Updates the backup after one in so many actions. For an even seed a reader does that, whose
   * view is an action old, so that the writer may have deleted any of its files.
   */
  private static void backUpBeside(Workload workload, long seed, int oneIn, Census census) {
    var random = new Random(seed);
    var disk = new SimulatedFileSystem().keepingRoom(seed % 3 == 1);
    Client writer = workload.newClient(disk, 1);
    Consumer<Step> observer = census.observerOf(writer);
    disk.beforeEachStep(
        step -> {
          if (step.path().startsWith(Client.PATH)) {
            observer.accept(step);
          }
        });
    Follower reader = null;
    Follower replica = null;
    for (Consumer<Client> action : workload.actions()) {
      action.accept(writer);
      if (!writer.isOpen()) {
        continue;
      }
      reader = reader != null ? reader : new Follower(disk, Client.PATH, workload.options());
      if (random.nextInt(oneIn) == 0) {
        (seed % 2 == 0 ? reader.index : writer.index()).updateBackup(BACKUP);
        var expected = seed % 2 == 0 ? reader.contents() : writer.promises.current();
        assertEquals(expected, verified(disk.afterPowerLoss(random)), workload::toString);
        assertEquals(List.of(), Crashes.temporaryIn(disk.open(BACKUP)));
        replica = replica != null ? replica : new Follower(disk, BACKUP, workload.options());
        assertEquals(expected, replica.refresh(), workload::toString);
        replica.keepSnapshot();
      }
      reader.refresh();
    }
    Arrays.asList(reader, replica).stream().filter(one -> one != null).forEach(Follower::close);
    assertEquals(List.of(), disk.leaks());
  }

  /** The backup's entries, or null if there is no manifest, and so nothing that opens. */
  private static Map<Integer, ByteBuffer> verified(SimulatedFileSystem disk) {
    if (!disk.exists(BACKUP) || !disk.open(BACKUP).list().contains("manifest.isam")) {
      assertThrows(
          IsamException.class, () -> Follower.openReadOnly(disk, BACKUP, Workload.OPTIONS));
      return null;
    }
    try (var backup = Follower.openReadOnly(disk, BACKUP, Workload.OPTIONS)) {
      backup.verify();
      return Client.contentsOf(backup);
    }
  }

  /** Runs the changes, with an update after each but the last. */
  private static Client changed(int last, SimulatedFileSystem disk) {
    Client writer = Workload.everyday().newClient(disk, 1);
    writer.open();
    for (int change = 0; change <= last; change++) {
      if (change > 0) {
        writer.index().updateBackup(BACKUP);
      }
      CHANGES.get(change).accept(writer);
    }
    writer.sync();
    return writer;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void aCrashAtAnyStepLeavesTheOldBackupOrTheNew(int change) {
    var random = new Random(change);
    var disk = new SimulatedFileSystem().keepingRoom(change == 3);
    Client writer = changed(change, disk);
    Map<Integer, ByteBuffer> old = verified(disk);
    Map<Integer, ByteBuffer> latest = Client.contentsOf(writer.index());
    List<SimulatedFileSystem> crashes = new ArrayList<>();
    disk.beforeEachStep(
        step -> {
          if (step.kind().writes()) {
            crashes.add(disk.afterKill());
            crashes.add(disk.afterPowerLoss(random));
            crashes.add(disk.afterPowerLoss(random));
          }
        });
    writer.index().updateBackup(BACKUP);
    List<Map<Integer, ByteBuffer>> found = new ArrayList<>();
    for (SimulatedFileSystem crash : crashes) {
      found.add(verified(crash));
      if (found.get(found.size() - 1) != null && random.nextBoolean()) {
        // A look at the backup, as someone would take who does not trust it.
        IsamIndex.open(BACKUP, Codec.INT, Codec.BYTES, Workload.OPTIONS.withFileSystem(crash))
            .close();
      }
      try (var source = Follower.openReadOnly(crash, Client.PATH, Workload.OPTIONS)) {
        requireUpdate(source, crash, latest, random);
      }
      assertEquals(List.of(), crash.leaks());
    }
    assertTrue(found.contains(old) && found.contains(latest));
    assertTrue(Arrays.asList(old, latest).containsAll(found));
  }

  private static void requireUpdate(
      IsamIndex<Integer, byte[]> source,
      SimulatedFileSystem disk,
      Map<Integer, ByteBuffer> expected,
      Random random) {
    source.updateBackup(BACKUP);
    assertEquals(List.of(), Crashes.temporaryIn(disk.open(BACKUP)));
    assertEquals(expected, verified(disk.afterPowerLoss(random)));
  }

  @ParameterizedTest
  @EnumSource(names = {"FAIL", "FAIL_AFTERWARDS"})
  void aFailureAtAnyStepLeavesTheOldBackupOrTheNew(Fault fault) {
    var random = new Random(1);
    int stride = Integer.getInteger("isam4j.readStride", 7);
    for (int change = 0; change < CHANGES.size(); change++) {
      var before = new SimulatedFileSystem();
      Client writer = changed(change, before);
      Map<Integer, ByteBuffer> old = verified(before);
      Map<Integer, ByteBuffer> latest = Client.contentsOf(writer.index());
      List<Step.Kind> kinds = new ArrayList<>();
      updateIn(
          before.afterKill(),
          (disk, source) -> {
            disk.beforeEachStep(step -> kinds.add(step.kind()));
            source.updateBackup(BACKUP);
            disk.stopFaults();
          });
      for (int step = 0; step < kinds.size(); step++) {
        if (!kinds.get(step).writes() && (fault != Fault.FAIL || step % stride != 0)) {
          continue;
        }
        int offset = step;
        updateIn(
            before.afterKill(),
            (disk, source) -> {
              long number = disk.stepCount() + offset;
              disk.injectFaults(next -> next.number() == number ? fault : Fault.NONE);
              List<Object> allowed = new ArrayList<>(List.of(latest));
              try {
                source.updateBackup(BACKUP);
              } catch (StorageException e) {
                allowed.add(old);
              }
              disk.stopFaults();
              assertTrue(allowed.contains(verified(disk)), "step " + offset);
              assertTrue(allowed.contains(verified(disk.afterPowerLoss(random))), "step " + offset);
              requireUpdate(source, disk, latest, random);
            });
      }
    }
  }

  private interface Update {
    void run(SimulatedFileSystem disk, IsamIndex<Integer, byte[]> source);
  }

  private static void updateIn(SimulatedFileSystem disk, Update update) {
    try (var source = Follower.openReadOnly(disk, Client.PATH, Workload.OPTIONS)) {
      update.run(disk, source);
    }
    assertEquals(List.of(), disk.leaks());
  }

  @Test
  void aSegmentThatWasCopiedAgainSurvivesAPowerLoss() {
    var disk = new SimulatedFileSystem();
    Client writer = changed(0, disk);
    writer.index().updateBackup(BACKUP);
    var backup = disk.open(BACKUP);
    backup.list().stream().filter(name -> name.contains("lastlevel")).forEach(backup::delete);
    writer.index().updateBackup(BACKUP);
    var random = new Random(1);
    for (int loss = 0; loss < 10; loss++) {
      assertEquals(writer.promises.current(), verified(disk.afterPowerLoss(random)));
    }
  }

  @Test
  void aFullDiskLeavesNothingOfAFirstBackup() {
    var disk = new SimulatedFileSystem();
    Client writer = changed(0, disk);
    disk.setFreeBytes(2000);
    assertThrows(StorageException.class, () -> writer.index().updateBackup(BACKUP));
    assertFalse(disk.exists(BACKUP));
    assertNull(verified(disk));
  }

  /** What a killed update has appended may follow a load that the backup lacks. */
  @Test
  void neitherAWriterOfTheBackupNorASalvageTakesInAnUnfinishedUpdate() {
    List<Consumer<IsamIndex<Integer, byte[]>>> changes =
        List.of(index -> {}, index -> index.delete(-7), IsamIndex::reorganize);
    var disk = new SimulatedFileSystem();
    Client writer = changed(1, disk);
    Map<Integer, ByteBuffer> old = verified(disk);
    disk.injectFaults(step -> step.kind() == Step.Kind.RENAME ? Fault.FAIL : Fault.NONE);
    assertThrows(StorageException.class, () -> writer.index().updateBackup(BACKUP));
    for (Consumer<IsamIndex<Integer, byte[]>> change : changes) {
      SimulatedFileSystem copy = disk.afterKill();
      var reshaped = Workload.OPTIONS.withFileSystem(copy).withClusterSize(3);
      try (var backup = IsamIndex.open(BACKUP, Codec.INT, Codec.BYTES, reshaped)) {
        change.accept(backup);
        assertEquals(old, verified(copy.afterKill()));
      }
      assertEquals(old, verified(copy));
    }
    Path saved = Path.of("saved");
    SimulatedFileSystem copy = disk.afterKill();
    IsamIndex.salvage(BACKUP, saved, Workload.OPTIONS.withFileSystem(copy));
    try (var salvaged = Follower.openReadOnly(copy, saved, Workload.OPTIONS)) {
      assertEquals(old, Client.contentsOf(salvaged));
    }
  }

  /** A reader cannot sync, so its backup may have commits that the index then loses. */
  @Test
  void commitsThatTheIndexHasLostAreReplacedOnceItHasOthers() {
    var disk = new SimulatedFileSystem();
    Client writer = changed(0, disk);
    writer.close();
    writer.open();
    // The copy shares nothing with the original, so it stands for the index after a power loss.
    SimulatedFileSystem other = disk.afterKill();
    byte[] same = new byte[20_000];
    writer.index().put(1, new byte[] {1});
    writer.index().put(2, same);
    var options = Workload.OPTIONS.withFileSystem(other);
    copyBackup(writer, disk, other);
    try (var index = IsamIndex.open(Client.PATH, Codec.INT, Codec.BYTES, options);
        var replica = new Follower(other, BACKUP, Workload.OPTIONS)) {
      var refusal = assertThrows(IllegalArgumentException.class, () -> index.updateBackup(BACKUP));
      assertTrue(refusal.getMessage().contains("commits that this index lacks"));
      index.put(1, new byte[] {2});
      index.put(2, same);
      index.updateBackup(BACKUP);
      assertEquals(Client.contentsOf(index), verified(other));
      assertEquals(Client.contentsOf(index), replica.refresh());
    }
  }

  private static void copyBackup(Client writer, SimulatedFileSystem from, SimulatedFileSystem to) {
    writer.index().updateBackup(BACKUP);
    for (String name : from.open(BACKUP).list()) {
      try (var in = from.open(BACKUP).open(name);
          var out = to.create(BACKUP).create(name)) {
        byte[] bytes = new byte[(int) in.sizeBytes()];
        in.read(0, bytes, 0, bytes.length);
        out.append(bytes, 0, bytes.length);
      }
    }
  }

  @Test
  void theWriterMayDeleteAnyFileAtAnyStepOfAnUpdate() {
    var done = new AtomicBoolean(true);
    for (int step = 0; done.getAndSet(false); step++) {
      var disk = new SimulatedFileSystem();
      Client writer = changed(0, disk);
      var expected = writer.promises.current();
      try (var reader = Follower.openReadOnly(disk, Client.PATH, Workload.OPTIONS)) {
        int[] left = {step};
        disk.beforeEachStep(
            next -> {
              if (next.kind().writes() && left[0]-- == 0) {
                done.set(true);
                writer.transaction();
                writer.reorganize();
                reader.refresh();
              }
            });
        (step % 2 == 0 ? reader : writer.index()).updateBackup(BACKUP);
        disk.stopFaults();
      }
      assertEquals(expected, verified(disk));
      assertEquals(List.of(), Crashes.temporaryIn(disk.open(Client.PATH)));
    }
  }
}
