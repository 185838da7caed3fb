package io.github.isam4j.damage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.SalvageReport;
import io.github.isam4j.damage.SalvageTest.Outcome;
import io.github.isam4j.fixture.Fixtures;
import io.github.isam4j.storage.FileSystem;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Damage to the stores that release 1.0.0 wrote, before and just after their upgrade. */
class FormatOneDamageTest {
  private static final String MANIFEST = "manifest.isam";

  @ParameterizedTest
  @ValueSource(strings = {"index", "killed", "room"})
  void storeIsSalvagedWholeWithItsManifestOrItsSpare(String name) {
    Specimen specimen = Specimen.ofFormatOne(name, 1);
    for (Image sound :
        List.of(specimen.image(), specimen.reopen().image(), specimen.close().image())) {
      SalvageReport report = SalvageTest.salvage(specimen, sound, sound).report();
      assertTrue(report.isComplete() && report.damage().isEmpty(), report::toString);
      Outcome outcome = SalvageTest.salvage(specimen, sound.without(MANIFEST), sound);
      assertEquals(0, outcome.wrongCount());
      assertEquals(specimen.history.size(), outcome.doubtedCount());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void damageIsNamedAndOwnedUpTo(boolean upgraded) {
    Specimen specimen = Specimen.ofFormatOne("index", 1);
    Image sound = upgraded ? specimen.reopen().close().image() : specimen.image();
    String log = sound.overflow(0);
    Stream.of(Damage.flips(sound, 499), Damage.cuts(sound, 997))
        .flatMap(damages -> damages)
        // The rest of the log is one long value, and room.
        .filter(damage -> !damage.segment().equals(log) || damage.position() < 4000)
        .forEach(
            damage -> {
              String file = Image.PATH.resolve(damage.segment()).toString();
              DamageTest.read(
                      specimen, Image.PATH, damage.image().mount().withReadOnly(true), damage)
                  .forEach(failure -> assertEquals(file, failure.file(), damage::toString));
              SalvageReport report = SalvageTest.salvage(specimen, damage.image(), damage).report();
              assertFalse(report.damage().isEmpty(), damage::toString);
              report.damage().forEach(found -> assertEquals(file, found.file(), damage::toString));
            });
  }

  /** Each segment after the first repeats commits, and only their checksums tell from where. */
  @Test
  void withoutTheManifestEachSegmentOfTheLogFindsItsPlace() {
    Image sound = Image.of(FileSystem.disk(), Fixtures.ROOT.resolve("restarted"));
    assertEquals(3, sound.storedManifest().overflow().parts().size());
    Map<String, String> expected = new TreeMap<>();
    IntStream.range(0, 30).forEach(i -> expected.put("key " + i % 17, "value " + i));
    for (Image image : List.of(sound, sound.without(MANIFEST))) {
      IsamOptions options = image.mount();
      IsamIndex.salvage(Image.PATH, Path.of("target"), options);
      try (var index = Specimen.open(Path.of("target"), options)) {
        assertEquals(expected, Specimen.entriesOf(index));
      }
    }
    try (var index = Specimen.open(Image.PATH, sound.mount())) {
      index.verify();
      assertEquals(expected, Specimen.entriesOf(index));
    }
  }

  @Test
  void upperLevelsFiltersAndCheckpointAreNotNeeded() {
    Specimen specimen = Specimen.ofFormatOne("index", 1);
    Image image = specimen.image();
    for (String name : image.names()) {
      if (Stream.of("level2", "overflow", "manifest").noneMatch(name::contains)) {
        image = image.without(name);
      }
    }
    SalvageReport report = SalvageTest.salvage(specimen, image, image).report();
    assertTrue(report.isComplete(), report::toString);
    assertEquals(specimen.image().names().size() - image.names().size(), report.damage().size());
  }
}
