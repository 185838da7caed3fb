package io.github.isam4j.flatfile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.IsamOptions;
import io.github.isam4j.storage.FileSystem;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing that is appended to a file stops a search of its sound rows. */
class GrowingFileTest {
  private static final String START = "at,size,text\n2023-06-02 08:00:00,\"1,5\",é\n";
  private static final List<FileKey> KEYS =
      List.of(FileKey.of("at", KeyType.DATE), FileKey.of("size", KeyType.NUMBER));

  private final IsamOptions options = IsamOptions.defaults().withFileSystem(FileSystem.memory());
  private Path file;

  @BeforeEach
  void nameTheFile(@TempDir Path directory) {
    file = directory.resolve("log.csv");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void aLogMayBeCutAtAnyByte(String encoding) throws IOException {
    Charset charset = Charset.forName(encoding);
    List<String> rows =
        List.of(
            "2023-06-02 08:00:01,\"-1.200,5\",\"two\nlines\"\r\n",
            "2023-06-02 08:00:02+00:00,1.234,😀\n");
    Files.writeString(file, START, charset);
    IndexedFile.build(file, FileFormat.delimited(), KEYS, options).close();
    List<String> whole = new ArrayList<>(START.lines().skip(1).toList());
    for (String row : rows) {
      for (byte b : row.getBytes(charset)) {
        Files.write(file, new byte[] {b}, APPEND);
        try (var log = IndexedFile.open(file, options)) {
          List<String> found = texts(log, "at", Match.equalTo("2023-06-02"));
          assertEquals(whole, found.subList(0, whole.size()));
          assertEquals(found.size(), log.size());
          assertEquals(
              found.size(),
              log.find("size", Match.all()).filter(r -> r.cells().size() == 3).count());
        }
      }
      whole.add(row.strip());
    }
    try (var log = IndexedFile.open(file, options)) {
      assertEquals(whole, texts(log, "at", Match.all()));
      assertEquals(List.of(whole.get(2)), texts(log, "size", Match.equalTo("1234")));
      assertEquals(List.of(), log.notes());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"2023-06-02 08:0", "2023-06-02 08:01,1,\"open"})
  void aLogMayBeIndexedWhileARowIsHalfWritten(String half) throws IOException {
    Files.writeString(file, START + half);
    try (var log = IndexedFile.build(file, FileFormat.delimited(), KEYS, options)) {
      assertEquals(1, log.size());
      assertTrue(log.notes().toString().matches(".*line 3.*unfinished.*"), log.notes().toString());
      assertTrue(log.isCurrent());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          soon,1,x                     | INVALID_CELLS
          2023-06-03,2.5,x             | DECIMAL_MARK
          01/02/2023,1,x               | DATE_ORDER
          2023-06-03,1,"open           | QUOTES
          2023-06-03,1,"a \\"b\\", c"  | ESCAPES
          2023-06-03,1,ü               | ENCODING
          """)
  void aBadRowIsReportedByEveryOpenAndTheOthersAreFound(String bad, Setting setting)
      throws IOException {
    Files.writeString(file, START);
    IndexedFile.build(file, FileFormat.delimited(), KEYS, options).close();
    Files.writeString(file, bad + "\n", ISO_8859_1, APPEND);
    IndexedFile.open(file, options).close();
    for (int sound = 1; sound <= 3; sound++) {
      Files.writeString(file, "13/06/2023,7,ok\n", APPEND);
      try (var log = IndexedFile.open(file, options)) {
        assertEquals(sound, log.find("at", "2023-06-13").size());
        assertEquals(log.size(), texts(log, "at", Match.all()).size());
        assertEquals(log.size(), texts(log, "size", Match.all()).size());
        assertEquals(List.of(setting), log.notes().stream().map(Note::setting).toList());
        String note = log.notes().get(0).text();
        assertTrue(note.contains("line 3") && !note.contains("more below"), note);
      }
    }
  }

  @Test
  void theStartOfACellSettlesNoSpelling() throws IOException {
    Files.writeString(file, "at;size\n2023-06-02;1\n");
    IndexedFile.build(file, FileFormat.delimited(), KEYS, options).close();
    Files.writeString(file, "2023-06-03;2.000\n2023-06-04;3.5", APPEND);
    IndexedFile.open(file, options).close();
    Files.writeString(file, "00,25\n", APPEND);
    try (var log = IndexedFile.open(file, options)) {
      assertEquals(1, log.find("size", "3500,25").size());
      assertEquals(0, log.find("size", "2").size());
    }
  }

  @Test
  void aFooterLeavesEveryIndexOnceAKeyShowsItAndReturnsIfRowsFollow() throws IOException {
    Files.writeString(file, START + "\nPrinted today,,\nby the bank,,\n");
    var text = List.of(FileKey.of("text", KeyType.TEXT));
    IndexedFile.build(file, FileFormat.delimited(), text, options).close();
    try (var log = IndexedFile.build(file, FileFormat.delimited(), KEYS, options)) {
      assertEquals(List.of(1L, 1L), List.of(log.size(), log.count("text", Match.all())));
    }
    Files.writeString(file, "2023-06-04,2,z\n", APPEND);
    try (var log = IndexedFile.open(file, options)) {
      assertEquals(List.of(4L, 4L), List.of(log.size(), log.count("text", Match.all())));
      assertEquals(1, log.find("at", "2023-06-04").size());
    }
  }

  @Test
  void whoeverMayOnlyReadIsToldWhichRowsAreLeftOut() throws IOException {
    Files.writeString(file, START);
    IndexedFile.build(file, FileFormat.delimited(), KEYS).close();
    Files.writeString(file, "2023-06-03,2,y\n2023-06-04,3,z\n", APPEND);
    // A lock that nobody can open, which unlike permissions also stops a privileged user.
    Path lock = IndexedFile.directoryOf(file).resolve("lock");
    Files.delete(lock);
    Files.createDirectory(lock);
    for (boolean isReadOnly : List.of(true, false)) {
      try (var log = IndexedFile.open(file, IsamOptions.defaults().withReadOnly(isReadOnly))) {
        assertEquals(1, texts(log, "at", Match.all()).size());
        assertEquals(
            "Appended rows, left out of the search: 2 (line 3, line 4).",
            log.notes().get(0).text());
        assertFalse(log.isCurrent());
      }
    }
  }

  private static List<String> texts(IndexedFile log, String column, Match match) {
    return log.find(column, match).map(Row::text).toList();
  }
}
