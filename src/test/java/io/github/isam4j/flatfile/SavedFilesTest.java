package io.github.isam4j.flatfile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as people save them give the same result as a clean one, or name what settles them. */
class SavedFilesTest {
  private static final String CLEAN =
      "name,born,score\nZoë,1990-03-25,1200.5\nAda,1815-12-10,7\nBo,2001-02-01,-3.25\n";
  private static final FileFormat CSV = FileFormat.delimited();
  private static final FileKey NAME = FileKey.of("NAME", KeyType.TEXT);
  private static final FileKey BORN = FileKey.of("born", KeyType.DATE);
  private static final FileKey SCORE = FileKey.of("score", KeyType.NUMBER);

  @TempDir Path directory;

  static Stream<String> sameTable() {
    return Stream.of(
        CLEAN,
        CLEAN.strip(),
        CLEAN.replace("\n", "\r\n") + "\u001a",
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.replace(',', '\t'),
        CLEAN.replace(',', '|'),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("\n", "\n\n,,\n  \n"),
        CLEAN.replace(',', ';').replace('.', ','),
        CLEAN.replace(',', ';').replace('.', ',').replace("1200", "1.200"),
        CLEAN.replace("1200.5", "\"$1,200.50\""),
        CLEAN.replaceAll("[^,\n]+", "\"$0\""),
        CLEAN.replaceAll("(\\d{4})-(\\d\\d)-(\\d\\d)", "$3.$2.$1"),
        CLEAN.replaceAll("(\\d{4})-(\\d\\d)-(\\d\\d)", "$2/$3/$1"),
        CLEAN.replace("Zoë", "Zoe\u0308"),
        CLEAN.replace("Ada", "# a remark, \"open\nAda") + "#end\n",
        "sep=;\n" + CLEAN.replace(',', ';'),
        "# made by a tool\n#\n" + CLEAN,
        "Scores\n" + CLEAN,
        "Scores,,\nSpring,,\nFinal,,\nDraft,,\nAgain,,\n" + CLEAN,
        "Scores, spring 2024\n\n" + CLEAN,
        "Scores, spring 2024\n\n" + CLEAN.replace(',', ';'));
  }

