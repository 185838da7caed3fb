package io.github.isam4j.prime;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.CountingStorage;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.PageBuffer;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which pages a lookup reads, counted under a page buffer that keeps next to none. */
class PageReadsTest {
  private static final int LOOKUPS = 10_000;

  private final AtomicLong levelReads = new AtomicLong();
  private final AtomicLong filterReads = new AtomicLong();
  private final Random random = new Random(1);
  private final List<byte[]> present = new ArrayList<>();

  private Stored.Opened open(boolean rows, int keyCount, Shape shape) {
    NavigableMap<byte[], byte[]> model = new TreeMap<>(Arrays::compareUnsigned);
    while (present.size() < keyCount) {
      byte[] key = newKey();
      present.add(key);
      model.put(key, new byte[rows ? 8 : random.nextInt(16)]);
    }
    FileSystem counted =
        CountingStorage.ofReads(
            CountingStorage.ofReads(FileSystem.memory(), "level", levelReads),
            "-filter",
            filterReads);
    Stored.Opened prime =
        Stored.write(model, shape, counted).open(PageBuffer.pooled(0), Stored.AMPLE_CACHE_BYTES);
    assertEquals(rows, prime.startsWithRows());
    return prime;
  }

  private byte[] newKey() {
    return ByteBuffer.allocate(Long.BYTES).putLong(random.nextLong()).array();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aboutThreeInAHundredAbsentKeysReachTheLastLevel(boolean rows) {
    try (Stored.Opened prime = open(rows, 30_000, Shape.AUTOMATIC)) {
      // This much has the lookups turn to the filters by themselves, and learn their signposts.
      present.subList(0, 2000).forEach(prime::find);
      for (int i = 0; i < 2000; i++) {
        assertNull(prime.find(newKey()));
      }
      int passed = 0;
      for (int i = 0; i < LOOKUPS; i++) {
        byte[] key = newKey();
        boolean passes = prime.passesFilter(key);
        levelReads.set(0);
        assertNull(prime.find(key));
        assertTrue(passes || levelReads.get() == 0);
        passed += passes ? 1 : 0;
      }
      assertEquals(0.03, (double) passed / LOOKUPS, 0.01);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aPresentKeyTakesOnePageUnlessItsRowOrGroupRunsOn(boolean rows) {
    try (Stored.Opened prime = open(rows, 30_000, Shape.AUTOMATIC)) {
      prime.setFiltered(true);
      present.subList(0, 2000).forEach(prime::find);
      filterReads.set(0);
      long reads = 0;
      for (byte[] key : present.subList(0, LOOKUPS)) {
        levelReads.set(0);
        assertNotNull(prime.find(key).copyValue());
        assertTrue(levelReads.get() <= 2);
        reads += levelReads.get();
      }
      assertEquals(1, (double) reads / LOOKUPS, 0.03);
      assertEquals(0, filterReads.get());
    }
  }

  @Test
  void filtersAreReadOnceWhileTheCacheHasRoom() {
    try (Stored.Opened prime = open(true, 30_000, Shape.AUTOMATIC)) {
      assertTrue(present.stream().allMatch(prime::passesFilter));
      assertTrue(filterReads.getAndSet(0) > 0);
      assertTrue(present.stream().allMatch(prime::passesFilter));
      assertEquals(0, filterReads.get());
    }
  }

  @Test
  void aClusterTooLargeForAFilterLetsEveryKeyPass() {
    int keyCount = (1 << 16) + 1;
    try (Stored.Opened prime = open(false, keyCount + 100, new Shape(2, 0, keyCount, 0))) {
      byte[] absent = {1};
      assertEquals(2, prime.area().entriesPerLevel().get(0));
      assertTrue(prime.passesFilter(absent));
      assertTrue(present.stream().allMatch(prime::passesFilter));
    }
  }
}
