package io.github.isam4j.damage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.SalvageReport;
import io.github.isam4j.compression.StoredDictionary;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.SegmentHeader;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What damage does to a compressed index, whose two halves have a dictionary each. */
class DictionaryDamageTest {
  private static final Specimen SPECIMEN = Specimen.compressed(1, 120);
  private static final Image SOUND = SPECIMEN.image();
  private static final List<StoredDictionary> DICTIONARIES =
      SOUND.manifest().prime().dictionaries();
  private static final String FILE = DICTIONARIES.get(0).file().name();
  private static final String SPARE = DICTIONARIES.get(0).spare().name();

  @Test
  void damageInOneFileOfADictionaryIsNamedAndCostsNothing() {
    String other = DICTIONARIES.get(1).file().name();
    for (String name : List.of(FILE, SPARE)) {
      Stream.concat(
              Damage.flips(SOUND, name, 97).map(Damage::image),
              Stream.of(
                  SOUND.without(name), SOUND.cut(name, 600), SOUND.with(name, SOUND.bytes(other))))
          .forEach(image -> assertNamedAndHarmless(image, name));
    }
  }

  @Test
  void aForgedDictionaryGivesNoWrongValue() {
    for (int at = SegmentHeader.BYTES; at < DICTIONARIES.get(0).file().length(); at += 53) {
      var forgery = new Forgery(SOUND.bytes(FILE));
      forgery.stream()[at] ^= 1;
      assertNamedAndHarmless(SOUND.with(FILE, forgery.seal()), FILE);
    }
  }

  private static void assertNamedAndHarmless(Image image, String name) {
    assertEquals(
        Set.of(name), filesOf(DamageTest.read(SPECIMEN, Image.PATH, image.mount(), image)));
    SalvageReport report = SalvageTest.salvage(SPECIMEN, image, image).report();
    assertTrue(report.isComplete(), report::toString);
    assertEquals(Set.of(name), filesOf(report.damage()));
  }

  @Test
  void twoFilesThatHaveLostDifferentPagesMakeAWholeDictionary() {
    Image image = SOUND.flip(FILE, 100, 0).flip(SPARE, 700, 0);
    SalvageReport report = SalvageTest.salvage(SPECIMEN, image, image).report();
    assertTrue(report.isComplete(), report::toString);
    assertEquals(Set.of(FILE, SPARE), filesOf(report.damage()));
  }

  @Test
  void aLostDictionaryCostsOnlyTheValuesThatAreCodedWithIt() {
    Image image = SOUND.flip(FILE, 700, 0).without(SPARE);
    SalvageTest.Outcome outcome = SalvageTest.salvage(SPECIMEN, image, image);
    assertFalse(outcome.report().isComplete());
    assertEquals(Set.of(FILE, SPARE), filesOf(outcome.report().damage()));
    assertTrue(outcome.wrongCount() > 0 && outcome.doubtedCount() <= 65, outcome::toString);
  }

  @Test
  void withoutTheManifestAllIsSavedAndCompressedAgain() {
    Image image = SOUND.without("manifest.isam").without(FILE);
    assertEquals(0, SalvageTest.salvage(SPECIMEN, image, image).wrongCount());
    var options = image.mount();
    IsamIndex.salvage(Image.PATH, Path.of("saved"), options);
    try (var saved = Specimen.open(Path.of("saved"), options)) {
      assertTrue(saved.stats().compressionRatio() > 2, saved.stats()::toString);
    }
  }

  @Test
  void aDamagedPageOfCodesCostsOnlyItsOwnEntries() {
    String name = SOUND.entries(0);
    Damage.flips(SOUND, name, 509)
        .forEach(
            damage -> {
              assertEquals(
                  Set.of(name),
                  filesOf(DamageTest.read(SPECIMEN, Image.PATH, damage.image().mount(), damage)));
              SalvageTest.Outcome outcome = SalvageTest.salvage(SPECIMEN, damage.image(), damage);
              assertTrue(outcome.doubtedCount() <= 32, outcome::toString);
            });
  }

  private static Set<String> filesOf(List<CorruptIndexException> failures) {
    return failures.stream()
        .map(failure -> Path.of(failure.file()).getFileName().toString())
        .collect(Collectors.toSet());
  }
}
