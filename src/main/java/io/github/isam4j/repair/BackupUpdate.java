package io.github.isam4j.repair;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.overflow.LogCopy;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.prime.HeldFiles;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.support.Progress;
import io.github.isam4j.view.LogState;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.NewIndex;
import io.github.isam4j.view.StoredView;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.LongFunction;

/**
 * Makes a backup out of an index's own segments, or brings one up to date with those that it lacks.
 * The backup is an index like any other, and changes like one: new segments are written and synced,
 * and then one manifest switches to them. For one thread and one run.
 */
public final class BackupUpdate {
  private static final int PIECE_BYTES = 64 << 10;

  private final StoredView source;
  private final Manifest manifest;
  private final IndexContainer home;
  private final BackupDirectory target;
  private final HeldFiles held;
  private final byte[] piece = new byte[PIECE_BYTES];

  private BackupUpdate(StoredView source, IndexContainer home, BackupDirectory target) {
    this.source = source;
    this.manifest = source.manifest();
    this.home = home;
    this.target = target;
    this.held = new HeldFiles(source.view().prime());
  }

  /**
   * Returns once the backup at a path has the source's view, durably.
   *
   * @param home where the source's segments lie
   * @param progressOf counts bytes
   */
  public static void run(
      StoredView source,
      IndexContainer home,
      FileSystem fileSystem,
      Path path,
      LongFunction<Progress> progressOf) {
    try (var target = new BackupDirectory(fileSystem, path, source)) {
      new BackupUpdate(source, home, target).run(progressOf);
      NewIndex.requireInPlace(fileSystem, path, target.indexId);
    }
  }

  private void run(LongFunction<Progress> progressOf) {
    Manifest old = target.old;
    LogState state = manifest.state();
    var log =
        new LogCopy(
            source.view().generation.log,
            manifest.overflow(),
            state.firstNeededPosition(),
            source.view().position());
    Set<FinishedSegment> lacking = new LinkedHashSet<>(manifest.finishedSegments());
    if (old != null) {
      log.keep(target.container, old.overflow(), old.state().position());
      Set<String> present = Set.copyOf(target.container.storage().list());
      old.finishedSegments().stream()
          .filter(file -> lacking.contains(file) && present.contains(file.name()) && isWhole(file))
          .forEach(lacking::remove);
    }
    boolean createsSegments = !lacking.isEmpty();
    Progress progress =
        progressOf.apply(
            log.lackingBytes() + lacking.stream().mapToLong(FinishedSegment::length).sum());
    progress.report();

    // No name of the source's has a higher revision than its manifest.
    long revision =
        Math.max(
            manifest.revision(), 1 + (old != null ? old.revision() : SegmentId.FIRST_REVISION));
    target.container.nameSegmentsFor(revision);
    FinishedSegment checkpoint = state.checkpoint();
    if (checkpoint != null && lacking.remove(checkpoint) && !tryCopy(checkpoint, progress)) {
      // The writer has a newer one by now. Without any, an open only replays more of the log.
      state = state.withoutCheckpoint();
    }
    for (FinishedSegment file : lacking) {
      if (!tryCopy(file, progress)) {
        throw new StorageException(
            "The index at %s no longer has the segment %s. If it is open read-only, refresh it and try again."
                .formatted(home.path(), file.name()));
      }
    }
    // What a failure leaves of these segments is the directory's to delete.
    var segments = new NewSegments(target.container, manifest.shape().pageBytesOrDefault());
    OverflowSummary overflow = log.write(segments, progress);
    progress.finish();

    Manifest next = manifest.asBackup(target.indexId, revision, overflow, state);
    if (old == null || !next.describesSameAs(old) || !hasSpare(old)) {
      target.publish(next);
    } else if (createsSegments) {
      // The old manifest names them already, but their names are new in the directory.
      target.container.sync();
    }
  }

  private boolean hasSpare(Manifest backup) {
    try {
      Verifier.readSpare(target.container.storage(), backup);
      return true;
    } catch (CorruptIndexException missingOrDamaged) {
      return false;
    }
  }

  /** Reading all of it would cost as much as a copy, and is left to a verification. */
  private boolean isWhole(FinishedSegment file) {
    try (Segment segment = target.container.openUnchecked(file.id())) {
      return segment.sizeBytes() == file.sizeBytes();
    }
  }

  /** Returns false if the source neither holds the file nor finds it any more. */
  private boolean tryCopy(FinishedSegment file, Progress progress) {
    target.container.delete(file.id());
    try (SegmentWriter out = target.container.create(file.id())) {
      PagedSegment pages = held.pagesOf(file);
      if (pages != null) {
        // Lest a page that has gone bad since its check get a new checksum.
        pages.forgetChecks();
        copy(pages, out, progress);
      } else if (file.length() == SegmentHeader.BYTES || held.tryWrite(file, out)) {
        progress.advanceBy(file.length());
      } else if (!tryCopyStored(file, out, progress)) {
        return false;
      }
      out.finishAndSync();
      return true;
    }
  }

  private boolean tryCopyStored(FinishedSegment file, SegmentWriter out, Progress progress) {
    try (PagedSegment pages = home.open(file, PageBuffer.pooled(0))) {
      copy(pages, out, progress);
      return true;
    } catch (CorruptIndexException | StorageException e) {
      if (home.storage().list().contains(file.name())) {
        throw e;
      }
      return false;
    }
  }

  /** The backup has its own id, and so its own header. */
  private void copy(PagedSegment pages, SegmentWriter out, Progress progress) {
    long length = pages.end().length();
    for (long position = SegmentHeader.BYTES; position < length; position += piece.length) {
      int count = (int) Math.min(piece.length, length - position);
      pages.read(position, piece, 0, count);
      out.write(piece, 0, count);
      progress.advanceBy(count);
    }
  }
}
