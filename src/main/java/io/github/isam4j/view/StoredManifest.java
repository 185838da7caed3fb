package io.github.isam4j.view;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PageLayout;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.storage.StreamEnd;
import io.github.isam4j.support.Cleanup;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiFunction;

/** What the manifests of all format versions have. */
public interface StoredManifest {
  UUID indexId();

  CodecNames codecs();

  /** What the user has asked of the segments that are written from now on. */
  Shape shape();

  /** Whether another that was read from the same file later says the same. */
  boolean isSameAs(StoredManifest other);

  /** Whether the container's manifest still says the same. It reads no more than it must. */
  boolean isStillIn(Container container);

  /** Grows at least with each manifest that names other segments of entries. */
  long revision();

  OverflowSummary overflow();

  /** All segments but those of the log, the manifest and the spare. The first is level 0. */
  List<FinishedSegment> finishedSegments();

  /** The names of all segments of the index, the manifest included. */
  default Set<String> segmentNames() {
    Set<String> names = new HashSet<>(overflow().names());
    Collections.addAll(names, SegmentId.MANIFEST.name(), spareId().name());
    finishedSegments().forEach(file -> names.add(file.name()));
    return names;
  }

  /** A copy of this or of an earlier revision that names the same segments of entries. */
  SegmentId spareId();

  /** Decodes what follows the header of a manifest or a spare. */
  static <T> T read(
      Container container, SegmentId id, BiFunction<SegmentHeader, StreamReader, T> decoder) {
    PageLayout layout = id.layout();
    try (var cleanup = new Cleanup()) {
      Segment segment = cleanup.add(container.open(id.name()));
      long pageCount = Math.max(1, (segment.sizeBytes() - 1) / layout.pageBytes() + 1);
      StreamEnd end = StreamEnd.finished(layout, pageCount * layout.payloadBytes());
      ByteStream stream = ByteStream.of(cleanup.add(PageBuffer.pooled(0).open(segment, end)));
      SegmentHeader header = SegmentHeader.read(stream, segment.path().toString());
      return decoder.apply(
          header, new StreamReader(stream, SegmentHeader.BYTES, layout.pageBytes()));
    }
  }
}
