package io.github.isam4j.damage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.SalvageReport;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.simulation.Fault;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.simulation.Step;
import io.github.isam4j.storage.FileSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a salvage refuses, and how it meets a failing device. */
class SalvageGuardTest {
  private static final Path TARGET = Path.of("salvaged");
  private static final Specimen SMALL = Specimen.small(1);

  private final SimulatedFileSystem fileSystem = new SimulatedFileSystem();
  private final IsamOptions simulated = IsamOptions.defaults().withFileSystem(fileSystem);

  @Test
  void targetMustBeEmptyAndElsewhere(@TempDir Path parent) throws IOException {
    Path damaged = parent.resolve("damaged");
    SMALL.image().writeTo(FileSystem.disk(), damaged);
    for (Path target : List.of(damaged, damaged.resolve("inside"), parent)) {
      assertThrows(
          IllegalArgumentException.class,
          () -> IsamIndex.salvage(damaged, target, IsamOptions.defaults()));
    }
    Path empty = Files.createDirectory(parent.resolve("damaged-saved"));
    assertTrue(IsamIndex.salvage(damaged, empty, IsamOptions.defaults()).isComplete());
    assertEquals(SMALL.image(), Image.of(FileSystem.disk(), damaged));
    assertFalse(Files.exists(damaged.resolve("lock")));
  }

  @Test
  void whatIsNoIndexIsRefused(@TempDir Path parent) throws IOException {
    Files.writeString(parent.resolve("letter.txt"), "Dear reader");
    for (Path path : List.of(parent, parent.resolve("absent"), parent.resolve("letter.txt"))) {
      assertThrows(
          IncompatibleIndexException.class,
          () -> IsamIndex.salvage(path, parent.resolve("target"), IsamOptions.defaults()));
    }
    assertFalse(Files.exists(parent.resolve("target")));
  }

  @Test
  void withoutManifestAndSpareNothingCanBeChecked() {
    Image sound = SMALL.image();
    IsamOptions options = sound.without("manifest.isam").flip(sound.name("spare"), 50, 0).mount();
    var failure =
        assertThrows(
            CorruptIndexException.class, () -> IsamIndex.salvage(Image.PATH, TARGET, options));
    assertTrue(failure.file().endsWith("manifest.isam"));
    assertFalse(options.fileSystem().exists(TARGET));
  }

  @Test
  void threeFailedReadsInARowAreNeverPassedOverInSilence() {
    SMALL.image().writeTo(fileSystem, Image.PATH);
    int incompleteCount = 0;
    for (int first = 0; ; first++) {
      var left = new AtomicInteger(first);
      fileSystem.injectFaults(
          step ->
              step.kind() == Step.Kind.READ
                      && step.path().startsWith(Image.PATH)
                      && Math.abs(left.getAndDecrement() + 1) <= 1
                  ? Fault.FAIL
                  : Fault.NONE);
      SalvageReport report;
      try {
        report = IsamIndex.salvage(Image.PATH, TARGET, simulated);
      } catch (StorageException | CorruptIndexException pageHasGoneOrNoManifestIsReadable) {
        assertFalse(fileSystem.exists(TARGET));
        continue;
      }
      fileSystem.stopFaults();
      try (var index = Specimen.open(TARGET, simulated)) {
        for (String key : SMALL.history.keySet()) {
          assertTrue(
              report.isInDoubt(key, Codec.STRING)
                  || Objects.equals(SMALL.entries.get(key), index.get(key)),
              "read " + first + ", " + key);
        }
      }
      fileSystem.drop(TARGET);
      incompleteCount += report.isComplete() ? 0 : 1;
      if (left.get() >= 0) {
        break;
      }
    }
    assertTrue(incompleteCount > 0);
    assertEquals(List.of(), fileSystem.leaks());
  }

  @Test
  void fullDiskLeavesNoTarget() {
    SMALL.image().writeTo(fileSystem, Image.PATH);
    fileSystem.setFreeBytes(2000);
    assertThrows(StorageException.class, () -> IsamIndex.salvage(Image.PATH, TARGET, simulated));
    assertFalse(fileSystem.exists(TARGET));
    assertEquals(List.of(), fileSystem.leaks());
  }

  @Test
  void segmentsThatAWriterHasReplacedAreNotReportedAsLost() {
    IsamOptions options = SMALL.image().mount();
    try (var writer = Specimen.open(Image.PATH, options)) {
      IsamOptions meddling = options.withProgressListener((task, done, all) -> writer.reorganize());
      assertThrows(
          IndexLockedException.class, () -> IsamIndex.salvage(Image.PATH, TARGET, meddling));
    }
  }

  @Test
  void summaryShowsKeysAsPlainText() {
    IsamOptions options = simulated.withLevels(2).withClusterSize(1);
    try (var index = Specimen.open(Image.PATH, options)) {
      index.asMap().putAll(Map.of("a\u001b[2J\"é", "saved", "b", "lost"));
      index.reorganize();
    }
    Image sound = Image.of(fileSystem, Image.PATH);
    String name = sound.entries(1);
    assertEquals(
        """
        Salvaged 1 entries; ranges lost: 1, ranges that may be stale: 0.
        damaged: %s at byte 0: expected a segment, found none
        lost: all keys above "a\\x1b[2J\\x22\\xc3\\xa9"\
        """
            .formatted(Image.PATH.resolve(name)),
        IsamIndex.salvage(Image.PATH, TARGET, sound.without(name).mount()).toString());
  }
}
