package io.github.isam4j.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.IsamOptions;
import io.github.isam4j.ProgressListener;
import io.github.isam4j.error.StorageException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Restoring from a changelog, by transactions and by bulk loads. */
final class StoreRestoreTest extends StoreFixture {
  private static final int MANY = RestoreBacklog.MIN_LOAD_RECORDS + 2_000;

  private final Random random = new Random(1);
  private final TreeMap<String, String> model = new TreeMap<>();

  private TestContext reporting(ProgressListener listener) {
    var options = IsamOptions.defaults().withAutoReorganize(false).withProgressListener(listener);
    return context().exactlyOnce().with(IsamStores.OPTIONS_CONFIG, options);
  }

  /** Puts and deletes, of few enough keys that most come several times. */
  private void restore(TestContext context, int records, int valueBytes) {
    for (int done = 0; done < records; done += 100) {
      List<ConsumerRecord<byte[], byte[]>> batch = new ArrayList<>();
      for (int i = 0; i < 100; i++) {
        String key = "k" + random.nextInt(3_000);
        String value = random.nextInt(4) == 0 ? null : random.nextInt() + "v".repeat(valueBytes);
        batch.add(logged(key, value));
        model.compute(key, (k, old) -> value);
      }
      context.restore(batch);
    }
  }

  private List<String> expected() {
    return model.entrySet().stream().map(Object::toString).toList();
  }

  @ParameterizedTest(name = "{0} records of {1} bytes")
  @CsvSource({"300,1,false", "3000,4000,false", "12000,1,true", "12000,1000,true"})
  void theLastRecordOfEachKeyWins(int records, int valueBytes, boolean loads) {
    var loaded = new AtomicBoolean();
    var context = reporting((task, done, total) -> loaded.set(true));
    var store = open(context);
    restore(context, records, valueBytes);
    assertEquals(expected(), drain(store.all()));
    restore(context, records, valueBytes);
    store.commit(Map.of(CHANGELOG, 1L));
    store.close();
    store = open(context);
    assertEquals(expected(), drain(store.all()));
    assertEquals(1L, store.committedOffset(CHANGELOG));
    assertEquals(loads, loaded.get());
  }

  @Test
  void aWriteComesAfterWhatWasRestoredBeforeIt() {
    var context = context();
    var store = open(context);
    restore(context, MANY, 1);
    String key = model.firstKey();
    store.put(key(key), bytes("written"));
    store.commit(Map.of(CHANGELOG, 1L));
    assertEquals("written", text(store.get(key(key))));
  }

  @Test
  void closingDropsWhatNoCommitCounts() {
    var context = context().exactlyOnce();
    var store = open(context);
    restore(context, 100, 1);
    store.commit(Map.of(CHANGELOG, 99L));
    List<String> committed = expected();
    restore(context, MANY, 1);
    store.close();

    store = open(context);
    assertEquals(committed, drain(store.all()));
    assertEquals(99L, store.committedOffset(CHANGELOG));
  }

  /** Restores as Kafka Streams does under exactly-once, and returns the last offset. */
  private long restoreWithFrequentCommits(TestContext context, StateStore store) {
    long offset = 0;
    while (offset < 2 * RestoreBacklog.LONG_RESTORE_RECORDS) {
      restore(context, 2_000, 1);
      offset += 2_000;
      store.commit(Map.of(CHANGELOG, offset));
    }
    return offset;
  }

  /** What a kill would leave now. */
  private KeyValueStore<Bytes, byte[]> killed(String name) throws IOException {
    copy(context().stateDir().toPath().resolve(NAME), directory.resolve(name));
    return open(new TestContext(directory.resolve(name)).exactlyOnce());
  }

