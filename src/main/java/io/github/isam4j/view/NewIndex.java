package io.github.isam4j.view;

import io.github.isam4j.error.StorageException;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.format.Ownership;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.overflow.Log;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.PrimeWriter;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import java.nio.file.Path;
import java.util.UUID;
import java.util.function.Consumer;

/** Writes a whole index where there was none. Until its manifest is there, it is not an index. */
public final class NewIndex {
  /**
   * A copy skips the first revision. Otherwise an open would take an unfinished copy for the
   * remains of an unfinished creation, and make an empty index there.
   */
  private static final long REVISION_OF_COPY = SegmentId.FIRST_REVISION + 1;

  private NewIndex() {}

  /** Writes the prime area of a new index. */
  public interface Content {
    PrimeSummary write(NewSegments out);
  }

  public static Manifest createEmpty(Ownership ownership, CodecNames codecs, Shape shape) {
    // Creating is not long work, so an interrupt does not cancel it, and there is none to count.
    Content nothing =
        out -> PrimeWriter.write(out, shape, () -> null, 0, 0, Progress.silent("creation"));
    return write(ownership, codecs, shape, SegmentId.FIRST_REVISION, nothing, written -> {});
  }

  /** Whether a segment without a manifest is one that {@link #createEmpty} wrote, and no more. */
  public static boolean isLeftOver(Container storage, String name) {
    if (name.equals(SegmentId.NEXT_MANIFEST.name())) {
      return true;
    }
    if (SegmentId.revisionOf(name) != SegmentId.FIRST_REVISION) {
      return false;
    }
    if (SegmentId.isOfPrimeArea(name)
        || name.equals(SegmentId.spareManifest(SegmentId.FIRST_REVISION).name())) {
      return true;
    }
    try (Segment segment = storage.open(name)) {
      return segment.sizeBytes() <= SegmentHeader.BYTES;
    }
  }

  /** Writes an index with content into a place that is empty. After a failure it is empty again. */
  public static void createCopy(
      FileSystem fileSystem, Path path, CodecNames codecs, Shape shape, Content content) {
    boolean existed = fileSystem.exists(path);
    if (existed) {
      requireEmpty(fileSystem.open(path));
    }
    Container storage = fileSystem.create(path);
    try (var cleanup = new Cleanup();
        Ownership ownership = Ownership.take(storage)) {
      requireEmpty(storage);
      if (!existed) {
        cleanup.addStep(() -> dropIfEmpty(fileSystem, path));
      }
      write(
          ownership,
          codecs,
          shape,
          REVISION_OF_COPY,
          content,
          written -> requireInPlace(fileSystem, path, written.indexId()));
      cleanup.dismiss();
    }
  }

  /**
   * Throws unless the index is at the path. A container follows its directory when that is moved,
   * but the caller will look for the copy at the path.
   */
  public static void requireInPlace(FileSystem fileSystem, Path path, UUID indexId) {
    Container found = fileSystem.exists(path) ? fileSystem.open(path) : null;
    if (found == null
        || !found.list().contains(SegmentId.MANIFEST.name())
        || !StoredManifest.read(found, SegmentId.MANIFEST, (header, in) -> header.indexId())
            .equals(indexId)) {
      throw new StorageException(
          "The directory at %s was moved or replaced while a copy was written to it, so the copy is not there. Nothing that is there now was changed."
              .formatted(path));
    }
  }

  /** Leaves a directory that has files, since it may have replaced the copy's own directory. */
  public static void dropIfEmpty(FileSystem fileSystem, Path path) {
    if (fileSystem.exists(path) && fileSystem.open(path).list().isEmpty()) {
      fileSystem.drop(path);
    }
  }

  private static void requireEmpty(Container storage) {
    if (!storage.list().stream().allMatch(SegmentId::isBystander)) {
      throw new IllegalArgumentException(
          "Expected a new or empty directory at " + storage.path() + ", found files in it");
    }
  }

  private static Manifest write(
      Ownership ownership,
      CodecNames codecs,
      Shape shape,
      long revision,
      Content content,
      Consumer<Manifest> lastCheck) {
    UUID indexId = UUID.randomUUID();
    var container = new IndexContainer(ownership, indexId);
    container.nameSegmentsFor(revision);
    container.deleteIf(name -> true);
    try (var cleanup = new Cleanup()) {
      cleanup.addStep(() -> container.deleteIf(name -> true));
      Manifest manifest;
      try (var out = new NewSegments(container, shape.pageBytesOrDefault())) {
        PrimeSummary prime = content.write(out);
        LogState state = LogState.first(prime.entryCount(), prime.segments().size());
        manifest =
            new Manifest(
                indexId,
                codecs,
                shape,
                revision,
                revision,
                0,
                0,
                null,
                prime,
                Log.create(out),
                state);
        manifest.publish(container, true);
        out.handOver(manifest.segmentNames());
      }
      lastCheck.accept(manifest);
      cleanup.dismiss();
      return manifest;
    }
  }
}
