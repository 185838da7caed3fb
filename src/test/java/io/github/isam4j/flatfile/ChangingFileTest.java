package io.github.isam4j.flatfile;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.error.IndexLockedException;
import io.github.isam4j.storage.FileSystem;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What becomes of the indexes when the file, or what is asked of it, changes. */
class ChangingFileTest {
  private static final FileFormat CSV = FileFormat.delimited();
  private static final FileKey NAME = FileKey.of("name", KeyType.TEXT);
  private static final FileKey SCORE = FileKey.of("score", KeyType.NUMBER);
  private static final String SMALL = "name,score,rest\nAda,1,x\nBo,2,x\n";

  /** Too large to be read at every open. */
  private static final String LARGE = SMALL + ("Cy,3," + "x".repeat(2000) + "\n").repeat(600);

  private final List<String> reports = new ArrayList<>();
  private final IsamOptions watched =
      IsamOptions.defaults()
          .withProgressListener((task, done, total) -> reports.add(task + " " + done));
  private Path file;

  @BeforeEach
  void nameTheFile(@TempDir Path directory) {
    file = directory.resolve("scores.csv");
  }

  private void index(String text, FileKey... keys) throws IOException {
    Files.writeString(file, text);
    IndexedFile.build(file, CSV, List.of(keys)).close();
  }

  @Test
  void aChecksumIsReportedFromItsStartToItsEnd() throws IOException {
    index("name,score\nAl,1\n", NAME);
    List<String> steps = new ArrayList<>();
    var options =
        IsamOptions.defaults()
            .withProgressListener(
                (task, done, total) -> steps.add(task + " " + done + "/" + total));
    IndexedFile.open(file, options).close();
    assertEquals(List.of("check 0/16", "check 16/16"), steps);
  }

  @Test
  void onlyAppendedRowsAreReadAndTheFileIsNeverWritten() throws IOException {
    index(SMALL, NAME);
    Files.writeString(file, "Ada,3,x\n", APPEND);
    FileTime modified = Files.getLastModifiedTime(file);
    try (var indexed = IndexedFile.open(file, watched)) {
      assertEquals("[Ada,1,x, Ada,3,x]", indexed.find("name", "Ada").toString());
      assertEquals(
          "read " + SMALL.indexOf("Bo"),
          reports.stream().filter(r -> r.startsWith("read")).findFirst().orElseThrow());
    }
    assertEquals(SMALL + "Ada,3,x\n", Files.readString(file));
    assertEquals(modified, Files.getLastModifiedTime(file));
  }

  @Test
  void anOpenOrReadOnlyFileKeepsItsViewAndTellsThatItIsOld() throws IOException {
    index(SMALL, NAME);
    try (var before = IndexedFile.open(file)) {
      assertTrue(before.isCurrent());
      Files.writeString(file, "Cy,3,x\n", APPEND);
      try (var readOnly = IndexedFile.open(file, IsamOptions.defaults().withReadOnly(true));
          var after = IndexedFile.open(file)) {
        assertEquals(
            List.of(2L, 2L, 3L),
            List.of(before.count("name", Match.all()), readOnly.size(), after.size()));
        assertEquals(
            List.of(false, false, true),
            List.of(before.isCurrent(), readOnly.isCurrent(), after.isCurrent()));
      }
    }
  }

  @Test
  void aFileWithNoRowsYetIsDetectedAgainWhenItHasSome() throws IOException {
    index("name", NAME);
    Files.writeString(file, ";score\nAda;1\n", APPEND);
    try (var indexed = IndexedFile.open(file)) {
      assertEquals("1", indexed.find("name", "Ada").get(0).cell("score"));
    }
  }

  @Test
  void anyOtherChangeIsRefusedUntilARebuild() throws IOException {
    for (String text : List.of(SMALL, LARGE)) {
      String edited = text.replace("Bo,2,x", "Bo,2,y");
      for (String changed : List.of(edited, edited + "Di,4,x\n", text.replace("Ada,1,x\n", ""))) {
        index(text, NAME);
        Files.writeString(file, changed);
        assertThrows(FileChangedException.class, () -> IndexedFile.open(file));
        try (var indexed = IndexedFile.rebuild(file)) {
          assertEquals(changed.lines().count() - 1, indexed.count("name", Match.all()));
        }
        assertEquals(changed.lines().count(), storedEntries(), "The catalog, and no old posting");
      }
    }
  }

