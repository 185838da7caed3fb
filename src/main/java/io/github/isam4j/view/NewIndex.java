package io.github.isam4j.view;

import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.overflow.Overflow;
import io.github.isam4j.overflow.OverflowSummary;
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

/** Writes a whole index where there was none. Until its manifest is there, it is not an index. */
public final class NewIndex {
  /** A copy does not start at the first generation, lest an unfinished one pass for empty. */
  private static final long GENERATION_OF_COPY = GenerationId.FIRST + 1;

  private NewIndex() {}

  /** Writes the prime area of a new index. */
  public interface Content {
    PrimeSummary write(IndexContainer container, GenerationId generation);
  }

  /** The caller has the lock. */
  public static Manifest createEmpty(Container storage, CodecNames codecs, Shape shape) {
    // Creating is not long work, so an interrupt does not cancel it, and there is none to count.
    Content nothing =
        (container, generation) ->
            new PrimeWriter(container, generation, shape, () -> null, Progress.silent("creation"))
                .write(0, 0);
    return write(storage, codecs, shape, GenerationId.FIRST, nothing);
  }

  /** Whether a segment without a manifest is one that {@link #createEmpty} wrote, and no more. */
  public static boolean isLeftOver(Container storage, String name) {
    if (name.equals(SegmentId.NEXT_MANIFEST.name())) {
      return true;
    }
    if (SegmentId.generationOf(name) != GenerationId.FIRST) {
      return false;
    }
    if (SegmentId.isOfPrimeArea(name)
        || name.equals(SegmentId.spareManifest(GenerationId.FIRST).name())) {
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
        Container.Lock unused = storage.lock()) {
      requireEmpty(storage);
      if (!existed) {
        cleanup.addStep(() -> fileSystem.drop(path));
      }
      write(storage, codecs, shape, GENERATION_OF_COPY, content);
      cleanup.dismiss();
    }
  }

  private static void requireEmpty(Container storage) {
    if (!storage.list().stream().allMatch("lost+found"::equals)) {
      throw new IllegalArgumentException(
          "Expected a new or empty directory at " + storage.path() + ", found files in it");
    }
  }

  private static Manifest write(
      Container storage, CodecNames codecs, Shape shape, long number, Content content) {
    UUID indexId = UUID.randomUUID();
    var container = new IndexContainer(storage, indexId);
    var generation = GenerationId.create(number, shape.pageBytesOrDefault());
    container.deleteIf(name -> true);
    try (var cleanup = new Cleanup()) {
      cleanup.addStep(() -> container.deleteIf(name -> true));
      PrimeSummary prime = content.write(container, generation);
      OverflowSummary overflow = Overflow.create(container, generation);
      var manifest = new Manifest(indexId, codecs, shape, 0, generation, prime, overflow);
      manifest.writeSpare(container);
      container.sync();
      manifest.publish(container);
      cleanup.dismiss();
      return manifest;
    }
  }
}
