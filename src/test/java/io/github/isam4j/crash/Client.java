package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.github.isam4j.Codec;
import io.github.isam4j.Durability;
import io.github.isam4j.IndexView;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Range;
import io.github.isam4j.Transaction;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.simulation.Fault;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.simulation.Step;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;

/** Uses an index with random keys and values, and keeps track of what it was promised. */
final class Client {
  static final Path PATH = Path.of("index");

  private static final int KEY_COUNT = 60;

  /** Enough for two runs of a sort with the least memory. */
  private static final int LOAD_COUNT = 120;

  private static final int LOAD_VALUE_BYTES = 600;

  final SimulatedFileSystem disk;
  final Promises promises;
  private final Random random;
  private IsamOptions options;
  private IsamIndex<Integer, byte[]> index;
  private Runnable duringReorganization = () -> {};

  Client(SimulatedFileSystem disk, IsamOptions options, Promises promises, Random random) {
    this.disk = disk;
    this.promises = promises;
    this.random = random;
    this.options =
        options
            .withFileSystem(disk)
            .withSortMemoryBytes(1)
            .withProgressListener((task, done, total) -> duringReorganization.run());
  }

  Client afterKill(Random next) {
    return new Client(disk.afterKill(), options, promises.afterKill(), next);
  }

  Client afterPowerLoss(Random next) {
    return new Client(disk.afterPowerLoss(next), options, promises.afterPowerLoss(), next);
  }

  IsamIndex<Integer, byte[]> index() {
    return index;
  }

  boolean isOpen() {
    return index != null;
  }

  void open() {
    index = IsamIndex.open(PATH, Codec.INT, Codec.BYTES, options);
    check();
  }

  /** Another shape makes the open write a manifest. */
  void openWithOtherShape() {
    options = options.withClusterSize(2 + random.nextInt(8));
    open();
  }

  /** Reads all, by a scan and by lookups, and compares that with the promises. */
  void check() {
    Map<Integer, ByteBuffer> found = contentsOf(index);
    promises.observe(found);
    assertEquals(found.size(), index.size());
    for (int key = 0; key < KEY_COUNT; key++) {
      byte[] value = index.get(key);
      assertEquals(found.get(key), value == null ? null : ByteBuffer.wrap(value));
    }
  }

  static Map<Integer, ByteBuffer> contentsOf(IndexView<Integer, byte[]> view) {
    Map<Integer, ByteBuffer> contents = new TreeMap<>();
    try (var cursor = view.scan(Range.all())) {
      while (cursor.next()) {
        assertNull(contents.put(cursor.key(), ByteBuffer.wrap(cursor.value())));
      }
    }
    return contents;
  }

  void put() {
    put(smallLength());
  }

  void put(int valueBytes) {
    int key = random.nextInt(KEY_COUNT);
    byte[] value = value(valueBytes);
    commit(next -> next.put(key, ByteBuffer.wrap(value)), () -> index.put(key, value));
  }

  void deleteRange() {
    int from = random.nextInt(KEY_COUNT);
    commit(next -> next.tailMap(from).clear(), () -> index.deleteRange(Range.atLeast(from)));
  }

  void transaction() {
    transaction(2 + random.nextInt(6), smallLength());
  }

  /** Its records reach the storage before its end does. */
  void largeTransaction() {
    transaction(4, 90_000);
  }

  private void transaction(int writeCount, int valueBytes) {
    Map<Integer, byte[]> puts = entries(writeCount, KEY_COUNT, valueBytes);
    int doomed = random.nextInt(KEY_COUNT);
    commit(
        next -> {
          puts.forEach((key, value) -> next.put(key, ByteBuffer.wrap(value)));
          next.remove(doomed);
        },
        () -> {
          try (Transaction<Integer, byte[]> transaction = index.begin()) {
            puts.forEach(transaction::put);
            transaction.delete(doomed);
            transaction.commit();
          }
        });
  }

  void load() {
    Map<Integer, byte[]> added = entries(LOAD_COUNT, 100 * KEY_COUNT, LOAD_VALUE_BYTES);
    commit(
        next -> added.forEach((key, value) -> next.put(key, ByteBuffer.wrap(value))),
        () -> {
          try (var loader = index.loader()) {
            added.forEach(loader::add);
            loader.commit();
          }
        });
    promises.synced();
  }

  void reorganize() {
    index.reorganize();
  }

  /** Has writes arrive each time that the reorganization reports progress. */
  void reorganizeUnder(Runnable writes) {
    duringReorganization = () -> runInAnotherThread(writes);
    try {
      index.reorganize();
    } finally {
      duringReorganization = () -> {};
    }
  }

  /** A listener must not write. It waits for the other thread, so the steps keep their order. */
  private static void runInAnotherThread(Runnable writes) {
    try {
      CompletableFuture.runAsync(writes, task -> new Thread(task).start()).join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) e.getCause();
    }
  }

  void sync() {
    index.sync();
    promises.synced();
  }

  void putAndSync() {
    put();
    sync();
  }

  void close() {
    IsamIndex<Integer, byte[]> closing = index;
    index = null;
    closing.close();
    promises.synced();
  }

  /** Leaves the last commits in the cache only, where no later sync would write them. */
  void failSyncAndClose() {
    Function<Step, Fault> faults = disk.faults();
    disk.injectFaults(step -> step.kind() == Step.Kind.SYNC ? Fault.FAIL : Fault.NONE);
    try {
      close();
    } catch (StorageException unlessNothingWasLeftToSync) {
      // Nothing new is promised, then.
    }
    disk.injectFaults(faults);
  }

  /** Leaves a reorganization's manifest renamed into place, and that rename not synced. */
  void failSwitchAndClose() {
    Function<Step, Fault> faults = disk.faults();
    var renamed = new AtomicBoolean();
    disk.injectFaults(
        step -> renamed.getAndSet(step.kind() == Step.Kind.RENAME) ? Fault.FAIL : Fault.NONE);
    assertThrows(StorageException.class, this::reorganize);
    assertThrows(StorageException.class, this::close);
    disk.injectFaults(faults);
  }

  private void commit(Consumer<NavigableMap<Integer, ByteBuffer>> expected, Runnable call) {
    NavigableMap<Integer, ByteBuffer> next = new TreeMap<>(promises.current());
    expected.accept(next);
    promises.attempt(next);
    call.run();
    promises.committed(next);
    if (options.durability() == Durability.SYNC) {
      promises.synced();
    }
  }

  private Map<Integer, byte[]> entries(int count, int keyCount, int valueBytes) {
    Map<Integer, byte[]> entries = new LinkedHashMap<>();
    while (entries.size() < count) {
      entries.put(random.nextInt(keyCount), value(valueBytes));
    }
    return entries;
  }

  private int smallLength() {
    return random.nextInt(random.nextInt(4) == 0 ? 1500 : 100);
  }

  private byte[] value(int length) {
    byte[] value = new byte[length];
    new SplittableRandom(random.nextLong()).nextBytes(value);
    return value;
  }
}
