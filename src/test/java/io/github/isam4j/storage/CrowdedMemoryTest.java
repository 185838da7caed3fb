package io.github.isam4j.storage;

import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.error.CorruptIndexException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Mapped files that are larger than the memory, which is made out to be a few megabytes. */
class CrowdedMemoryTest {
  private static final int MEBIBYTE = 1 << 20;
  private static final PageLayout LAYOUT = new PageLayout(4096, 7);

  @TempDir Path directory;

  @AfterEach
  void useTheRealMemory() {
    Residency.measureMemoryBy(Resources::fileCacheBytes);
  }

  @Test
  void allOpenFilesCountTogetherAndEachOnce() {
    System.gc();
    useTheRealMemory();
    long memory = Residency.mappedBytes() + 24 * MEBIBYTE;
    Residency.measureMemoryBy(() -> memory);
    StreamEnd end = write("first", 17 * MEBIBYTE);
    write("second", 17 * MEBIBYTE);
    try (PagedSegment first = open("first", end);
        PagedSegment firstAgain = open("first", end)) {
      assertTrue(first.fitsInMemory() && firstAgain.fitsInMemory());
      try (PagedSegment second = open("second", end)) {
        assertFalse(first.fitsInMemory() || second.fitsInMemory());
      }
      assertTrue(first.fitsInMemory());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, -1})
  void aScanInEitherDirectionReadsLargePiecesAndALookupOnePage(int step) {
    try (PagedSegment pages = open("pages", write("pages", 17 * MEBIBYTE))) {
      Residency.measureMemoryBy(() -> 16 * MEBIBYTE);
      pages.pin(2000).close();
      assertEquals(1, LongStream.range(0, 4000).filter(pages::has).count());
      int misses = 0;
      for (int page = 2000; Math.abs(page - 2000) < 100; page += step) {
        misses += pages.has(page) ? 0 : 1;
        pages.pin(page).close();
      }
      assertTrue(misses <= 9, misses + " reads");
    }
  }

  @Test
  void aPageIsCheckedAgainOnceItMayHaveBeenEvictedAndDamageAheadHarmsNoOther() throws IOException {
    try (PagedSegment pages = open("pages", write("pages", 4 * MEBIBYTE));
        FileChannel file = FileChannel.open(directory.resolve("pages"), WRITE)) {
      Residency.measureMemoryBy(() -> 2 * MEBIBYTE);
      pages.pin(20).close();
      file.write(ByteBuffer.wrap(new byte[] {1}), 20 * 4096);
      LongStream.range(100, 300).forEach(page -> pages.pin(page).close());

      LongStream.range(0, 20).forEach(page -> pages.pin(page).close());
      assertThrows(CorruptIndexException.class, () -> pages.pin(20));
      pages.pin(21).close();
    }
  }

  @Test
  void farBeyondTheMemoryFurtherFilesAreReadByPosition() {
    StreamEnd end = write("pages", MEBIBYTE);
    try (PagedSegment first = open("pages", end)) {
      Residency.measureMemoryBy(() -> 8192);
      try (PagedSegment second = open("pages", end)) {
        assertTrue(first instanceof MappedSegment && second instanceof PooledSegment);
      }
    }
  }

  @Test
  void anIndexThatOutgrowsTheMemoryAnswersAsBefore() {
    Residency.measureMemoryBy(() -> MEBIBYTE);
    var model = new TreeMap<Long, byte[]>();
    var random = new Random(1);
    try (var index = openIndex(directory.resolve("index"))) {
      for (int i = 0; i < 3000; i++) {
        long key = random.nextInt(5000);
        byte[] value = new byte[random.nextInt(i % 100 == 0 ? 100_000 : 1500)];
        random.nextBytes(value);
        assertArrayEquals(model.put(key, value), index.get(key));
        index.put(key, value);
      }
      index.reorganize();
      assertTrue(Residency.isCrowded());

      Thread.currentThread().interrupt();
      List<Long> keys = random.longs(1000, 0, 5000).boxed().toList();
      List<byte[]> values = index.getAll(keys);
      assertTrue(Thread.interrupted());
      for (int i = 0; i < keys.size(); i++) {
        assertArrayEquals(model.get(keys.get(i)), values.get(i));
      }
      index.verify();
      index.backup(directory.resolve("copy"));
    }
    try (var copy = openIndex(directory.resolve("copy"));
        var entries = copy.stream(Range.all())) {
      entries.forEach(entry -> assertArrayEquals(model.remove(entry.getKey()), entry.getValue()));
      assertEquals(0, model.size());
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void anOpenReadsLittleFromTheDeviceAndALookupAtMostTwoPages() throws Exception {
    try (var index = openIndex(directory);
        var loader = index.loader()) {
      var random = new Random(1);
      byte[] value = new byte[1000];
      for (long key = 0; key < 40_000; key++) {
        random.nextBytes(value);
        loader.add(key, value);
      }
      loader.commit();
    }
    String evict = "for f in \"$0\"/*; do dd if=\"$f\" iflag=nocache count=0 status=none; done";
    assumeTrue(new ProcessBuilder("sh", "-c", evict, directory.toString()).start().waitFor() == 0);
    assumeTrue(Files.exists(Path.of("/proc/thread-self/io")));
    Residency.measureMemoryBy(() -> 20 * MEBIBYTE);

    long beforeOpen = bytesFromDevice();
    try (var index = openIndex(directory)) {
      long opened = bytesFromDevice();
      assumeTrue(opened > beforeOpen, "The directory is not on a device");
      assertTrue(opened - beforeOpen < MEBIBYTE, opened - beforeOpen + " bytes");
      new Random(2).longs(500, 0, 40_000).forEach(key -> assertEquals(1000, index.get(key).length));
      long perLookup = (bytesFromDevice() - opened) / 500;
      assertTrue(perLookup >= 3000 && perLookup <= 8192, perLookup + " bytes");
    }
  }

  private static long bytesFromDevice() throws IOException {
    String label = "read_bytes: ";
    return Files.readAllLines(Path.of("/proc/thread-self/io")).stream()
        .filter(line -> line.startsWith(label))
        .mapToLong(line -> Long.parseLong(line.substring(label.length())))
        .sum();
  }

  private static IsamIndex<Long, byte[]> openIndex(Path path) {
    return IsamIndex.open(path, Codec.LONG, Codec.BYTES, IsamOptions.defaults());
  }

  private StreamEnd write(String name, int length) {
    try (Segment out = FileSystem.disk().create(directory).create(name)) {
      var writer = new PageWriter(out, LAYOUT);
      writer.write(new byte[length], 0, length);
      return writer.finish();
    }
  }

  private PagedSegment open(String name, StreamEnd end) {
    return PageBuffer.mapped().open(FileSystem.disk().open(directory).open(name), end);
  }
}
