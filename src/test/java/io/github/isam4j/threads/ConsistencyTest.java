package io.github.isam4j.threads;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Durability;
import io.github.isam4j.IndexView;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.threads.History.Call;
import io.github.isam4j.threads.History.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Phaser;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What readers and writers see of each other, while generations come and go. */
class ConsistencyTest extends OnDisk {
  /** Multiplies the length of each test. */
  private static final int SCALE = Integer.getInteger("threads.scale", 1);

  static Stream<Named<IsamOptions>> buffers() {
    return Stream.of(
        Named.of("mapped", RESTLESS),
        Named.of("small segments, tiny cache", cramped()),
        Named.of(
            "pooled, synced", RESTLESS.withPageBufferBytes(4096).withDurability(Durability.SYNC)));
  }

  @Test
  void checkerRefusesAStaleReadAndTwoWinnersOfOneInsert() {
    var put = new Call(Kind.PUT, 1, null, 0, 2);
    assertTrue(History.isLinearizable(0L, List.of(put, new Call(Kind.GET, 0, 0L, 1, 3))));
    assertFalse(History.isLinearizable(0L, List.of(put, new Call(Kind.GET, 0, 0L, 3, 4))));
    var insert = new Call(Kind.INSERT, 1, true, 0, 9);
    assertFalse(History.isLinearizable(null, List.of(insert, insert)));
  }

  @ParameterizedTest
  @MethodSource("buffers")
  void pointOperationsAreLinearizable(IsamOptions options) {
    int threadCount = 4;
    var clock = new AtomicLong();
    var rounds = new Phaser(threadCount + 1);
    Queue<Call> calls = new ConcurrentLinkedQueue<>();
    try (var index = fill(open(options), 100);
        var crew = new Crew()) {
      crew.repeat(index::reorganize);
      for (int i = 0; i < threadCount; i++) {
        var random = new Random(i);
        crew.once(
            () -> {
              try {
                for (int phase; (phase = rounds.arriveAndAwaitAdvance()) >= 0; ) {
                  for (int n = 0; n < 12; n++) {
                    Kind[] kinds = Kind.values();
                    Kind kind = kinds[random.nextInt(kinds.length)];
                    long start = clock.incrementAndGet();
                    Object result = kind.run(index, phase / 2 % 100, start);
                    calls.add(new Call(kind, start, result, start, clock.incrementAndGet()));
                  }
                  rounds.arriveAndAwaitAdvance();
                }
              } finally {
                rounds.forceTermination();
              }
            });
      }
      try {
        for (int round = 0; round < 100 * SCALE || index.stats().reorganizations() < 5; round++) {
          long key = round % 100;
          Long initial = index.get(key);
          boolean started = rounds.arriveAndAwaitAdvance() >= 0;
          if (!started || rounds.arriveAndAwaitAdvance() < 0) {
            break; // A thread has failed, and closing the crew tells how.
          }
          List<Call> history = new ArrayList<>(calls);
          calls.clear();
          long now = clock.incrementAndGet();
          history.add(new Call(Kind.GET, 0, index.get(key), now, now + 1));
          assertTrue(History.isLinearizable(initial, history), () -> initial + " " + history);
        }
      } finally {
        rounds.forceTermination();
      }
    }
  }

  @ParameterizedTest
  @MethodSource("buffers")
  void readIsNeverOlderThanAWriteThatHasReturned(IsamOptions options) {
    int keyCount = 600;
    var returned = new AtomicLongArray(LongStream.range(0, keyCount).toArray());
    try (var index = fill(open(options), keyCount);
        var crew = new Crew()) {
      crew.repeat(
          () -> {
            int key = ThreadLocalRandom.current().nextInt(keyCount);
            index.put((long) key, returned.get(key) + keyCount);
            returned.addAndGet(key, keyCount);
          });
      for (int i = 0; i < 3; i++) {
        boolean scans = i == 0;
        crew.repeat(
            () -> {
              int key = ThreadLocalRandom.current().nextInt(keyCount);
              long oldest = returned.get(key);
              long found = scans ? index.floor((long) key).getValue() : index.get((long) key);
              assertEquals(key, found % keyCount);
              assertTrue(found >= oldest && found <= returned.get(key) + keyCount);
            });
      }
      crew.workUntil("reorganized", () -> index.stats().reorganizations() >= 10L * SCALE);
    }
  }

  @ParameterizedTest
  @MethodSource("buffers")
  void transfersKeepTheirSumInEveryView(IsamOptions options) {
    long accountCount = 300;
    long sum = accountCount * (accountCount - 1) / 2;
    List<Long> accounts = LongStream.range(0, accountCount).boxed().toList();
    try (var index = fill(open(options), accountCount);
        var first = index.snapshot();
        var crew = new Crew()) {
      crew.repeat(() -> transfer(index, accountCount));
      crew.repeat(() -> transfer(index, accountCount));
      crew.repeat(() -> assertEquals(sum, sumOf(index, Range.<Long>all().reversed())));
      crew.repeat(() -> assertEquals(sum, sumOf(index.getAll(accounts).stream())));
      crew.repeat(
          () -> {
            try (var snapshot = index.snapshot()) {
              assertEquals(sum, sumOf(accounts.stream().map(snapshot::get)));
              assertEquals(sum, sumOf(snapshot, Range.all()));
              assertEquals(
                  snapshot.size(), accounts.stream().filter(snapshot::containsKey).count());
            }
          });
      crew.workUntil("reorganized", () -> index.stats().reorganizations() >= 10L * SCALE);
      assertEquals(accounts, first.getAll(accounts));
    }
    try (var index = open(options)) {
      index.verify();
      assertEquals(sum, sumOf(index, Range.all()));
    }
  }

