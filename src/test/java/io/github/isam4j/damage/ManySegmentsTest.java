package io.github.isam4j.damage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.SalvageReport;
import io.github.isam4j.damage.Life.Event;
import io.github.isam4j.damage.Life.Moment;
import io.github.isam4j.damage.SalvageTest.Outcome;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.overflow.Recovery;
import io.github.isam4j.view.Manifest;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Damage to indexes that many steps have worked on. {@code -Dlife.seed} gives other lives. */
class ManySegmentsTest {
  private static final long SEED = Long.getLong("life.seed", 1);
  private static final List<Moment> MOMENTS =
      Life.moments(SEED, Integer.getInteger("life.copies", 2));
  private static final String MANIFEST = "manifest.isam";

  private final Random random = new Random(SEED);

  static List<Moment> moments() {
    return MOMENTS;
  }

  private static Stream<Moment> after(Event event) {
    return MOMENTS.stream().filter(moment -> moment.events().contains(event));
  }

  @ParameterizedTest
  @EnumSource
  void eachEventIsAmongTheMoments(Event event) {
    assertTrue(after(event).count() >= 2, MOMENTS::toString);
  }

  @ParameterizedTest
  @MethodSource("moments")
  void soundIndexVerifiesAndIsSalvagedWhole(Moment moment) {
    Specimen specimen = moment.specimen();
    try (var index = Specimen.open(Image.PATH, specimen.image().mount().withReadOnly(true))) {
      index.verify();
      assertEquals(specimen.entries, Specimen.entriesOf(index));
    }
    SalvageReport report = SalvageTest.salvage(specimen, specimen.image(), moment).report();
    assertTrue(report.isComplete() && report.damage().isEmpty(), report::toString);
  }

  @ParameterizedTest
  @MethodSource("moments")
  void spareStandsInForTheManifest(Moment moment) {
    Specimen specimen = moment.specimen();
    Outcome outcome = SalvageTest.salvage(specimen, specimen.image().without(MANIFEST), moment);
    assertEquals(0, outcome.wrongCount());
    assertEquals(List.of(), outcome.report().lostRanges());
    assertEquals(1, outcome.report().damage().size(), outcome::toString);
  }

