package io.github.isam4j;

import static io.github.isam4j.format.SegmentId.LAST_LEVEL;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.error.StorageException;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.support.Cache;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an index with the defaults reads of its last level, on storage that does not map. */
class StorageReadsTest {
  private static final int COUNT = 10_000;
  private static final int PAGE_BYTES = 4096;
  private static final byte[] VALUE = new byte[1000];

  /** Keys that are so far apart, and so many of them, share no page. */
  private static final int STRIDE = 100;

  private static final int SPREAD_COUNT = 2 * COUNT / STRIDE - 1;

  private final AtomicLong reads = new AtomicLong();
  private final AtomicLong readBytes = new AtomicLong();
  private volatile Runnable duringRead = () -> {};
  private IsamIndex<Long, byte[]> index;

  @TempDir Path directory;

  /** The even keys are there. */
  @BeforeEach
  void loadAndOpenAgain() {
    var options =
        IsamOptions.defaults().withFileSystem(watched(FileSystem.class, FileSystem.memory()));
    try (var loaded = IsamIndex.open(Path.of("index"), Codec.LONG, Codec.BYTES, options);
        var loader = loaded.loader()) {
      var random = new Random(1);
      byte[] value = VALUE.clone();
      for (long number = 0; number < COUNT; number++) {
        random.nextBytes(value);
        loader.add(2 * number, value);
      }
      loader.commit();
    }
    reads.set(0);
    index = IsamIndex.open(Path.of("index"), Codec.LONG, Codec.BYTES, options);
    assertTrue(reads.get() <= 4, "An open reads the headers alone");
    reads.set(0);
    readBytes.set(0);
  }

  @AfterEach
  void close() {
    index.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aNewKeyReadsNoPageUnlessItsFilterErrs(boolean inTransaction) {
    // Lookups that find their keys turn the filters off for other lookups.
    LongStream.range(0, 2000).forEach(unused -> index.get(0L));
    reads.set(0);
    put(spreadKeys(1), inTransaction);
    assertEquals(COUNT + SPREAD_COUNT, index.size());
    assertTrue(reads.get() <= SPREAD_COUNT * 3 / 100, reads + " reads");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anOverwriteReadsOnePage(boolean inTransaction) {
    put(spreadKeys(0), inTransaction);
    assertEquals(COUNT, index.size());
    // Now and then a key itself runs on into the next page.
    assertEquals(1, (double) readBytes.get() / PAGE_BYTES / SPREAD_COUNT, 0.03);
  }

  @Test
  void aLookupMostlyWaitsOnceEvenIfItsValueRunsOn() {
    spreadKeys(0).forEach(key -> assertEquals(VALUE.length, index.get(key).length));
    assertTrue(reads.get() <= 1.1 * SPREAD_COUNT, reads + " reads");
    assertTrue(readBytes.get() <= 1.8 * PAGE_BYTES * SPREAD_COUNT, readBytes + " bytes");
  }

  @Test
  void getAllOverlapsSlowReadsAndReportsTheFailureOfAny() {
    var waiting = new AtomicInteger();
    var mostWaiting = new AtomicInteger();
    duringRead =
        () -> {
          mostWaiting.accumulateAndGet(waiting.incrementAndGet(), Math::max);
          LockSupport.parkNanos(5_000_000);
          waiting.decrementAndGet();
        };
    assertFalse(index.getAll(spreadKeys(0)).contains(null));
    assertTrue(mostWaiting.get() >= 4, mostWaiting + " at once");

    Thread caller = Thread.currentThread();
    duringRead =
        () -> {
          if (!Thread.currentThread().equals(caller)) {
            throw new StorageException("The device has failed");
          }
          LockSupport.parkNanos(5_000_000);
        };
    assertThrows(StorageException.class, () -> index.getAll(spreadKeys(STRIDE / 2)));
    duringRead = () -> {};
    assertFalse(index.getAll(spreadKeys(STRIDE / 2)).contains(null));
  }

  @ParameterizedTest
  @ValueSource(strings = {"scan", "reverse scan", "step", "verify", "backup"})
  void passesOverAllEntriesReadLargePieces(String pass) {
    switch (pass) {
      case "scan" -> assertEquals(COUNT, index.stream(Range.all()).count());
      case "reverse scan" ->
          assertEquals(COUNT, index.stream(Range.<Long>all().reversed()).count());
      case "step" -> {
        LongStream.range(0, 10).forEach(tenth -> index.put(tenth * COUNT / 5 + 1, VALUE));
        index.reorganize();
      }
      case "verify" -> index.verify();
      default -> index.backup(directory.resolve("copy"));
    }
    assertEquals(1, (double) readBytes.get() / COUNT / VALUE.length, 0.1);
    assertTrue(readBytes.get() / reads.get() >= 64 << 10, readBytes + " bytes in " + reads);
  }

  @Test
  void thePagesCountInTheBudgetOfTheJvm() {
    try (Cache.Account probe = Cache.SHARED.open()) {
      long before = roomIn(probe);
      assertEquals(COUNT, index.stream(Range.all()).count());
      long taken = before - roomIn(probe);
      assertTrue(taken >= Math.min(readBytes.get(), probe.budgetBytes() / 4) / 2, taken + " bytes");
    }
  }

  private static long roomIn(Cache.Account account) {
    long room = 0;
    while (account.hasRoomFor(room + (1 << 18))) {
      room += 1 << 18;
    }
    return room;
  }

  private static List<Long> spreadKeys(int offset) {
    return LongStream.rangeClosed(1, SPREAD_COUNT).mapToObj(i -> i * STRIDE + offset).toList();
  }

  private void put(List<Long> keys, boolean inTransaction) {
    if (!inTransaction) {
      keys.forEach(key -> index.put(key, VALUE));
      return;
    }
    try (var transaction = index.begin()) {
      keys.forEach(key -> transaction.put(key, VALUE));
      transaction.commit();
    }
  }

  private <T> T watched(Class<T> type, Object target) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              if (method.getName().equals("map")) {
                return null;
              } else if (method.getName().equals("read")
                  && ((Segment) target).path().toString().contains(LAST_LEVEL)) {
                reads.incrementAndGet();
                readBytes.addAndGet((Integer) arguments[3]);
                duringRead.run();
              }
              try {
                Object result = method.invoke(target, arguments);
                Class<?> returned = method.getReturnType();
                boolean opens = returned == Container.class || returned == Segment.class;
                return opens ? watched(returned, result) : result;
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            }));
  }
}
