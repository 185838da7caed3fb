package io.github.isam4j.cli;

import static io.github.isam4j.cli.Outcome.isam;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonParser;
import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Tuple;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.storage.FileSystem;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DirectoryCommandsTest {
  @TempDir Path directory;

  @Test
  void keysAreTypedAndShownAsTheApplicationSeesThem() {
    try (var index =
        IsamIndex.open(directory, Codec.tuple(Codec.STRING, Codec.LOCAL_DATE), Codec.DOUBLE)) {
      index.put(Tuple.of("a\tb", LocalDate.of(2024, 3, 1)), 1.5);
      index.put(Tuple.of("c", LocalDate.of(2024, 3, 1)), Double.NaN);
      index.put(Tuple.of("c", LocalDate.of(2024, 3, 2)), -2.0);
    }
    assertEquals("-2.0\n", isam("get", directory, "c,2024-03-02").ok());
    assertEquals(new Outcome(1, "", ""), isam("get", directory, "c,2024-03-03"));
    isam("get", directory, "c,March").assertError("Cannot read 'c,March'");
    assertEquals("a\\tb,2024-03-01\t1.5\n", isam("scan", directory, "--limit", "1").ok());
    assertEquals(
        """
        {"key":["c","2024-03-02"],"value":-2.0}
        {"key":["c","2024-03-01"],"value":"NaN"}
        """,
        isam("scan", directory, "--prefix", "c", "--reverse", "--json").ok());
    assertEquals(new Outcome(1, "0\n", ""), isam("scan", directory, "--from", "d", "--count"));
    isam("scan", directory, "--by", "x").assertError("plain index");
  }

  @Test
  void aTableIsReadByAnyOfItsKeys() {
    Path books = Examples.books(directory);
    assertEquals(
        "1,Persuasion,Austen\n2,Emma,Austen\n",
        isam("get", books, "Austen", "--by", "author").ok());
    assertEquals("3\n", isam("scan", books, "--count").ok());
    assertTrue(isam("verify", books).ok().endsWith("3 records.\n"));
    assertTrue(isam("stats", books).ok().contains("author: string, plain"));
    isam("scan", books, "--by", "title").assertError("author");
  }

  @Test
  void statsAgreeWithTheLibrary() {
    var textbook = IsamOptions.defaults().withLevels(3).withFanOut(2).withClusterSize(3);
    try (var index = IsamIndex.open(directory, Codec.INT, Codec.INT, textbook)) {
      for (int i = 0; i < 29; i++) {
        index.put(i, i);
        if (i == 23) {
          index.reorganize();
        }
      }
    }
    var json = JsonParser.parseString(isam("stats", directory, "--json").ok()).getAsJsonObject();
    assertEquals("[1,2,4]", json.get("segmentsPerLevel").toString());
    assertEquals("[4,8,24]", json.get("entriesPerLevel").toString());
    assertEquals(29, json.get("size").getAsInt());
    assertEquals(5, json.get("longestChain").getAsInt());
    String drawing = isam("stats", directory).ok().replaceAll(" +", " ");
    assertTrue(drawing.contains("Level 2 [=][=][=][=] 4 segments, 24 entries\n"), drawing);
    assertTrue(drawing.matches("(?s).*\n 0 #+ 7 clusters\n 4-7 #+\\.+ 1 cluster\n"), drawing);
  }

  @Test
  void readingCommandsWorkBesideAWriter() {
    Path ages = Examples.ages(directory);
    try (var writer = IsamIndex.open(ages, Codec.STRING, Codec.LONG)) {
      writer.put("Kurt", 71L);
      assertEquals("71\n", isam("get", ages, "Kurt").ok());
      for (String command : List.of("scan", "stats", "verify", "dump")) {
        assertFalse(isam(command, ages).ok().isEmpty());
      }
      isam("backup", ages, directory.resolve("copy")).ok();
      isam("backup", "--update", ages, directory.resolve("nightly")).ok();
      writer.put("Kurt", 72L);
      isam("backup", "--update", ages, directory.resolve("nightly")).ok();
      isam("backup", "--update", ages, directory.resolve("copy")).assertError("cannot be updated");
      isam("backup", "--update", "--index", "a", ages, "none").assertError("Leave out --index");
      isam("reorganize", ages).assertError("open for writing");
    }
    assertEquals("72\n", isam("get", directory.resolve("nightly"), "Kurt").ok());
    assertEquals("71\n", isam("get", directory.resolve("copy"), "Kurt").ok());
  }

  @Test
  void dumpAndRestoreKeepAnyBytesAndCodec() {
    var own = Codec.<byte[]>of("my \"codec\"\n", bytes -> bytes, bytes -> bytes);
    var random = new Random(6);
    List<byte[]> all = new ArrayList<>();
    Path original = directory.resolve("original");
    try (var index =
        IsamIndex.open(original, own, Codec.BYTES, IsamOptions.defaults().withPageSize(16_384))) {
      for (int length : new int[] {0, 1, 2, 100, 8192}) {
        all.add(new byte[length]);
        random.nextBytes(all.get(all.size() - 1));
        index.put(all.get(all.size() - 1), all.get(all.size() - 1));
      }
    }
    String dump = isam("dump", original).ok();
    Path restored = directory.resolve("restored");
    Outcome.run("\uFEFF" + dump.replace("\n", "\r\n"), false, "restore", restored).ok();
    assertEquals(dump, isam("dump", restored).ok());
    try (var index = IsamIndex.open(restored, own, Codec.BYTES)) {
      all.forEach(key -> assertArrayEquals(key, index.get(key)));
    }
  }

  @Test
  void aKeyLongerThanHalfOfTodaysPagesIsRestored() {
    Path ages = Examples.ages(directory);
    String key = "k".repeat(5000);
    for (int pageBytes : new int[] {16_384, 512}) {
      var options = IsamOptions.defaults().withPageSize(pageBytes);
      try (var index = IsamIndex.open(ages, Codec.STRING, Codec.LONG, options)) {
        if (key.length() <= index.maxKeyBytes()) {
          index.put(key, 1L);
        } else {
          index.reorganize();
        }
      }
      Path restored = directory.resolve("restored-" + pageBytes);
      Outcome.run(isam("dump", ages).ok(), false, "restore", restored).ok();
      assertEquals("1\n", isam("get", restored, key).ok());
    }
  }

  @Test
  void aDumpThatIsCutOrAlteredRestoresNothing() {
    String dump = isam("dump", Examples.ages(directory)).ok();
    List<String> broken =
        new ArrayList<>(
            List.of(
                dump.replace("QWRh", "QWRi"),
                dump + dump,
                dump.replace("\"version\":1", "\"version\":2"),
                dump.replace("\"QWRh\"", "null"),
                dump.replace("4096", "[]")));
    for (int length = 0; length < dump.length() - 1; length += 13) {
      broken.add(dump.substring(0, length));
    }
    Path target = directory.resolve("target");
    for (String text : broken) {
      Outcome.run(text, false, "restore", target).assertError("Nothing was restored");
      assertFalse(Files.exists(target));
    }
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "It moves nothing that is in use")
  void aRestoreLeavesADirectoryThatHasTakenItsTargetsPlace() throws IOException {
    byte[] dump = isam("dump", Examples.ages(directory)).ok().getBytes(UTF_8);
    Path target = directory.resolve("target");
    Path newcomers = target.resolve("unfinished-restore/manifest.isam");
    var swapAtTheEnd =
        new InputStream() {
          @Override
          public int read() throws IOException {
            if (!Files.exists(directory.resolve("aside"))) {
              Files.move(target, directory.resolve("aside"));
              Files.createDirectories(newcomers.getParent());
              Files.writeString(newcomers, "of another restore");
            }
            return -1;
          }

          @Override
          public int read(byte[] bytes, int offset, int length) throws IOException {
            return read();
          }
        };
    var in = new SequenceInputStream(new ByteArrayInputStream(dump), swapAtTheEnd);
    var out = new ByteArrayOutputStream();
    var terminal = new Terminal(in, out, out, false, false);
    assertEquals(2, Isam.run(terminal, new String[] {"restore", target.toString()}));
    assertTrue(out.toString(UTF_8).contains("replaced"), out::toString);
    assertEquals("of another restore", Files.readString(newcomers));
  }

  @Test
  void aDirectoryThatWasPreparedForARestoreIsKept() throws IOException {
    String dump = isam("dump", Examples.ages(directory)).ok();
    Path target = Files.createDirectory(directory.resolve("target"));
    Outcome.run(dump + dump, false, "restore", target).assertError("Nothing was restored");
    assertArrayEquals(new String[0], target.toFile().list());
    Outcome.run(dump, false, "restore", target).ok();
    assertEquals(dump, isam("dump", target).ok());
    assertFalse(Files.exists(target.resolve("unfinished-restore")));
  }

  @Test
  void aRestoreThatEndsWhileItsSegmentsMoveUpLeavesAllEntriesOrNoIndex() throws IOException {
    String dump = isam("dump", Examples.ages(directory)).ok();
    Path whole = directory.resolve("whole");
    Outcome.run(dump, false, "restore", whole).ok();
    List<String> segments = FileSystem.disk().open(whole).list();
    for (int moved = 0; moved < 1 << segments.size(); moved++) {
      Path target = directory.resolve("target-" + moved);
      Path staging = Files.createDirectories(target.resolve("unfinished-restore"));
      for (int i = 0; i < segments.size(); i++) {
        Path place = (moved >> i & 1) == 1 ? target : staging;
        Files.copy(whole.resolve(segments.get(i)), place.resolve(segments.get(i)));
      }
      try (var index = IsamIndex.open(target, Codec.STRING, Codec.LONG)) {
        assertEquals(Map.of("Ada", 36L, "Alan", 41L, "Grace", 85L), Map.copyOf(index.asMap()));
      } catch (IncompatibleIndexException | CorruptIndexException refused) {
        assertNotEquals((1 << segments.size()) - 1, moved);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRestoreNeitherMovesNorDeletesWhatOthersPutInItsWay(boolean isWhole) throws IOException {
    Path target = directory.resolve("target");
    Path stranger = target.resolve("unfinished-restore").resolve("notes.txt");
    int status = restoreWhile(target, isWhole, () -> Files.writeString(stranger, "mine"));
    assertEquals(isWhole ? 0 : 2, status);
    assertEquals("mine", Files.readString(stranger));
    assertEquals(status, isam("verify", target).status());
  }

  /** Runs an action after the restore has read the dump's header, and has begun its index. */
  private int restoreWhile(Path target, boolean isWhole, Callable<Path> action) {
    String dump = isam("dump", Examples.ages(directory)).ok();
    int entriesAt = dump.indexOf('[');
    var rest =
        new ByteArrayInputStream((isWhole ? dump.substring(entriesAt) : "").getBytes(UTF_8)) {
          private boolean hasActed;

          @Override
          public synchronized int read(byte[] bytes, int offset, int length) {
            if (!hasActed) {
              hasActed = true;
              assertDoesNotThrow(action::call);
            }
            return super.read(bytes, offset, length);
          }
        };
    var header = new ByteArrayInputStream(dump.substring(0, entriesAt).getBytes(UTF_8));
    var nowhere = OutputStream.nullOutputStream();
    var terminal =
        new Terminal(new SequenceInputStream(header, rest), nowhere, nowhere, false, false);
    return Isam.run(terminal, "restore", target.toString());
  }

  @Test
  void theRootOfANewFileSystemCountsAsEmpty() throws IOException {
    Path ages = Examples.ages(directory);
    for (String disk : List.of("backup", "salvage", "restore")) {
      Files.createDirectories(directory.resolve(disk).resolve("lost+found"));
    }
    isam("backup", ages, directory.resolve("backup")).ok();
    isam("salvage", ages, directory.resolve("salvage")).ok();
    Outcome.run(isam("dump", ages).ok(), false, "restore", directory.resolve("restore")).ok();
    assertEquals("36\n", isam("get", directory.resolve("restore"), "Ada").ok());
  }

  @Test
  void nothingIsOverwrittenOrCreatedByMistake() throws IOException {
    Path ages = Examples.ages(directory);
    Path other = Files.createDirectory(directory.resolve("other"));
    for (String command : List.of("scan", "stats", "verify", "dump", "reorganize")) {
      isam(command, directory.resolve("missing")).assertError("found none");
      isam(command, other).assertError("other");
    }
    Path precious = Files.writeString(other.resolve("precious"), "text");
    isam("dump", ages, precious).assertError("exists");
    isam("backup", ages, other).assertError("not empty");
    Outcome.run(isam("dump", ages).ok(), false, "restore", other).assertError("not empty");
    try (var files = Files.list(other)) {
      assertEquals(List.of(precious), files.toList());
    }
    assertEquals("text", Files.readString(precious));
    assertFalse(Files.exists(directory.resolve("missing")));
  }

  @Test
  void verifyNamesTheDamagedFile() throws IOException {
    Path ages = Examples.ages(directory);
    Path damaged = damage(ages);
    isam("verify", ages).assertError(damaged.getFileName().toString());
  }

  @Test
  void salvageSavesTheRestAndSaysWhatIsLost() throws IOException {
    Path damaged = directory.resolve("damaged");
    try (var index = IsamIndex.open(damaged, Codec.INT, Codec.STRING);
        var loader = index.loader()) {
      for (int i = 0; i < 2000; i++) {
        loader.add(i, "v".repeat(100));
      }
      loader.commit();
    }
    damage(damaged);
    Path saved = directory.resolve("saved");
    Outcome salvage = isam("salvage", damaged, saved);
    assertEquals(1, salvage.status(), salvage.err());
    String report = salvage.out();
    int count = Integer.parseInt(isam("scan", saved, "--count").ok().strip());
    assertTrue(count > 1800 && count < 2000, report);
    assertTrue(report.contains(count + " entries") && report.contains("lost: "), report);
    isam("verify", saved).ok();
  }

  @Test
  void aSalvageSucceedsOnlyIfNoKeyIsInDoubt() throws IOException {
    Path ages = Examples.ages(directory);
    try (var topLevel = Files.newDirectoryStream(ages, "*-level0-*")) {
      Files.delete(topLevel.iterator().next());
    }
    assertTrue(isam("salvage", ages, directory.resolve("whole")).ok().contains("damaged: "));

    Files.delete(ages.resolve("manifest.isam"));
    Outcome stale = isam("salvage", ages, directory.resolve("stale"));
    assertEquals(1, stale.status(), stale.err());
    assertTrue(stale.out().contains("ranges lost: 0"), stale.out());
  }

  @Test
  void aClosedPipeDoesNotHideASalvagesLosses() throws IOException {
    Path ages = Examples.ages(directory);
    Files.delete(ages.resolve("manifest.isam"));
    var closedPipe =
        new OutputStream() {
          @Override
          public void write(int b) throws IOException {
            throw new IOException("Broken pipe");
          }
        };
    var terminal =
        new Terminal(
            InputStream.nullInputStream(),
            closedPipe,
            OutputStream.nullOutputStream(),
            false,
            false);
    assertEquals(
        1, Isam.run(terminal, "salvage", ages.toString(), directory.resolve("saved").toString()));
  }

  /** Flips a bit in the middle of the largest file, and returns that file. */
  static Path damage(Path index) throws IOException {
    try (var files = Files.list(index)) {
      Path largest =
          files.max(Comparator.comparingLong(file -> file.toFile().length())).orElseThrow();
      byte[] bytes = Files.readAllBytes(largest);
      bytes[bytes.length / 2] ^= 1;
      return Files.write(largest, bytes);
    }
  }
}
