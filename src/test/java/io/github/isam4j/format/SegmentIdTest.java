package io.github.isam4j.format;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An index deletes files by their names, so it must take no other name for one of its own. */
class SegmentIdTest {
  @ParameterizedTest
  @CsvSource({
    "g1-level0-0.isam, 1",
    "g007-level9-12.isam, 7",
    "g20-lastlevel-3.isam, 20",
    "g3-filter-99999999999999999999.isam, 3",
    "g4-overflow-0.isam, 4",
    "g5-checkpoint-0.isam, 5",
    "g999999999999999999-spare-0.isam, 999999999999999999"
  })
  void aNameGivesItsRevision(String name, long revision) {
    assertEquals(revision, SegmentId.revisionOf(name));
    assertTrue(SegmentId.isOurs(name));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "g.isam",
        "g1-.isam",
        "g1-0.isam",
        "g1--0.isam",
        "g-filter-0.isam",
        "g0-filter-0.isam",
        "g+1-filter-0.isam",
        "g\u0661-filter-0.isam",
        "g1000000000000000000-filter-0.isam",
        "G1-filter-0.isam",
        "g1-filter-.isam",
        "g1-filter-0x.isam",
        "g1-filter-0-0.isam",
        "g1-filter-0.isam.bak",
        "g1-filter-0.isam.isam",
        "g1-level-0.isam",
        "g1-level10-0.isam",
        "g1-notes-0.isam",
        "run-1.isam"
      })
  void aNameThatIsOnlyLikeOursIsSomebodyElses(String name) {
    assertFalse(SegmentId.isOurs(name));
  }

  @Test
  void eachRunHasANameOfOurs() {
    for (int i = 0; i < 200; i++) {
      String name = SegmentId.run(512).name();
      assertTrue(SegmentId.isRun(name), name);
    }
  }
}
