package io.github.isam4j.benchmarks.harness;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RoundsTest {
  @TempDir Path work;

  private final StringBuilder turns = new StringBuilder();

  @Test
  void jobsTakeTurnsAndAResumedRunDoesOnlyWhatIsMissing() {
    assertTrue(run(2, false, job("a", true)));
    assertTrue(run(3, true, job("a", true), job("b", true)));
    assertEquals("aa" + "bbab", turns.toString());
  }

  @Test
  void aJobThatFailsStopsNoOtherAndLeavesNoOlderFigure() {
    assertTrue(run(1, false, job("a", true)));
    assertFalse(run(2, false, job("a", false), job("b", true)));
    assertEquals("a" + "abab", turns.toString());
    assertFalse(Files.exists(work.resolve("a")));
  }

  private boolean run(int count, boolean resume, Rounds.Job... jobs) {
    var settings = new Settings("run", Form.TINY, Form.TINY.scale(), 1, work);
    return new Rounds(settings, count, resume, List.of()).run("test", List.of(jobs));
  }

  private Rounds.Job job(String name, boolean succeeds) {
    Path file = work.resolve(name);
    return new Rounds.Job(
        file,
        () -> TextFiles.read(file).length(),
        () -> {
          turns.append(name);
          if (succeeds) {
            TextFiles.append(file, ".");
          }
          return succeeds;
        });
  }
}
