package io.github.isam4j.flatfile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.flatfile.key.TextKey;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SearchTest {
  @TempDir Path directory;

  private record Item(int id, String word, int amount) {}

  @Test
  void everySearchFailsAfterAClose() throws IOException {
    var keys = List.of(FileKey.of("k", KeyType.TEXT));
    var indexed = IndexedFile.build(write("k,v\na,1\n"), FileFormat.delimited(), keys);
    indexed.close();
    for (Match match : List.of(Match.all(), Match.floor("a"), Match.between("z", "a"))) {
      assertThrows(IllegalStateException.class, () -> indexed.count("k", match));
      assertThrows(IllegalStateException.class, () -> indexed.find("k", match));
    }
  }

  @Test
  void everyMatchAgreesWithASortedListThroughAppendsThatCutRowsAnywhere() throws IOException {
    var random = new Random(6);
    List<Item> items =
        IntStream.range(0, 3000)
            .mapToObj(id -> new Item(id, word(random), random.nextInt(400)))
            .toList();
    String text =
        items.stream()
            .map(i -> i.id + "," + i.word + "," + i.amount + "\r\n")
            .collect(Collectors.joining());
    Path file = write("id,word,amount\r\n" + text.substring(0, 100));
    var options = IsamOptions.defaults().withSortMemoryBytes(64 * 1024);
    var keys = List.of(FileKey.of("word", KeyType.TEXT), FileKey.of("amount", KeyType.NUMBER));
    IndexedFile.build(file, FileFormat.delimited(), keys, options).close();
    for (int from = 100, to; from < text.length(); from = to) {
      to = Math.min(text.length(), from + (from < 125 ? 1 : random.nextInt(15_000)));
      Files.writeString(file, text.substring(from, to), APPEND);
      IndexedFile.open(file, options).close();
    }
    try (var indexed = IndexedFile.open(file)) {
      assertEquals(items.size(), indexed.size());
      var byWord = items.stream().sorted(Comparator.comparing(Item::word)).toList();
      var byAmount = items.stream().sorted(Comparator.comparingInt(Item::amount)).toList();
      assertMatches(indexed, "word", Match.all(), byWord, item -> true);
      assertMatches(indexed, "amount", Match.all(), byAmount, item -> true);
      for (int round = 0; round < 15; round++) {
        String a = word(random);
        String b = word(random);
        String floor =
            byWord.stream()
                .map(Item::word)
                .filter(w -> w.compareTo(a) <= 0)
                .reduce("?", (x, y) -> y);
        assertMatches(indexed, "word", Match.equalTo(a), byWord, i -> i.word.equals(a));
        assertMatches(indexed, "word", Match.prefix(a), byWord, i -> i.word.startsWith(a));
        assertMatches(indexed, "word", Match.floor(a), byWord, i -> i.word.equals(floor));
        assertMatches(
            indexed,
            "word",
            Match.between(a, b),
            byWord,
            i -> i.word.compareTo(a) >= 0 && i.word.compareTo(b) <= 0);
        int n = random.nextInt(440) - 20;
        assertMatches(indexed, "amount", Match.atLeast(n + ".0"), byAmount, i -> i.amount >= n);
        assertMatches(indexed, "amount", Match.atMost("" + n), byAmount, i -> i.amount <= n);
      }
    }
  }

  private static String word(Random random) {
    return random
        .ints(random.nextInt(6), 0, 4)
        .mapToObj(i -> "abé~".substring(i, i + 1))
        .collect(Collectors.joining());
  }

  private static void assertMatches(
      IndexedFile indexed, String column, Match match, List<Item> sorted, Predicate<Item> wanted) {
    List<String> ids = new ArrayList<>(sorted.stream().filter(wanted).map(i -> "" + i.id).toList());
    assertEquals(ids.size(), indexed.count(column, match));
    assertEquals(ids, ids(indexed, column, match));
    Collections.reverse(ids);
    assertEquals(ids, ids(indexed, column, match.reversed()));
  }

  @Test
  void keysTooLongToStoreAreStillMatchedExactly() throws IOException {
    String stem = "x".repeat(Posting.MAX_KEY_BYTES);
    String tail = "y".repeat(300_000);
    Path file = write("id,k\n1,Sc\n2,SaT\n3,S\n4,Sb\n5,y\n".replace("S", stem).replace("T", tail));
    try (var indexed = build(file, "k", KeyType.TEXT)) {
      assertEquals(List.of("3"), ids(indexed, "k", Match.equalTo(stem)));
      assertEquals(List.of("2"), ids(indexed, "k", Match.equalTo(stem + "a" + tail)));
      assertEquals(List.of("2"), ids(indexed, "k", Match.prefix(stem + "a")));
      assertEquals(List.of("4"), ids(indexed, "k", Match.floor(stem + "bz")));
      assertEquals(List.of("1"), ids(indexed, "k", Match.floor("xz")));
      assertEquals(3, indexed.count("k", Match.atLeast(stem + "b")));
    }
  }

  @Test
  void aDayMonthOrYearStandsForAllItsTimes() throws IOException {
    Path file =
        write("id,at\n1,2023-12-31 23:59:59\n2,2024-01-01\n3,2024-01-01 18:00\n4,2024-02-01\n");
    try (var indexed = build(file, "at", KeyType.DATE)) {
      assertEquals(List.of("2", "3"), ids(indexed, "at", Match.equalTo("1 Jan 2024")));
      assertEquals(List.of("2"), ids(indexed, "at", Match.equalTo("2024-01-01 0:00")));
      assertEquals(List.of("1", "2", "3"), ids(indexed, "at", Match.atMost("2024-01-01")));
      assertEquals(List.of("3"), ids(indexed, "at", Match.floor("2024-01-01")));
      assertEquals(List.of("2", "3"), ids(indexed, "at", Match.prefix("2024-01")));
      assertEquals(List.of("2", "3", "4"), ids(indexed, "at", Match.prefix("2024")));
      assertThrows(IllegalArgumentException.class, () -> indexed.find("at", "01/02/2024"));
      assertThrows(IllegalArgumentException.class, () -> indexed.find("at", "soon"));
      assertThrows(IllegalArgumentException.class, () -> indexed.find("id", "1"));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 18})
  void aDayFindsTheRowsThatShowItWhateverTheirOffsets(int spreadHours) throws IOException {
    var random = new Random(spreadHours);
    List<OffsetDateTime> times = new ArrayList<>();
    var text = new StringBuilder("id,at\n");
    for (int id = 0; id < 400; id++) {
      var offset = ZoneOffset.ofHours(spreadHours == 0 ? 9 : random.nextInt(37) - spreadHours);
      times.add(
          LocalDate.of(2023, 1, 28).atStartOfDay().plusHours(random.nextInt(200)).atOffset(offset));
      text.append(id).append(',').append(times.get(id)).append('\n');
    }
    List<Item> sorted =
        IntStream.range(0, times.size())
            .mapToObj(id -> new Item(id, times.get(id).toLocalDate().toString(), 0))
            .sorted(Comparator.comparing(item -> times.get(item.id).toInstant()))
            .toList();
    try (var indexed = build(write(text.toString()), "at", KeyType.DATE)) {
      for (String day : List.of("2023-01-28", "2023-01-31", "2023-02-01", "2023-02", "2023-01")) {
        Predicate<Item> upTo = i -> i.word.compareTo(day + "~") < 0;
        assertMatches(indexed, "at", Match.equalTo(day), sorted, i -> i.word.startsWith(day));
        assertMatches(indexed, "at", Match.atLeast(day), sorted, i -> i.word.compareTo(day) >= 0);
        assertMatches(indexed, "at", Match.atMost(day), sorted, upTo);
        var latest = times.get(sorted.stream().filter(upTo).reduce((a, b) -> b).orElseThrow().id);
        assertMatches(
            indexed,
            "at",
            Match.floor(day),
            sorted,
            upTo.and(i -> times.get(i.id).isEqual(latest)));
      }
    }
  }

  @Test
  void linesAreTakenWholeOrCutIntoColumns() throws IOException {
    Path file = write("b,\"é 20\n# x  3\n\nä\n");
    try (var indexed =
        IndexedFile.build(file, FileFormat.lines(), List.of(FileKey.of("1", KeyType.TEXT)))) {
      assertEquals(List.of("# x  3", "b,\"é 20", "ä"), ids(indexed, "1", Match.all()));
    }
    try (var indexed =
        IndexedFile.build(file, FileFormat.lines(4, 3), List.of(FileKey.of("2", KeyType.NUMBER)))) {
      assertEquals(List.of("ä", "# x ", "b,\"é"), ids(indexed, "2", Match.all()));
    }
  }

  @Test
  void fixedLengthRecordsMayBeEbcdicOrPartlyBinary() throws IOException {
    var keys = List.of(FileKey.of("2", KeyType.NUMBER));
    var format = FileFormat.fixedLength(8, 4, 3);
    var ebcdic = Charset.forName("IBM037");
    Path file = Files.write(directory.resolve("records"), "Bo  020\nAda 003\n".getBytes(ebcdic));
    try (var indexed = IndexedFile.build(file, format.withEncoding(ebcdic), keys)) {
      assertEquals("[Ada 003, Bo  020]", indexed.find("2", Match.all()).toList().toString());
    }
    Files.write(file, new byte[] {-1, 10, 0, 34, '1', '2', ' ', -2, 0, 0, 0, 0, '7', 0, 0, 13});
    try (var indexed = IndexedFile.build(file, format, keys)) {
      assertEquals(8, indexed.find("2", "7").get(0).position());
    }
    Files.write(file, new byte[3], APPEND);
    try (var indexed = IndexedFile.open(file)) {
      assertEquals(2, indexed.size());
      assertTrue(indexed.notes().toString().contains("record 3: expected 8 bytes"));
    }
    var refusal = assertThrows(FileFormatException.class, () -> IndexedFile.rebuild(file));
    assertTrue(refusal.problem().contains("record 3: expected 8 bytes"), refusal.problem());
  }

  @Test
  void manyThreadsSearchAtOnce() throws IOException {
    Path file =
        write(
            IntStream.range(0, 2000)
                .mapToObj(i -> i + ",v" + i)
                .collect(Collectors.joining("\n", "id,v\n", "")));
    try (var indexed = build(file, "id", KeyType.NUMBER)) {
      IntStream.range(0, 2000)
          .parallel()
          .forEach(i -> assertEquals("v" + i, indexed.find("id", "" + i).get(0).cell("v")));
    }
  }

  /** The expected rows are those that FastCSV reads. */
  @Test
  void everyRowOfTheIeeeRegistryIsFoundByBothKeys() throws IOException {
    Path registry = Path.of("/usr/share/ieee-data/oui.csv");
    assumeTrue(Files.exists(registry), "Needs Debian's ieee-data");
    Path file = Files.copy(registry, directory.resolve("oui.csv"));
    List<List<String>> rows;
    try (var reader = CsvReader.builder().ofCsvRecord(file)) {
      rows = reader.stream().skip(1).map(CsvRecord::getFields).toList();
    }
    assertTrue(rows.size() >= 32_530 && rows.stream().anyMatch(row -> row.get(3).contains("\n")));
    var keys =
        List.of(
            FileKey.of("assignment", KeyType.TEXT), FileKey.of("organization name", KeyType.TEXT));
    try (var indexed = IndexedFile.build(file, FileFormat.delimited(), keys)) {
      assertEquals(rows.size(), indexed.size());
      assertEquals(List.of(), indexed.notes());
      for (int column : new int[] {1, 2}) {
        var groups =
            rows.stream().collect(Collectors.groupingBy(row -> TextKey.trim(row.get(column))));
        for (List<List<String>> group : groups.values()) {
          List<Row> found = indexed.find("" + (column + 1), group.get(0).get(column));
          assertEquals(group, found.stream().map(Row::cells).toList());
        }
      }
    }
  }

  private static IndexedFile build(Path file, String column, KeyType type) {
    return IndexedFile.build(file, FileFormat.delimited(), List.of(FileKey.of(column, type)));
  }

  private static List<String> ids(IndexedFile indexed, String column, Match match) {
    return indexed.find(column, match).map(row -> row.cells().get(0)).toList();
  }

  private Path write(String text) throws IOException {
    return Files.write(directory.resolve("data.csv"), text.getBytes(UTF_8));
  }
}