  @ParameterizedTest
  @MethodSource("moments")
  void damageInOneSegmentIsNamedAndOwnedUpTo(Moment moment) {
    Image sound = moment.specimen().image();
    Manifest manifest = sound.manifest();
    for (String name : manifest.segmentNames().stream().sorted().toList()) {
      int vouchedBytes = vouchedBytes(sound, manifest, name);
      if (vouchedBytes > 0) {
        int at = random.nextInt(vouchedBytes);
        Image damaged =
            switch (random.nextInt(4)) {
              case 0 -> sound.without(name);
              case 1 -> sound.cut(name, at);
              default -> sound.flip(name, at, random.nextInt(8));
            };
        String label = name + " at " + at;
        String file = Image.PATH.resolve(name).toString();
        DamageTest.read(moment.specimen(), Image.PATH, damaged.mount().withReadOnly(true), label)
            .forEach(failure -> assertEquals(file, failure.file(), label));
        List<CorruptIndexException> found =
            SalvageTest.salvage(moment.specimen(), damaged, label).report().damage();
        assertFalse(found.isEmpty(), label);
        found.forEach(damage -> assertEquals(file, damage.file(), label));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("moments")
  void salvageOwnsUpToFlipsAnywhereInTheLog(Moment moment) {
    Image sound = moment.specimen().image();
    List<String> names = sound.manifest().overflow().names();
    for (int round = 0; round < 15; round++) {
      Image damaged = sound;
      List<String> label = new ArrayList<>();
      for (int flips = random.nextInt(3); flips >= 0; flips--) {
        String name = names.get(random.nextInt(names.size()));
        int at = random.nextInt(sound.size(name));
        // Together with a flip in the commit before it, one in the last commit is a torn tail.
        if (moment.closed() || label.isEmpty()) {
          damaged = damaged.flip(name, at, random.nextInt(8));
          label.add(name + " at " + at);
        }
      }
      SalvageTest.salvage(moment.specimen(), damaged, label);
    }
  }

  @ParameterizedTest
  @MethodSource("moments")
  void salvageOwnsUpToDamageInManySegments(Moment moment) {
    Image sound = moment.specimen().image();
    Manifest manifest = sound.manifest();
    for (int round = 0; round < 8; round++) {
      Image damaged = round % 4 == 0 ? sound.without(MANIFEST) : sound;
      for (String name : sound.names()) {
        int vouchedBytes = vouchedBytes(sound, manifest, name);
        if (vouchedBytes > 0 && !name.equals(MANIFEST) && !name.contains("spare")) {
          int at = random.nextInt(vouchedBytes);
          damaged =
              switch (random.nextInt(15)) {
                case 0 -> damaged.without(name);
                case 1 -> damaged.cut(name, at);
                case 2 -> damaged.zero(name, at, Math.min(vouchedBytes - at, random.nextInt(900)));
                default -> damaged;
              };
        }
      }
      SalvageTest.salvage(moment.specimen(), damaged, "round " + round);
    }
  }

  @Test
  void lostSegmentOfEntriesCastsDoubtOnNoOtherKeys() {
    for (Moment moment : after(Event.MANY_AGES).toList()) {
      Image sound = moment.specimen().image();
      Outcome outcome =
          SalvageTest.salvage(moment.specimen(), sound.without(sound.entries(2)), moment);
      assertEquals(1, outcome.report().lostRanges().size());
      assertEquals(List.of(), outcome.report().staleRanges());
      assertTrue(outcome.wrongCount() <= sound.manifest().prime().segments().get(2).entryCount());
    }
  }

  @Test
  void lossOfTheSegmentThatTheLogRolledIntoIsFound() {
    for (Moment moment : after(Event.KILLED_JUST_AFTER_ROLL).toList()) {
      Image rolled = moment.specimen().image();
      List<String> names = rolled.manifest().overflow().names();
      String next = names.get(names.size() - 1);
      assertThrows(
          CorruptIndexException.class,
          () -> Specimen.open(Image.PATH, rolled.without(next).mount()));
      assertFalse(
          SalvageTest.salvage(moment.specimen(), rolled.without(next), moment)
              .report()
              .isComplete());
    }
  }

  /** The frames there can then be checked at no position, and must not pass for a torn tail. */
  @Test
  void salvageOwnsUpToANextSegmentThatCannotBePlaced() {
    for (Moment moment : after(Event.KILLED_LATER_AFTER_ROLL).toList()) {
      Image sound = moment.specimen().image();
      String next = sound.manifest().overflow().next().name();
      Image damaged = sound.zero(next, 0, Recovery.ROLLED_OFFSET);
      assertEquals(0, SalvageTest.salvage(moment.specimen(), damaged, moment).wrongCount());
      damaged =
          damaged
              .zero(next, sound.size(next) / 2, sound.size(next))
              .flip(next, Recovery.ROLLED_OFFSET + 9, 0);
      assertFalse(SalvageTest.salvage(moment.specimen(), damaged, moment).report().isComplete());
    }
  }

  /**
   * Some of the segments that an older manifest names are still there, and the log has moved on.
   */
  @Test
  void olderManifestDoesNotHideNewerCommits() {
    List<Moment> killed = MOMENTS.stream().filter(moment -> !moment.closed()).toList();
    for (int i = 1; i < killed.size(); i++) {
      Specimen specimen = killed.get(i).specimen();
      Image mixed =
          specimen.image().with(MANIFEST, killed.get(i - 1).specimen().image().bytes(MANIFEST));
      assertEquals(0, SalvageTest.salvage(specimen, mixed, killed.get(i)).wrongCount());
    }
  }

  /** How much of a segment the manifest speaks for. A kill may have torn whatever follows. */
  private static int vouchedBytes(Image image, Manifest manifest, String name) {
    for (OverflowSummary.Part part : manifest.overflow().parts()) {
      if (part.id().name().equals(name)) {
        return (int) part.id().layout().segmentPosition(part.length() - 1) + 1;
      }
    }
    return name.contains("overflow") ? 0 : image.size(name);
  }
}
