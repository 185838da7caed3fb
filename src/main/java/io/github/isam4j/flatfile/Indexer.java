package io.github.isam4j.flatfile;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.Loader;
import io.github.isam4j.ProgressListener;
import io.github.isam4j.flatfile.Planner.Plan;
import io.github.isam4j.flatfile.key.KeyRange;
import io.github.isam4j.flatfile.scan.Dialect;
import io.github.isam4j.flatfile.scan.Layout;
import io.github.isam4j.flatfile.scan.LayoutDetector;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Holds the writer's lock, and commits a change to a file's indexes as a whole. */
final class Indexer implements AutoCloseable {
  private static final int PROGRESS_POSTINGS = 65_536;

  private final DataFile file;
  private final IndexDirectory directory;
  private final ProgressListener progress;
  private final Consumer<Note> notes;
  private final boolean createsDirectory;
  private final IsamIndex<byte[], byte[]> index;
  private boolean committed;

  Indexer(DataFile file, IndexDirectory directory, Consumer<Note> notes) {
    this.file = file;
    this.directory = directory;
    this.progress = directory.options.progressListener();
    this.notes = notes;
    this.createsDirectory = !directory.exists();
    this.index = directory.openForWriting(Stamp.of(file).sizeBytes());
  }

  /** Makes these indexes, and brings those of other columns up to date. */
  void build(Dialect stated, List<FileKey> keys) {
    FileCatalog before = directory.catalogOrNull(index);
    if (before != null) {
      try {
        build(stated, keys, before, before.fingerprint().advance(file, progress), true);
        return;
      } catch (FileChangedException e) {
        notes.accept(new Note(e.problem() + " It is indexed anew.", Setting.NONE));
      }
    }
    build(stated, keys, before, Fingerprint.of(file, progress), false);
  }

  void rebuild() {
    FileCatalog before = directory.catalog(index);
    build(before.stated(), before.keys(), before, Fingerprint.of(file, progress), false);
  }

  /**
   * Merges in what was appended, or only stores the new stamp of a file that is the same.
   *
   * @param now what the file was found to be, when the catalog had the fingerprint {@code then}
   */
  void update(Fingerprint then, Fingerprint now) {
    FileCatalog before = directory.catalog(index);
    // Another process may have been here between that look and our lock.
    Fingerprint current =
        before.fingerprint().equals(then) ? now : before.fingerprint().advance(file, progress);
    if (before.rowCount() == 0 && current.sizeBytes() > before.fingerprint().sizeBytes()) {
      build(before.stated(), before.keys(), before, current, false);
    } else {
      var source = new Source(file, before.layout(), current.sizeBytes());
      write(source, before.stated(), current, before, new Plan(before.indexes(), List.of()));
    }
  }

  private void build(
      Dialect stated,
      List<FileKey> keys,
      @Nullable FileCatalog before,
      Fingerprint now,
      boolean hasOnlyGrown) {
    Layout layout =
        LayoutDetector.detect(
            file,
            now.sizeBytes(),
            stated,
            keys.stream().map(FileKey::column).toList(),
            (text, remedy) -> notes.accept(new Note(text, Setting.of(remedy))));
    var source = new Source(file, layout, now.sizeBytes());
    write(source, stated, now, before, Planner.plan(source, keys, before, hasOnlyGrown, notes));
  }

  private void write(
      Source source, Dialect stated, Fingerprint now, @Nullable FileCatalog before, Plan plan) {
    List<ColumnIndex> kept = plan.kept();
    if (before != null
        && plan.fresh().isEmpty()
        && now.sizeBytes() == before.fingerprint().sizeBytes()) {
      var same =
          new FileCatalog(stated, source.layout, now, before.last(), before.rowCount(), kept);
      index.put(FileCatalog.KEY, same.encode());
      return;
    }
    try (var loader = index.loader()) {
      if (before != null) {
        deleteAllBut(kept, before, loader);
      }
      var pass = new Pass(source, loader, progress, notes);
      pass.include(plan.fresh());
      if (before != null && !kept.isEmpty()) {
        pass.resume(before, kept);
      }
      loader.add(FileCatalog.KEY, pass.finish(stated, now).encode());
      loader.commit();
    }
    committed = true;
  }

  /** Comes before the new postings, which may reuse an id, since a loader's last word wins. */
  private void deleteAllBut(
      List<ColumnIndex> kept, FileCatalog before, Loader<byte[], byte[]> loader) {
    for (ColumnIndex old : before.indexes()) {
      if (kept.stream().noneMatch(column -> column.id() == old.id())) {
        try (var postings = index.scan(Posting.covering(old.id(), KeyRange.ALL))) {
          for (long done = 0; postings.next(); done++) {
            loader.delete(postings.key());
            if (done % PROGRESS_POSTINGS == 0) {
              progress.onProgress("clear", done, before.rowCount());
            }
          }
        }
        progress.onProgress("clear", before.rowCount(), before.rowCount());
      }
    }
  }

  /** A first build that fails leaves no directory. */
  @Override
  public void close() {
    boolean isLeftEmpty = createsDirectory && !committed && !index.containsKey(FileCatalog.KEY);
    index.close();
    if (isLeftEmpty) {
      directory.dropIfUnbuilt();
    }
  }
}
