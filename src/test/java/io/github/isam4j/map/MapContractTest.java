package io.github.isam4j.map;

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
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import junit.framework.TestFailure;
import junit.framework.TestResult;
import org.junit.jupiter.api.Test;

/** Guava's suite for a ConcurrentNavigableMap, and for every view that it derives from one. */
class MapContractTest {
  /** The suite builds an index for each of its tests, and smaller buffers make that quicker. */
  private static final IsamOptions SMALL =
      IsamOptions.defaults().withPageSize(512).withSortMemoryBytes(64 * 1024);

  private final List<IsamIndex<String, String>> opened = new ArrayList<>();

  @Test
  void passesAllThatConcurrentSkipListMapDoes() {
    // A tear-down that is given to the builder does not reach all of the derived suites.
    TestResult result =
        new TestResult() {
          @Override
          public void endTest(junit.framework.Test test) {
            super.endTest(test);
            closeAll();
          }
        };
    ConcurrentNavigableMapTestSuiteBuilder.using(
            new TestStringSortedMapGenerator() {
              @Override
              protected SortedMap<String, String> create(Map.Entry<String, String>[] entries) {
                return inPrimeAreaAndOverflow(List.of(entries));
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
        .createTestSuite()
        .run(result);

    List<TestFailure> failures = Collections.list(result.errors());
    failures.addAll(Collections.list(result.failures()));
    if (!failures.isEmpty()) {
      fail(
          failures.size() + " failed, first " + failures.get(0), failures.get(0).thrownException());
    }
    assertTrue(result.runCount() > 30_000, "only " + result.runCount() + " tests ran");
  }

  /** Half of the entries go to the prime area, beside one that the overflow then deletes. */
  private SortedMap<String, String> inPrimeAreaAndOverflow(
      List<Map.Entry<String, String>> entries) {
    IsamIndex<String, String> index = IsamIndex.inMemory(Codec.STRING, Codec.STRING, SMALL);
    opened.add(index);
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

  private void closeAll() {
    opened.forEach(IsamIndex::close);
    opened.clear();
  }
}