  /** An account that is emptied is deleted, so that tombstones and inserts take part. */
  private static void transfer(IsamIndex<Long, Long> index, long accountCount) {
    Random random = ThreadLocalRandom.current();
    long from = random.nextLong(accountCount);
    long to = random.nextLong(accountCount);
    try (var transaction = index.begin()) {
      Long balance = transaction.get(from);
      if (balance == null) {
        return;
      }
      long amount = random.nextBoolean() ? balance : balance / 2;
      if (amount == balance) {
        transaction.delete(from);
      } else {
        transaction.put(from, balance - amount);
      }
      if (!transaction.insert(to, amount)) {
        transaction.put(to, transaction.get(to) + amount);
      }
      if (random.nextInt(10) > 0) {
        transaction.commit();
      }
    }
  }

  private static long sumOf(IndexView<Long, Long> view, Range<Long> range) {
    try (var entries = view.stream(range)) {
      return sumOf(entries.map(Map.Entry::getValue));
    }
  }

  private static long sumOf(Stream<Long> balances) {
    return balances.mapToLong(balance -> balance == null ? 0 : balance).sum();
  }

  static Stream<Named<IsamOptions>> queues() {
    return Stream.of(
        Named.of("defaults", IsamOptions.defaults()),
        Named.of("small segments, tiny cache", cramped()));
  }

  @ParameterizedTest
  @MethodSource("queues")
  void queueLosesNothingThoughScansJumpItsTombstones(IsamOptions options) {
    var taken = new AtomicLong();
    var added = new AtomicLong();
    try (var index = open(options);
        var crew = new Crew()) {
      for (int i = 0; i < 3; i++) {
        crew.repeat(
            () -> {
              // Keys come in no order, so they land among the tombstones.
              long key = ThreadLocalRandom.current().nextLong(2000);
              added.addAndGet(index.insert(key, key) ? 1 : 0);
              try (var snapshot = index.snapshot();
                  var entries = snapshot.stream(Range.all())) {
                assertEquals(snapshot.size(), entries.count());
              }
              var end = key % 2 == 0 ? index.first() : index.last();
              taken.addAndGet(end != null && index.delete(end.getKey()) ? 1 : 0);
            });
      }
      crew.workUntil("many were taken", () -> taken.get() > 1000L * SCALE);
      crew.close();
      assertEquals(added.get() - taken.get(), index.size());
    }
  }

  @ParameterizedTest
  @MethodSource("buffers")
  void interruptsHarmNobodyAndStaySet(IsamOptions options) {
    var next = new AtomicLong(1000);
    try (var index = fill(open(options), 1000)) {
      Runnable work =
          () -> {
            boolean interrupted = Thread.currentThread().isInterrupted();
            long key = next.getAndIncrement();
            index.put(key, key);
            index.sync();
            assertEquals(key, index.get(key));
            assertEquals(key % 1000, index.ceiling(key % 1000).getValue());
            try (var reader = open(options.withReadOnly(true))) {
              assertEquals(key, reader.get(key));
            }
            assertTrue(Thread.interrupted() || !interrupted);
          };
      try (var crew = new Crew()) {
        List<Thread> victims = List.of(crew.repeat(work), crew.repeat(work));
        crew.repeat(work);
        crew.workUntil(
            "reorganized",
            () -> {
              victims.forEach(Thread::interrupt);
              return index.stats().reorganizations() >= 3L * SCALE;
            });
      }
      assertEquals(next.get(), index.size());
      assertEquals(0, index.stats().failedReorganizations());
    }
  }

  @Test
  void interruptInTheMiddleOfMappingLeavesNoMapping() {
    fill(open(RESTLESS.withLevels(5)), 5000).close();
    var openCount = new AtomicLong();
    try (var crew = new Crew()) {
      Thread opener =
          crew.repeat(
              () -> {
                open(RESTLESS.withReadOnly(true)).close();
                openCount.incrementAndGet();
              });
      crew.repeat(
          () -> {
            opener.interrupt();
            LockSupport.parkNanos(50_000);
          });
      crew.workUntil("many have opened", () -> openCount.get() >= 50);
    }
  }

  @Test
  void interruptedThreadCreatesWritesAndCloses() {
    Thread.currentThread().interrupt();
    for (long key = 0; key < 2; key++) {
      try (var index = open(IsamOptions.defaults())) {
        index.put(key, key);
        assertEquals(key + 1, index.size());
      }
    }
    assertTrue(Thread.interrupted());
  }
}