  @Test
  void aLongRestoreKeepsItsLoadOpenAndItsOffsetBack() throws IOException {
    var context = reporting((task, done, total) -> {});
    var store = open(context);
    long last = restoreWithFrequentCommits(context, store);
    List<String> all = expected();
    var early = killed("early");
    long reached = early.committedOffset(CHANGELOG);
    assertTrue(reached < last, "every commit has ended a load");
    model.clear();
    random.setSeed(1);
    var peerContext = new TestContext(directory.resolve("peer"));
    open(peerContext);
    restore(peerContext, (int) reached, 1);
    assertEquals(expected(), drain(early.all()));

    store.close();
    store = open(context);
    assertEquals(all, drain(store.all()));
    assertEquals(last, store.committedOffset(CHANGELOG));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theLoadEndsWithTheRestoreOrWithAPause(boolean pause) throws Exception {
    var context = reporting((task, done, total) -> {});
    var store = open(context);
    long last = restoreWithFrequentCommits(context, store);
    if (pause) {
      store.commit(Map.of(CHANGELOG, last));
    } else {
      restore(context, 100, 1);
      last += 100;
      maybeCompleteRestoration(store, last);
    }
    var found = killed("late");
    assertEquals(last, found.committedOffset(CHANGELOG));
    assertEquals(expected(), drain(found.all()));
  }

  /** Has the name of the method from which Kafka Streams commits at the end of a restore. */
  private static void maybeCompleteRestoration(StateStore store, long offset)
      throws ClassNotFoundException {
    var restorer =
        Class.forName(
            "org.apache.kafka.streams.processor.internals.DefaultStateUpdater$StateUpdaterThread");
    assertTrue(
        Stream.of(restorer.getDeclaredMethods())
            .anyMatch(method -> method.getName().equals("maybeCompleteRestoration")));
    store.commit(Map.of(CHANGELOG, offset));
  }

  @Test
  void manyStoresShareASmallHeap() throws Exception {
    String entries =
        Jvm.BRIEF.withFlags("-Xmx96m", "-XX:TieredStopAtLevel=1").run(ManyStores.class, directory);
    assertEquals(Integer.toString(ManyStores.STORES * ManyStores.RECORDS), entries);
  }

  /** Restores many stores in turn, with no commit until the end, and prints their entries' sum. */
  static final class ManyStores {
    static final int STORES = 48;
    static final int RECORDS = 11_000;

    public static void main(String[] args) {
      var contexts =
          IntStream.range(0, STORES)
              .mapToObj(i -> new TestContext(Path.of(args[0], "task" + i)))
              .toList();
      var stores =
          contexts.stream().map(task -> task.open(IsamStores.keyValueStore(NAME))).toList();
      String value = "v".repeat(1_000);
      for (int done = 0; done < RECORDS; done += 500) {
        for (TestContext context : contexts) {
          context.restore(
              IntStream.range(done, done + 500).mapToObj(i -> logged("k" + i, value)).toList());
        }
      }
      stores.forEach(store -> store.commit(Map.of(CHANGELOG, (long) RECORDS)));
      System.out.println(stores.stream().mapToLong(KeyValueStore::approximateNumEntries).sum());
      stores.forEach(StateStore::close);
    }
  }

  @Test
  void anInterruptedQueryDoesNotCancelTheLoad() {
    var context = context();
    var store = open(context);
    restore(context, MANY, 1);
    Thread.currentThread().interrupt();
    try {
      assertEquals(model.size(), store.approximateNumEntries());
    } finally {
      assertTrue(Thread.interrupted());
    }
  }

  @Test
  void noOffsetIsCommittedOnceALoadHasFailed() {
    var failing = new AtomicBoolean(true);
    var context =
        reporting(
            (task, done, total) -> {
              if (failing.getAndSet(false)) {
                throw new StorageException("The disk is full");
              }
            });
    var store = open(context);
    restore(context, MANY, 1);
    for (int attempt = 0; attempt < 2; attempt++) {
      var failure =
          assertThrows(ProcessorStateException.class, () -> store.commit(Map.of(CHANGELOG, 1L)));
      assertEquals("Cannot restore store counts: The disk is full", failure.getMessage());
    }
    assertThrows(ProcessorStateException.class, store::all);
    store.close();
    assertNull(open(context).committedOffset(CHANGELOG));
  }
}
