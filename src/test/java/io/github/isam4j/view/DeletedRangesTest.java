package io.github.isam4j.view;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The model is an array with the position of each key. The last key stands for all above it. */
class DeletedRangesTest {
  private static final int KEYS = 40;

  @Test
  void everyVersionAgreesWithTheModelAndNeverChanges() {
    for (int seed = 0; seed < 100; seed++) {
      var random = new Random(seed);
      var versions = new IdentityHashMap<DeletedRanges, long[]>();
      DeletedRanges ranges = DeletedRanges.NONE;
      long[] model = new long[KEYS];
      for (long position = 1; position <= 30; position++) {
        int low = random.nextInt(KEYS);
        int high = Math.min(KEYS, low + 1 + random.nextInt(random.nextBoolean() ? 4 : KEYS));
        if (random.nextInt(4) > 0) {
          ranges = ranges.with(key(low), end(high), position);
          Arrays.fill(model, low, high, position);
        } else {
          long oldest = 1 + random.nextLong(position);
          ranges = ranges.withoutOlder(key(low), end(high), oldest);
          IntStream.range(low, high)
              .filter(key -> model[key] < oldest)
              .forEach(key -> model[key] = 0);
        }
        versions.put(ranges, model.clone());
      }
      versions.forEach(DeletedRangesTest::check);
    }
  }

  private static void check(DeletedRanges ranges, long[] model) {
    long newest = Arrays.stream(model).max().orElseThrow();
    assertEquals(newest, ranges.newest());
    assertEquals(newest == 0, ranges.count() == 0 && ranges.heapBytes() == 0);
    for (int key = 0; key < KEYS; key++) {
      assertEquals(model[key], ranges.positionOf(key(key)));
      int high = Math.min(KEYS, key + 3);
      assertEquals(Arrays.stream(model, key, high).sum() > 0, ranges.overlaps(key(key), end(high)));
      for (long newerThan : new long[] {0, newest / 2, newest}) {
        checkNearest(ranges.firstEndingAbove(key(key), newerThan), model, key, 1, newerThan);
        checkNearest(ranges.lastStartingBelow(end(key + 1), newerThan), model, key, -1, newerThan);
      }
    }
  }

  /** The range must have the nearest key that is new enough, and no key of another position. */
  private static void checkNearest(
      DeletedRanges.Range found, long[] model, int from, int step, long newerThan) {
    int nearest = from;
    while (nearest >= 0 && nearest < KEYS && model[nearest] <= newerThan) {
      nearest += step;
    }
    assertEquals(nearest < 0 || nearest == KEYS, found == null);
    if (found != null) {
      assertTrue(found.contains(key(nearest)));
      IntStream.range(0, KEYS)
          .filter(key -> found.contains(key(key)))
          .forEach(key -> assertEquals(model[key], found.position()));
    }
  }

  /** A tree that leaned with the order of the keys would overflow the stack. */
  @Test
  void rangesInEitherOrderStayShallowAndOneWideRangeReplacesThem() {
    for (int step : new int[] {2, -2}) {
      DeletedRanges ranges = DeletedRanges.NONE;
      for (int n = 1; n <= 50_000; n++) {
        ranges = ranges.with(key(1_000_000 + n * step), key(1_000_001 + n * step), n);
      }
      assertEquals(50_000, ranges.count());
      assertEquals(1, ranges.positionOf(key(1_000_000 + step)));
      DeletedRanges all = ranges.with(key(0), null, 50_001);
      assertEquals(1, all.count());
      assertEquals(DeletedRanges.NONE.with(key(0), null, 1).heapBytes(), all.heapBytes());
    }
  }

  private static byte[] key(int number) {
    return number == 0 ? new byte[0] : ByteBuffer.allocate(Integer.BYTES).putInt(number).array();
  }

  private static byte[] end(int number) {
    return number == KEYS ? null : key(number);
  }
}
