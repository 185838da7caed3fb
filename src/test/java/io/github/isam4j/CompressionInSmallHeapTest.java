package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.compression.Texts;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompressionInSmallHeapTest {
  private static final int HEAP_MEBIBYTES = 16;

  @Test
  void itCodesMoreThanItHoldsAndAValueAsLargeAsItself(@TempDir Path directory)
      throws IOException, InterruptedException {
    byte[] huge = new Texts(1).bytes(new Random(1), HEAP_MEBIBYTES << 20);
    try (var index = open(directory, false)) {
      index.put(0, huge);
    }
    SmallHeap.run(HEAP_MEBIBYTES, Program.class, directory);
    try (var index = open(directory, true)) {
      assertArrayEquals(huge, index.get(0));
      assertTrue(index.stats().compressionRatio() > 3, index.stats()::toString);
    }
  }

  private static IsamIndex<Integer, byte[]> open(Path directory, boolean compression) {
    return IsamIndex.open(
        directory, Codec.INT, Codec.BYTES, IsamOptions.defaults().withCompression(compression));
  }

  static final class Program {
    private Program() {}

    public static void main(String[] arguments) {
      var texts = new Texts(5, 2000);
      try (var index = open(Path.of(arguments[0]), true)) {
        index.reorganize();
        try (var loader = index.loader()) {
          IntStream.range(1, 9000)
              .forEach(key -> loader.add(key, texts.bytes(new Random(key), 2000)));
          loader.commit();
        }
        for (int key = 1; key < 9000; key += 97) {
          assertArrayEquals(texts.bytes(new Random(key), 2000), index.get(key));
        }
      }
    }
  }
}
