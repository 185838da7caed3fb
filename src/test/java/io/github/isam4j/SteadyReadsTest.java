package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.storage.FileSystem;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A read costs about the same however much has been written and deleted around it. Work is counted
 * in reads of the storage, through a pool too small to keep a page. No reorganization helps.
 */
class SteadyReadsTest {
  private static final long KEYS_PER_QUEUE = 1_000_000;
  private static final byte[] VALUE = new byte[0];

  private final AtomicLong reads = new AtomicLong();
  private final IsamOptions uncached =
      IsamOptions.defaults()
          .withFileSystem(CountingStorage.ofReads(FileSystem.memory(), "", reads))
          .withAutoReorganize(false)
          .withPageBufferBytes(1)
          .withPageSize(512);

  @ParameterizedTest
  @CsvSource({"17, 800, false", "17, 800, true", "2000, 80, false"})
  void popsFromManyQueuesInTurnStayFlat(int queueCount, int length, boolean fromTheEnd) {
    try (var index =
        loaded(
            LongStream.range(0, (long) queueCount * length)
                .map(n -> n / length * KEYS_PER_QUEUE + n % length))) {
      assertFlat(
          length,
          round -> {
            for (long first = 0; first < queueCount * KEYS_PER_QUEUE; first += KEYS_PER_QUEUE) {
              long key =
                  (fromTheEnd ? index.lower(first + KEYS_PER_QUEUE) : index.ceiling(first))
                      .getKey();
              assertEquals(first + (fromTheEnd ? length - 1 - round : round), key);
              index.delete(key);
            }
          });
      assertNull(index.first());
    }
  }

  @Test
  void manyQueuesThatLiveInOneChainStayFlat() {
    int queueCount = 300;
    try (var index = loaded(LongStream.empty())) {
      assertFlat(
          120,
          round -> {
            for (long first = 0; first < queueCount * KEYS_PER_QUEUE; first += KEYS_PER_QUEUE) {
              index.put(first + round + 1, VALUE);
              if (round > 0) {
                assertEquals(first + round, index.ceiling(first).getKey());
                index.delete(first + round);
              }
            }
          });
    }
  }

  @Test
  void popsStayFlatWhenKeysLandBehindTheHead() {
    int length = 4000;
    var random = new Random(1);
    try (var index = loaded(LongStream.rangeClosed(1, length).map(n -> 1000 * n))) {
      assertFlat(
          length,
          round -> {
            long head = 1000L * (round + 1);
            long near = head - 1 - random.nextInt(400);
            long far = random.nextLong(near);
            index.put(near, VALUE);
            index.put(far, VALUE);
            for (long expected : new long[] {far, near, head}) {
              assertEquals(expected, index.first().getKey());
              index.delete(expected);
            }
          });
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aQueueThatIsTrimmedByRangesStaysFlat(boolean fromTheStart) {
    try (var index = loaded(LongStream.range(0, 20_000))) {
      assertFlat(
          4000,
          round -> {
            long head = 10L * round;
            LongStream.range(0, 10).forEach(n -> index.put(20_000 + head + n, VALUE));
            assertEquals(
                10, index.deleteRange(Range.closedOpen(fromTheStart ? 0 : head, head + 10)));
            assertEquals(head + 10, index.first().getKey());
          },
          // The second half takes its keys from one long chain, which has other costs than a page.
          2000);
    }
  }

  @Test
  void aSnapshotFindsItsVersionOfAKeyInLogarithmicTime() {
    try (var index = loaded(LongStream.range(0, 100))) {
      List<Snapshot<Long, byte[]>> snapshots = new ArrayList<>();
      for (int version = 0; version < 200_000; version++) {
        if (version % 9973 == 0) {
          snapshots.add(index.snapshot());
        }
        index.put(50L, Codec.INT.encode(version));
      }
      index.ceiling(50L); // The first ordered read of a chain puts its keys in order.
      for (int i = 0; i < snapshots.size(); i++) {
        try (var snapshot = snapshots.get(i)) {
          byte[] expected = i == 0 ? VALUE : Codec.INT.encode(i * 9973 - 1);
          reads.set(0);
          assertArrayEquals(expected, snapshot.get(50L));
          assertArrayEquals(expected, snapshot.ceiling(50L).getValue());
          assertTrue(reads.get() < 200, reads + " reads");
        }
      }
    }
  }

  private void assertFlat(int roundCount, IntConsumer round) {
    assertFlat(roundCount, round, 0);
  }

  /**
   * Compares the last quarter of the rounds after a warm-up with the second quarter. If a round's
   * cost grew with their number, the ratio would be 7 to 3.
   */
  private void assertFlat(int roundCount, IntConsumer round, int warmUpRounds) {
    long[] quarters = new long[4];
    for (int i = 0; i < roundCount; i++) {
      reads.set(0);
      round.accept(i);
      if (i >= warmUpRounds) {
        quarters[4 * (i - warmUpRounds) / (roundCount - warmUpRounds)] += reads.get();
      }
    }
    System.out.println("Reads in each quarter: " + Arrays.toString(quarters));
    assertTrue(quarters[1] > 0 && quarters[3] < 1.3 * quarters[1], Arrays.toString(quarters));
  }

  private IsamIndex<Long, byte[]> loaded(LongStream keys) {
    var index = IsamIndex.open(Path.of("index"), Codec.LONG, Codec.BYTES, uncached);
    try (var loader = index.loader()) {
      keys.forEach(key -> loader.add(key, VALUE));
      loader.commit();
    }
    return index;
  }
}
