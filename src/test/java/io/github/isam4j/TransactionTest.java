package io.github.isam4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.storage.FileSystem;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@link IsamIndexModelTest} cannot show of a transaction: costs, misuse and waits. */
@Timeout(60)
class TransactionTest {
  private final AtomicLong reads = new AtomicLong();
  private final AtomicLong appendedBytes = new AtomicLong();
  private final IsamOptions options =
      IsamOptions.defaults()
          .withFileSystem(CountingStorage.over(FileSystem.memory(), reads, appendedBytes))
          .withAutoReorganize(false)
          .withPageBufferBytes(1);

  private IsamIndex<Long, Long> open(IsamOptions chosen) {
    return IsamIndex.open(Path.of("index"), Codec.LONG, Codec.LONG, chosen);
  }

  private IsamIndex<Long, Long> loaded(long count) {
    var index = open(options);
    try (var loader = index.loader()) {
      LongStream.range(0, count).forEach(key -> loader.add(key, key));
      loader.commit();
    }
    reads.set(0);
    appendedBytes.set(0);
    return index;
  }

  @Test
  void aRangeDeleteTakesEarlierPutsAndSparesLaterOnesInOneSmallCommit() {
    var left = List.of(Map.entry(0L, 0L), Map.entry(7L, -7L), Map.entry(60_000L, -1L));
    try (var index = loaded(20_000)) {
      try (var transaction = index.begin()) {
        transaction.put(5L, -5L);
        transaction.put(50_000L, -1L);
        transaction.put(60_000L, -1L);
        transaction.delete(6L);
        assertEquals(19_999, transaction.deleteRange(Range.closed(1L, 50_000L)));
        assertFalse(transaction.update(8L, -8L));
        assertTrue(transaction.insert(7L, -7L));
        assertEquals(0, transaction.deleteRange(Range.closed(9L, 1L)));
        assertEquals(20_000, index.size());
        transaction.commit();
      }
      assertTrue(appendedBytes.get() < 150, appendedBytes + " bytes");
      try (var replayed = open(options.withReadOnly(true))) {
        assertEquals(left, replayed.stream(Range.all()).toList());
        assertEquals(3, replayed.size());
      }
      index.verify();
    }
  }

  @Test
  void theSpaceOfARangeDeleteComesBackThoughItsCommitAlsoOverwrites() {
    loaded(100_000).close();
    try (var index = open(options.withAutoReorganize(true).withReorganizeExecutor(Runnable::run))) {
      long bytes = index.stats().bytesOnDisk();
      try (var transaction = index.begin()) {
        transaction.put(0L, -1L);
        transaction.deleteRange(Range.greaterThan(0L));
        transaction.commit();
      }
      assertTrue(index.stats().bytesOnDisk() < bytes / 10);
      assertEquals(Map.of(0L, -1L), index.asMap());
    }
  }

  @Test
  void aScanDoesNotMeetWhatIsWrittenAheadOfIt() {
    try (var index = loaded(1000);
        var transaction = index.begin()) {
      transaction.put(1000L, 1000L);
      try (var cursor = transaction.scan(Range.all())) {
        for (long key = 0; key <= 1000; key++) {
          assertTrue(cursor.next());
          assertEquals(List.of(key, key), List.of(cursor.key(), cursor.value()));
          transaction.deleteRange(Range.closed(key, key + 1));
          transaction.put(key + 2000, key);
        }
        assertFalse(cursor.next());
      }
      assertEquals(Map.entry(2000L, 0L), transaction.first());
      assertEquals(1001, transaction.size());
    }
  }

  @Test
  void putsAloneReadNothingUntilTheCommit() {
    try (var index = loaded(1000);
        var transaction = index.begin()) {
      LongStream.range(0, 1000).forEach(key -> transaction.put(key, -key));
      assertEquals(-5, transaction.get(5L));
      assertEquals(0, reads.get());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aQueueIsDrainedInLinearTime(boolean fromTheEnd) {
    int count = 10_000;
    try (var index = loaded(count);
        var transaction = index.begin()) {
      for (long taken = 0; taken < count; taken++) {
        long key = (fromTheEnd ? transaction.last() : transaction.first()).getKey();
        assertEquals(fromTheEnd ? count - 1 - taken : taken, key);
        assertTrue(transaction.delete(key));
      }
      assertNull(transaction.first());
      // Passing all deleted entries each time would take about 20 reads for each.
      assertTrue(reads.get() < 5L * count, reads + " reads");
    }
  }

  @Test
  void everyReadFailsOnceTheTransactionHasEnded() {
    try (var index = loaded(10)) {
      var transaction = index.begin();
      var cursor = transaction.scan(Range.all());
      assertTrue(cursor.next());
      assertThrows(NullPointerException.class, () -> transaction.deleteRange(null));
      transaction.commit();
      for (Executable use :
          List.<Executable>of(
              cursor::next,
              () -> cursor.seek(1L),
              transaction::size,
              transaction::first,
              () -> transaction.get(1L),
              () -> transaction.getInto(1L, new byte[8]),
              () -> transaction.getAll(List.of()),
              () -> transaction.containsKey(1L),
              () -> transaction.count(Range.all()),
              () -> transaction.scan(Range.all()),
              () -> transaction.deleteRange(Range.all()))) {
        assertEquals(
            "The transaction has ended",
            assertThrows(IllegalStateException.class, use).getMessage());
      }
      cursor.close();
      assertEquals(10, index.size());
    }
  }

  @Test
  void aRangeDeleteGivesBackTheRoomOfTheWritesThatItTakes() {
    byte[] large = new byte[60 << 20];
    try (var index = IsamIndex.inMemory(Codec.INT, Codec.BYTES);
        var transaction = index.begin()) {
      for (int key = 0; key < 5; key++) {
        transaction.put(key, large);
        assertEquals(1, transaction.deleteRange(Range.all()));
      }
    }
  }

  /** Their nearest common superclass must be one that a user's code may name. */
  @Test
  void anIndexAndATransactionShareNoClassButObject() {
    assertEquals(Object.class, Transaction.class.getSuperclass());
  }

  @Test
  void tryBeginGivesUpWhileAnotherTransactionIsOpen() {
    try (var index = loaded(1)) {
      try (var open = index.tryBegin(Duration.ZERO)) {
        assertNotNull(open);
        Stream.of(Duration.ZERO, Duration.ofSeconds(Long.MIN_VALUE), Duration.ofMillis(20))
            .forEach(timeout -> assertNull(index.tryBegin(timeout)));
        Thread.currentThread().interrupt();
        assertNull(index.tryBegin(Duration.ofMillis(20)));
        assertTrue(Thread.interrupted());
      }
      index.put(1L, 1L);
      assertThrows(NullPointerException.class, () -> index.tryBegin(null));
      try (var reader = open(options.withReadOnly(true))) {
        assertThrows(UnsupportedOperationException.class, () -> reader.tryBegin(Duration.ZERO));
      }
    }
  }

  @Test
  void tryBeginGetsItsTurnWhenTheOtherEnds() {
    try (var index = loaded(1)) {
      var first = index.begin();
      first.put(0L, 5L);
      CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS).execute(first::commit);
      try (var second = index.tryBegin(ChronoUnit.FOREVER.getDuration())) {
        assertEquals(5, second.get(0L));
      }
    }
  }
}