  @Test
  void anEditThatRestoresSizeAndTimeIsNoticed() throws IOException {
    assumeTrue(file.getFileSystem().supportedFileAttributeViews().contains("unix"));
    index(LARGE, NAME);
    FileTime modified = Files.getLastModifiedTime(file);
    Files.setLastModifiedTime(Files.writeString(file, LARGE.replace("Bo", "Jo")), modified);
    assertThrows(FileChangedException.class, () -> IndexedFile.open(file));
  }

  @Test
  void aFileThatWasOnlyTouchedIsReadThroughOnce() throws IOException {
    index(LARGE, NAME);
    Files.setLastModifiedTime(file, FileTime.fromMillis(1_000_000));
    IndexedFile.open(file, watched).close();
    assertTrue(reports.contains("check " + LARGE.length()));
    reports.clear();
    try (var indexed = IndexedFile.open(file, watched)) {
      assertEquals(List.of(), reports);
      assertTrue(indexed.isCurrent());
    }
  }

  @Test
  void aRowThatChangesUnderAnOpenFileIsNotReturned() throws IOException {
    index(SMALL, NAME);
    try (var indexed = IndexedFile.open(file)) {
      Files.writeString(file, SMALL.replace("Bo", "Jo"));
      assertThrows(FileChangedException.class, () -> indexed.find("name", "Bo"));
      Files.writeString(file, "");
      assertThrows(FileChangedException.class, () -> indexed.find("name", "Ada"));
    }
  }

  @Test
  void aNewKeyJoinsTheOthersAndANewTypeReplacesTheOld() throws IOException {
    index(SMALL, NAME);
    Files.writeString(file, "Cy,0,x\n", APPEND);
    IndexedFile.build(file, CSV, List.of(SCORE)).close();
    var nocase = FileKey.of("1", KeyType.NOCASE);
    try (var indexed = IndexedFile.build(file, CSV, List.of(nocase))) {
      assertEquals(List.of(nocase, SCORE), indexed.keys());
      assertEquals("[Cy,0,x]", indexed.find("name", "CY").toString());
      assertEquals(
          "[Cy,0,x, Ada,1,x, Bo,2,x]", indexed.find("score", Match.all()).toList().toString());
      assertEquals(3, indexed.size());
    }
    assertEquals(1 + 2 * 3, storedEntries());
  }

  @Test
  void keysFollowTheirColumnsOrAreDroppedWithANote() throws IOException {
    index(SMALL, NAME, SCORE);
    Files.writeString(file, "rest,name\nx,Di\n");
    try (var indexed = IndexedFile.build(file, CSV, List.of(FileKey.of("rest", KeyType.TEXT)))) {
      assertEquals("[x,Di]", indexed.find("name", "Di").toString());
      assertTrue(indexed.notes().toString().contains("score:number is dropped"));
    }
  }

  @Test
  void aBuildThatReadsTheFileAnotherWaySaysSo() throws IOException {
    Files.writeString(file, "Ada,x\nBo,y\nCy,z\n");
    var keys = List.of(FileKey.of("1", KeyType.TEXT));
    IndexedFile.build(file, CSV.withHeader(false), keys).close();
    try (var indexed = IndexedFile.build(file, CSV, keys)) {
      assertEquals(2, indexed.size());
      assertEquals(List.of(Setting.HEADER), indexed.notes().stream().map(Note::setting).toList());
    }
    try (var indexed = IndexedFile.build(file, CSV, keys)) {
      assertEquals(List.of(), indexed.notes());
    }
    try (var indexed = IndexedFile.build(file, CSV.withSkippedLines(1), keys)) {
      assertTrue(indexed.notes().toString().contains("all its indexes are made again"));
    }
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "An open file cannot be moved there")
  void aFileThatWasMovedAwayIsNotCurrent() throws IOException {
    index(SMALL, NAME);
    try (var indexed = IndexedFile.open(file)) {
      Files.move(file, file.resolveSibling("rotated.csv"));
      assertFalse(indexed.isCurrent());
    }
  }

