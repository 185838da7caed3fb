package io.github.isam4j.database;

import static io.github.isam4j.access.IndexAccess.INDEXES;
import static io.github.isam4j.access.TableAccess.TABLES;

import io.github.isam4j.IndexView;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.Snapshot;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Unreachable;
import io.github.isam4j.table.IsamTable;
import io.github.isam4j.table.TableView;
import io.github.isam4j.view.PinnedView;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Supplier;

/**
 * All indexes and tables of a database as they were at one moment. An index that was dropped since
 * is still there, and one that was created since is empty. Safe for any number of threads. It keeps
 * the segments that it reads on disk until it is closed, or until it and its views are unreachable.
 */
public final class DatabaseSnapshot implements AutoCloseable {
  private final IsamDatabase database;
  private final PinnedView hold;
  private final Cleaner.Cleanable release;

  /**
   * Ordinary snapshots, by their handles. Each has a hold of its own on the same view. The keys are
   * weak, since a program may take a new handle for each read. Guarded by itself.
   */
  private final Map<Object, AutoCloseable> views = new WeakHashMap<>();

  /** All views that are still reachable, also those whose handles are not. Guarded by the map. */
  private final Set<AutoCloseable> toClose = Collections.newSetFromMap(new WeakHashMap<>());

  DatabaseSnapshot(IsamDatabase database, PinnedView hold) {
    this.database = database;
    this.hold = hold;
    this.release = Unreachable.watch(this, hold::close);
  }

  /**
   * Returns an index as it was.
   *
   * @param index a handle from this snapshot's database
   * @param <K> the type of the keys
   * @param <V> the type of the values
   * @return its view, which can be read until this snapshot or the handle is closed
   * @throws IllegalArgumentException if the index is not a handle from this database
   * @throws IllegalStateException if this snapshot is closed, or the index was dropped before the
   *     snapshot was taken
   */
  @SuppressWarnings("unchecked") // Each view has the types of its handle.
  public <K, V> IndexView<K, V> of(IsamIndex<K, V> index) {
    return (IndexView<K, V>) viewOf(Objects.requireNonNull(index, "index"), () -> open(index));
  }

  /**
   * Returns a table as it was. A secondary key that was built since cannot be read in it.
   *
   * @param table a handle from this snapshot's database
   * @param <K> the type of the primary keys
   * @param <R> the type of the records
   * @return its view, which can be read until this snapshot or the handle is closed
   * @throws IllegalArgumentException if the table is not a handle from this database
   * @throws IllegalStateException if this snapshot is closed, or the table was dropped before the
   *     snapshot was taken
   */
  @SuppressWarnings("unchecked") // Each view has the types of its handle.
  public <K, R> TableView<K, R> of(IsamTable<K, R> table) {
    return (TableView<K, R>)
        viewOf(
            Objects.requireNonNull(table, "table"),
            () -> TABLES.snapshot(table, open(TABLES.indexOf(table))));
  }

  private AutoCloseable viewOf(Object handle, Supplier<AutoCloseable> opener) {
    synchronized (views) {
      AutoCloseable view = views.get(handle);
      if (view == null) {
        view = opener.get();
        views.put(handle, view);
        toClose.add(view);
      }
      return view;
    }
  }

  private <K, V> Snapshot<K, V> open(IsamIndex<K, V> index) {
    try {
      return INDEXES.snapshot(index, database.requireOwn(index).holdIn(hold));
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /** Releases the snapshot and its views. Open cursors go on working. May be called again. */
  @Override
  public void close() {
    synchronized (views) {
      try (var cleanup = new Cleanup()) {
        release.clean();
        toClose.forEach(cleanup::add);
        toClose.clear();
        views.clear();
      }
    }
  }
}
