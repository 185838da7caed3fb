package io.github.isam4j.prime;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.KeyBatch;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.repair.Losses;
import io.github.isam4j.repair.PrimeSalvage;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.support.Progress;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A prime area answers as the {@code TreeMap} that it was written from. */
class PrimeAreaTest {
  private static final int SAMPLE_COUNT = Integer.getInteger("samples", 200);
  private static final int PROBED_KEYS = 300;

  private interface Property {
    void check(Sample sample, Stored stored, PrimeArea prime) throws Exception;
  }

  private static void forAllSamples(Property property) {
    for (int seed = 0; seed < SAMPLE_COUNT; seed++) {
      var sample = new Sample(seed);
      Stored stored = sample.write();
      try (PrimeArea prime =
          stored.open(seed % 5 == 0 ? PageBuffer.pooled(1 << 18) : PageBuffer.mapped())) {
        property.check(sample, stored, prime);
      } catch (Exception | AssertionError e) {
        throw new AssertionError("Seed " + seed + ", " + sample.shape, e);
      }
    }
  }

  @Test
  void samplesHaveBothKindsOfClusterInEveryArrangement() {
    Set<String> seen = new HashSet<>();
    forAllSamples(
        (sample, stored, prime) -> {
          LastLevel level = prime.search().level;
          String before = level.isEmpty() ? "empty" : "start";
          seen.add(before);
          for (int cluster = 0; cluster < level.boundaries().count(); cluster++) {
            String kind = level.hasRows(cluster) ? "rows" : "groups";
            long end = level.endOf(cluster);
            seen.add(before + ", then " + kind);
            seen.add(kind + " in pages of " + sample.shape.pageBytes());
            seen.add(kind + (end == level.segmentOf(cluster).length() ? " last" : " inside"));
            seen.add(kind + (end % level.payloadBytes() == 0 ? " flush" : " running on"));
            if (level.hasRows(cluster)) {
              byte[] header = new byte[Rows.HEADER_BYTES];
              level.segmentOf(cluster).read(level.startOf(cluster), header, 0, header.length);
              seen.add("suffix of " + Rows.suffixBytes(Keys.word(header, 0)));
            }
            before = kind;
          }
        });
    Set<String> wanted = new HashSet<>(Set.of("empty"));
    IntStream.rangeClosed(1, 12).forEach(bytes -> wanted.add("suffix of " + bytes));
    for (String kind : List.of("rows", "groups")) {
      List.of("start", "rows", "groups").forEach(before -> wanted.add(before + ", then " + kind));
      List.of(" last", " inside", " flush", " running on").forEach(end -> wanted.add(kind + end));
      IntStream.range(0, 8).forEach(shift -> wanted.add(kind + " in pages of " + (512 << shift)));
    }
    wanted.removeAll(seen);
    assertEquals(Set.of(), wanted);
  }

  @Test
  void lookupsAgreeWithAndWithoutTheFilter() {
    forAllSamples(
        (sample, stored, prime) -> {
          for (byte[] key : sample.probes(10 * PROBED_KEYS)) {
            for (boolean filtered : new boolean[] {false, true}) {
              Stored.setFiltered(prime, filtered);
              assertFinds(sample, prime, key);
            }
          }
        });
  }

  @Test
  void interleavedLookupsAgreeWithAndWithoutTheFilter() {
    forAllSamples(
        (sample, stored, prime) -> {
          var batch = new KeyBatch();
          var searches = new BatchSearch(prime, batch);
          Iterator<byte[]> probes = sample.probes(PROBED_KEYS).iterator();
          for (int round = 0; probes.hasNext(); round++) {
            int unwanted = round % (KeyBatch.CAPACITY + 4);
            for (batch.clear(); probes.hasNext() && batch.count() < KeyBatch.CAPACITY; ) {
              byte[] key = probes.next();
              searches.want(batch.count(), batch.count() != unwanted);
              batch.add(key);
            }
            prime.findClusters(batch);
            Stored.setFiltered(prime, round % 2 == 0);
            try (searches) {
              searches.start();
              for (int slot = 0; slot < batch.count(); slot++) {
                byte[] expected = slot == unwanted ? null : sample.model.get(batch.key(slot));
                assertArrayEquals(expected, valueOf(searches.find(slot)));
              }
            }
          }
        });
  }

  @Test
  void scansAgreeInBothDirections() {
    forAllSamples(
        (sample, stored, prime) -> {
          assertYields(sample.model, prime.entries());
          assertWalks(sample.model, prime, null, false, Integer.MAX_VALUE);
          assertWalks(sample.model.descendingMap(), prime, null, true, Integer.MAX_VALUE);
        });
  }

