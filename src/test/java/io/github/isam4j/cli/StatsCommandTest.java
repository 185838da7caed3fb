package io.github.isam4j.cli;

import static io.github.isam4j.cli.Outcome.isam;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.github.isam4j.Codec;
import io.github.isam4j.IndexStats;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.SegmentStats;
import io.github.isam4j.SmallSegments;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StatsCommandTest {
  @TempDir Path directory;

  @Test
  void eachSegmentHasABarOfItsFileAndItsOverflow() {
    var textbook = IsamOptions.defaults().withLevels(3).withAutoReorganize(false);
    try (var index = loaded(textbook, 4000)) {
      IntStream.range(0, 1000).forEach(key -> index.put(key / 2, new byte[100]));
      index.put(3999, new byte[1]);
    }
    List<String> rows = rowsOfChart(isam("stats", directory).ok());
    assertEquals(4, rows.size(), rows::toString);
    assertLinesMatch(
        List.of(
            "  1 +#{14,17}\\+{15,18} 1\\d\\d\\.\\d kB +[\\d,]+  118\\.0 kB    1,000",
            "  2 +#{14,17}\\.+ .* 0 B +0",
            "  3 +#{14,17}\\.+ .* 0 B +0",
            "  4 +#{14,17}\\+\\.+ .* 19 B +1"),
        rows);
  }

  @Test
  void reorganizeTurnsCompressionOnAndOffAndStatsShowsTheRatio() {
    try (var index = IsamIndex.open(directory, Codec.INT, Codec.STRING)) {
      IntStream.range(0, 1000).forEach(key -> index.put(key, "a value ".repeat(20) + key));
    }
    assertFalse(isam("stats", directory).ok().contains("Compression"));
    String on = "(?s).*\nCompression (is|  ) ?on, with a ratio of \\d+\\.\\d\\d to 1.*";
    assertTrue(isam("reorganize", directory, "--compression").ok().matches(on));
    assertTrue(isam("reorganize", directory).ok().matches(on));
    assertTrue(isam("stats", directory).ok().matches(on));
    String json = isam("stats", directory, "--json").ok();
    assertTrue(
        json.matches("(?s).*\"compression\":true,\"compressionRatio\":([2-9]|\\d\\d)\\..*"), json);
    String off = isam("reorganize", directory, "--no-compression").ok();
    assertTrue(off.contains("Compression is off, and nothing is compressed."), off);
  }

  @Test
  void hundredsOfSegmentsShareRowsUnlessAllAreAskedFor() {
    IndexStats stats;
    try (var index =
        loaded(SmallSegments.of(IsamOptions.defaults().withPageSize(512), 32), 16_000)) {
      index.put(-1, new byte[100]);
      stats = index.stats();
    }
    int count = stats.segments().size();
    assertTrue(count > 200 && stats.extensionSegments() > 0, count + " segments");

    String drawing = isam("stats", directory).ok();
    List<String> rows = rowsOfChart(drawing);
    assertTrue(rows.size() > 16 && rows.size() <= 24, drawing);
    assertTrue(rows.get(0).matches("  1-\\d+ +#+\\+.* 1"), drawing);
    assertTrue(rows.get(rows.size() - 1).matches("  (\\d+-)?" + count + " .*"), drawing);
    assertEquals(1, rows.stream().map(String::length).distinct().count(), drawing);
    assertEquals(
        16_000,
        rows.stream()
            .mapToInt(row -> Integer.parseInt(row.split(" +", -1)[5].replace(",", "")))
            .sum());
    assertTrue(
        drawing.contains(" " + stats.extensionSegments() + " segments, in the last level"),
        drawing);
    assertEquals(count, rowsOfChart(isam("stats", directory, "--all-segments").ok()).size());

    JsonObject json =
        JsonParser.parseString(isam("stats", directory, "--json").ok()).getAsJsonObject();
    assertEquals(stats.extensionSegments(), json.get("extensionSegments").getAsInt());
    assertEquals(count, json.getAsJsonArray("segments").size());
    for (int i = 0; i < count; i++) {
      SegmentStats segment = stats.segments().get(i);
      assertEquals(
          "{\"entries\":%d,\"bytes\":%d,\"overflowRecords\":%d,\"overflowBytes\":%d}"
              .formatted(
                  segment.entries(),
                  segment.bytes(),
                  segment.overflowRecords(),
                  segment.overflowBytes()),
          json.getAsJsonArray("segments").get(i).toString());
    }
  }

  @Test
  void anEmptyIndexHasOneRow() {
    loaded(IsamOptions.defaults(), 0).close();
    assertLinesMatch(List.of("  1 .* 0 +0 B +0"), rowsOfChart(isam("stats", directory).ok()));
  }

  private IsamIndex<Integer, byte[]> loaded(IsamOptions options, int count) {
    var index = IsamIndex.open(directory, Codec.INT, Codec.BYTES, options);
    var random = new Random(1);
    try (var loader = index.loader()) {
      for (int key = 0; key < count; key++) {
        byte[] value = new byte[100];
        random.nextBytes(value);
        loader.add(key, value);
      }
      loader.commit();
    }
    return index;
  }

  private static List<String> rowsOfChart(String drawing) {
    return drawing
        .lines()
        .dropWhile(line -> !line.startsWith("Segment "))
        .skip(1)
        .takeWhile(line -> !line.isEmpty())
        .toList();
  }
}
