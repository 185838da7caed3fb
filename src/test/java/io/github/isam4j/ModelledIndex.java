package io.github.isam4j;

import static io.github.isam4j.ViewChecks.EVERYTHING;
import static io.github.isam4j.ViewChecks.assertSameEntry;
import static io.github.isam4j.ViewChecks.assertScan;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.isam4j.Operation.Bounds;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;

/** An index beside a {@code TreeMap}. Each method works on both, and asserts that they agree. */
final class ModelledIndex implements AutoCloseable {
  /** A snapshot or a read-only index, with the entries and the count of reorganizations it saw. */
  private record Frozen(
      IndexView<byte[], byte[]> view,
      Runnable release,
      TreeMap<byte[], byte[]> model,
      long reorganizations) {}

  private final Home home;
  private final Path directory;
  private final Deque<Frozen> frozenViews = new ArrayDeque<>();
  private final List<ModelledCursor> cursors = new ArrayList<>();
  private IsamOptions options;
  private Runnable afterClose = () -> {};
  private boolean hasReadAnOutdatedSnapshot;
  private IsamIndex<byte[], byte[]> index;
  private Runnable release;
  private TreeMap<byte[], byte[]> model = new TreeMap<>(Arrays::compareUnsigned);

  ModelledIndex(Path directory, IsamOptions options) {
    this(Home.ALONE, directory, options);
  }

  ModelledIndex(Home home, Path directory, IsamOptions options) {
    this.home = home;
    this.directory = directory;
    this.options = options;
    open();
  }

  private void open() {
    Home.Open open = home.open(directory, options);
    index = open.index();
    release = open.release();
  }

  void put(byte[] key, byte[] value) {
    index.put(key, value);
    model.put(key, value);
  }

  void insert(byte[] key, byte[] value) {
    assertEquals(model.putIfAbsent(key, value) == null, index.insert(key, value));
  }

  void update(byte[] key, byte[] value) {
    assertEquals(model.replace(key, value) != null, index.update(key, value));
  }

  void delete(byte[] key) {
    assertEquals(model.remove(key) != null, index.delete(key));
  }

  void deleteRange(Bounds bounds) {
    int before = model.size();
    model.keySet().removeIf(bounds::contains);
    assertEquals(before - model.size(), index.deleteRange(bounds.range()));
  }

  /** Deletes a range that has up to so many entries. */
  void deleteStretch(byte[] low, int count) {
    byte[] high = model.tailMap(low).keySet().stream().skip(count).findFirst().orElse(null);
    deleteRange(new Bounds(low, true, high, false, false));
    lookAround(low);
  }

  /** Deletes from one end, as a queue does. */
  void poll(int count) {
    for (int i = 0; i < count && !model.isEmpty(); i++) {
      var expected = count % 2 == 0 ? model.pollFirstEntry() : model.pollLastEntry();
      assertSameEntry(expected, count % 2 == 0 ? index.first() : index.last());
      assertTrue(index.delete(expected.getKey()));
    }
  }

  void transact(Bulk bulk) {
    var random = new Random(bulk.seed());
    var keys = bulk.keys(random, model);
    var changed = new TreeMap<>(model);
    // The others never need the order of their writes.
    boolean readsInOrder = random.nextInt(3) == 0;
    try (var transaction = index.begin()) {
      var ordered = new ModelledTransaction(transaction, changed, random, index::reorganize);
      for (int i = 0; i < bulk.count(); i++) {
        byte[] key = keys.get();
        byte[] value = bulk.population().value(random);
        switch (random.nextInt(6)) {
          case 0 -> assertEquals(changed.remove(key) != null, transaction.delete(key));
          case 1 ->
              assertEquals(changed.replace(key, value) != null, transaction.update(key, value));
          case 2 ->
              assertEquals(changed.putIfAbsent(key, value) == null, transaction.insert(key, value));
          case 3 -> assertArrayEquals(changed.get(key), transaction.get(key));
          default -> {
            changed.put(key, value);
            transaction.put(key, value);
          }
        }
        assertArrayEquals(model.get(key), index.get(key));
        if (readsInOrder && random.nextInt(bulk.count()) < 20) {
          ordered.actNear(keys.get());
        }
      }
      if (readsInOrder) {
        ordered.finish();
      }
      if (bulk.commits()) {
        transaction.commit();
        model = changed;
      }
    }
  }

