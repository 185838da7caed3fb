package io.github.isam4j.flatfile;

import io.github.isam4j.IsamIndex;
import io.github.isam4j.Loader;
import io.github.isam4j.ProgressListener;
import io.github.isam4j.flatfile.IndexPlanner.Plan;
import io.github.isam4j.flatfile.key.KeyRange;
import io.github.isam4j.flatfile.scan.Dialect;
import io.github.isam4j.flatfile.scan.Excerpt;
import io.github.isam4j.flatfile.scan.Layout;
import io.github.isam4j.flatfile.scan.LayoutDetector;
import io.github.isam4j.flatfile.scan.Remedy;
import io.github.isam4j.flatfile.scan.ScanException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Holds the writer's lock, and commits a change to a file's indexes as a whole. */
final class Indexer implements AutoCloseable {
  private static final int PROGRESS_POSTINGS = 65_536;
  private static final long NEVER = Long.MAX_VALUE;

  /**
   * The indexes that are wanted, and what there is to start from.
   *
   * @param hasOnlyGrown whether the file still begins with the bytes that {@code before} describes
   * @param appendedFrom the position from which a bad record is only noted, and not refused
   */
  private record Request(
      Dialect stated,
      List<FileKey> keys,
      @Nullable FileCatalog before,
      Fingerprint now,
      boolean hasOnlyGrown,
      long appendedFrom) {
    List<String> columns() {
      return keys.stream().map(FileKey::column).toList();
    }
  }

  private final DataFile file;
  private final IndexDirectory directory;
  private final ProgressListener progress;
  private final List<Note> notes;
  private final IsamIndex<byte[], byte[]> index;

  /** What takes back the directory, if this indexer has created it and committed nothing. */
  private @Nullable Runnable undoCreation;

  Indexer(DataFile file, IndexDirectory directory, List<Note> notes) {
    this.file = file;
    this.directory = directory;
    this.progress = directory.options.progressListener();
    this.notes = notes;
    boolean creates = !directory.exists();
    this.index = directory.openForWriting(Stamp.of(file).sizeBytes());
    this.undoCreation = creates ? directory.removerOfEmptyIndex() : null;
  }

  /** Makes these indexes, and brings those of other columns up to date. */
  void build(Dialect stated, List<FileKey> keys) {
    FileCatalog before = directory.catalogOrNull(index);
    Fingerprint grown = null;
    try {
      grown = before == null ? null : before.fingerprint().advance(file, progress);
    } catch (FileChangedException e) {
      notes.add(new Note(e.problem() + " It is indexed anew.", Setting.NONE));
    }
    if (before == null || grown == null) {
      detectAndWrite(
          new Request(stated, keys, before, Fingerprint.of(file, progress), false, NEVER));
      return;
    }
    var request = new Request(stated, keys, before, grown, true, NEVER);
    if (stated.equals(before.stated()) && !needsDetection(before)) {
      write(request, settledLayout(request, before.layout()));
    } else {
      detectAndWrite(request);
    }
  }

  void rebuild() {
    FileCatalog before = directory.catalog(index);
    Fingerprint now = Fingerprint.of(file, progress);
    detectAndWrite(new Request(before.stated(), before.keys(), before, now, false, NEVER));
  }

  /**
   * Merges in what was appended, brings outdated indexes up to date, or only stores the new stamp
   * of a file that is the same.
   *
   * @param now what the file was found to be, when the catalog had the fingerprint {@code then}
   */
  void update(Fingerprint then, Fingerprint now) {
    FileCatalog before = directory.catalog(index);
    // Another process may have been here between that look and our lock.
    Fingerprint current =
        before.fingerprint().equals(then) ? now : before.fingerprint().advance(file, progress);
    boolean hasGrown = current.sizeBytes() > before.fingerprint().sizeBytes();
    long appendedFrom = hasGrown ? before.coverage().last().position() : NEVER;
    if (!before.isOutdated() && !(hasGrown && needsDetection(before))) {
      write(
          new Request(before.stated(), List.of(), before, current, true, appendedFrom),
          before.layout(),
          new Plan(before.indexes(), List.of()));
      return;
    }
    detectAndWrite(
        new Request(before.stated(), before.keys(), before, current, true, appendedFrom));
    if (before.isOutdated()) {
      String text =
          "Release 1.0.0 made the indexes, and misread some files, so they are made again.";
      notes.add(new Note(text, Setting.NONE));
      Charset earlier = before.layout().dialect().encoding().orElseThrow();
      Charset meant = before.stated().encoding().orElse(earlier);
      if (earlier.name().startsWith("x-IBM") && !meant.equals(earlier)) {
        String change = "The file is now read as %s, and not as %s.".formatted(meant, earlier);
        notes.add(new Note(change, Setting.ENCODING));
      }
    }
  }

