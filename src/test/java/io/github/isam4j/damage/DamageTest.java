package io.github.isam4j.damage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.storage.FileSystem;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A damaged index answers rightly or names the damage, and verify() always names it. */
class DamageTest {
  private static final Specimen SMALL = Specimen.small(1);
  private static final String TORN = SMALL.image().overflow(0);

  /** Opens and reads all of the index, and returns each failure. Any answer must be right. */
  static List<CorruptIndexException> read(
      Specimen specimen, Path path, IsamOptions options, Object label) {
    List<CorruptIndexException> failures = new ArrayList<>();
    try (var index = Specimen.open(path, options)) {
      assertEquals(specimen.entries.size(), index.size(), label::toString);
      for (String key : specimen.history.keySet()) {
        attempt(
            failures,
            () -> assertEquals(specimen.entries.get(key), index.get(key), label::toString));
      }
      attempt(failures, () -> scan(index, Range.all(), specimen.entries, label));
      Range<String> reversed = Range.<String>all().reversed();
      attempt(failures, () -> scan(index, reversed, specimen.entries.descendingMap(), label));
      failures.add(assertThrows(CorruptIndexException.class, index::verify, label::toString));
    } catch (CorruptIndexException e) {
      failures.add(e);
    }
    return failures;
  }

  private static void attempt(List<CorruptIndexException> failures, Runnable read) {
    try {
      read.run();
    } catch (CorruptIndexException e) {
      failures.add(e);
    }
  }

  private static void scan(
      IsamIndex<String, String> index, Range<String> range, Map<String, String> all, Object label) {
    Iterator<Map.Entry<String, String>> expected = all.entrySet().iterator();
    try (var cursor = index.scan(range)) {
      while (cursor.next()) {
        assertEquals(expected.next(), Map.entry(cursor.key(), cursor.value()), label::toString);
      }
    }
    assertFalse(expected.hasNext(), label::toString);
  }

  private static void assertNamed(Specimen specimen, Damage damage, IsamOptions options) {
    for (CorruptIndexException failure : read(specimen, Image.PATH, options, damage)) {
      assertEquals(
          Image.PATH.resolve(damage.segment()).toString(), failure.file(), damage::toString);
      assertTrue(failure.getMessage().contains(damage.segment() + " is damaged at byte "));
      if (damage.position() >= 0) {
        assertEquals(
            damage.position() / Specimen.PAGE_BYTES,
            failure.position() / Specimen.PAGE_BYTES,
            () -> damage + ": " + failure);
      }
    }
  }

  /** A crash has left bytes in the first overflow segment that are no longer part of the index. */
  private static Stream<Damage> inLiveBytes(Stream<Damage> damages) {
    return damages.filter(
        damage ->
            !damage.segment().equals(TORN) || damage.position() < SMALL.bytesClosedBeforeKill);
  }

  @Test
  void flippedBitInAnyByteIsFound() {
    inLiveBytes(Damage.flips(SMALL.image(), 1))
        .forEach(damage -> assertNamed(SMALL, damage, damage.image().mount()));
  }

  @Test
  void pooledPageBufferFindsFlippedBitsToo() {
    inLiveBytes(Damage.flips(SMALL.image(), 41))
        .forEach(
            damage -> assertNamed(SMALL, damage, damage.image().mount().withPageBufferBytes(2048)));
  }

  @Test
  void damagedCheckpointIsFound() {
    Specimen specimen = Specimen.withCheckpoint(2);
    Image sound = specimen.image();
    Damage.flips(sound, sound.name("checkpoint"), 37)
        .forEach(damage -> assertNamed(specimen, damage, damage.image().mount()));
  }

  @Test
  void shortenedSegmentIsFound() {
    inLiveBytes(Damage.cuts(SMALL.image(), 13))
        .forEach(
            damage ->
                assertNamed(
                    SMALL,
                    new Damage(damage.segment(), damage.toString(), -1, damage.image()),
                    damage.image().mount()));
  }

  @Test
  void missingOrForeignSegmentIsFound() {
    Damage.replacements(SMALL.image(), Specimen.small(1).image())
        .forEach(
            damage -> {
              if (damage.toString().equals("manifest.isam, foreign")) {
                // A sound manifest cannot know that it is the stranger, and blames a segment.
                read(SMALL, Image.PATH, damage.image().mount(), damage);
              } else {
                assertNamed(SMALL, damage, damage.image().mount());
              }
            });
  }

