package io.github.isam4j.crash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Codec;
import io.github.isam4j.Durability;
import io.github.isam4j.IndexView;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Loader;
import io.github.isam4j.Range;
import io.github.isam4j.Transaction;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.simulation.Fault;
import io.github.isam4j.simulation.SimulatedFileSystem;
import io.github.isam4j.simulation.Step;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Uses an index with random keys and values, and keeps track of what it was promised. */
final class Client {
  static final Path PATH = Path.of("index");

  private static final int KEY_COUNT = 60;

  /** Enough for two runs of a sort with the least memory. */
  private static final int LOAD_COUNT = 120;

  private static final int LOAD_VALUE_BYTES = 600;
  private static final int APPENDED_VALUE_BYTES = 140;

  final SimulatedFileSystem disk;
  final Promises promises;
  private final Random random;
  private IsamOptions options;
  private IsamIndex<Integer, byte[]> index;
  private Runnable duringReorganization = () -> {};

  /** The background work that the index has handed over, or null if that is not held back. */
  private Queue<Runnable> tasks;

  private boolean isAddingToLoader;

  private RandomValues values;

  Client(SimulatedFileSystem disk, IsamOptions options, Promises promises, Random random) {
    this.disk = disk;
    this.promises = promises;
    this.random = random;
    this.values = new RandomValues(random, null);
    this.options =
        options
            .withFileSystem(disk)
            .withSortMemoryBytes(1)
            .withProgressListener((task, done, total) -> duringReorganization.run());
  }

  Client afterKill(Random next) {
    return successor(disk.afterKill(), promises.afterKill(), next);
  }

  Client afterPowerLoss(Random next) {
    return successor(disk.afterPowerLoss(next), promises.afterPowerLoss(), next);
  }

  private Client successor(SimulatedFileSystem left, Promises kept, Random next) {
    var client = new Client(left, options, kept, next);
    client.values = new RandomValues(next, values.texts());
    if (tasks != null) {
      client.holdBackgroundBack();
    }
    return client;
  }

  /** From the next open on, background work waits for {@link #runBackground}. */
  void holdBackgroundBack() {
    tasks = new ConcurrentLinkedQueue<>();
    options = options.withReorganizeExecutor(tasks::add);
  }

  /** Takes all steps that are due. The index only counts a failure there, so this throws it. */
  void runBackground() {
    long failures = index.stats().failedReorganizations();
    while (tasks != null && !tasks.isEmpty()) {
      tasks.remove().run();
      if (index.stats().failedReorganizations() > failures) {
        throw new StorageException("A step of the index at " + PATH + " has failed");
      }
    }
  }

  /** From now on its values compress, and have nothing in common with the earlier ones. */
  void writeOtherTexts() {
    values = values.withOtherTexts();
  }

  boolean isAddingToLoader() {
    return isAddingToLoader;
  }

  IsamIndex<Integer, byte[]> index() {
    return index;
  }

  boolean isOpen() {
    return index != null;
  }

  void open() {
    if (tasks != null) {
      holdBackgroundBack();
    }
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
    found.forEach(
        (key, value) ->
            assertTrue(key < KEY_COUNT || value.equals(ByteBuffer.wrap(index.get(key)))));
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
    put(values.smallLength());
  }

  void put(int valueBytes) {
    put(random.nextInt(KEY_COUNT), valueBytes);
  }

  void smallPut() {
    put(random.nextInt(30));
  }

  /** Leaves much log and little that is live, which calls for a copy step. */
  void overwriteOneKey() {
    int key = -1 - random.nextInt(KEY_COUNT);
    for (int valueBytes : new int[] {2000, 2000, 2000, 1}) {
      put(key, valueBytes);
    }
  }

  void put(int key, int valueBytes) {
    byte[] value = values.next(valueBytes);
    commit(next -> next.put(key, ByteBuffer.wrap(value)), () -> index.put(key, value));
  }

  void deleteRange() {
    deleteFrom(random.nextInt(KEY_COUNT));
  }

  void deleteFrom(int from) {
    commit(next -> next.tailMap(from).clear(), () -> index.deleteRange(Range.atLeast(from)));
  }

