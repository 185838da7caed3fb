package io.github.isam4j.damage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.SalvageReport;
import io.github.isam4j.error.CorruptIndexException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a salvage saves, and that its report owns up to all the rest. */
class SalvageTest {
  private static final Path TARGET = Path.of("salvaged");
  private static final Specimen SMALL = Specimen.small(1);
  private static final Specimen LARGE = Specimen.withCheckpoint(2);

  record Outcome(SalvageReport report, long wrongCount, long doubtedCount) {}

  /** Salvages, and checks what must hold whatever the damage is. */
  static Outcome salvage(Specimen specimen, Image damaged, Object label) {
    IsamOptions options = damaged.mount();
    SalvageReport report = IsamIndex.salvage(Image.PATH, TARGET, options);
    assertEquals(damaged, Image.of(options.fileSystem(), Image.PATH));
    NavigableMap<String, String> saved;
    try (var index = Specimen.open(TARGET, options)) {
      index.verify();
      saved = Specimen.entriesOf(index);
    }
    assertEquals(saved.size(), report.entryCount());
    saved.forEach(
        (key, value) -> assertTrue(specimen.history.get(key).contains(value), label + ": " + key));
    long wrongCount = 0;
    long doubtedCount = 0;
    for (String key : specimen.history.keySet()) {
      boolean wrong = !Objects.equals(specimen.entries.get(key), saved.get(key));
      boolean doubted = report.isInDoubt(key, Codec.STRING);
      assertTrue(doubted || !wrong, () -> label + ": silently wrong about " + key + "\n" + report);
      if (wrong && saved.containsKey(key)) {
        assertTrue(isIn(report.staleRanges(), key), () -> label + ": " + key + "\n" + report);
      }
      wrongCount += wrong ? 1 : 0;
      doubtedCount += doubted ? 1 : 0;
    }
    return new Outcome(report, wrongCount, doubtedCount);
  }

  private static Outcome salvage(Specimen specimen, Image damaged) {
    return salvage(specimen, damaged, damaged);
  }

  private static boolean isIn(List<Range<byte[]>> ranges, String key) {
    byte[] encoded = Codec.STRING.encode(key);
    return ranges.stream()
        .anyMatch(
            range ->
                Arrays.compareUnsigned(encoded, range.low(Codec.BYTES)) >= 0
                    && (range.high(Codec.BYTES) == null
                        || Arrays.compareUnsigned(encoded, range.high(Codec.BYTES)) < 0));
  }

  @Test
  void soundIndexIsCopiedWhole() {
    Specimen empty = new Specimen(3, 10, IsamOptions.defaults()).close();
    Specimen killed = new Specimen(4, 100, IsamOptions.defaults()).write(30);
    for (Specimen specimen : List.of(SMALL, LARGE, empty, killed)) {
      SalvageReport report = salvage(specimen, specimen.image()).report();
      assertTrue(report.isComplete(), report::toString);
      assertEquals(List.of(), report.damage());
    }
    killed.close();
  }

  @Test
  void reportCoversAllThatOneDamagedSegmentCosts() {
    Image sound = SMALL.image();
    Stream.of(
            Damage.flips(sound, 7),
            Damage.cuts(sound, 29),
            Damage.replacements(sound, Specimen.small(9).image()))
        .flatMap(damages -> damages)
        .forEach(
            damage -> {
              SalvageReport report = salvage(SMALL, damage.image(), damage).report();
              for (CorruptIndexException found : report.damage()) {
                assertEquals(Image.PATH.resolve(damage.segment()).toString(), found.file());
              }
              assertTrue(report.isComplete() || !report.damage().isEmpty(), damage::toString);
            });
  }

  @Test
  void reportCoversAllThatDamageInManySegmentsCosts() {
    var random = new Random(5);
    for (int round = 0; round < 400; round++) {
      Specimen specimen = round % 10 == 0 ? LARGE : SMALL;
      Image image = specimen.image();
      for (String name : image.names()) {
        int at = random.nextInt(image.size(name));
        if (!name.contains("spare") && !name.contains("level0")) {
          image =
              switch (random.nextInt(12)) {
                case 0 -> image.without(name);
                case 1 -> image.cut(name, at);
                case 2, 3 -> image.zero(name, at, random.nextInt(3000));
                case 4, 5 -> image.flip(name, at, 0).flip(name, at / 2, 1);
                default -> image;
              };
        }
      }
      salvage(specimen, image, "round " + round);
    }
  }

