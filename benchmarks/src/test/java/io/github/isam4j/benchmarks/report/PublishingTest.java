package io.github.isam4j.benchmarks.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.benchmarks.harness.Directories;
import io.github.isam4j.benchmarks.harness.Form;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import io.github.isam4j.benchmarks.results.Cell;
import io.github.isam4j.benchmarks.results.Measurement;
import io.github.isam4j.benchmarks.results.Results;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Publishes into copies of the project's own pages, so a block that has lost its marks fails. */
class PublishingTest {
  private static final String PAGE = "docs/performance.md";
  private static final String CHART = "docs/performance.svg";
  private static final String README = "README.md";

  @TempDir Path project;

  @BeforeEach
  void copyPagesWithEmptyBlocks() {
    Directories.create(project.resolve("docs"));
    for (String page : List.of(PAGE, README)) {
      String text = TextFiles.read(Path.of("..", page));
      TextFiles.write(
          project.resolve(page),
          text.replaceAll("(?s)(<!-- generated: .*?\n).*?(<!-- end)", "$1$2"));
    }
  }

  @Test
  void everyLossOfTheComparisonIsShownAndNoTarget() {
    add("records/isam4j/lookup", 500);
    add("records/lmdb/lookup", 1500);
    add("ids/isam4j/lookup", 500);
    add("ids/lmdb/lookup", 1000);
    add("records/isam4j/scan", 40);
    add("records/mvstore/scan", 20);
    add("ids/isam4j/scan", 10);
    add("ids/mvstore/scan", 20);
    add("records/isam4j/longest-stall", 50);
    add("records/rocksdb/longest-stall", 1);
    assertEquals(List.of("comparison"), publish());
    assertShows(
        PAGE,
        "- Ahead: random lookup (2.0 to 3.0×).",
        "depends on the case: full scan, copying (0.50 to 2.0×).",
        "- Behind: longest put while filling (0.020×).",
        "The figures come from fewer than three JVMs.",
        "| 40.0 ‡ | | | 20.0 ‡ | 0.500× | MVStore |");
    assertShows(README, "| Longest put while filling (ms) | 50.0 | 1.00 (RocksDB) | 0.020× ‡ |");
    assertShows(CHART, ">2.0 to 3.0×<", ">0.50 to 2.0×<", ">0.020×<");
    String all = read(PAGE) + read(CHART) + read(README);
    assertFalse(Pattern.compile("(?i)\\btargets?\\b(?!/)|missed|≥").matcher(all).find(), all);
  }

  @Test
  void theOtherBenchmarksRatiosPointTheSameWay() {
    save("change-4000000-uniform-isam4j.txt", "2 1 300 8 1\n2 1 100 8 1\n2 1 200 8 1\n");
    save("change-4000000-uniform-rocksdb.txt", "3 1 400 2 1\n".repeat(3));
    save("compression-events.txt", "276 0.2 700 500\n276 0.3 2800 250\n276 1 600 100\n");
    save("large-isam4j.txt", "LOAD 80\nOVERWRITE_READ 5\nNEW_KEY_READ 0\n");
    save("large-rocksdb.txt", "LOAD 40\nOVERWRITE_READ 0\nNEW_KEY_READ 0\n");
    save("limit-words.tsv", "Time to load\t3.0\t3.00 s\t≤ 4 s: met\n\n");
    assertEquals(List.of("changes", "compression", "large", "limits"), publish());
    assertShows(
        PAGE,
        "| Average put (ns) | 200 (100 to 300) | 400 | 2.00× |",
        "- Ahead: average put (2.0×); bytes written (1.5×).",
        "- Behind: longest put (0.25×).",
        "| JSON events | 276 | 700 ‡ | 2,800 ‡ | 4.00× | 600 ‡ |",
        "| Sorted load (s) | 80.0 ‡ | 40.0 ‡ | 0.500× |",
        "overwrite (KiB) | 5.00 ‡ | 0 ‡ | under 0.01× |",
        "new key (KiB) | 0 ‡ | 0 ‡ | |",
        "fewer than three JVMs. | Check | What | Measured | |",
        "| `words` | Time to load | 3.00 s ‡ | <!-- end");
    assertShows(README, "- Behind: sorted load (0.50×).");
  }

  @Test
  void whatABenchmarkWithoutResultsHasPublishedIsKept() {
    add("records/isam4j/lookup", 500);
    add("records/lmdb/lookup", 1500);
    publish();
    Directories.delete(settings().results());
    assertThrows(IllegalArgumentException.class, this::publish);
    for (int seconds : List.of(20, 10)) {
      save("large-isam4j.txt", "LOAD 80\n");
      save("large-rocksdb.txt", "LOAD " + seconds + "\n");
      assertEquals(List.of("large"), publish());
    }
    for (String file : List.of(PAGE, README, CHART)) {
      assertShows(file, "3.0×", "0.13×");
      assertFalse(read(file).contains("0.25×"), file);
    }
  }

  private Settings settings() {
    return new Settings("run", Form.FULL, 1, 1, project.resolve("work"));
  }

  private void add(String cell, double sample) {
    new Results(settings().results())
        .add(new Measurement("run", Cell.parse(cell), 1, List.of(sample)));
  }

  private void save(String file, String text) {
    TextFiles.write(settings().results().resolve(file), text);
  }

  private List<String> publish() {
    return new Report(settings()).publish(project.resolve("docs"));
  }

  private String read(String file) {
    return TextFiles.read(project.resolve(file));
  }

  /** Takes any run of white space for one space, since paragraphs are wrapped. */
  private void assertShows(String file, String... phrases) {
    String text = read(file).replaceAll("\\s+", " ");
    for (String phrase : phrases) {
      assertTrue(text.contains(phrase), () -> phrase + " in " + read(file));
    }
  }
}
