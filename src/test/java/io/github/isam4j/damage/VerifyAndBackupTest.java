package io.github.isam4j.damage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.storage.FileSystem;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class VerifyAndBackupTest {
  private static final Specimen SPECIMEN =
      new Specimen(1, 1000, IsamOptions.defaults()).load().write(100).close();
  private static final IsamOptions MANUAL = IsamOptions.defaults().withAutoReorganize(false);

  @TempDir Path parent;

  private IsamIndex<String, String> openOnDisk() {
    SPECIMEN.image().writeTo(FileSystem.disk(), parent.resolve("index"));
    return Specimen.open(parent.resolve("index"), MANUAL);
  }

  private Path flipOnDisk(String part, long position) throws IOException {
    Path path =
        parent
            .resolve("index")
            .resolve(
                part.equals("lastlevel")
                    ? SPECIMEN.image().entries(0)
                    : SPECIMEN.image().name(part));
    try (var file = new RandomAccessFile(path.toFile(), "rw")) {
      file.seek(position);
      int sound = file.read();
      file.seek(position);
      file.write(sound ^ 1);
    }
    return path;
  }

  @ParameterizedTest
  @ValueSource(strings = {"manifest", "spare", "level0", "lastlevel", "filter", "overflow"})
  void verifyFindsDamageToPagesThatWereReadBefore(String part) throws IOException {
    try (var index = openOnDisk()) {
      assertEquals(SPECIMEN.entries, Specimen.entriesOf(index));
      index.verify();
      Path file = flipOnDisk(part, 100);
      assertEquals(
          file.toString(), assertThrows(CorruptIndexException.class, index::verify).file());
      if (part.equals("lastlevel")) {
        assertThrows(CorruptIndexException.class, () -> Specimen.entriesOf(index));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"lastlevel", "overflow"})
  void pageThatWentBadAfterItsFirstUseGetsNoNewChecksum(String part) throws IOException {
    try (var index = openOnDisk()) {
      for (Runnable copy : List.<Runnable>of(index::reorganize, () -> index.backup(backupPath()))) {
        assertEquals(SPECIMEN.entries, Specimen.entriesOf(index));
        flipOnDisk(part, 2 * Specimen.PAGE_BYTES - 1);
        assertThrows(CorruptIndexException.class, copy::run);
        assertFalse(Files.exists(backupPath()));
        flipOnDisk(part, 2 * Specimen.PAGE_BYTES - 1);
      }
      index.verify();
    }
  }

  private Path backupPath() {
    return parent.resolve("backup");
  }

  @Test
  void verifyDoesNotTakeADamagedLastCommitForATornTail() throws IOException {
    try (var index = openOnDisk()) {
      index.put("last", "commit");
      flipOnDisk("overflow", SPECIMEN.image().size(SPECIMEN.image().name("overflow")) + 8);
      assertThrows(CorruptIndexException.class, index::verify);
    }
  }

  @Test
  void backupsAndVerificationsBesideAWriterSeeWholeCommits() {
    int keyCount = 200;
    IsamOptions options = IsamOptions.defaults().withReorganizeThresholds(0.25, 0.5, 20_000);
    var committed = new AtomicLong(-1);
    var stop = new AtomicBoolean();
    try (var index = IsamIndex.open(parent.resolve("index"), Codec.LONG, Codec.LONG, options)) {
      var writer =
          CompletableFuture.runAsync(
              () -> {
                // Commit n leaves exactly the keys from n - keyCount + 1 to n.
                for (long n = 0; !stop.get(); committed.set(n++)) {
                  try (var transaction = index.begin()) {
                    transaction.put(n, -n);
                    transaction.delete(n - keyCount);
                    transaction.commit();
                  }
                }
              },
              task -> new Thread(task).start());
      try {
        for (int i = 0; !writer.isDone() && (i < 10 || index.stats().reorganizations() < 5); i++) {
          long before = committed.get();
          index.backup(parent.resolve("backup" + i));
          index.verify();
          try (var backup = IsamIndex.open(parent.resolve("backup" + i), Codec.LONG, Codec.LONG)) {
            backup.verify();
            long last = backup.size() == 0 ? -1 : backup.last().getKey();
            assertTrue(last >= before);
            assertEquals(Math.min(last + 1, keyCount), backup.size());
            for (long key = Math.max(0, last - keyCount + 1); key <= last; key++) {
              assertEquals(-key, backup.get(key));
            }
          }
        }
      } finally {
        stop.set(true);
        writer.join();
      }
    }
  }

  @Test
  void backupKeepsCodecsAndShapeAndIsAnIndexOfItsOwn() {
    try (var index = openOnDisk()) {
      index.backup(backupPath());
      index.put("only in", "the original");
    }
    assertThrows(
        IncompatibleIndexException.class,
        () -> IsamIndex.open(backupPath(), Codec.STRING, Codec.LONG));
    try (var backup = Specimen.open(backupPath(), MANUAL)) {
      assertEquals(SPECIMEN.entries, Specimen.entriesOf(backup));
      assertEquals(Specimen.PAGE_BYTES, backup.stats().pageSize());
      assertEquals(0, backup.stats().overflowRecords());
      assertTrue(backup.insert("only in", "the backup"));
    }
  }

  @Test
  void backupOfAnIndexInMemoryGoesToTheDisk() {
    try (var index = IsamIndex.inMemory(Codec.STRING, Codec.STRING)) {
      index.backup(parent.resolve("empty"));
      index.put("", "");
      index.backup(backupPath());
    }
    try (var empty = Specimen.open(parent.resolve("empty"), MANUAL.withReadOnly(true));
        var backup = Specimen.open(backupPath(), MANUAL.withReadOnly(true))) {
      assertEquals(Map.of(), Specimen.entriesOf(empty));
      assertEquals(Map.of("", ""), Specimen.entriesOf(backup));
    }
  }

  @Test
  void backupRefusesADirectoryWithFilesAndChangesNothingInIt() throws IOException {
    Path letter = Files.createDirectory(backupPath()).resolve("letter.txt");
    Files.writeString(letter, "keep me");
    try (var index = openOnDisk()) {
      assertThrows(IllegalArgumentException.class, () -> index.backup(backupPath()));
      assertThrows(IllegalArgumentException.class, () -> index.backup(parent.resolve("index")));
      index.verify();
    }
    try (var files = Files.list(backupPath())) {
      assertEquals(List.of(letter), files.toList());
    }
  }

  @Test
  void backupRefusesATargetInsideTheIndex() {
    Path inside = parent.resolve("index/copy");
    try (var index = openOnDisk()) {
      for (Path target : List.of(inside, parent.resolve("other/../index/copy/deeper"))) {
        var refusal = assertThrows(IllegalArgumentException.class, () -> index.backup(target));
        assertTrue(refusal.getMessage().contains("outside the index"), refusal::getMessage);
      }
      assertFalse(Files.exists(inside));
      index.backup(parent.resolve("index-copy"));
      index.backup(parent.resolve("index/../copy"));
    }
  }

  @Test
  void anIndexInMemoryHasNoDirectoryToKeepABackupOutOf() {
    IsamOptions options = MANUAL.withFileSystem(FileSystem.memory());
    try (var index = IsamIndex.inMemory(Codec.STRING, Codec.STRING, options)) {
      index.backup(Path.of("memory"));
    }
    assertTrue(options.fileSystem().exists(Path.of("memory")));
  }

  @Test
  void backupAndSalvageSurvivePowerLossOnceTheyHaveReturned() {
    var fileSystem = new SimulatedFileSystem();
    SPECIMEN.image().writeTo(fileSystem, Image.PATH);
    IsamOptions options = MANUAL.withFileSystem(fileSystem).withReadOnly(true);
    try (var index = Specimen.open(Image.PATH, options)) {
      index.backup(Path.of("backup"));
    }
    IsamIndex.salvage(Image.PATH, Path.of("salvaged"), options);
    var random = new Random(1);
    for (int round = 0; round < 20; round++) {
      Path path = Path.of(round % 2 == 0 ? "backup" : "salvaged");
      try (var copy =
          Specimen.open(path, options.withFileSystem(fileSystem.afterPowerLoss(random)))) {
        copy.verify();
        assertEquals(SPECIMEN.entries, Specimen.entriesOf(copy));
      }
    }
  }
}
