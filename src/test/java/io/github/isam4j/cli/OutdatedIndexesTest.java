package io.github.isam4j.cli;

import static io.github.isam4j.cli.Outcome.isam;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.IsamOptions;
import io.github.isam4j.flatfile.IndexedFile;
import io.github.isam4j.flatfile.Match;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each fixture is a file that release 1.0.0 misread, and the dump of the indexes that it made. */
class OutdatedIndexesTest {
  private static final Path FIXTURES = Path.of("src/test/resources/release-1.0.0/misread-files");

  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "prices.csv, price, 75, 1",
    "prices.csv, price, '', 1",
    "prices.csv, day, 2024-02, 2",
    "escapes.csv, 3, Bath, 2",
    "parts.csv, part, M3～M6, 1",
    "times.csv, at, 2023-06-02, 1"
  })
  void theFirstSearchBringsThemUpToDateAndSaysSo(String name, String column, String value, int rows)
      throws IOException {
    Path file = copy(name);
    Outcome first = isam("find", file, column, value, "--count");
    assertEquals(rows + "\n", first.ok());
    assertTrue(first.err().contains("Release 1.0.0 made the indexes"), first.err());
    assertEquals(new Outcome(0, rows + "\n", ""), isam("find", file, column, value, "--count"));
  }

  @Test
  void aNewKeyBringsTheOthersUpToDate() throws IOException {
    Path file = copy("prices.csv");
    isam("index", file, "--key", "item").ok();
    assertEquals(new Outcome(0, "1\n", ""), isam("find", file, "price", "75", "--count"));
  }

  @Test
  void aFileThatIsNowRefusedIsSearchedWithANoteUntilItsAdviceIsFollowed() throws IOException {
    Path file = copy("quotes.csv");
    for (int search = 0; search < 2; search++) {
      Outcome outcome = isam("find", file, "n", "--all", "--count");
      assertEquals("2\n", outcome.ok());
      assertTrue(outcome.err().matches("(?s).*1\\.0\\.0.*line 3.*--no-quotes.*"), outcome.err());
    }
    isam("index", file, "--no-quotes").ok();
    assertEquals(new Outcome(0, "3\n", ""), isam("find", file, "n", "--all", "--count"));
  }

  @Test
  void aReaderIsToldAndGetsNoWrongRow() throws IOException {
    var readOnly = IsamOptions.defaults().withReadOnly(true);
    try (var prices = IndexedFile.open(copy("prices.csv"), readOnly);
        var times = IndexedFile.open(copy("times.csv"), readOnly)) {
      assertTrue(prices.notes().get(0).text().startsWith("Release 1.0.0"));
      assertEquals(3, prices.find("price", Match.all()).count());
      assertEquals(List.of(), prices.find("price", "-75"));
      assertEquals("[2023-06-01 00:30+02:00,early]", times.find("at", "2023-06-01").toString());
    }
  }

  private Path copy(String name) throws IOException {
    Path file = Files.copy(FIXTURES.resolve(name), directory.resolve(name));
    isam("restore", IndexedFile.directoryOf(file), FIXTURES.resolve(name + ".dump")).ok();
    return file;
  }
}