  @Test
  void aFailedOrInterruptedBuildLeavesWhatWasThere() throws IOException {
    index(LARGE, NAME);
    var invalid = List.of(FileKey.of("name", KeyType.NUMBER));
    assertThrows(FileFormatException.class, () -> IndexedFile.build(file, CSV, invalid));
    var interrupting =
        IsamOptions.defaults()
            .withProgressListener(
                (task, done, total) -> {
                  if (task.equals("read")) {
                    Thread.currentThread().interrupt();
                  }
                });
    assertThrows(
        CancellationException.class,
        () -> IndexedFile.build(file, CSV, List.of(SCORE), interrupting));
    assertTrue(Thread.interrupted());
    try (var indexed = IndexedFile.open(file)) {
      assertEquals(List.of(NAME), indexed.keys());
      assertEquals(600, indexed.count("name", Match.equalTo("Cy")));
    }
  }

  @Test
  void aWriterElsewhereBlocksOnlyAnOpenThatHasRowsToMerge() throws IOException {
    index(LARGE, NAME);
    try (var writer = IsamIndex.open(IndexedFile.directoryOf(file), Codec.BYTES, Codec.BYTES)) {
      Files.setLastModifiedTime(file, FileTime.fromMillis(1_000_000));
      IndexedFile.open(file).close();
      Files.writeString(file, "Di,4,x\n", APPEND);
      assertThrows(IndexLockedException.class, () -> IndexedFile.open(file));
    }
  }

  @Test
  void indexesMayLieInAnotherFileSystem() throws IOException {
    Files.writeString(file, SMALL);
    var options = IsamOptions.defaults().withFileSystem(FileSystem.memory());
    IndexedFile.build(file, CSV, List.of(NAME), options).close();
    IndexedFile indexed = IndexedFile.open(file, options);
    assertEquals(1, indexed.find("name", "Bo").size());
    indexed.close();
    indexed.close();
    assertThrows(IllegalStateException.class, () -> indexed.find("name", "Bo"));
    assertThrows(IncompatibleIndexException.class, () -> IndexedFile.open(file));
    assertFalse(Files.exists(IndexedFile.directoryOf(file)));
  }

  @Test
  void aNewerCatalogOrAnotherKindOfIndexIsRefused() throws IOException {
    Files.writeString(file, SMALL);
    IsamIndex.open(IndexedFile.directoryOf(file), Codec.STRING, Codec.LONG).close();
    assertThrows(
        IncompatibleIndexException.class, () -> IndexedFile.build(file, CSV, List.of(NAME)));
    FileSystem.disk().drop(IndexedFile.directoryOf(file));
    index(SMALL, NAME);
    try (var stored = IsamIndex.open(IndexedFile.directoryOf(file), Codec.BYTES, Codec.BYTES)) {
      stored.put(FileCatalog.KEY, new byte[] {3});
    }
    assertThrows(IncompatibleIndexException.class, () -> IndexedFile.open(file));
  }

  @Test
  void aFailedFirstBuildDeletesNothingThatIsNotItsOwn() throws IOException {
    Files.writeString(file, SMALL);
    Path stranger = IndexedFile.directoryOf(file).resolve("notes.txt");
    var intruding =
        IsamOptions.defaults()
            .withProgressListener(
                (task, done, total) -> {
                  try {
                    Files.writeString(stranger, "mine");
                  } catch (IOException e) {
                    throw new UncheckedIOException(e);
                  }
                });
    var invalid = List.of(FileKey.of("name", KeyType.NUMBER));
    assertThrows(FileFormatException.class, () -> IndexedFile.build(file, CSV, invalid, intruding));
    assertEquals("mine", Files.readString(stranger));
  }

  private long storedEntries() {
    var readOnly = IsamOptions.defaults().withReadOnly(true);
    try (var stored =
        IsamIndex.open(IndexedFile.directoryOf(file), Codec.BYTES, Codec.BYTES, readOnly)) {
      assertEquals(
          0, stored.stats().overflowRecords(), "Old postings must not linger as tombstones");
      return stored.size();
    }
  }
}