  @Test
  void exchangedPagesAreFound() {
    Image sound = SMALL.image();
    String name = sound.entries(0);
    byte[] bytes = sound.bytes(name);
    System.arraycopy(sound.bytes(name), 0, bytes, Specimen.PAGE_BYTES, Specimen.PAGE_BYTES);
    Image damaged = sound.with(name, bytes);
    assertNamed(SMALL, new Damage(name, "moved", Specimen.PAGE_BYTES, damaged), damaged.mount());
  }

  @Test
  void overflowOfACopyThatHasGoneItsOwnWayIsFound() {
    Image common = new Specimen(3, 100, IsamOptions.defaults()).load().close().image();
    List<Image> copies = new ArrayList<>();
    for (String value : List.of("left", "rite")) {
      IsamOptions options = common.mount();
      try (var index = Specimen.open(Image.PATH, options)) {
        index.put("key", value);
      }
      copies.add(Image.of(options.fileSystem(), Image.PATH));
    }
    String name = common.name("overflow");
    IsamOptions mixed = copies.get(0).with(name, copies.get(1).bytes(name)).mount();
    assertThrows(CorruptIndexException.class, () -> Specimen.open(Image.PATH, mixed));
    assertFalse(IsamIndex.salvage(Image.PATH, Path.of("target"), mixed).isComplete());
  }

  @Test
  void lastCommitOfAClosedIndexIsNotTakenForATornTail() {
    var specimen = new Specimen(4, 100, IsamOptions.defaults()).load().write(20);
    String name = specimen.image().name("overflow");
    int start = specimen.image().size(name);
    Image sound = specimen.commit(3).close().image();
    assertTrue(sound.size(name) > start);
    for (int at = start; at < sound.size(name); at++) {
      for (Image damaged : List.of(sound.cut(name, at), sound.flip(name, at, at % 8))) {
        IsamOptions options = damaged.mount();
        assertThrows(CorruptIndexException.class, () -> Specimen.open(Image.PATH, options));
        assertEquals(damaged, Image.of(options.fileSystem(), Image.PATH));
      }
    }
  }

  @Test
  void afterAKillLaterCommitsVouchForThoseThatWereSynced() {
    var specimen = new Specimen(5, 100, IsamOptions.defaults()).syncingEachCommit().write(30);
    String name = specimen.image().name("overflow");
    int vouchedBytes = specimen.image().size(name);
    Image killed = specimen.commit(3).image();
    specimen.close();
    for (int at = 0; at < vouchedBytes; at += 3) {
      IsamOptions options = killed.flip(name, at, at % 8).mount();
      assertThrows(CorruptIndexException.class, () -> Specimen.open(Image.PATH, options), "" + at);
    }
  }

  @Test
  void failuresLeaveNothingOpen() {
    Stream.concat(Damage.flips(SMALL.image(), 509), Damage.cuts(SMALL.image(), 509))
        .filter(damage -> !damage.segment().equals(TORN))
        .forEach(
            damage -> {
              var fileSystem = new SimulatedFileSystem();
              damage.image().writeTo(fileSystem, Image.PATH);
              IsamOptions options = IsamOptions.defaults().withFileSystem(fileSystem);
              read(SMALL, Image.PATH, options, damage);
              IsamIndex.salvage(Image.PATH, Path.of("target"), options);
              assertEquals(List.of(), fileSystem.leaks(), damage::toString);
            });
  }

  @Test
  void damageIsFoundOnTheDiskAsInMemory(@TempDir Path parent) {
    Image sound = SMALL.image();
    for (String name : sound.names()) {
      int count = 0;
      for (Image image :
          List.of(sound.flip(name, 30, 0), sound.cut(name, 30), sound.without(name))) {
        Path path = parent.resolve(name + count++);
        image.writeTo(FileSystem.disk(), path);
        for (var failure : read(SMALL, path, IsamOptions.defaults().withReadOnly(true), path)) {
          assertEquals(path.resolve(name).toString(), failure.file());
        }
      }
    }
  }

  @Test
  void failedCursorDoesNotGoOnBehindTheDamage() {
    Specimen specimen = new Specimen(6, 1000, IsamOptions.defaults()).load().close();
    Image sound = specimen.image();
    try (var index = Specimen.open(Image.PATH, sound.flip(sound.entries(0), 1500, 0).mount());
        var cursor = index.scan(Range.all())) {
      assertThrows(
          CorruptIndexException.class,
          () -> {
            while (cursor.next()) {
              assertEquals(specimen.entries.get(cursor.key()), cursor.value());
            }
          });
      assertThrows(CorruptIndexException.class, cursor::next);
      assertEquals(specimen.entries.lastEntry(), index.last());
    }
  }
}
