package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.error.StorageException;
import io.github.isam4j.storage.FileSystem;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * An index on a volume of 8 MiB. The volume is a quota on the heap, and also a real one where the
 * property {@code isam4j.smallDisk} names the directory at which one of that size is mounted.
 */
class SmallVolumeTest {
  private static final long VOLUME_BYTES = 8 << 20;
  private static final String DISK = System.getProperty("isam4j.smallDisk", "");
  private static final Path PATH = Path.of(DISK, "small-volume");

  private final Random random = new Random(1);

  /** The volumes that tell how much space they have left. */
  static Stream<Named<FileSystem>> volumes() {
    var quota = Named.of("a quota", new QuotaStorage(VOLUME_BYTES, true).fileSystem());
    return DISK.isEmpty() ? Stream.of(quota) : Stream.of(quota, Named.of(DISK, FileSystem.disk()));
  }

  static Stream<Arguments> allVolumesAndEntrySizes() {
    return Stream.of(100, 4000)
        .flatMap(
            entryBytes ->
                Stream.concat(
                        volumes(),
                        Stream.of(
                            Named.of(
                                "a quota that does not tell",
                                new QuotaStorage(VOLUME_BYTES, false).fileSystem())))
                    .map(volume -> Arguments.of(volume, entryBytes)));
  }

  static Stream<Arguments> volumesAndOrders() {
    return Stream.of("ascending", "descending", "random")
        .flatMap(order -> volumes().map(volume -> Arguments.of(volume, order)));
  }

  @AfterEach
  void emptyTheDisk() {
    if (!DISK.isEmpty()) {
      FileSystem.disk().drop(PATH);
    }
  }

  @ParameterizedTest
  @MethodSource("allVolumesAndEntrySizes")
  void aQuarterOfTheVolumeCanBeOverwrittenWithoutEnd(FileSystem volume, int entryBytes) {
    long count = 2_000_000 / entryBytes;
    try (var index = open(volume)) {
      LongStream.range(0, count).forEach(key -> index.put(key, value(entryBytes)));
      random.longs(12 * count, 0, count).forEach(key -> index.put(key, value(entryBytes)));
      assertTrue(index.delete(0L));
      index.reorganize();
      assertEquals(count - 1, index.stream(Range.all()).count());
      assertEquals(0, index.stats().failedReorganizations());
    }
  }

  @ParameterizedTest
  @MethodSource("volumesAndOrders")
  void aFullVolumeRefusesPutsAndCanBeEmptiedKeyByKey(FileSystem volume, String order) {
    List<Long> keys;
    try (var index = open(volume)) {
      keys = fill(index, order);
    }
    try (var index = open(volume)) {
      Collections.shuffle(keys, random);
      keys.forEach(key -> assertTrue(index.delete(key)));
      assertEquals(0, index.size());
      fill(index, order);
      // A step that frees nothing would be taken for each write, thousands of times.
      assertTrue(index.stats().reorganizations() < 400, index.stats()::toString);
      index.verify();
    }
  }

  @ParameterizedTest
  @MethodSource("volumes")
  void aFullVolumeTakesPutsAgainAfterARangeDelete(FileSystem volume) {
    try (var index = open(volume)) {
      long end = fill(index, "ascending").size();
      long kept = end * 9 / 10;
      for (int round = 0; round < 30; round++) {
        index.deleteRange(Range.lessThan(end - kept * 9 / 10));
        while (index.size() < kept) {
          index.put(end++, value(100));
        }
      }
      assertEquals(kept, index.stream(Range.all()).count());
    }
  }

  /**
   * A tombstone takes more space than the smallest entry frees, and a large one is a segment alone.
   */
  @ParameterizedTest
  @CsvSource({"2000000, 16", "8000000, 700000"})
  void aVolumeThatIsFullOfTinyOrHugeEntriesCanBeEmptied(long volumeBytes, int entryBytes) {
    try (var index = open(new QuotaStorage(volumeBytes, true).fileSystem())) {
      List<Long> keys = new ArrayList<>();
      Executable puts =
          () -> {
            for (long key = 0; key < volumeBytes; key++) {
              index.put(key * 1_000_003, value(entryBytes));
              keys.add(key * 1_000_003);
            }
          };
      String message = assertThrows(StorageException.class, puts).getMessage();
      System.out.println(entryBytes + ": " + keys.size() + " entries fit; " + index.stats());
      assertTrue(message.contains("keeps free for deletes"), message);
      Collections.shuffle(keys, random);
      keys.forEach(key -> assertTrue(index.delete(key)));
      index.put(0L, value((int) volumeBytes / 8));
      assertEquals(1, index.size());
    }
  }

  /** A load may use all of the volume, as may other files. */
  @ParameterizedTest
  @MethodSource("volumes")
  void aVolumeWithNoSpaceForAStepCanStillBeEmptiedByARange(FileSystem volume) {
    long count = 80_000;
    try (var index = open(volume)) {
      try (var loader = index.loader()) {
        LongStream.range(0, count).forEach(key -> loader.add(key, value(100)));
        loader.commit();
      }
      assertThrows(StorageException.class, () -> index.put(-1L, value(100)));
      Executable deletes =
          () -> LongStream.range(0, count).forEach(n -> index.delete(n * 7919 % count));
      String message = assertThrows(StorageException.class, deletes).getMessage();
      assertTrue(message.contains("Delete a large range"), message);
      assertTrue(index.size() < count - 1000);
      assertTrue(
          index.stats().bytesWritten() < 10 * VOLUME_BYTES,
          "A step that fails is not tried for each delete");
      index.deleteRange(Range.lessThan(count / 2));
      LongStream.range(0, count / 8).forEach(key -> index.put(key, value(100)));
      index.verify();
    }
  }

  /** Puts new keys until one is refused, and returns the others. They fill most of the volume. */
  private List<Long> fill(IsamIndex<Long, byte[]> index, String order) {
    List<Long> keys = new ArrayList<>();
    Executable puts =
        () -> {
          for (long n = 0; n < VOLUME_BYTES / 100; n++) {
            long key =
                order.equals("random") ? random.nextLong() : order.equals("ascending") ? n : -n;
            index.put(key, value(100));
            keys.add(key);
          }
        };
    String message = assertThrows(StorageException.class, puts).getMessage();
    System.out.println(order + ": " + keys.size() + " entries fit; " + index.stats());
    assertTrue(message.contains("keeps free for deletes"), message);
    assertEquals(keys.size(), index.size());
    assertTrue(100L * keys.size() > 0.65 * VOLUME_BYTES, keys.size() + " entries");
    return keys;
  }

  private byte[] value(int entryBytes) {
    byte[] value = new byte[entryBytes - Long.BYTES];
    random.nextBytes(value);
    return value;
  }

  private static IsamIndex<Long, byte[]> open(FileSystem volume) {
    return IsamIndex.open(
        PATH, Codec.LONG, Codec.BYTES, IsamOptions.defaults().withFileSystem(volume));
  }
}
