package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.compression.Texts;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.storage.FileSystem;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CompressionTest {
  private static final Path PATH = Path.of("index");
  private static final Texts TEXTS = new Texts(1);

  private final SplittableRandom random = new SplittableRandom(1);
  private final NavigableMap<Integer, byte[]> model = new TreeMap<>();
  private final FileSystem storage = FileSystem.memory();

  /** Has segments of about 100 kB, and looks 64 KiB ahead. */
  private final IsamOptions unset =
      IsamOptions.defaults()
          .withFileSystem(storage)
          .withSegmentUnitBytes(16 << 10)
          .withSortMemoryBytes(256 << 10)
          .withAutoReorganize(false);

  private final IsamOptions on = unset.withCompression(true);

  @Test
  void theIndexRemembersItAndReorganizeAppliesItAtOnce() {
    long plainBytes;
    try (var index = load(open(unset), 0, 3000, key -> text(TEXTS))) {
      assertFalse(index.stats().compression());
      plainBytes = index.stats().bytesOnDisk();
    }
    try (var index = open(on)) {
      assertEquals(1, index.stats().compressionRatio());
    }
    try (var index = open(unset.withAutomaticShape())) {
      assertTrue(index.stats().compression());
      index.reorganize();
      assertTrue(index.stats().compressionRatio() > 4, index.stats()::toString);
      assertTrue(index.stats().bytesOnDisk() < plainBytes / 2, index.stats()::toString);
      assertEquals(2, files("dictionary").size(), "all steps share one, which has a spare");
      assertReorganizeRewritesNothing(index);
      check(index);
    }
    try (var index = open(unset.withCompression(false))) {
      check(index);
      index.reorganize();
      assertEquals(1, index.stats().compressionRatio());
      assertEquals(Set.of(), files("dictionary"));
      check(index);
    }
  }

  @Test
  void withoutReorganizeItTakesEffectAsSegmentsAreRewritten() {
    load(open(unset), 0, 3000, key -> text(TEXTS)).close();
    try (var index = load(open(on), 0, 100, key -> text(TEXTS))) {
      double ratio = index.stats().compressionRatio();
      assertTrue(ratio > 1.05 && ratio < 1.5, "" + ratio);
      check(index);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 8, 20, 1000, 200_000})
  void dataThatDoesNotShrinkIsStoredAsWithoutCompression(int length) {
    int count = 600_000 / (length + 40);
    long[] sizes = new long[2];
    for (int round = 0; round < 2; round++) {
      storage.drop(PATH);
      try (var index =
          load(open(unset.withCompression(round == 1)), 0, count, key -> noise(length))) {
        sizes[round] = index.stats().bytesOnDisk();
        assertEquals(Set.of(), files("dictionary"));
        assertReorganizeRewritesNothing(index);
      }
    }
    assertTrue(sizes[1] < sizes[0] * 1.01, sizes[1] + " and " + sizes[0]);
  }

  @Test
  void theDictionaryFollowsDataThatChangesWithinOneSegment() {
    List<Texts> styles = List.of(new Texts(2), new Texts(3));
    IntFunction<byte[]> values =
        key ->
            key / 4000 == 1
                ? noise(50)
                : key / 4000 == 3 ? new byte[0] : text(styles.get(key / 8000));
    try (var index = load(open(on.withLevels(2)), 0, 32_000, key -> values.apply(key % 16_000))) {
      assertEquals(2, index.stats().segments().size());
      assertTrue(index.stats().compressionRatio() > 2.5, index.stats()::toString);
      check(index);
    }
  }

  @Test
  void theDictionaryFollowsOverwritesOfAnotherKindAndTheOldOneGoes() {
    Set<String> first;
    try (var index = load(open(on.withPageSize(512)), 0, 2000, key -> text(TEXTS));
        var before = index.snapshot()) {
      first = files("dictionary");
      byte[] firstValue = model.get(7);
      var other = new Texts(2);
      for (int part = 0; part < 4; part++) {
        for (int key = part; key < 2000; key += 4) {
          put(index, key, text(other));
        }
        index.reorganize();
        assertTrue(
            index.stats().compressionRatio() > 4, part + ": " + index.stats() + files("dict"));
      }
      assertArrayEquals(firstValue, before.get(7));
      check(index);
    }
    assertTrue(Collections.disjoint(first, files("dictionary")));
  }

  @Test
  void stepsAndExtensionsKeepADictionaryThatStillPays() {
    try (var index = load(open(on), 0, 2000, key -> text(TEXTS))) {
      Set<String> dictionaries = files("dictionary");
      Set<String> segments = files("lastlevel");
      IntStream.range(0, 300).forEach(i -> put(index, i * 7, text(TEXTS)));
      index.reorganize();
      load(index, 3000, 3500, key -> text(TEXTS));
      assertNotEquals(segments, files("lastlevel"));
      assertEquals(dictionaries, files("dictionary"));
      assertTrue(index.stats().compressionRatio() > 4, index.stats()::toString);
      check(index);
    }
  }

  @Test
  void aLoadThatIsCodedByTwoThreadsHasEveryValue() {
    IntFunction<byte[]> values =
        key ->
            key % 1000 < 100
                ? noise(300)
                : key % 1000 == 500 ? TEXTS.bytes(random, 70_000) : text(TEXTS);
    try (var index = load(open(on.withSortMemoryBytes(4 << 20)), 0, 8000, values)) {
      assertTrue(index.stats().compressionRatio() > 2, index.stats()::toString);
      check(index);
    }
  }

  @Test
  void aSortedLoadThatTurnsOutUnsortedReadsItsCodedSegmentsBack() {
    try (var index = open(on);
        var loader = index.loader()) {
      IntStream.rangeClosed(1, 5000)
          .forEach(
              i -> loader.add(i % 4000, model.merge(i % 4000, text(TEXTS), (old, last) -> last)));
      assertEquals(2, files("dictionary").size());
      loader.commit();
      assertTrue(index.stats().compressionRatio() > 4, index.stats()::toString);
      check(index);
    }
  }

  @Test
  void aBackupIsCompressedAndStandsAlone() {
    try (var index = load(open(on), 0, 2000, key -> text(TEXTS))) {
      put(index, 5, text(TEXTS));
      index.backup(Path.of("backup"));
    }
    storage.drop(PATH);
    try (var backup = IsamIndex.open(Path.of("backup"), Codec.INT, Codec.BYTES, unset)) {
      assertTrue(backup.stats().compression() && backup.stats().compressionRatio() > 4);
      check(backup);
    }
  }

  @Test
  void aReaderFollowsAndBacksUpDictionariesThatTheWriterHasReplaced() {
    Path copy = Path.of("backup");
    try (var writer = load(open(on), 0, 1000, key -> text(TEXTS));
        var reader = open(unset.withReadOnly(true))) {
      for (int round = 2; round < 4; round++) {
        var seen = new TreeMap<>(model);
        Set<String> replaced = files("dictionary");
        var other = new Texts(round);
        load(writer, 0, 1000, key -> text(other));
        assertTrue(Collections.disjoint(replaced, files("dictionary")));

        reader.updateBackup(copy);
        try (var backup = IsamIndex.open(copy, Codec.INT, Codec.BYTES, unset.withReadOnly(true))) {
          backup.verify();
          seen.forEach((key, value) -> assertArrayEquals(value, backup.get(key)));
        }
        assertTrue(reader.refresh());
        check(reader);
      }
    }
  }

  @Test
  void readingKeysAndWritingLoadNoDictionaryAndReadingAValueCountsItInTheCache() {
    load(open(on), 0, 2000, key -> text(TEXTS)).close();
    try (var index = open(unset)) {
      try (var cursor = index.scan(Range.all())) {
        model.keySet().forEach(key -> assertEquals(key, cursor.next() ? cursor.key() : null));
      }
      assertTrue(index.containsKey(7) && index.update(8, new byte[1]));
      long withoutDictionary = index.stats().cacheBytes();
      assertArrayEquals(model.get(7), index.get(7));
      assertTrue(index.stats().cacheBytes() > withoutDictionary + 4096, index.stats()::toString);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 20_000, 60_000})
  void dictionariesAreEvictedAndLoadedAgainWithinTheBudget(long budgetBytes) {
    List<Texts> styles = IntStream.range(0, 8).mapToObj(Texts::new).toList();
    load(open(on), 0, 8000, key -> text(styles.get(key / 1000))).close();
    assertTrue(files("dictionary").size() >= 16);
    try (var index = open(unset.withCacheBytes(budgetBytes))) {
      for (int i = 0; i < 2000; i++) {
        int key = random.nextInt(8000);
        assertArrayEquals(model.get(key), index.get(key));
        if (i % 1000 == 500) {
          System.gc();
        }
      }
      assertTrue(index.stats().cacheBytes() <= budgetBytes, index.stats().cacheBytes() + " bytes");
    }
  }

  @Test
  void theLogStaysInProportionToTheCompressedSize() {
    IsamOptions automatic =
        on.withAutoReorganize(true)
            .withReorganizeExecutor(Runnable::run)
            .withReorganizeThresholds(1, 0.5, 16 << 10);
    try (var index = load(open(automatic), 0, 4000, key -> TEXTS.bytes(random, 500))) {
      long peakBytes = 0;
      for (int i = 0; i < 4000; i++) {
        put(index, random.nextInt(4000), TEXTS.bytes(random, 500));
        peakBytes = Math.max(peakBytes, i % 50 == 0 ? index.stats().bytesOnDisk() : 0);
      }
      // A log of half the plain size would alone take this.
      assertTrue(peakBytes < 4000 * 500 / 2, peakBytes + " bytes");
      check(index);
    }
  }

  @Test
  void aSmallVolumeHoldsSeveralTimesItsSizeAndCanBeEmptied() {
    int volumeBytes = 2_000_000;
    IsamOptions options =
        IsamOptions.defaults()
            .withCompression(true)
            .withReorganizeExecutor(Runnable::run)
            .withFileSystem(new QuotaStorage(volumeBytes, true).fileSystem());
    try (var index = open(options)) {
      assertThrows(
          StorageException.class,
          () ->
              IntStream.range(0, 100_000)
                  .forEach(key -> put(index, key, TEXTS.bytes(random, 2000))));
      assertTrue(index.size() * 2000 > 3L * volumeBytes, index.stats()::toString);
      check(index);
      model.keySet().forEach(key -> assertTrue(index.delete(key)));
      index.put(0, new byte[1]);
      assertEquals(0, index.stats().failedReorganizations());
    }
  }

  private static IsamIndex<Integer, byte[]> open(IsamOptions options) {
    return IsamIndex.open(PATH, Codec.INT, Codec.BYTES, options);
  }

  private IsamIndex<Integer, byte[]> load(
      IsamIndex<Integer, byte[]> index, int from, int to, IntFunction<byte[]> values) {
    try (var loader = index.loader()) {
      for (int key = from; key < to; key++) {
        model.put(key, values.apply(key));
        loader.add(key, model.get(key));
      }
      loader.commit();
    }
    return index;
  }

  private void put(IsamIndex<Integer, byte[]> index, int key, byte[] value) {
    index.put(key, value);
    model.put(key, value);
  }

  private byte[] text(Texts texts) {
    return texts.bytes(random, random.nextInt(400));
  }

  private byte[] noise(int length) {
    byte[] value = new byte[length];
    random.nextBytes(value);
    return value;
  }

  private Set<String> files(String kind) {
    return storage.open(PATH).list().stream()
        .filter(name -> name.contains(kind))
        .collect(Collectors.toSet());
  }

  private void assertReorganizeRewritesNothing(IsamIndex<Integer, byte[]> index) {
    Set<String> before = files("lastlevel");
    index.reorganize();
    assertEquals(before, files("lastlevel"));
  }

  private void check(IsamIndex<Integer, byte[]> index) {
    index.verify();
    assertEquals(model.size(), index.size());
    model.forEach((key, value) -> assertArrayEquals(value, index.get(key)));
    Iterator<Map.Entry<Integer, byte[]>> expected = model.entrySet().iterator();
    index.stream(Range.all())
        .forEach(entry -> assertArrayEquals(expected.next().getValue(), entry.getValue()));
  }
}
