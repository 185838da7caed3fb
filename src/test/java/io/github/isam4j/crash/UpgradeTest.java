package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.error.IsamException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.simulation.Fault;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.simulation.Step;
import io.github.isam4j.simulation.Step.Kind;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.view.StoredManifest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Upgrades the stores of format 1, with a crash or a failure at each step. */
@ParameterizedClass
@ValueSource(strings = {"index", "killed", "room"})
class UpgradeTest {
  private static final Path FIXTURES = Path.of("src/test/resources/format-1");
  private static final String NEW_KEY = "written after the upgrade";

  private final Random random = new Random(1);
  private final SimulatedFileSystem original = new SimulatedFileSystem();
  private final List<Map.Entry<String, String>> entries;

  /** How often each format was found after a crash or a failure. */
  private final Map<Integer, Integer> formats = new TreeMap<>();

  UpgradeTest(String fixture) throws IOException {
    Container container = original.keepingRoom(fixture.equals("room")).create(Client.PATH);
    for (String name : FileSystem.disk().open(FIXTURES.resolve(fixture)).list()) {
      byte[] bytes = Files.readAllBytes(FIXTURES.resolve(fixture).resolve(name));
      try (Segment segment = container.create(name)) {
        segment.append(bytes, 0, bytes.length);
        segment.sync();
      }
    }
    container.sync();
    try (var index = open(original, true)) {
      entries = index.stream(Range.all()).toList();
    }
    assertTrue(entries.size() > 600);
  }

  @Test
  void crashAtAnyStepLeavesTheIndexWholeInOneFormatOrTheOther() {
    SimulatedFileSystem disk = original.afterKill();
    List<SimulatedFileSystem> left = new ArrayList<>();
    disk.beforeEachStep(
        step -> {
          if (step.kind().writes()) {
            Collections.addAll(left, disk.afterKill(), disk.afterPowerLoss(random));
          }
        });
    open(disk, false).close();
    left.forEach(this::requireWhole);
    assertEquals(Set.of(1, 2), formats.keySet());
  }

  @ParameterizedTest
  @EnumSource
  void troubleAtAnyStepLeavesTheIndexWholeInOneFormatOrTheOther(IoErrorTest.Trouble trouble) {
    List<Step> steps = stepsOfUpgrade();
    steps.removeIf(step -> !trouble.strikes(step));
    IoErrorTest.dropRepeatedReads(steps);
    for (Step struck : steps) {
      SimulatedFileSystem disk = original.afterKill();
      disk.injectFaults(
          step -> step.number() == struck.number() ? trouble.strike(disk) : Fault.NONE);
      try {
        readAndWrite(disk, struck);
        disk.stopFaults();
        disk.setFreeBytes(Long.MAX_VALUE);
        assertEquals(List.of(), disk.leaks());
        requireWhole(disk.afterPowerLoss(random));
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError(trouble + " at " + struck, e);
      }
    }
    assertTrue(formats.containsKey(1), formats::toString);
  }

  /** An upgrade that cannot be written leaves an index that is open, and takes no writes. */
  private void readAndWrite(SimulatedFileSystem disk, Step struck) {
    IsamIndex<String, String> opened;
    try {
      opened = open(disk, false);
    } catch (StorageException e) {
      assertFalse(struck.kind().writes() && struck.name().endsWith(".isam"), e::toString);
      return;
    } catch (OutOfMemoryError e) {
      assertEquals("simulated", e.getMessage());
      return;
    }
    try (var index = opened) {
      assertEquals(entries, index.stream(Range.all()).toList());
      try {
        index.put(NEW_KEY, "");
        index.delete(NEW_KEY);
      } catch (StorageException e) {
        assertTrue(e.getMessage().contains("upgrade to format 2 has failed"), e::toString);
      }
    }
  }

  @Test
  void takingOutAnyOneSyncOfTheUpgradeLosesTheIndex() {
    List<Step> steps = stepsOfUpgrade();
    // The sync before the first creation is that of every open, which MissingSyncTest takes out.
    List<Step> syncs =
        steps.stream()
            .dropWhile(step -> step.kind() != Kind.CREATE)
            .filter(step -> step.kind().isSync())
            .toList();
    assertTrue(syncs.size() >= 5, syncs::toString);
    for (Step skipped : syncs) {
      SimulatedFileSystem disk = original.afterKill();
      List<SimulatedFileSystem> left = new ArrayList<>();
      disk.injectFaults(
          step -> {
            // A missing sync of the directory shows only just after the rename.
            int cuts = step.kind() == Kind.SYNC_CONTAINER ? 100 : 10;
            for (int i = 0;
                i < cuts && step.number() > skipped.number() && step.kind().writes();
                i++) {
              left.add(disk.afterPowerLoss(random));
            }
            return step.number() == skipped.number() ? Fault.SKIP_SYNC : Fault.NONE;
          });
      open(disk, false).close();
      Collections.shuffle(left, random);
      assertThrows(IsamException.class, () -> left.forEach(this::requireWhole), skipped::toString);
    }
  }

  private List<Step> stepsOfUpgrade() {
    SimulatedFileSystem disk = original.afterKill();
    List<Step> steps = new ArrayList<>();
    disk.beforeEachStep(steps::add);
    IsamIndex<String, String> index = open(disk, false);
    disk.stopFaults();
    index.close();
    return steps;
  }

  /** A reader finds all, and a writer ends the upgrade, takes a write, and leaves nothing over. */
  private void requireWhole(SimulatedFileSystem disk) {
    formats.merge(formatOf(disk), 1, Integer::sum);
    try (var index = open(disk, true)) {
      index.verify();
      assertEquals(entries, index.stream(Range.all()).toList());
    }
    try (var index = open(disk, false)) {
      assertEquals(entries, index.stream(Range.all()).toList());
      index.put(NEW_KEY, "");
      index.verify();
      assertEquals(entries.size() + 1, index.size());
    }
    assertEquals(2, formatOf(disk));
    assertEquals(List.of(), Crashes.temporaryIn(disk.open(Client.PATH)));
    assertEquals(List.of(), disk.leaks());
  }

  private static int formatOf(SimulatedFileSystem disk) {
    return StoredManifest.read(
        disk.open(Client.PATH), SegmentId.MANIFEST, (header, in) -> header.version());
  }

  private static IsamIndex<String, String> open(SimulatedFileSystem disk, boolean readOnly) {
    IsamOptions options =
        IsamOptions.defaults()
            .withAutoReorganize(false)
            .withFileSystem(disk)
            .withReadOnly(readOnly);
    return IsamIndex.open(Client.PATH, Codec.STRING, Codec.STRING, options);
  }
}