  private static boolean needsDetection(FileCatalog catalog) {
    return catalog.isOutdated() || catalog.coverage().rowCount() == 0;
  }

  /** Only the caller can have an indexed file read another way: a guess never replaces indexes. */
  private Layout settledLayout(Request request, Layout settled) {
    String missing = firstMissing(request, settled);
    if (missing == null) {
      return settled;
    }
    Layout guess = detect(request, request.stated, new ArrayList<>());
    if (firstMissing(request, guess) != null) {
      return settled; // The planner lists the columns that there are.
    } else if (guess.dialect().equals(settled.dialect()) && guess.start().equals(settled.start())) {
      return guess;
    }
    boolean hasSameDelimiter = guess.dialect().delimiterCode() == settled.dialect().delimiterCode();
    throw new FileFormatException(
        "%s has no column %s in the reading that its indexes rest on. It has one %s."
            .formatted(
                file.path(),
                Excerpt.of(missing),
                hasSameDelimiter
                    ? "if the header is on line " + guess.start().line()
                    : "with another delimiter"),
        0,
        hasSameDelimiter ? Setting.SKIPPED_LINES : Setting.DELIMITER);
  }

  private @Nullable String firstMissing(Request request, Layout layout) {
    var source = new Source(file, layout, request.now.sizeBytes());
    return request.columns().stream()
        .filter(name -> !source.hasColumn(name))
        .findFirst()
        .orElse(null);
  }

  private Layout detect(Request request, Dialect as, List<Note> remarks) {
    return LayoutDetector.detect(
        file,
        request.now.sizeBytes(),
        as,
        request.columns(),
        (text, remedy) -> remarks.add(new Note(text, Setting.of(remedy))));
  }

  /** Detection reads the start of the file, and the first escape may come long after it. */
  private void detectAndWrite(Request request) {
    int earlierNotes = notes.size();
    try {
      write(request, detect(request, request.stated, notes));
    } catch (ScanException first) {
      if (first.remedy() != Remedy.ESCAPES) {
        throw first;
      }
      notes.subList(earlierNotes, notes.size()).clear();
      notes.add(new Note(LayoutDetector.ESCAPES_FOUND, Setting.ESCAPES));
      try {
        write(request, detect(request, request.stated.withEscapes(true), notes));
      } catch (ScanException second) {
        throw second.remedy() == Remedy.QUOTES ? first : second;
      }
    }
  }

  private void write(Request request, Layout layout) {
    var source = new Source(file, layout, request.now.sizeBytes());
    write(
        request,
        layout,
        IndexPlanner.plan(source, request.keys, request.before, request.hasOnlyGrown, notes::add));
  }

  private void write(Request request, Layout layout, Plan plan) {
    FileCatalog before = request.before;
    Fingerprint now = request.now;
    List<ColumnIndex> kept = plan.kept();
    if (before != null
        && plan.fresh().isEmpty()
        && now.sizeBytes() == before.fingerprint().sizeBytes()) {
      var same = new FileCatalog(false, request.stated, layout, now, before.coverage(), kept);
      index.put(FileCatalog.KEY, same.encode());
      return;
    }
    try (var loader = index.loader()) {
      if (before != null) {
        deleteAllBut(kept, before, loader);
      }
      var source = new Source(file, layout, now.sizeBytes());
      long appendedFrom = plan.fresh().isEmpty() ? 0 : request.appendedFrom;
      var pass = new IndexingPass(source, appendedFrom, loader, progress, notes::add);
      pass.include(plan.fresh());
      if (before != null && !kept.isEmpty()) {
        pass.resume(before.coverage(), kept);
      }
      loader.add(FileCatalog.KEY, pass.finish(request.stated, now).encode());
      loader.commit();
    }
    undoCreation = null;
  }

  /** Comes before the new postings, which may reuse an id, since a loader's last word wins. */
  private void deleteAllBut(
      List<ColumnIndex> kept, FileCatalog before, Loader<byte[], byte[]> loader) {
    long rowCount = before.coverage().rowCount();
    for (ColumnIndex old : before.indexes()) {
      if (kept.stream().noneMatch(column -> column.id() == old.id())) {
        try (var postings = index.scan(Posting.covering(old.id(), KeyRange.ALL))) {
          for (long done = 0; postings.next(); done++) {
            loader.delete(postings.key());
            if (done % PROGRESS_POSTINGS == 0) {
              progress.onProgress("clear", done, rowCount);
            }
          }
        }
        progress.onProgress("clear", rowCount, rowCount);
      }
    }
  }

  /** A first build that fails leaves no directory. */
  @Override
  public void close() {
    index.close();
    if (undoCreation != null) {
      undoCreation.run();
    }
  }
}
