package io.github.isam4j.table;

import static io.github.isam4j.access.IndexAccess.INDEXES;

import io.github.isam4j.IndexView;
import io.github.isam4j.IsamIndex;
import io.github.isam4j.IsamOptions;
import io.github.isam4j.Snapshot;
import io.github.isam4j.catalog.NamedIndex;
import io.github.isam4j.engine.Engine;
import io.github.isam4j.engine.RawIndex;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.sort.ExternalSorter;
import io.github.isam4j.support.Progress;
import io.github.isam4j.view.PinnedView;
import java.nio.file.Path;
import java.util.UUID;
import java.util.function.Consumer;

/** A table's index, which has a directory of its own or a name in a database. */
final class TableStore implements AutoCloseable {
  /** A load sorts its records and its unique values beside the index's own sort. */
  private static final int SORT_BUDGET_DIVISOR = 4;

  final IsamIndex<byte[], byte[]> index;
  private final RawIndex raw;
  private final IsamOptions options;

  private volatile Consumer<PinnedView> definitionCheck = hold -> {};

  /** Takes the index over. */
  TableStore(IsamIndex<byte[], byte[]> index, IsamOptions options) {
    this.index = index;
    this.raw = INDEXES.rawOf(index);
    this.options = options;
  }

  Path directory() {
    return raw.path();
  }

  boolean isReadOnly() {
    return options.readOnly();
  }

  /** What a message calls the table. */
  String describe() {
    return "The table "
        + (raw instanceof NamedIndex named ? "'" + named.name() + "' in the database " : "")
        + "at "
        + directory();
  }

  /** The method that a message advises for removing a secondary key. */
  String dropMethod() {
    return (raw instanceof NamedIndex ? "IsamDatabase" : "IsamTable") + ".dropSecondaryKey";
  }

  /** Runs a change to the table's codec or keys, which other handles must get to know of. */
  void redefine(Runnable change) {
    if (raw instanceof NamedIndex named) {
      named.redefine(change);
    } else {
      change.run();
    }
  }

  /**
   * Has each use of the index run a check first, if another handle may have redefined the table. A
   * table with a directory of its own has only its refreshes checked.
   */
  void checkAfterRedefinitions(Consumer<IndexView<byte[], byte[]>> check) {
    definitionCheck =
        hold -> {
          try (Snapshot<byte[], byte[]> view = INDEXES.snapshot(index, hold.hold())) {
            check.accept(view);
          }
        };
    if (raw instanceof NamedIndex named) {
      named.alsoRequire(definitionCheck);
    }
  }

  boolean refresh() {
    return raw instanceof Engine engine ? engine.refresh(definitionCheck) : raw.refresh();
  }

  void requireWritable() {
    raw.requireWritable();
  }

  /** Its runs lie beside the index's own, so that the next open deletes any that a crash leaves. */
  ExternalSorter newSorter() {
    requireWritable();
    var container = new IndexContainer(raw.storage(), UUID.randomUUID());
    return new ExternalSorter(container, options.sortMemoryBytes() / SORT_BUDGET_DIVISOR);
  }

  /** Reports the start of a task. */
  Progress start(String task, long total) {
    var progress = new Progress(task, total, INDEXES.listenerOf(index));
    progress.report();
    return progress;
  }

  @Override
  public void close() {
    index.close();
  }
}