  void load(Bulk bulk) {
    var random = new Random(bulk.seed());
    var keys = bulk.keys(random, model);
    var changed = new TreeMap<>(model);
    try (var loader = index.loader()) {
      for (int i = 0; i < bulk.count(); i++) {
        byte[] key = keys.get();
        if (random.nextInt(10) == 0) {
          changed.remove(key);
          loader.delete(key);
        } else {
          changed.put(key, bulk.population().value(random));
          loader.add(key, changed.get(key));
        }
      }
      if (bulk.commits()) {
        loader.commit();
        model = changed;
      }
    }
  }

  void takeSnapshot() {
    var snapshot = index.snapshot();
    keep(snapshot, snapshot::close);
  }

  /** Opens the index read-only, beside its writer. */
  void openReader() {
    Home.Open reader = home.open(directory, options.withReadOnly(true));
    keep(reader.index(), reader.release());
  }

  private void keep(IndexView<byte[], byte[]> view, Runnable release) {
    frozenViews.add(
        new Frozen(view, release, new TreeMap<>(model), index.stats().reorganizations()));
    if (frozenViews.size() > 2) {
      frozenViews.remove().release.run();
    }
  }

  /** Opens a cursor in each direction, to be moved while other operations go on. */
  void openCursors(Bounds bounds) {
    cursors.forEach(ModelledCursor::close);
    cursors.clear();
    cursors.add(new ModelledCursor(index, model, bounds, false));
    cursors.add(new ModelledCursor(index, model, bounds, true));
  }

  void moveCursors(int count) {
    cursors.forEach(cursor -> cursor.move(count));
  }

  void seekCursors(byte[] key) {
    cursors.forEach(cursor -> cursor.seek(key));
  }

  void backUp() {
    Path target = directory.resolveSibling("backup");
    index.backup(target);
    try (var backup = IsamIndex.open(target, Codec.BYTES, Codec.BYTES, options)) {
      assertScan(model, EVERYTHING, backup.stream(Range.all()));
      assertEquals(model.size(), backup.size());
    } finally {
      options.fileSystem().drop(target);
    }
  }

  void sync() {
    index.sync();
  }

  void reorganize() {
    index.reorganize();
    assertEquals(0, index.stats().overflowRecords());
  }

  /** The index stays on its file system. */
  void reopen(IsamOptions next) {
    moveCursors(Integer.MAX_VALUE);
    if (!model.isEmpty()) {
      seekCursors(model.firstKey());
    }
    close();
    frozenViews.clear();
    cursors.clear();
    afterClose.run();
    options = next.withFileSystem(options.fileSystem());
    open();
    assertEquals(model.size(), index.size());
  }

  /** Sets what runs in each {@link #reopen}, while nobody has the files open. */
  void whileClosed(Runnable action) {
    afterClose = action;
  }

  IndexStats stats() {
    return index.stats();
  }

  boolean hasReadAnOutdatedSnapshot() {
    return hasReadAnOutdatedSnapshot;
  }

  void lookAround(byte[] key) {
    inEachView(checks -> checks.lookAround(key));
  }

  void scan(Bounds bounds) {
    inEachView(checks -> checks.scan(bounds));
  }

  void checkAll() {
    scan(EVERYTHING);
    inEachView(ViewChecks::lookUpAll);
    index.verify();
  }

  private void inEachView(Consumer<ViewChecks> check) {
    check.accept(new ViewChecks(index, model));
    for (Frozen frozen : frozenViews) {
      check.accept(new ViewChecks(frozen.view, frozen.model));
      hasReadAnOutdatedSnapshot =
          hasReadAnOutdatedSnapshot
              || (frozen.view instanceof Snapshot
                  && frozen.reorganizations < index.stats().reorganizations());
    }
  }

  @Override
  public void close() {
    frozenViews.forEach(frozen -> frozen.release.run());
    release.run();
  }
}
