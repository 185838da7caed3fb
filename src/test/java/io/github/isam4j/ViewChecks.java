package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import io.github.isam4j.Operation.Bounds;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.stream.Stream;

/** Asserts that the reads of an index, a snapshot or a transaction agree with a model. */
record ViewChecks(IndexView<byte[], byte[]> view, NavigableMap<byte[], byte[]> model) {
  static final Bounds EVERYTHING = new Bounds(null, false, null, false, false);

  void lookAround(byte[] key) {
    assertArrayEquals(model.get(key), view.get(key));
    assertEquals(model.containsKey(key), view.containsKey(key));
    assertSameEntry(model.floorEntry(key), view.floor(key));
    assertSameEntry(model.ceilingEntry(key), view.ceiling(key));
    assertSameEntry(model.lowerEntry(key), view.lower(key));
    assertSameEntry(model.higherEntry(key), view.higher(key));
    assertSameEntry(model.firstEntry(), view.first());
    assertSameEntry(model.lastEntry(), view.last());
    assertEquals(model.size(), view.size());
    assertEquals(model.headMap(key).size(), view.count(Range.lessThan(key)));
  }

  void scan(Bounds bounds) {
    assertScan(model, bounds, view.stream(bounds.range()));
    assertScan(model.descendingMap(), bounds, view.stream(bounds.range().reversed()));
    assertEquals(
        model.keySet().stream().filter(bounds::contains).count(), view.count(bounds.range()));
  }

  /** Looks up each key, and an absent one beside it. */
  void lookUpAll() {
    List<byte[]> keys = new ArrayList<>(model.keySet());
    model.keySet().forEach(key -> keys.add(Arrays.copyOf(key, key.length + 1)));
    Collections.shuffle(keys, new Random(1));
    lookUp(keys);
  }

  void lookUp(List<byte[]> keys) {
    assertArrayEquals(keys.stream().map(model::get).toArray(), view.getAll(keys).toArray());
    byte[] target = new byte[40_000];
    for (byte[] key : keys) {
      int length = view.getInto(key, target);
      assertArrayEquals(model.get(key), length < 0 ? null : Arrays.copyOf(target, length));
    }
  }

  static void assertScan(
      Map<byte[], byte[]> expected, Bounds bounds, Stream<Map.Entry<byte[], byte[]>> stream) {
    try (stream) {
      var found = stream.iterator();
      for (var entry : expected.entrySet()) {
        if (bounds.contains(entry.getKey())) {
          assertSameEntry(entry, found.hasNext() ? found.next() : null);
        }
      }
      assertFalse(found.hasNext());
    }
  }

  static void assertSameEntry(Map.Entry<byte[], byte[]> expected, Map.Entry<byte[], byte[]> found) {
    assertArrayEquals(
        expected == null ? null : expected.getKey(), found == null ? null : found.getKey());
    if (expected != null) {
      assertArrayEquals(expected.getValue(), found.getValue());
    }
  }
}
