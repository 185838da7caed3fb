package io.github.isam4j.cli;

import io.github.isam4j.Codec;
import io.github.isam4j.IndexStats;
import io.github.isam4j.SegmentStats;
import io.github.isam4j.database.IsamDatabase;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "stats",
    description = {
      "Draw the levels, segments, occupancy and chain lengths of an index.",
      "For a database, also list its indexes and tables."
    },
    footer = {"%nExamples:", "  isam stats ages", "  isam stats ages --json"})
final class StatsCommand implements Subcommand {
  private static final int BAR_CELLS = 32;
  private static final int LABEL_CELLS = 13;
  private static final int MAX_DRAWN_SEGMENTS = 8;
  private static final int MAX_CHART_ROWS = 24;

  @Mixin DirectoryArgument directory = new DirectoryArgument();

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Option(
      names = "--all-segments",
      description = "Give each segment a row of its own, however many there are.")
  boolean allSegments;

  @Override
  public int run(Terminal terminal) {
    try (var opened = directory.read(terminal)) {
      Map<String, Object> fields = new LinkedHashMap<>();
      List<String> lines = new ArrayList<>();
      IndexStats stats;
      if (opened.isWholeDatabase()) {
        stats = opened.database().stats();
        describe(opened.database(), fields, lines);
      } else {
        stats = opened.bytes().stats();
        Summary summary = Summary.of(opened.bytes());
        fields.putAll(summary.fields());
        lines.add(row(summary.table() == null ? "Index" : "Table", summary.text()));
        summary.keyTexts().forEach(key -> lines.add(row("  key", key)));
      }
      if (json) {
        terminal.printLine(json(stats, fields));
      } else {
        draw(stats, lines);
        lines.forEach(terminal::printLine);
      }
    }
    return Isam.FOUND;
  }

  private static void describe(
      IsamDatabase database, Map<String, Object> fields, List<String> lines) {
    Set<String> names = database.names();
    List<Object> indexes = new ArrayList<>();
    long size = 0;
    lines.add(row("Database", Words.indexes(names.size())));
    for (String name : names) {
      Summary summary = Summary.of(database.index(name, Codec.BYTES, Codec.BYTES));
      size += summary.size();
      Map<String, Object> index = new LinkedHashMap<>();
      index.put("name", name);
      index.put("kind", summary.kind());
      index.putAll(summary.fields());
      indexes.add(index);
      lines.add(row("  " + summary.kind(), Words.name(name) + ": " + summary.text()));
      summary.keyTexts().forEach(key -> lines.add(row("    key", key)));
    }
    fields.putAll(new Summary(size, Opened.DATABASE_CODEC, Opened.DATABASE_CODEC, null).fields());
    fields.put("indexes", indexes);
  }

  private static String json(IndexStats stats, Map<String, Object> all) {
    all.put("bytesOnDisk", stats.bytesOnDisk());
    all.put("pageSize", stats.pageSize());
    all.put("segmentsPerLevel", stats.segmentsPerLevel());
    all.put("entriesPerLevel", stats.entriesPerLevel());
    all.put("occupancy", stats.occupancy());
    all.put("overflowSegments", stats.overflowSegments());
    all.put("overflowRecords", stats.overflowRecords());
    all.put("longestChain", stats.longestChain());
    all.put("chainLengthHistogram", stats.chainLengthHistogram());
    all.put("reorganizations", stats.reorganizations());
    all.put("extensionSegments", stats.extensionSegments());
    all.put("segments", stats.segments().stream().map(StatsCommand::fields).toList());
    all.put("cacheBytes", stats.cacheBytes());
    all.put("compression", stats.compression());
    all.put("compressionRatio", stats.compressionRatio());
    return Json.withoutLoss(all);
  }

  private static Map<String, Long> fields(SegmentStats segment) {
    Map<String, Long> fields = new LinkedHashMap<>();
    fields.put("entries", segment.entries());
    fields.put("bytes", segment.bytes());
    fields.put("overflowRecords", segment.overflowRecords());
    fields.put("overflowBytes", segment.overflowBytes());
    return fields;
  }

  private void draw(IndexStats stats, List<String> lines) {
    lines.add(
        row(
            "On disk",
            Words.number(stats.bytesOnDisk())
                + " bytes, in pages of "
                + Words.number(stats.pageSize())));
    if (stats.compression() || stats.compressionRatio() != 1) {
      lines.add(row("Compression", Words.compression(stats)));
    }
    lines.add(row("Reorganized", Words.count(stats.reorganizations(), "time", "times")));
    lines.add(
        row("Cache", Words.number(stats.cacheBytes()) + " bytes of heap, just after an open"));
    lines.add("");
    int levels = stats.segmentsPerLevel().size();
    for (int level = 0; level < levels; level++) {
      long keys = stats.entriesPerLevel().get(level);
      String held =
          level == levels - 1
              ? Words.entries(keys)
              : Words.count(keys, "boundary key", "boundary keys");
      lines.add(row("Level " + level, segments("[=]", stats.segmentsPerLevel().get(level), held)));
    }
    if (stats.extensionSegments() > 0) {
      lines.add(row("Extension", segments("[=]", stats.extensionSegments(), "in the last level")));
    }
    lines.add(
        row(
            "Overflow",
            segments(
                "[+]",
                stats.overflowSegments(),
                Words.count(stats.overflowRecords(), "record", "records"))));
    lines.add(
        row(
            "Occupancy",
            bar(stats.occupancy(), String.format(Locale.ROOT, "%.1f%%", 100 * stats.occupancy()))));
    lines.add("");
    lines.addAll(
        new SegmentChart(LABEL_CELLS, BAR_CELLS)
            .draw(stats.segments(), allSegments ? Integer.MAX_VALUE : MAX_CHART_ROWS));
    lines.add("");
    drawChains(stats, lines);
  }

  private static void drawChains(IndexStats stats, List<String> lines) {
    lines.add(row("Chain length", "longest " + Words.number(stats.longestChain())));
    List<Long> histogram = stats.chainLengthHistogram();
    long most = histogram.isEmpty() ? 0 : Collections.max(histogram);
    for (int i = 0; i < histogram.size(); i++) {
      long clusters = histogram.get(i);
      if (clusters > 0) {
        String lengths = i <= 1 ? "" + i : (1L << (i - 1)) + "-" + ((1L << i) - 1);
        lines.add(
            row(
                "  " + lengths,
                bar((double) clusters / most, Words.count(clusters, "cluster", "clusters"))));
      }
    }
  }

  private static String segments(String one, int count, String held) {
    String drawn =
        one.repeat(Math.min(count, MAX_DRAWN_SEGMENTS)) + (count > MAX_DRAWN_SEGMENTS ? "..." : "");
    return pad(drawn, BAR_CELLS) + " " + Words.count(count, "segment", "segments") + ", " + held;
  }

  private static String bar(double share, String caption) {
    int filled = (int) Math.ceil(Math.min(1, share) * BAR_CELLS);
    return "#".repeat(filled) + ".".repeat(BAR_CELLS - filled) + " " + caption;
  }

  private static String row(String label, String text) {
    return pad(label, LABEL_CELLS) + " " + text;
  }

  private static String pad(String text, int width) {
    return text + " ".repeat(Math.max(0, width - text.length()));
  }
}
