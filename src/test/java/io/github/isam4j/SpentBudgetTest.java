package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The caches have shares of the heap. Each program here would need more than its whole heap if they
 * kept all that it touches, so it ends well only if they keep to their budgets, and if every answer
 * is still right once those are spent.
 */
class SpentBudgetTest {
  @Test
  void indexesWithMoreClustersThanTheCachesHoldAnswerRightly(@TempDir Path directory)
      throws Exception {
    SmallHeap.run(24, ManyClusters.class, directory);
  }

  @Test
  void aChainThatWouldOutgrowTheHeapAnswersRightly(@TempDir Path directory) throws Exception {
    SmallHeap.run(12, OneLongChain.class, directory);
  }

  /** Several indexes, with a short chain on each of very many small clusters. */
  static final class ManyClusters {
    private static final int INDEX_COUNT = 4;

    /** In each index. A cluster has four keys: two are loaded, one is put and one stays absent. */
    private static final long KEY_COUNT = 4 * 32_000;

    private ManyClusters() {}

    public static void main(String[] arguments) {
      var options = IsamOptions.defaults().withClusterSize(2).withAutoReorganize(false);
      List<IsamIndex<Long, String>> indexes = new ArrayList<>();
      for (int i = 0; i < INDEX_COUNT; i++) {
        var index =
            IsamIndex.open(Path.of(arguments[0], "i" + i), Codec.LONG, Codec.STRING, options);
        indexes.add(index);
        try (var loader = index.loader()) {
          LongStream.range(0, KEY_COUNT / 2).forEach(n -> loader.add(2 * n, loaded(2 * n)));
          loader.commit();
        }
      }
      for (IsamIndex<Long, String> index : indexes) {
        try (var before = index.snapshot()) {
          for (long key = 0; key < KEY_COUNT; key += 4) {
            index.put(key + 1, "replaced");
            assertTrue(index.delete(key + 2));
            assertTrue(index.update(key + 1, changed(key + 1)));
          }
          check(index, KEY_COUNT, ManyClusters::changed);
          check(before, KEY_COUNT, ManyClusters::loaded);
        }
      }
      indexes.forEach(IsamIndex::close);
    }

    private static String loaded(long key) {
      return key % 2 == 0 ? "loaded " + key : null;
    }

    private static String changed(long key) {
      return key % 4 == 0 ? loaded(key) : key % 4 == 1 ? "put " + key : null;
    }
  }

  /** Appends under thresholds that are never reached, so that only the budget ends a chain. */
  static final class OneLongChain {
    private static final long KEY_COUNT = 800_000;
    private static final int KEYS_PER_COMMIT = 1000;

    private OneLongChain() {}

    public static void main(String[] arguments) {
      var options =
          IsamOptions.defaults()
              .withReorganizeThresholds(1e18, 1e18, Long.MAX_VALUE)
              .withReorganizeExecutor(Runnable::run);
      try (var index = IsamIndex.open(Path.of(arguments[0]), Codec.LONG, Codec.STRING, options)) {
        for (long key = 0; key < KEY_COUNT; ) {
          try (var transaction = index.begin()) {
            for (int i = 0; i < KEYS_PER_COMMIT; i++, key++) {
              transaction.put(key, valueOf(key));
            }
            transaction.commit();
          }
          assertEquals(key - 1, index.last().getKey());
          assertEquals(valueOf(key / 2), index.get(key / 2));
          assertFalse(index.insert(key - 1, "again"));
        }
        check(index, KEY_COUNT, OneLongChain::valueOf);
      }
    }

    private static String valueOf(long key) {
      return Long.toString(key % 7);
    }
  }

  /** Looks each key up, alone and with others, and scans all in both directions. */
  private static void check(
      IndexView<Long, String> view, long keyCount, LongFunction<String> model) {
    long size = 0;
    try (var up = view.scan(Range.all());
        var down = view.scan(Range.<Long>all().reversed())) {
      for (long key = 0; key < keyCount; key++) {
        assertEquals(model.apply(key), view.get(key));
        size += assertNext(up, key, model);
        assertNext(down, keyCount - 1 - key, model);
      }
      assertFalse(up.next() || down.next());
    }
    assertEquals(size, view.size());
    List<Long> some = LongStream.range(0, 2000).map(n -> n * 7919 % keyCount).boxed().toList();
    assertEquals(some.stream().map(model::apply).toList(), view.getAll(some));
  }

  /** Returns how many entries the cursor had to pass: none if the key is absent. */
  private static int assertNext(Cursor<Long, String> cursor, long key, LongFunction<String> model) {
    String value = model.apply(key);
    if (value == null) {
      return 0;
    }
    assertTrue(cursor.next());
    assertEquals(key, cursor.key());
    assertEquals(value, cursor.value());
    return 1;
  }
}