  @Test
  void damagedPageOfTheLastLevelCostsOnlyItsEntries() {
    Specimen specimen = new Specimen(6, 4000, IsamOptions.defaults().withLevels(2)).load().close();
    Image sound = specimen.image();
    Damage.flips(sound, sound.entries(1), 997)
        .forEach(
            damage -> {
              Outcome outcome = salvage(specimen, damage.image(), damage);
              assertEquals(1, outcome.report().lostRanges().size());
              assertEquals(List.of(), outcome.report().staleRanges());
              assertEquals(outcome.wrongCount(), outcome.doubtedCount());
              assertTrue(outcome.wrongCount() <= Specimen.PAGE_BYTES / 10, outcome::toString);
            });
  }

  @Test
  void upperLevelsCheckpointAndSpareAreNotNeeded() {
    Image image = LARGE.image();
    List<String> lastLevel =
        image.manifest().prime().segments().stream()
            .map(segment -> segment.entries().name())
            .toList();
    for (String name : image.names()) {
      if (!lastLevel.contains(name)
          && Stream.of("overflow", "manifest").noneMatch(name::contains)) {
        image = image.without(name);
      }
    }
    SalvageReport report = salvage(LARGE, image).report();
    assertTrue(report.isComplete(), report::toString);
    assertEquals(LARGE.image().names().size() - image.names().size(), report.damage().size());
  }

  @Test
  void damagedCommitCastsDoubtOnlyOnTheClustersThatItWrote() {
    Image sound = LARGE.image();
    assertNotNull(sound.name("checkpoint"));
    String overflow = sound.name("overflow");
    for (int at = 100; at < sound.size(overflow) * 9 / 10; at += 20_011) {
      Outcome outcome = salvage(LARGE, sound.flip(overflow, at, 3));
      assertEquals(List.of(), outcome.report().lostRanges());
      assertTrue(outcome.wrongCount() <= 8, outcome::toString);
      assertTrue(outcome.report().staleRanges().size() <= 8, outcome::toString);
      assertTrue(outcome.doubtedCount() < LARGE.history.size() / 5, outcome::toString);
    }
  }

  @Test
  void pointersLeadToMostRecordsOfOneHugeDamagedCommit() {
    Specimen specimen = new Specimen(7, 20_000, IsamOptions.defaults()).load().commit(8000).close();
    Image sound = specimen.image();
    Outcome outcome = salvage(specimen, sound.flip(sound.name("overflow"), 2000, 0));
    assertTrue(outcome.wrongCount() < 30, outcome::toString);
    assertTrue(outcome.doubtedCount() < specimen.history.size() / 10, outcome::toString);
  }

  @Test
  void commitsBehindDamageInAnUnsyncedTailAreSaved() {
    Specimen killed = new Specimen(8, 200, IsamOptions.defaults()).load().write(100);
    Image image = killed.image();
    killed.close();
    Outcome outcome = salvage(killed, image.flip(image.name("overflow"), 700, 0));
    assertTrue(outcome.wrongCount() <= 8, outcome::toString);
    assertFalse(outcome.report().isComplete());
  }

  @Test
  void spareStandsInForTheManifest() {
    for (Specimen specimen : List.of(SMALL, LARGE)) {
      Image sound = specimen.image();
      String manifest = sound.name("manifest");
      for (Image damaged :
          List.of(
              sound.without(manifest),
              sound.flip(manifest, 40, 0),
              sound.with(manifest, Specimen.small(10).image().bytes(manifest)))) {
        Outcome outcome = salvage(specimen, damaged);
        assertEquals(0, outcome.wrongCount());
        assertEquals(List.of(), outcome.report().lostRanges());
        assertEquals(specimen.history.size(), outcome.doubtedCount());
      }
    }
  }

  @Test
  void rangesOfTheReportMendTheNewIndexFromABackup() {
    Image sound = LARGE.image();
    IsamOptions options =
        sound.zero(sound.name("overflow"), 9000, 4000).without(sound.entries(1)).mount();
    SalvageReport report = IsamIndex.salvage(Image.PATH, TARGET, options);
    try (var backup = IsamIndex.open(Image.PATH, Codec.BYTES, Codec.BYTES, sound.mount());
        var index = IsamIndex.open(TARGET, Codec.BYTES, Codec.BYTES, options)) {
      for (var ranges : List.of(report.lostRanges(), report.staleRanges())) {
        for (Range<byte[]> range : ranges) {
          index.deleteRange(range);
          try (Stream<Map.Entry<byte[], byte[]>> entries = backup.stream(range)) {
            entries.forEach(entry -> index.put(entry.getKey(), entry.getValue()));
          }
        }
      }
    }
    assertFalse(report.isComplete());
    try (var index = Specimen.open(TARGET, options)) {
      assertEquals(LARGE.entries, Specimen.entriesOf(index));
    }
  }
}
