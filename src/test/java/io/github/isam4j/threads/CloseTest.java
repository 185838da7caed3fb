package io.github.isam4j.threads;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Durability;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Closing, and forgetting to close. A read of unmapped memory would end the JVM. */
class CloseTest extends OnDisk {
  private static final long COUNT = 5000;
  private static final IsamOptions MANUAL = IsamOptions.defaults().withAutoReorganize(false);

  static Stream<Named<IsamOptions>> shapes() {
    return Stream.of(
        Named.of("one segment", RESTLESS), Named.of("small segments, tiny cache", cramped()));
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void closeUnderAllKindsOfWorkEndsEachWithOneException(IsamOptions shape) throws Exception {
    fill(open(shape), COUNT).close();
    Set<Long> written = ConcurrentHashMap.newKeySet();
    var nextKey = new AtomicLong(COUNT);
    for (int round = 0; round < 20 * Integer.getInteger("threads.scale", 1); round++) {
      IsamOptions options =
          (round % 4 == 3 ? shape.withPageBufferBytes(8192) : shape)
              .withDurability(round % 3 == 0 ? Durability.SYNC : Durability.PROCESS);
      var index = open(options);
      var stepCount = new AtomicLong();
      var closing = new AtomicBoolean();
      Runnable write =
          () -> {
            long key = nextKey.getAndIncrement();
            index.put(key, key);
            written.add(key);
          };
      List<Runnable> longWork =
          List.of(
              index::reorganize,
              index::verify,
              () -> index.backup(parent.resolve("backup" + nextKey.getAndIncrement())),
              () -> fill(index, 100));
      try (var crew = new Crew()) {
        for (Runnable step :
            List.of(
                write,
                index::sync,
                () -> read(index),
                () -> scan(index),
                longWork.get(round % longWork.size()))) {
          crew.once(() -> repeatUntilClosed(step, stepCount, closing));
        }
        long goal = 300L * (round % 20);
        crew.workUntil("under way", () -> stepCount.get() >= goal);
        closing.set(true);
        crew.once(index::close);
        index.close();
        // The lock is free as soon as either call has returned.
        open(MANUAL).close();
      }
      assertNothingIsOpenOrMapped();
    }
    try (var index = open(MANUAL)) {
      index.verify();
      assertEquals(COUNT + written.size(), index.size());
      written.forEach(key -> assertEquals(key, index.get(key)));
    }
  }

  private static void repeatUntilClosed(Runnable step, AtomicLong count, AtomicBoolean closing) {
    var failure =
        assertThrows(
            IllegalStateException.class,
            () -> {
              while (true) {
                step.run();
                count.incrementAndGet();
              }
            });
    assertTrue(closing.get() && failure.getMessage().contains("closed"), failure::toString);
  }

  private static void read(IsamIndex<Long, Long> index) {
    long key = ThreadLocalRandom.current().nextLong(COUNT);
    assertEquals(key, index.get(key));
    assertEquals(Long.BYTES, index.getInto(key, new byte[Long.BYTES]));
  }

  private static void scan(IsamIndex<Long, Long> index) {
    try (var snapshot = index.snapshot();
        var cursor = snapshot.scan(Range.lessThan(COUNT))) {
      long count = 0;
      while (cursor.next()) {
        assertEquals(count++, cursor.value());
      }
      assertEquals(COUNT, count);
    }
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void snapshotClosedUnderItsReadersAnswersRightlyOrThrows(IsamOptions shape) {
    try (var index = fill(open(shape.withAutoReorganize(false)), COUNT)) {
      var shared = new AtomicReference<>(index.snapshot());
      try (var crew = new Crew()) {
        for (int i = 0; i < 3; i++) {
          crew.repeat(
              () -> {
                long key = ThreadLocalRandom.current().nextLong(COUNT);
                try {
                  assertEquals(key, shared.get().get(key));
                  assertEquals(key, shared.get().ceiling(key).getValue());
                } catch (IllegalStateException e) {
                  assertEquals("The snapshot or cursor is closed", e.getMessage());
                }
              });
        }
        for (int i = 0; i < 15 * Integer.getInteger("threads.scale", 1); i++) {
          rewrite(index);
          shared.getAndSet(index.snapshot()).close();
        }
      }
    }
  }

  /** A reorganization replaces only the segments that have been written to. */
  private static void rewrite(IsamIndex<Long, Long> index) {
    for (long key = 0; key < COUNT; key += 50) {
      index.put(key, key);
    }
    index.reorganize();
  }

  @Test
  void allThatIsOpenFailsAfterTheClose() {
    var index = fill(open(MANUAL.withSortMemoryBytes(1)), COUNT);
    var cursor = index.scan(Range.all());
    assertTrue(cursor.next());
    var snapshot = index.snapshot();
    String replaced = segmentNamed("-level0-");
    rewrite(index);
    assertTrue(segmentNames().contains(replaced));
    var loader = index.loader();
    for (long key = 0; key < COUNT; key++) {
      loader.add(key, -1L);
    }
    var transaction = index.begin();
    transaction.put(0L, -1L);
    try (var crew = new Crew()) {
      for (int i = 0; i < 3; i++) {
        Thread waiter = crew.once(() -> assertThrows(IllegalStateException.class, index::begin));
        crew.workUntil("it waits", () -> waiter.getState() == Thread.State.TIMED_WAITING);
      }
      index.close();
    }
    List<String> left = segmentNames();
    assertTrue(
        left.stream().noneMatch(name -> name.equals(replaced) || name.startsWith("run-")),
        "" + left);
    for (Executable use :
        List.<Executable>of(
            cursor::next,
            cursor::value,
            snapshot::first,
            snapshot::size,
            () -> loader.add(1L, 1L),
            loader::commit,
            transaction::commit,
            index::stats,
            index::verify,
            index::snapshot,
            () -> index.get(1L))) {
      assertThrows(IllegalStateException.class, use);
    }
    try (var reopened = open(MANUAL)) {
      // An open deletes all that the manifest does not name.
      assertTrue(segmentNames().containsAll(left), () -> left + " became " + segmentNames());
      cursor.close();
      snapshot.close();
      assertEquals(0, reopened.get(0L));
      reopened.verify();
    }
  }

  @Test
  @SuppressWarnings("UnnecessaryAsync") // Clearing the box is what drops the reference.
  void droppedCursorsStreamsAndSnapshotsLetTheirGenerationGo() {
    try (var index = fill(open(MANUAL), COUNT)) {
      var kept =
          new AtomicReference<Object>(
              List.of(index.scan(Range.all()), index.stream(Range.all()), index.snapshot()));
      List<String> replaced =
          segmentNames().stream().filter(name -> name.matches(".*-(level0|filter)-.*")).toList();
      rewrite(index);
      System.gc();
      assertTrue(!replaced.isEmpty() && segmentNames().containsAll(replaced));
      kept.set(null);
      collectGarbageUntil(
          "it has gone", () -> segmentNames().stream().noneMatch(replaced::contains));
    }
  }

  @Test
  void droppedTransactionLetsOthersWriteAndChangesNothing() {
    try (var index = open(MANUAL);
        var crew = new Crew()) {
      index.begin().put(1L, 1L);
      Thread writer = crew.once(() -> index.put(2L, 2L));
      collectGarbageUntil("the writer has had its turn", () -> !writer.isAlive());
      assertEquals(List.of(2L), List.copyOf(index.asMap().keySet()));
    }
  }

  @Test
  @SuppressWarnings("UnnecessaryAsync") // Clearing the box is what drops the reference.
  void droppedLoaderLosesItsRuns() {
    try (var index = open(MANUAL.withSortMemoryBytes(1))) {
      var loader = new AtomicReference<>(index.loader());
      for (long key = 0; key < COUNT; key++) {
        loader.get().add(key, key);
      }
      assertTrue(segmentNames().toString().contains("run-"));
      loader.set(null);
      collectGarbageUntil("they have gone", () -> !segmentNames().toString().contains("run-"));
      assertEquals(0, index.size());
    }
  }

  @Test
  void tenThousandOpensLeaveNothing() throws Exception {
    try (var index = fill(open(MANUAL), 1000)) {
      index.put(-1L, -1L);
      assertEquals(OS.LINUX.isCurrentOs(), !handlesAndMappings().isEmpty());
    }
    // Each open for writing syncs, so most are for reading.
    for (long i = 0; i < 10_000; i++) {
      try (var index = open(IsamOptions.defaults().withReadOnly(i % 100 > 0))) {
        assertEquals(i % 1000, index.get(i % 1000));
      }
    }
  }
}
