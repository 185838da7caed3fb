package io.github.isam4j.manual;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.error.CorruptIndexException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddingPageTest {
  private static final String IMPORTS =
      """
      import io.github.isam4j.*;
      import io.github.isam4j.embedding.BlobFileSystem;
      import io.github.isam4j.storage.*;
      import java.nio.file.Path;
      """;

  /** The places of the examples in the page. */
  private static final int WRITE = 1;

  private static final int READ = 2;
  private static final int OWN_FILE_SYSTEM = 3;

  @TempDir Path scratch;
  private List<String> blocks;

  @BeforeEach
  void readThePage() throws IOException {
    blocks = Example.blocks("embedding.md", "java");
  }

  @Test
  void theStorageLayerReadsAcrossPagesAndNamesADamagedOne() throws Throwable {
    Path directory = scratch.resolve("columns");
    byte[] data = new byte[100_000];
    new Random(1).nextBytes(data);
    example(WRITE, "Path directory, byte[] data").run(directory, data);

    Example read = example(READ, "Path directory, byte[] data, long position, byte[] cell");
    byte[] cell = new byte[100];
    read.run(directory, data, 4_050, cell);
    assertArrayEquals(Arrays.copyOfRange(data, 4_050, 4_150), cell);

    Path file = directory.resolve("column");
    byte[] stored = Files.readAllBytes(file);
    stored[10] ^= 1;
    Files.write(file, stored);
    var damage =
        assertThrows(CorruptIndexException.class, () -> read.run(directory, data, 0, cell));
    assertEquals(file.toString(), damage.file());
    read.run(directory, data, 50_000, cell);
    assertArrayEquals(Arrays.copyOfRange(data, 50_000, 50_100), cell);
  }

  @Test
  void anOwnFileSystemLeavesTheDiskAlone() throws Throwable {
    Path path = scratch.resolve("people");
    example(OWN_FILE_SYSTEM, "Path path").run(path);
    assertFalse(Files.exists(path));
  }

  /** They need Kafka, which this project lacks, or are part of a class. */
  @Test
  void theOtherExamplesAreInTestsWordForWord() throws IOException {
    var tests = new StringBuilder();
    for (String directory :
        List.of(
            "src/test/java/io/github/isam4j/embedding",
            "integrations/kafka-streams/src/test/java/io/github/isam4j/kafka")) {
      try (var files = Files.list(Path.of(directory))) {
        for (Path file : files.toList()) {
          tests.append(withoutSpace(Files.readString(file)));
        }
      }
    }
    List<String> others = new ArrayList<>(Example.blocks("kafka-streams.md", "java"));
    assertFalse(others.isEmpty());
    others.addAll(blocks.subList(0, WRITE));
    others.addAll(blocks.subList(OWN_FILE_SYSTEM + 1, blocks.size()));
    others.forEach(example -> assertTrue(tests.indexOf(withoutSpace(example)) >= 0, example));
  }

  private Example example(int place, String parameters) throws IOException {
    return new Example(IMPORTS + blocks.get(place), parameters, scratch);
  }

  private static String withoutSpace(String text) {
    return text.replaceAll("\\s", "");
  }
}
