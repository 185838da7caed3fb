package io.github.isam4j.manual;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.Range;
import io.github.isam4j.database.IsamDatabase;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatabasesPageTest {
  @TempDir Path scratch;
  @TempDir Path data;

  @Test
  void thePagePrintsWhatItSays() throws Throwable {
    String code = String.join("", Example.blocks("databases.md", "java"));
    assertTrue(code.contains("// prints "));
    new Example(code, "java.nio.file.Path dir", scratch).run(data);
  }

  @Test
  void theFormatPageHasTheStoredBytes() throws IOException {
    try (var database = IsamDatabase.open(data)) {
      database.index("n", Codec.INT, Codec.INT).put(7, 9);
    }
    List<String> shown =
        Example.blocks("format-databases.md", "text").get(0).lines().toList().stream()
            .map(line -> line.replaceAll("\\s", ""))
            .toList();
    HexFormat hex = HexFormat.of().withUpperCase();
    try (var raw = IsamIndex.open(data, Codec.BYTES, Codec.BYTES);
        var entries = raw.stream(Range.all())) {
      assertEquals(
          shown,
          entries
              .map(entry -> hex.formatHex(entry.getKey()) + "->" + hex.formatHex(entry.getValue()))
              .toList());
    }
  }
}
