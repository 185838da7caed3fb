package io.github.isam4j.benchmarks.report;

import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.benchmarks.harness.Form;
import io.github.isam4j.benchmarks.harness.Settings;
import io.github.isam4j.benchmarks.results.Cell;
import io.github.isam4j.benchmarks.results.Measurement;
import io.github.isam4j.benchmarks.results.Results;
import io.github.isam4j.benchmarks.results.Row;
import io.github.isam4j.benchmarks.stores.StoreKind;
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
    assertLine(
        "| Random lookup (ns) | 500 ‡ | 3,000 ‡ | 1,400 ‡ | 2.80× | LMDB | ≥ 3×: **missed** |");
  }

  @Test
  void eachJvmIsOneSampleOfAConfidenceIntervalThatCarriesIntoTheRatio() {
    // The deviation is 10 and Student's t for three samples is 4.30, so the interval is ±24.8.
    for (int step = -10; step <= 10; step += 10) {
      add("run", "words/isam4j/lookup", 499 + step, 501 + step);
      add("run", "words/lmdb/lookup", 1300 + step);
    }
    assertLine("| Random lookup (ns) | 500 ±5% | 1,300 ±2% | 2.60× ±6% | LMDB | ≥ 2.5×: met |");
  }

  @Test
  void aCostIsARatioBelowOneAndASizeIsJudgedByItself() {
    add("run", "ids/isam4j/synced-commit", 260);
    add("run", "ids/isam4j/bare-sync", 200);
    add("run", "ids/isam4j/size", 1.1);
    assertLine(
        "| One synced commit (µs) | 260 ‡ | 0.769× | a bare append and sync | ≥ 0.8×: **missed** |");
    assertLine("| Size on disk (× raw) | 1.10 ‡ |  |  | ≤ 1.15× raw: met |");
  }

  @Test
  void aLaterRunReplacesAFigureAndIsMarkedWhileRoundsArePooled() {
    add("first", "ids/isam4j/scan", 99);
    add("first", "ids/lmdb/scan", 30);
    add("second", "ids/isam4j/scan", 10);
    add("second", "ids/isam4j/scan", 20);
    assertLine(
        "| Full scan, copying (ns per entry) | 15.0 ‡ | 30.0 ‡ | 2.00× † | LMDB | ≥ 1.3×: met |");
  }

  @Test
  void getAllIsSetAgainstTheLookupsThatTookTurnsWithIt() {
    add("run", "ids/isam4j/lookup", 900);
    add("run", "ids/isam4j/lookup-in-turns", 560);
    add("run", "ids/isam4j/get-all", 400);
    assertLine("(ns per key) | 400 ‡ | 1.40× | isam4j's single lookups | ≥ 2×: **missed** |");
  }

  @Test
  void lookupsUnderOverwritesAreSetAgainstThePeersAfterTheAddedTenth() {
    add("run", "ids/isam4j/overwritten-lookup", 600);
    add("run", "ids/lmdb/overflow-lookup", 1500);
    assertLine("overwrites (ns) | 600 ‡ |  | 2.50× | LMDB after adding 10% | ≥ 2.4×: met |");
  }

  @Test
  void aTargetIsNotJudgedWithoutAPeer() {
    add("run", "ids/isam4j/seek", 4000);
    assertLine("| Seek and read 100 entries (ns) | 4,000 ‡ |  |  | ≥ 1.5× |");
  }

  @Test
  void rocksDbAndLmdbTakePartWhereverAnyPeerDoes() {
    List<Cell> cells = Cell.all();
    for (Cell cell : cells) {
      if (cell.store() != StoreKind.ISAM4J && cell.row() != Row.SCAN_NO_ALLOCATION) {
        for (StoreKind store : List.of(StoreKind.ROCKSDB, StoreKind.LMDB)) {
          assertTrue(cells.contains(new Cell(cell.row(), cell.dataSet(), store)), cell::toString);
        }
      }
    }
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
