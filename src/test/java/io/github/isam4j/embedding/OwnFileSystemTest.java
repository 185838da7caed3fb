package io.github.isam4j.embedding;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.error.IndexLockedException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An index on the embedder's own storage that docs/embedding.md points to. */
final class OwnFileSystemTest {
  @Test
  void anIndexLivesItsWholeLifeThereAndLeavesTheDiskAlone(@TempDir Path parent) {
    Path path = parent.resolve("people");

    var options = IsamOptions.defaults().withFileSystem(new BlobFileSystem());
    try (var index = IsamIndex.open(path, Codec.STRING, Codec.LONG, options)) {
      index.put("Ada", 14L);
    }

    var sorting = options.withSortMemoryBytes(1 << 20);
    try (var index = IsamIndex.open(path, Codec.STRING, Codec.LONG, sorting)) {
      assertThrows(
          IndexLockedException.class,
          () -> IsamIndex.open(path, Codec.STRING, Codec.LONG, options));
      try (var loader = index.loader()) {
        for (long i = 0; i < 100_000; i++) {
          loader.add("person " + i * 7 % 100_000, i);
        }
        loader.commit();
      }
      index.delete("person 0");
      index.reorganize();
      index.put("Grace", 15L);
    }

    try (var index = IsamIndex.open(path, Codec.STRING, Codec.LONG, options)) {
      index.verify();
      assertEquals(100_001, index.size());
      assertEquals(14L, index.get("Ada"));
      assertEquals(15L, index.get("Grace"));
      assertEquals(1L, index.get("person 7"));
    }
    assertFalse(Files.exists(path));
  }
}