  /** Long enough that the window comes to copy whole pages, and more than its cluster. */
  @ParameterizedTest
  @CsvSource({"512,true", "512,false", "4096,true", "4096,false", "65536,true", "65536,false"})
  void longScansAgreeInBothDirections(int pageBytes, boolean rows) {
    var random = new Random(pageBytes);
    NavigableMap<byte[], byte[]> model = new TreeMap<>(Arrays::compareUnsigned);
    while (model.size() < 20_000) {
      byte[] key = new byte[8];
      byte[] value = new byte[rows ? 13 : random.nextInt(random.nextInt(100) == 0 ? 6000 : 30)];
      random.nextBytes(key);
      random.nextBytes(value);
      model.put(key, value);
    }
    var shape = new Shape(3, Shape.UNSET, Shape.UNSET, pageBytes);
    try (PrimeArea prime =
        Stored.write(model, shape, FileSystem.memory()).open(PageBuffer.mapped())) {
      assertEquals(rows, prime.search().level.hasRows(0));
      assertYields(model, prime.entries());
      assertWalks(model, prime, null, false, Integer.MAX_VALUE);
      assertWalks(model.descendingMap(), prime, null, true, Integer.MAX_VALUE);
    }
  }

  @Test
  void seeksAgreeInBothDirections() {
    forAllSamples(
        (sample, stored, prime) -> {
          for (byte[] key : sample.probes(PROBED_KEYS / 3)) {
            assertSeeks(sample, prime, key);
          }
        });
  }

  @Test
  void lookupsAndSeeksAgreeWhenNoHeapIsLeftForSignposts() {
    try (var hog = GroupIndex.BUDGET.open()) {
      hog.add(GroupIndex.BUDGET.budgetBytes());
      assertFalse(GroupIndex.BUDGET.hasRoom());
      forAllSamples(
          (sample, stored, prime) -> {
            for (byte[] key : sample.probes(PROBED_KEYS / 10)) {
              Stored.setFiltered(prime, false);
              assertFinds(sample, prime, key);
              assertSeeks(sample, prime, key);
            }
          });
    }
  }

  @Test
  void threadsAgreeThatMeetInAClustersFirstLookup() {
    int threadCount = 3;
    ExecutorService threads = Executors.newFixedThreadPool(threadCount);
    try {
      forAllSamples(
          (sample, stored, prime) -> {
            List<byte[]> probes = sample.probes(PROBED_KEYS / 10);
            var start = new CyclicBarrier(threadCount);
            Callable<Void> task =
                () -> {
                  start.await();
                  probes.forEach(key -> assertFinds(sample, prime, key));
                  return null;
                };
            for (Future<Void> done : threads.invokeAll(Collections.nCopies(threadCount, task))) {
              done.get();
            }
          });
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void salvageWalksThroughBothKindsOfCluster() {
    forAllSamples(
        (sample, stored, prime) -> {
          var losses = new Losses();
          try (var salvage =
              new PrimeSalvage(
                  stored.container(),
                  stored.generation(),
                  stored.summary(),
                  losses,
                  Progress.silent("salvage"))) {
            assertYields(sample.model, salvage);
          }
          assertTrue(losses.damage().isEmpty() && losses.lost().isEmpty());
        });
  }

  private static void assertFinds(Sample sample, PrimeArea prime, byte[] key) {
    assertArrayEquals(sample.model.get(key), valueOf(prime.find(prime.clusterOf(key), key)));
  }

  private static void assertSeeks(Sample sample, PrimeArea prime, byte[] key) {
    assertWalks(sample.model.tailMap(key, true), prime, key, false, 4);
    assertWalks(sample.model.headMap(key, false).descendingMap(), prime, key, true, 4);
  }

  /** Walks from a key, or from one end, over at most so many entries. */
  private static void assertWalks(
      NavigableMap<byte[], byte[]> model, PrimeArea prime, byte[] key, boolean back, int limit) {
    ClusterCursor cursor = prime.cursor();
    int last = prime.clusterCount() - 1;
    int cluster = key != null ? prime.clusterOf(key) : back ? last : 0;
    Entry entry = back ? cursor.seekBelow(cluster, key) : cursor.seek(cluster, key);
    Iterator<Map.Entry<byte[], byte[]>> expected = model.entrySet().iterator();
    for (int count = 0; count < limit; count++) {
      while (entry == null && cluster != (back ? 0 : last)) {
        entry = back ? cursor.seekBelow(--cluster, null) : cursor.seek(++cluster, null);
      }
      if (!expected.hasNext()) {
        assertNull(entry);
        return;
      }
      assertSameEntry(expected.next(), entry);
      entry = back ? cursor.previous() : cursor.step() ? entry : cursor.next();
    }
  }

  private static void assertYields(Map<byte[], byte[]> model, EntrySource source) {
    model.entrySet().forEach(expected -> assertSameEntry(expected, source.next()));
    assertNull(source.next());
  }

  private static void assertSameEntry(Map.Entry<byte[], byte[]> expected, Entry entry) {
    assertNotNull(entry);
    assertArrayEquals(expected.getKey(), entry.copyKey());
    assertArrayEquals(expected.getValue(), entry.copyValue());
  }

  private static byte[] valueOf(Entry entry) {
    return entry == null ? null : entry.copyValue();
  }
}