  /** Deletes a range that has entries after it, in one frame of two range deletes and a record. */
  void deleteSome() {
    int from = random.nextInt(KEY_COUNT);
    int to = from + 2 + random.nextInt(KEY_COUNT / 2);
    commit(
        next -> {
          next.subMap(from, to).clear();
          next.put(from, ByteBuffer.allocate(from));
        },
        () -> {
          try (Transaction<Integer, byte[]> transaction = index.begin()) {
            transaction.deleteRange(Range.closed(from, (from + to) / 2));
            IntStream.of(from, from + 1).forEach(key -> transaction.put(key, new byte[from]));
            transaction.deleteRange(Range.closedOpen(from + 1, to));
            transaction.commit();
          }
        });
  }

  /** Writes so many keys past the last one, in one transaction. */
  void append(int count) {
    transaction(ascending(count, APPENDED_VALUE_BYTES), Integer.MAX_VALUE);
  }

  private Map<Integer, byte[]> ascending(int count, int valueBytes) {
    int first = promises.current().isEmpty() ? 0 : promises.current().lastKey() + 1;
    Map<Integer, byte[]> entries = new LinkedHashMap<>();
    IntStream.range(first, first + count).forEach(key -> entries.put(key, values.next(valueBytes)));
    return entries;
  }

  void transaction() {
    transaction(2 + random.nextInt(6), values.smallLength());
  }

  /** Its records reach the storage before its end does. */
  void largeTransaction() {
    transaction(4, 90_000);
  }

  private void transaction(int writeCount, int valueBytes) {
    transaction(values.entries(writeCount, KEY_COUNT, valueBytes), random.nextInt(KEY_COUNT));
  }

  private void transaction(Map<Integer, byte[]> puts, int doomed) {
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
    load(values.entries(LOAD_COUNT, 100 * KEY_COUNT, LOAD_VALUE_BYTES), Loader::add);
  }

  /** The loader writes these entries as finished segments while they are added. */
  void loadSorted() {
    loadSorted(Loader::add);
  }

  /** Adds one entry to a loader. */
  interface Adder {
    void add(Loader<Integer, byte[]> loader, Integer key, byte[] value);
  }

  void loadSorted(Adder adder) {
    load(ascending(LOAD_COUNT, LOAD_VALUE_BYTES), adder);
  }

  /** The last entry is out of order, so the finished segments serve only as a sort run. */
  void loadAlmostSorted() {
    Map<Integer, byte[]> added = ascending(LOAD_COUNT, LOAD_VALUE_BYTES);
    added.put(Collections.min(added.keySet()) - 1, values.next(LOAD_VALUE_BYTES));
    load(added, Loader::add);
  }

  private void load(Map<Integer, byte[]> added, Adder adder) {
    commit(
        next -> added.forEach((key, value) -> next.put(key, ByteBuffer.wrap(value))),
        () -> {
          try (var loader = index.loader()) {
            isAddingToLoader = true;
            added.forEach((key, value) -> adder.add(loader, key, value));
            isAddingToLoader = false;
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
    duringReorganization = () -> WritesBeside.runInAnotherThread(writes);
    try {
      index.reorganize();
    } finally {
      duringReorganization = () -> {};
    }
  }

  /**
   * Has small puts arrive wherever the work lets writers in: when it reports progress, between each
   * manifest and the switch or roll that follows, and while it syncs the log.
   */
  void besideWrites(Runnable work) {
    // A write that had to leave a torn segment behind would wait for the manifest's lock.
    smallPut();
    var writes = new WritesBeside(this::smallPut, options.durability());
    Function<Step, Fault> faults = disk.faults();
    disk.injectFaults(step -> writes.after(step, faults.apply(step)));
    duringReorganization = writes::arrive;
    try {
      work.run();
    } finally {
      duringReorganization = () -> {};
      disk.injectFaults(faults);
    }
    writes.requireNoFailure();
  }

  void runBackgroundBesideWrites() {
    besideWrites(this::runBackground);
  }

  void reorganizeBesideWrites() {
    besideWrites(this::reorganize);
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
}
