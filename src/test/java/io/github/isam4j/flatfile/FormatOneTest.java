package io.github.isam4j.flatfile;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Indexes that were written in format 1 stay readable. */
class FormatOneTest {
  private Path file;

  @BeforeEach
  void copyTheFixture(@TempDir Path directory) throws IOException {
    file = Files.copy(FormatOneFixture.FILE, directory.resolve("orders.csv"));
    Path stored = Files.createDirectory(IndexedFile.directoryOf(file));
    try (var segments = Files.list(IndexedFile.directoryOf(FormatOneFixture.FILE))) {
      for (Path segment : segments.toList()) {
        Files.copy(segment, stored.resolve(segment.getFileName()));
      }
    }
  }

  @Test
  void everyIndexLeadsToEveryRow() {
    try (var orders = IndexedFile.open(file, IsamOptions.defaults().withReadOnly(true))) {
      assertEquals(FormatOneFixture.KEYS, orders.keys());
      assertEquals("code;name;amount;day", orders.header().orElseThrow().text());
      assertEquals(5, orders.size());
      assertEquals("ÉMILE|Straße|Ada||strasse", names(orders, "code"));
      assertEquals("|Ada|Straße|strasse|ÉMILE", names(orders, "name"));
      assertEquals("|ÉMILE|Ada|Straße|strasse", names(orders, "amount"));
      assertEquals("strasse||Ada|Straße|ÉMILE", names(orders, "day"));
      assertEquals(2, orders.find("day", "2024-02-01").size());
    }
  }

  @Test
  void appendedRowsAreReadWithTheStoredSpellings() throws IOException {
    Files.writeString(file, "d;New;1.000;02/01/2024\r\n", APPEND);
    try (var orders = IndexedFile.open(file)) {
      assertEquals("New", orders.find("amount", "1000").get(0).cell("name"));
      assertEquals("New", orders.find("day", "2024-01-02").get(0).cell("name"));
      assertEquals(6, orders.count("code", Match.all()));
    }
  }

  /**
   * Each is the id, the key, a zero and the position, as docs/format-indexed-files.md lays them
   * out.
   */
  @Test
  void everyPostingHasItsDocumentedBytes() {
    List<String> expected =
        List.of(
            "0001 610a7a 00 014c",
            "0001 62 00 0121",
            "0001 62 00 02048c",
            "0001 63010264 00 0204a0",
            "0001 " + "6b".repeat(1024) + " 00 017c",
            "0002 00 0204a0",
            "0002 616461 00 02048c",
            "0002 73747261737365 00 0121",
            "0002 73747261737365 00 017c",
            "0002 c3a96d696c65 00 014c",
            "0003 00 0204a0",
            "0003 4dfdefff 00 014c",
            "0003 80 00 02048c",
            "0003 b3060e0234 00 0121",
            "0003 f06e2f61 00 017c",
            "0004 00 017c",
            "0004 00 0204a0",
            "0004 b30d6565650f3e 00 02048c",
            "0004 b30e0c13084c3a 00 0121",
            "0004 b30e0c13084f640234 00 014c");
    try (var stored = IsamIndex.open(IndexedFile.directoryOf(file), Codec.BYTES, Codec.BYTES);
        var postings = stored.stream(Range.greaterThan(FileCatalog.KEY))) {
      stored.verify();
      assertEquals(
          expected.stream().map(hex -> hex.replace(" ", "")).toList(),
          postings
              .map(
                  entry ->
                      HexFormat.of().formatHex(entry.getKey())
                          + HexFormat.of().formatHex(entry.getValue()))
              .toList());
    }
  }

  private static String names(IndexedFile orders, String column) {
    return orders
        .find(column, Match.all())
        .map(row -> row.cell("name"))
        .collect(Collectors.joining("|"));
  }
}
