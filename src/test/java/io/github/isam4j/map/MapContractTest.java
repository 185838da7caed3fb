package io.github.isam4j.map;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import com.google.common.collect.testing.ConcurrentNavigableMapTestSuiteBuilder;
import com.google.common.collect.testing.TestStringSortedMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import com.google.common.collect.testing.testers.MapEntrySetTester;
import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.database.IsamDatabase;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.support.Cleanup;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import junit.framework.TestFailure;
import junit.framework.TestResult;
import junit.framework.TestSuite;
import org.junit.jupiter.api.Test;

/** Guava's suite for a ConcurrentNavigableMap, and for every view that it derives from one. */
class MapContractTest {
  /** The suite builds an index for each of its tests, and smaller buffers make that quicker. */
  private static final IsamOptions SMALL =
      IsamOptions.defaults().withPageSize(512).withSortMemoryBytes(64 * 1024);

  /** Of the suite, a named index takes every so many tests. */
  private static final int NAMED_STRIDE = Integer.getInteger("map.stride", 61);

  private final Cleanup afterEach = new Cleanup();

  @Test
  void passesAllThatConcurrentSkipListMapDoes() {
    runSuite(1, () -> afterEach.add(IsamIndex.inMemory(Codec.STRING, Codec.STRING, SMALL)));
  }

  @Test
  void soDoesANamedIndexBetweenTwoOthers() {
    try (var database =
        IsamDatabase.open(Path.of("maps"), SMALL.withFileSystem(FileSystem.memory()))) {
      database.index("below", Codec.STRING, Codec.STRING).put("~", "stays");
      var count = new AtomicInteger();
      runSuite(
          NAMED_STRIDE,
          () -> {
            String name = "map " + count.incrementAndGet();
            afterEach.addStep(() -> database.drop(name));
            var index = database.index(name, Codec.STRING, Codec.STRING);
            database.drop("above");
            database.index("above", Codec.STRING, Codec.STRING).put("", "stays");
            return index;
          });
      assertEquals(
          Map.of("~", "stays"), database.index("below", Codec.STRING, Codec.STRING).asMap());
      database.verify();
    }
  }

  private void runSuite(int stride, Supplier<IsamIndex<String, String>> emptyIndexes) {
    TestSuite suite =
        ConcurrentNavigableMapTestSuiteBuilder.using(
                new TestStringSortedMapGenerator() {
                  @Override
                  protected SortedMap<String, String> create(Map.Entry<String, String>[] entries) {
                    return inPrimeAreaAndOverflow(emptyIndexes.get(), List.of(entries));
                  }
                })
            .named("IsamIndex.asMap")
            .withFeatures(
                MapFeature.GENERAL_PURPOSE, CollectionFeature.SUPPORTS_ITERATOR_REMOVE,
                CollectionFeature.KNOWN_ORDER, CollectionSize.ANY)
            .suppressing(
                MapEntrySetTester.getSetValueMethod(),
                MapEntrySetTester.getIteratorSetValueAndRemove(),
                MapEntrySetTester.getSetValueWithNullValuesAbsentMethod(),
                MapEntrySetTester.getSetValueWithNullValuesPresentMethod())
            .createTestSuite();
    TestResult result = new TestResult();
    List<junit.framework.Test> tests = leavesOf(suite).toList();
    for (int i = 0; i < tests.size(); i += stride) {
      tests.get(i).run(result);
      // A tear-down that is given to the builder does not reach all of the derived suites.
      afterEach.close();
    }

    List<TestFailure> failures = Collections.list(result.errors());
    failures.addAll(Collections.list(result.failures()));
    if (!failures.isEmpty()) {
      fail(
          failures.size() + " failed, first " + failures.get(0), failures.get(0).thrownException());
    }
    assertTrue(result.runCount() * stride > 30_000, "only " + result.runCount() + " tests ran");
  }

  private static Stream<junit.framework.Test> leavesOf(junit.framework.Test test) {
    return test instanceof TestSuite suite
        ? Collections.list(suite.tests()).stream().flatMap(MapContractTest::leavesOf)
        : Stream.of(test);
  }

  /** Half of the entries go to the prime area, beside one that the overflow then deletes. */
  private static SortedMap<String, String> inPrimeAreaAndOverflow(
      IsamIndex<String, String> index, List<Map.Entry<String, String>> entries) {
    int half = (entries.size() + 1) / 2;
    index.put("gone", "soon");
    entries.subList(0, half).forEach(entry -> index.put(entry.getKey(), entry.getValue()));
    index.reorganize();
    index.delete("gone");
    entries
        .subList(half, entries.size())
        .forEach(entry -> index.put(entry.getKey(), entry.getValue()));
    return index.asMap();
  }
}
