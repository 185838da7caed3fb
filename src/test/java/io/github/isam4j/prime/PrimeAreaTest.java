package io.github.isam4j.prime;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;

import io.github.isam4j.compression.Coding;
import io.github.isam4j.compression.Sections;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeyBatch;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.PageBuffer;
import java.util.ArrayList;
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
    void check(Sample sample, Stored.Opened prime) throws Exception;
  }

  private static void forAllSamples(Property property) {
    forAllSamples(Stored.AMPLE_CACHE_BYTES, property);
  }

  private static void forAllSamples(long cacheBytes, Property property) {
    for (int seed = 0; seed < SAMPLE_COUNT; seed++) {
      var sample = new Sample(seed);
      Stored stored = sample.write();
      try (Stored.Opened prime =
          stored.open(
              seed % 5 == 0 ? PageBuffer.pooled(1 << 18) : PageBuffer.mapped(), cacheBytes)) {
        property.check(sample, prime);
      } catch (Exception | AssertionError e) {
        throw new AssertionError("Seed " + seed + ", " + sample.shape, e);
      }
    }
  }

  @Test
  void samplesHaveBothKindsOfClusterInEveryArrangement() {
    Set<String> seen = new HashSet<>();
    forAllSamples(
        (sample, prime) -> {
          PrimeArea area = prime.area();
          String before = sample.model.isEmpty() ? "empty" : "start";
          seen.add(before);
          for (int number = 0;
              !sample.model.isEmpty() && number < area.firstTableOf(area.segmentCount());
              number++) {
            ClusterTable table = area.table(number);
            for (int slot = 0; slot < table.count; slot++) {
              String kind = table.hasRows(slot) ? "rows" : "groups";
              long end = table.endOf(slot);
              seen.add(before + ", then " + kind);
              seen.add(kind + " in pages of " + sample.shape.pageBytes());
              seen.add(kind + (end == table.entries.length() ? " last" : " inside"));
              seen.add(kind + (end % table.payloadBytes == 0 ? " flush" : " running on"));
              if (table.hasRows(slot)) {
                byte[] header = new byte[Rows.HEADER_BYTES];
                table.entries.read(table.startOf(slot), header, 0, header.length);
                seen.add("suffix of " + Rows.suffixBytes(Keys.word(header, 0)));
              }
              before = kind;
            }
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
        (sample, prime) -> {
          for (byte[] key : sample.probes(10 * PROBED_KEYS)) {
            for (boolean filtered : new boolean[] {false, true}) {
              prime.setFiltered(filtered);
              assertFinds(sample, prime, key);
            }
          }
        });
  }

  @Test
  void interleavedLookupsAgreeWithAndWithoutTheFilter() {
    forAllSamples(
        (sample, prime) -> {
          var batch = new KeyBatch();
          var searches = new BatchSearch(prime.area(), batch, false);
          Iterator<byte[]> probes = sample.probes(PROBED_KEYS).iterator();
          for (int round = 0; probes.hasNext(); round++) {
            int unwanted = round % (KeyBatch.CAPACITY + 4);
            for (batch.clear(); probes.hasNext() && batch.count() < KeyBatch.CAPACITY; ) {
              batch.add(probes.next());
            }
            searches.findClusters();
            for (int slot = 0; slot < batch.count(); slot++) {
              searches.want(slot, slot != unwanted);
            }
            prime.setFiltered(round % 2 == 0);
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
        (sample, prime) -> {
          assertYields(sample.model, prime.area());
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
    try (Stored.Opened prime =
        Stored.write(model, shape, FileSystem.memory())
            .open(PageBuffer.mapped(), Stored.AMPLE_CACHE_BYTES)) {
      assertEquals(rows, prime.startsWithRows());
      assertYields(model, prime.area());
      assertWalks(model, prime, null, false, Integer.MAX_VALUE);
      assertWalks(model.descendingMap(), prime, null, true, Integer.MAX_VALUE);
    }
  }

  @Test
  void seeksAgreeInBothDirections() {
    forAllSamples(
        (sample, prime) -> {
          for (byte[] key : sample.probes(PROBED_KEYS / 3)) {
            assertSeeks(sample, prime, key);
          }
        });
  }

  @Test
  void lookupsAndSeeksAgreeWhenTheCacheKeepsNothing() {
    forAllSamples(
        0,
        (sample, prime) -> {
          for (byte[] key : sample.probes(PROBED_KEYS / 10)) {
            prime.setFiltered(false);
            assertFinds(sample, prime, key);
            assertSeeks(sample, prime, key);
          }
        });
  }

  @Test
  void threadsAgreeThatMeetInAClustersFirstLookup() {
    int threadCount = 3;
    ExecutorService threads = Executors.newFixedThreadPool(threadCount);
    try {
      forAllSamples(
          (sample, prime) -> {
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

  private static void assertFinds(Sample sample, Stored.Opened prime, byte[] key) {
    assertArrayEquals(sample.model.get(key), valueOf(prime.find(key)));
  }

  private static void assertSeeks(Sample sample, Stored.Opened prime, byte[] key) {
    assertWalks(sample.model.tailMap(key, true), prime, key, false, 4);
    assertWalks(sample.model.headMap(key, false).descendingMap(), prime, key, true, 4);
  }

  /** Walks from a key, or from one end, over at most so many entries. */
  private static void assertWalks(
      NavigableMap<byte[], byte[]> model,
      Stored.Opened prime,
      byte[] key,
      boolean back,
      int limit) {
    PrimeArea area = prime.area();
    ClusterCursor cursor = area.cursor();
    List<Place> places = new ArrayList<>();
    for (int segment = 0; segment < area.segmentCount(); segment++) {
      for (int cluster = 0; cluster < area.segment(segment).clusterCount(); cluster++) {
        places.add(new Place(segment, cluster));
      }
    }
    int last = places.size() - 1;
    int at = key != null ? places.indexOf(Place.of(prime, key)) : back ? last : 0;
    Entry entry = places.get(at).seek(cursor, key, back);
    Iterator<Map.Entry<byte[], byte[]>> expected = model.entrySet().iterator();
    for (int count = 0; count < limit; count++) {
      while (entry == null && at != (back ? 0 : last)) {
        at += back ? -1 : 1;
        entry = places.get(at).seek(cursor, null, back);
      }
      if (!expected.hasNext()) {
        assertNull(entry);
        return;
      }
      assertSameEntry(expected.next(), entry);
      entry = back ? cursor.previous() : cursor.stepper().step() ? entry : cursor.next();
    }
  }

  private record Place(int segment, int cluster) {
    static Place of(Stored.Opened prime, byte[] key) {
      ClusterTable table = prime.tableOf(key);
      return new Place(prime.area().segmentOf(key), table.clusterOf(table.slotOf(key)));
    }

    Entry seek(ClusterCursor cursor, byte[] key, boolean back) {
      return back ? cursor.seekBelow(segment, cluster, key) : cursor.seek(segment, cluster, key);
    }
  }

  /** Reads without the tables, as a step and a salvage do. */
  private static void assertYields(Map<byte[], byte[]> model, PrimeArea area) {
    Iterator<Map.Entry<byte[], byte[]>> expected = model.entrySet().iterator();
    for (int segment = 0; segment < area.segmentCount(); segment++) {
      var reader =
          new SegmentReader(
              area.segment(segment).entries, new Sections(Coding.NONE, stored -> null));
      for (Entry entry = reader.next(); entry != null; entry = reader.next()) {
        assertSameEntry(expected.next(), entry);
      }
    }
    assertFalse(expected.hasNext());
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