  @ParameterizedTest
  @MethodSource("sameTable")
  void everyFormOfOneTableGivesTheSameResult(String text) throws IOException {
    assertIsTheTable(write(text, UTF_8), CSV);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void unicodeIsDetectedWithOrWithoutAMark(String encoding) throws IOException {
    assertIsTheTable(write(CLEAN, Charset.forName(encoding)), CSV);
    assertIsTheTable(write("\uFEFF" + CLEAN, Charset.forName(encoding)), CSV);
  }

  @ParameterizedTest
  @ValueSource(strings = {"windows-1252", "IBM850", "x-MacRoman"})
  void aCodePageMustBeNamed(String encoding) throws IOException {
    Path file = write(CLEAN, Charset.forName(encoding));
    assertRefused(file, NAME, Setting.ENCODING, "line 2: the text is not UTF-8");
    assertIsTheTable(file, CSV.withEncoding(Charset.forName(encoding)));
  }

  @Test
  void aHeaderMayBeWrittenAsAComment() throws IOException {
    try (var indexed = IndexedFile.build(write("# " + CLEAN), CSV, List.of(NAME))) {
      assertEquals("Ada Bo Zoë", inOrder(indexed, "name"));
    }
  }

  @Test
  void rowsThatBeginWithAHashAreRows() throws IOException {
    Path file = write("name,hue\n#ff0000,red\n# 2,two\n#00ff00,\n# remark\n");
    try (var indexed = IndexedFile.build(file, CSV, List.of(NAME))) {
      assertEquals("# 2 #00ff00 #ff0000", inOrder(indexed, "name"));
      assertEquals(List.of("Comments, not indexed: 1 (line 5)."), notes(indexed));
    }
    try (var indexed = IndexedFile.build(file, CSV.withoutComments(), List.of(NAME))) {
      assertEquals(4, indexed.size());
    }
    try (var indexed = IndexedFile.build(file, CSV.withComment('#'), List.of(NAME))) {
      assertEquals(0, indexed.size());
    }
  }

  @Test
  void aHashThatPartsTheCellsBeginsNoComment() throws IOException {
    Path file = write("a#b#name\n1#2#x\n##y\n#3\n");
    try (var indexed = IndexedFile.build(file, CSV.withDelimiter('#'), List.of(NAME))) {
      assertEquals("[#3, 1#2#x, ##y]", indexed.find("name", Match.all()).toList().toString());
    }
  }

  @Test
  void whatIsPassedOverIsReported() throws IOException {
    try (var indexed =
        IndexedFile.build(write("Title\nname,x\na,1\n\nb,2,3\n"), CSV, List.of(NAME))) {
      assertEquals(
          List.of(
              "The header is on line 2; what is above it is not indexed.",
              "Blank rows, not indexed: 1 (line 4).",
              "Rows with more cells than the header, perhaps for want of quotes: 1 (line 5)."),
          notes(indexed));
    }
  }

  @Test
  void aHeaderThatLooksLikeARowIsReported() throws IOException {
    var keys = List.of(FileKey.of("2", KeyType.NUMBER));
    try (var indexed = IndexedFile.build(write("a,7\nb,8\n"), CSV, keys)) {
      assertEquals(List.of("The header has \"7\" for a column's name."), notes(indexed));
    }
  }

  @Test
  void shortRowsAndEmptyCellsHaveTheEmptyKey() throws IOException {
    try (var indexed =
        IndexedFile.build(write("name,score\na,-1\nb\nc,\nd,5\n"), CSV, List.of(SCORE))) {
      assertEquals("b c a d", inOrder(indexed, "score"));
      assertEquals(2, indexed.find("score", "").size());
      assertEquals(1, indexed.count("score", Match.atMost("0")));
      assertEquals(0, indexed.count("score", Match.floor("-2")));
    }
  }

  @Test
  void aFileOfOneColumnIsNotSplit() throws IOException {
    try (var indexed = IndexedFile.build(write("name\nSmith, J\nDoe, J\n"), CSV, List.of(NAME))) {
      assertEquals(1, indexed.find("name", "Doe, J").size());
    }
  }

  @Test
  void twoEquallyGoodDelimitersAreRefused() throws IOException {
    Path file = write("1,5;2,5\n3,5;4,5\n");
    assertRefused(file, FileKey.of("1", KeyType.TEXT), Setting.DELIMITER, "\",\" or \";\"");
  }

  @Test
  void aLineThatMayBeTitleOrHeaderIsRefusedUnlessANameSettlesIt() throws IOException {
    Path file = write("Scores, spring\n" + CLEAN);
    assertRefused(file, FileKey.of("1", KeyType.TEXT), Setting.SKIPPED_LINES, "line 1");
    assertIsTheTable(file, CSV.withSkippedLines(1));
    try (var indexed = IndexedFile.build(file, CSV, List.of(NAME))) {
      assertEquals(3, indexed.size());
    }
  }

  @Test
  void dayAndMonthAreNeverGuessed() throws IOException {
    Path file = write("name,born\na,01/02/2024\nb,02/01/2024\n");
    assertRefused(file, BORN, Setting.DATE_ORDER, "line 2: \"01/02/2024\"");
    try (var indexed =
        IndexedFile.build(file, CSV, List.of(BORN.withSpelling(Spelling.DAY_FIRST)))) {
      assertEquals("b a", inOrder(indexed, "born"));
    }
    try (var indexed =
        IndexedFile.build(file, CSV, List.of(BORN.withSpelling(Spelling.MONTH_FIRST)))) {
      assertEquals("a b", inOrder(indexed, "born"));
    }
  }

  @Test
  void oneCellFarDownSettlesTheColumn() throws IOException {
    Path file = write("name,born\n" + "a,01/02/2024\n".repeat(30_000) + "b,13/01/2024\n");
    try (var indexed = IndexedFile.build(file, CSV, List.of(BORN))) {
      assertEquals(30_000, indexed.count("born", Match.equalTo("2024-02-01")));
      assertEquals(30_000, indexed.count("born", Match.equalTo("1/2/2024")));
    }
  }

  @Test
  void cellsThatContradictEachOtherAreRefusedWithBothLines() throws IOException {
    Path file = write("name,born\na,13/01/2024\nb,01/13/2024\n");
    String problem =
        "line 3: \"01/13/2024\" in column \"born\" is no date with the day first, as on line 2";
    assertRefused(file, BORN.keepingInvalid(), Setting.DATE_ORDER, problem);
  }

  @Test
  void aMarkBeforeThreeDigitsIsSettledByAnotherCellOrRefused() throws IOException {
    assertRefused(write("name;score\na;1.234\n"), SCORE, Setting.DECIMAL_MARK, "line 2: \"1.234\"");
    assertRefused(write("name,score\na,\"1,234\"\n"), SCORE, Setting.DECIMAL_MARK, "line 2");
    try (var indexed =
        IndexedFile.build(write("name;score\na;1.234\nb;2,5\n"), CSV, List.of(SCORE))) {
      assertEquals("b a", inOrder(indexed, "score"));
    }
    try (var indexed =
        IndexedFile.build(write("name,score\na,1.234\nb,2\n"), CSV, List.of(SCORE))) {
      assertEquals("a b", inOrder(indexed, "score"));
      assertEquals(Setting.DECIMAL_MARK, indexed.notes().get(0).setting());
    }
  }

  @Test
  void anInvalidCellIsRefusedOrElseReportedAndKept() throws IOException {
    Path file = write("name,score\n\"a\na\",9\nb,few\nc,1\n");
    assertRefused(
        file, SCORE, Setting.INVALID_CELLS, "line 4: \"few\" in column \"score\" is no number");
    try (var indexed = IndexedFile.build(file, CSV, List.of(SCORE.keepingInvalid()))) {
      assertEquals("c a\na b", inOrder(indexed, "score"));
      assertEquals("b,few", indexed.find("score", "few").get(0).text());
      assertEquals(2, indexed.count("score", Match.atLeast("0")));
      assertTrue(notes(indexed).get(0).endsWith("1 (line 4 \"few\")."));
    }
  }

  @Test
  void anInvalidCellIsFoundByItsTextThoughAnotherSpellingReadsIt() throws IOException {
    Path file = write("name,born\na,13/01/2024\nb,01/13/2024\nc,14/01/2024\n");
    var keys = List.of(BORN.withSpelling(Spelling.DAY_FIRST).keepingInvalid());
    try (var indexed = IndexedFile.build(file, CSV, keys)) {
      assertEquals("[b,01/13/2024]", indexed.find("born", "01/13/2024").toString());
      assertEquals("[a,13/01/2024]", indexed.find("born", "2024-01-13").toString());
      assertEquals("[c,14/01/2024]", indexed.find("born", "01/14/2024").toString());
    }
  }

  @Test
  void whatIsNoTableSaysWhatItIs() throws IOException {
    assertRefused(write("PK\3\4...."), NAME, Setting.NONE, ".xlsx");
    assertRefused(write(""), NAME, Setting.NONE, "found no rows");
    assertRefused(write("a,b\n"), NAME, Setting.NONE, "The header has 1 \"a\", 2 \"b\"");
    assertRefused(write("a,b\n"), FileKey.of("3", KeyType.TEXT), Setting.NONE, "no column 3");
    assertRefused(write("name:x\na:1\n"), NAME, Setting.DELIMITER, "no column");
  }

  private static void assertIsTheTable(Path file, FileFormat format) {
    var byNumber =
        List.of(
            FileKey.of("1", KeyType.TEXT),
            FileKey.of("2", KeyType.DATE),
            FileKey.of("3", KeyType.NUMBER));
    for (List<FileKey> keys : List.of(List.of(NAME, BORN, SCORE), byNumber)) {
      try (var indexed = IndexedFile.build(file, format, keys)) {
        assertEquals(3, indexed.size());
        assertEquals(1, indexed.find("name", "Zoë").size());
        assertEquals("Bo", indexed.find("born", "2001-02-01").get(0).cell("name").strip());
        assertEquals("Ada", indexed.find("born", "1815-12-10").get(0).cell("1").strip());
        assertEquals(
            indexed.find("name", "Zoë").toString(), indexed.find("score", "1200.5").toString());
      }
    }
  }

  private static void assertRefused(Path file, FileKey key, Setting setting, String problem) {
    var refusal =
        assertThrows(FileFormatException.class, () -> IndexedFile.build(file, CSV, List.of(key)));
    assertTrue(refusal.problem().contains(problem), refusal.problem());
    assertEquals(setting, refusal.setting());
    assertFalse(Files.exists(IndexedFile.directoryOf(file)));
  }

  private static String inOrder(IndexedFile indexed, String column) {
    return indexed
        .find(column, Match.all())
        .map(row -> row.cell("1"))
        .collect(Collectors.joining(" "));
  }

  private static List<String> notes(IndexedFile indexed) {
    return indexed.notes().stream().map(Note::text).toList();
  }

  private Path write(String text) throws IOException {
    return write(text, UTF_8);
  }

  private Path write(String text, Charset charset) throws IOException {
    return Files.write(Files.createTempFile(directory, "table", ".csv"), text.getBytes(charset));
  }
}
