package io.github.isam4j.table;

import io.github.isam4j.Cursor;
import io.github.isam4j.Range;
import io.github.isam4j.Snapshot;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.KeepsFiles;
import io.github.isam4j.table.layout.TableReader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A table's snapshot: its index's snapshot, read through its schema. */
final class SnapshotReader<K, R> implements TableSnapshot<K, R> {
  private final Schema<K, R> schema;

  /** Null once closed, so that a cursor that is then dropped leaves the snapshot unreachable. */
  private final AtomicReference<@Nullable Shared<K, R>> open;

  /**
   * A cursor over a secondary key looks its records up, so it uses the snapshot too. It needs the
   * files until it has passed its last entry, and the snapshot until it is closed.
   */
  private record Shared<K, R>(TableReader<K, R> reader, Users ofFiles, Users ofSnapshot) {}

  /** Counts the users of something, from one, and runs a step when the last has left. */
  private record Users(AtomicInteger count, Runnable afterLast) {
    Users(Runnable afterLast) {
      this(new AtomicInteger(1), afterLast);
    }

    /** Returns the step that ends this use, which may run twice. */
    Runnable join() {
      if (count.getAndUpdate(known -> known == 0 ? 0 : known + 1) == 0) {
        throw closed();
      }
      var ended = new AtomicBoolean();
      return () -> {
        if (!ended.getAndSet(true)) {
          leave();
        }
      };
    }

    void leave() {
      if (count.decrementAndGet() == 0) {
        afterLast.run();
      }
    }
  }

  /** Takes the snapshot over. */
  SnapshotReader(Snapshot<byte[], byte[]> snapshot, TableStore store, Schema<K, R> schema) {
    var reader =
        new TableReader<>(snapshot, store.directory().toString(), schema.keys(), schema.records());
    this.schema = schema;
    var ofFiles = new Users(snapshot instanceof KeepsFiles files ? files::letFilesGo : () -> {});
    this.open = new AtomicReference<>(new Shared<>(reader, ofFiles, new Users(snapshot::close)));
  }

  TableReader<K, R> reader() {
    return shared().reader();
  }

  @Override
  public @Nullable R get(K key) {
    return reader().get(key);
  }

  @Override
  public long size() {
    return reader().size();
  }

  @Override
  public Cursor<K, R> scan(Range<K> range) {
    return reader().scan(range);
  }

  @Override
  public <S> List<R> find(SecondaryKey<R, S> by, S key) {
    List<R> found = new ArrayList<>();
    try (Cursor<S, R> cursor = scan(by, Range.closed(key, key))) {
      while (cursor.next()) {
        found.add(cursor.value());
      }
    }
    return found;
  }

  @Override
  public <S> Cursor<S, R> scan(SecondaryKey<R, S> by, Range<S> range) {
    Shared<K, R> shared = shared();
    Runnable leaveSnapshot = shared.ofSnapshot().join();
    try (var cleanup = new Cleanup()) {
      cleanup.addStep(leaveSnapshot);
      Runnable atEnd = shared.ofFiles().join();
      cleanup.addStep(atEnd);
      Runnable release =
          () -> {
            leaveSnapshot.run();
            atEnd.run();
          };
      Cursor<S, R> cursor =
          shared.reader().scan(schema.listOf(by), by.codec(), range, atEnd, release);
      cleanup.dismiss();
      return cursor;
    }
  }

  @Override
  public <S> long count(SecondaryKey<R, S> by, Range<S> range) {
    return reader().count(schema.listOf(by).entries(range, by.codec()));
  }

  @Override
  public void close() {
    Shared<K, R> shared = open.getAndSet(null);
    if (shared != null) {
      shared.ofSnapshot().leave();
      shared.ofFiles().leave();
    }
  }

  private Shared<K, R> shared() {
    Shared<K, R> shared = open.get();
    if (shared == null) {
      throw closed();
    }
    return shared;
  }

  private static IllegalStateException closed() {
    return new IllegalStateException("The snapshot is closed");
  }
}
