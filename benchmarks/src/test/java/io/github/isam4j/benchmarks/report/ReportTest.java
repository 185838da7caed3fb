package io.github.isam4j.benchmarks.report;

import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.benchmarks.harness.Form;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.harness.TextFiles;
import io.github.isam4j.benchmarks.results.Cell;
import io.github.isam4j.benchmarks.results.Measurement;
import io.github.isam4j.benchmarks.results.Results;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  @TempDir Path work;

  @Test
  void theRatioIsToTheBestPeer() {
    add("run", "ids/isam4j/lookup", 500);
    add("run", "ids/rocksdb/lookup", 3000);
    add("run", "ids/lmdb/lookup", 1400);
    assertLine("| Random lookup (ns) | 500 | 3,000 | 1,400 | 2.80× | ≥ 3×: **missed** |");
  }

  @Test
  void errorsAreConfidenceIntervalsThatCarryIntoTheRatio() {
    // The deviation is 10 and Student's t for three samples is 4.30, so the interval is ±24.8.
    add("run", "words/isam4j/lookup", 490, 500, 510);
    add("run", "words/lmdb/lookup", 1190, 1200, 1210);
    assertLine("| Random lookup (ns) | 500 ±5% | 1,200 ±3% | 2.40× ±6% | ≥ 2×: met |");
  }

  @Test
  void costsAndSizesAreJudgedAgainstACeiling() {
    add("run", "ids/isam4j/synced-commit", 260);
    add("run", "ids/isam4j/bare-sync", 200);
    add("run", "ids/isam4j/size", 1.1);
    assertLine("| One synced commit (µs) | 260 | 1.30× | ≤ 1.25× bare: **missed** |");
    assertLine("| Size on disk (× raw) | 1.10 |  | ≤ 1.15× raw: met |");
  }

  @Test
  void aLaterRunReplacesAFigureAndIsMarkedWhileRoundsArePooled() {
    add("first", "ids/isam4j/scan", 99);
    add("first", "ids/lmdb/scan", 30);
    add("second", "ids/isam4j/scan", 10);
    add("second", "ids/isam4j/scan", 20);
    assertLine("| Full scan, copying (ns per entry) | 15.0 | 30.0 | 2.00× † | ≥ 1×: met |");
  }

  @Test
  void eachRoundIsOneSampleOfTheError() {
    add("run", "ids/isam4j/seek", 489, 490, 491);
    add("run", "ids/isam4j/seek", 499, 500, 501);
    add("run", "ids/isam4j/seek", 509, 510, 511);
    assertLine("| Seek and 100 entries (ns) | 500 ±5% |  | ≥ 1.3× |");
  }

  @Test
  void getAllIsSetAgainstTheLookupsThatTookTurnsWithIt() {
    add("run", "ids/isam4j/lookup", 900);
    add("run", "ids/isam4j/lookup-in-turns", 560);
    add("run", "ids/isam4j/get-all", 400);
    assertLine(
        "| `getAll` of 1,000 keys (ns per key) | 400 | 1.40× | ≥ 1.5× own lookup: **missed** |");
  }

  @Test
  void aTargetIsNotJudgedWithoutAPeer() {
    add("run", "ids/isam4j/seek", 4000);
    assertLine("| Seek and 100 entries (ns) | 4,000 |  | ≥ 1.3× |");
  }

  @Test
  void publishingRewritesOnlyItsSectionAndNamesAWinningPeer() {
    add("run", "ids/isam4j/scan", 40);
    add("run", "ids/mapdb/scan", 20);
    Path page = work.resolve("performance.md");
    TextFiles.write(
        page, "a\n<!-- generated: comparison -->\nstale\n<!-- end: comparison -->\nz\n");
    new Report(settings()).publish(work);
    String text = TextFiles.read(page);
    assertTrue(text.startsWith("a\n") && text.endsWith("\nz\n") && !text.contains("stale"), text);
    assertTrue(text.contains("- Full scan, copying: MapDB on ids."), text);
    assertTrue(TextFiles.read(work.resolve("performance.svg")).contains(">0.500×<"));
  }

  private Settings settings() {
    return new Settings("run", Form.FULL, 1, 1, work);
  }

  private void add(String run, String cell, double... samples) {
    List<Double> boxed = Arrays.stream(samples).boxed().toList();
    new Results(settings().results()).add(new Measurement(run, Cell.parse(cell), 1, boxed));
  }

  private void assertLine(String line) {
    String tables = new Report(settings()).tables(Cell.all());
    assertTrue(tables.contains(line + "\n"), tables);
  }
}
