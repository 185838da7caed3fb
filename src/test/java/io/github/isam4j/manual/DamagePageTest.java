package io.github.isam4j.manual;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DamagePageTest {
  private static final String IMPORTS = "import io.github.isam4j.*;\nimport java.nio.file.Path;\n";
  private static final String PATHS = "Path directory, Path copy, Path target";

  @TempDir Path scratch;

  @Test
  void aBackupFillsWhatASalvageLosesAndNewerWritesStay() throws Throwable {
    List<String> blocks = Example.blocks("damage.md", "java");
    Path directory = scratch.resolve("index");
    Path copy = scratch.resolve("copy");
    Path target = scratch.resolve("target");
    Map<String, Long> expected = new TreeMap<>(Map.of("Ada", 36L));
    for (long i = 0; i < 20_000; i++) {
      expected.put("person " + i, i);
    }
    try (var index = IsamIndex.open(directory, Codec.STRING, Codec.LONG);
        var loader = index.loader()) {
      expected.forEach(loader::add);
      loader.commit();
    }
    new Example(IMPORTS + blocks.get(0), PATHS, scratch).run(directory, copy, target);

    // Every page gets newer values, the one that is lost too.
    try (var index = IsamIndex.open(directory, Codec.STRING, Codec.LONG)) {
      for (long i = 0; i < 20_000; i += 50) {
        index.put("person " + i, -i);
        expected.put("person " + i, -i);
      }
    }
    flipABitAmongTheEntries(directory);
    String salvageAndMend = String.join("", blocks.subList(1, blocks.size()));
    new Example(IMPORTS + salvageAndMend, PATHS, scratch).run(directory, copy, target);

    try (var mended = IsamIndex.open(target, Codec.STRING, Codec.LONG)) {
      assertEquals(expected, mended.asMap());
    }
  }

  private static void flipABitAmongTheEntries(Path directory) throws IOException {
    try (var files = Files.list(directory)) {
      Path lastLevel =
          files
              .filter(file -> file.getFileName().toString().contains("level"))
              .max(Comparator.comparingLong(file -> file.toFile().length()))
              .orElseThrow();
      byte[] bytes = Files.readAllBytes(lastLevel);
      bytes[bytes.length / 2] ^= 1;
      Files.write(lastLevel, bytes);
    }
  }
}
