package io.github.isam4j.damage;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.storage.FileSystem;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Damage and forgery in rows, groups, their boundaries and their filters. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LastLevelDamageTest {
  private static final byte ROWS_MARK = (byte) 0xF2;
  private static final Image SMALL = Specimen.small(1).image();

  @Test
  void theSmallSpecimenHasRowsGroupsAndFilters() {
    assertEquals(ROWS_MARK, SMALL.bytes(SMALL.entries(0))[SegmentHeader.BYTES]);
    assertNotEquals(ROWS_MARK, SMALL.bytes(SMALL.entries(3))[SegmentHeader.BYTES]);
    assertNotEquals(0, SMALL.bytes(SMALL.name("filter"))[SegmentHeader.BYTES]);
  }

  @Test
  void forgedHeadersBoundariesAndFiltersFailOnlyAsDamaged() {
    for (String name :
        List.of(
            SMALL.entries(0),
            SMALL.entries(3),
            SMALL.tables(0),
            SMALL.tables(1),
            SMALL.name("level0"),
            SMALL.name("filter"))) {
      for (int at = SegmentHeader.BYTES; at < SegmentHeader.BYTES + 40; at++) {
        for (int value : new int[] {0, 1, 0x7F, 0xF1, 0xF2, 0xFF}) {
          var forgery = new Forgery(SMALL.bytes(name));
          forgery.stream()[at] = (byte) value;
          Image forged = SMALL.with(name, forgery.seal());
          assertDoesNotThrow(() -> IndexFuzzer.check(forged), name + ": " + value + " at " + at);
        }
      }
    }
  }

  @Test
  void aClusterThatStartsPastItsSegmentsEndIsRefused() {
    Image sound = new Specimen(1, 2, IsamOptions.defaults()).load().close().image();
    String name = sound.name("level0");
    var forgery = new Forgery(sound.bytes(name));
    // A table starts with the position of its first cluster.
    assertEquals(SegmentHeader.BYTES, forgery.stream()[SegmentHeader.BYTES]);
    forgery.stream()[SegmentHeader.BYTES] = 0x7F;
    IsamOptions options = sound.with(name, forgery.seal()).mount();
    assertThrows(
        CorruptIndexException.class,
        () -> {
          try (var index = Specimen.open(Image.PATH, options)) {
            index.get(Specimen.key(0));
          }
        });
  }

  /** These filters end in a page with one word, in which now and then no key has a bit. */
  @Test
  void verifyReadsAFilterPageThatNoKeyLeadsTo() {
    int unusedCount = 0;
    for (int round = 0; round < 64; round++) {
      FileSystem memory = FileSystem.memory();
      IsamOptions shape =
          IsamOptions.defaults().withPageSize(Specimen.PAGE_BYTES).withClusterSize(20);
      try (var index = Specimen.open(Image.PATH, shape.withFileSystem(memory));
          var loader = index.loader()) {
        for (int number = 0; number < 344; number++) {
          loader.add(Specimen.key(4 * round + number), "");
        }
        loader.commit();
      }
      Image sound = Image.of(memory, Image.PATH);
      String name = sound.name("filter");
      unusedCount += sound.equals(sound.zero(name, Specimen.PAGE_BYTES, 100)) ? 1 : 0;
      IsamOptions damaged = sound.flip(name, Specimen.PAGE_BYTES, 0).mount();
      try (var index = Specimen.open(Image.PATH, damaged)) {
        var failure = assertThrows(CorruptIndexException.class, index::verify);
        assertEquals(Image.PATH.resolve(name).toString(), failure.file());
      }
      assertTrue(IsamIndex.salvage(Image.PATH, Path.of("target"), damaged).isComplete());
    }
    assertTrue(unusedCount > 0);
  }
}
