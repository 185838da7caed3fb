package io.github.isam4j.damage;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.IsamOptions;
import io.github.isam4j.formatone.FormatOneManifest;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.StoredManifest;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A seeded slice of the fuzzing, without Jazzer's guidance. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FuzzTest {
  private static void run(Consumer<byte[]> target, int count, int minBytes, int maxBytes) {
    var random = new Random(1);
    for (int i = 0; i < count; i++) {
      byte[] input = new byte[random.nextInt(minBytes, maxBytes + 1)];
      random.nextBytes(input);
      assertDoesNotThrow(() -> target.accept(input), () -> HexFormat.of().formatHex(input));
    }
  }

  @Test
  void forgedIndexesFailOnlyAsDamaged() {
    run(IndexFuzzer::fuzzerTestOneInput, 1500, 7, 14);
  }

  @Test
  void indexesToForgeHaveManySegmentsRangeDeletesAndBothFormats() {
    List<StoredManifest> all = IndexFuzzer.IMAGES.stream().map(Image::storedManifest).toList();
    List<Manifest> current =
        all.stream().filter(Manifest.class::isInstance).map(Manifest.class::cast).toList();
    assertTrue(all.stream().anyMatch(FormatOneManifest.class::isInstance));
    assertTrue(current.stream().anyMatch(one -> one.prime().segments().size() > 4));
    assertTrue(current.stream().anyMatch(one -> one.overflow().parts().size() > 2));
    assertTrue(current.stream().anyMatch(one -> one.state().deleted().count() > 0));
    assertTrue(
        current.stream()
            .flatMap(one -> one.prime().segments().stream())
            .anyMatch(segment -> !segment.counted()),
        "an upgraded index has segments of format 1");
  }

  @Test
  void codecsRefuseWhatTheyCannotDecode() {
    run(CodecFuzzer::fuzzerTestOneInput, 20_000, 2, 17);
  }

  @Test
  void forgeryGetsPastPageAndFrameChecksums() {
    var specimen = new Specimen(1, 1, IsamOptions.defaults()).commit(1);
    String key = Specimen.key(0);
    Image sound = specimen.image();
    specimen.close();
    String name = sound.name("overflow");
    var forgery = new Forgery(sound.bytes(name));
    forgery.stream()[new String(forgery.stream(), ISO_8859_1).indexOf(key)] = 'K';
    forgery.mendFrames();
    try (var index = Specimen.open(Image.PATH, sound.with(name, forgery.seal()).mount())) {
      index.verify();
      assertEquals(specimen.entries.get(key), index.get("K" + key.substring(1)));
    }
  }
}
