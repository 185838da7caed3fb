package io.github.isam4j.threads;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.SmallSegments;
import io.github.isam4j.database.IsamDatabase;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.table.SecondaryKey;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class DatabaseThreadsTest {
  private static final int SCALE = Integer.getInteger("threads.scale", 1);

  private final IsamDatabase database =
      IsamDatabase.open(
          Path.of("shop"),
          SmallSegments.of(IsamOptions.defaults(), 1024)
              .withFileSystem(FileSystem.memory())
              .withReorganizeThresholds(0.25, 0.5, 8192));

  @AfterEach
  void close() {
    database.close();
  }

  private IsamIndex<Long, Long> longs(String name) {
    return database.index(name, Codec.LONG, Codec.LONG);
  }

  @Test
  void snapshotsAndSizesShowWholeCommitsOnly() {
    var left = longs("left");
    var right = longs("right");
    var begun = new AtomicLong();
    var returned = new AtomicLong();
    var checks = new AtomicLong();
    try (var crew = new Crew()) {
      crew.repeat(
          () -> {
            long id = begun.incrementAndGet();
            try (var tx = database.begin()) {
              tx.on(left).put(id, id);
              tx.on(right).put(-id, id);
              tx.commit();
            }
            returned.set(id);
          });
      crew.repeat(
          () -> {
            long atLeast = returned.get();
            long size = left.size();
            assertTrue(atLeast <= size && size <= begun.get());
            assertTrue(size == 0 || right.containsKey(-size));
          });
      crew.repeat(
          () -> {
            try (var now = database.snapshot()) {
              long size = now.of(left).size();
              assertEquals(size, now.of(right).size());
              assertEquals(size, size == 0 ? 0 : now.of(right).first().getValue());
              assertEquals(size, now.of(left).count(Range.atLeast(0L)));
            }
            checks.incrementAndGet();
          });
      crew.workUntil(
          "enough commits and checks",
          () -> returned.get() > 4000L * SCALE && checks.get() > 300L * SCALE);
    }
    assertTrue(database.stats().reorganizations() > 0);
  }

  @Test
  void aHandleThatRacesWithADropWorksOrThrows() {
    var published = new AtomicReference<>(filled());
    var refusals = new AtomicLong();
    try (var crew = new Crew()) {
      crew.repeat(
          () -> {
            database.drop("index");
            published.set(filled());
          });
      for (boolean writes : new boolean[] {true, false}) {
        crew.repeat(
            () -> {
              try {
                var index = published.get();
                assertTrue(writes ? !index.insert(0L, 1L) : index.containsKey(0L));
              } catch (IllegalStateException e) {
                assertTrue(e.getMessage().contains("dropped"), e.getMessage());
                refusals.incrementAndGet();
              }
            });
      }
      crew.workUntil("enough refusals", () -> refusals.get() > 2000L * SCALE);
    }
    database.verify(); // A write after a drop would have left keys without a name.
  }

  private IsamIndex<Long, Long> filled() {
    var index = longs("index");
    index.put(0L, 0L);
    return index;
  }

  @Test
  void threadsThatOpenOneTableAtOnceAllGetWorkingHandles() {
    SecondaryKey<Long, Long> digit = SecondaryKey.of("digit", Codec.LONG, id -> id % 10);
    for (int round = 0; round < 30 * SCALE; round++) {
      if (round % 2 == 0) {
        database.table("ids", Codec.LONG, Codec.LONG, id -> id, List.of()).put(0L);
      }
      try (var crew = new Crew()) {
        for (long id : new long[] {0, 10, 20, 30}) {
          crew.once(
              () ->
                  database.table("ids", Codec.LONG, Codec.LONG, it -> it, List.of(digit)).put(id));
        }
      }
      var table = database.table("ids", Codec.LONG, Codec.LONG, id -> id, List.of(digit));
      assertEquals(List.of(0L, 10L, 20L, 30L), table.find(digit, 0L));
      assertEquals(Set.of("ids"), database.names());
      database.drop("ids");
    }
  }
}
