package io.github.isam4j.formatone;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.format.UncheckedStream;
import io.github.isam4j.overflow.FrameScan;
import io.github.isam4j.overflow.Log;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.overflow.Recovery;
import io.github.isam4j.overflow.Trailer;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.support.Progress;
import io.github.isam4j.view.CodecNames;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.StoredManifest;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The manifest of format 1, whose segments were all of one generation, with one salt and page size.
 *
 * @param levels the segments of each level, from the top
 * @param checkpoint its layout is not read, so the whole log is replayed instead
 */
public record FormatOneManifest(
    UUID indexId,
    CodecNames codecs,
    Shape shape,
    long reorganizations,
    Naming naming,
    long entryCount,
    long entryBytes,
    long clusterBytes,
    List<List<FinishedSegment>> levels,
    FinishedSegment filters,
    OverflowSummary overflow,
    @Nullable FinishedSegment checkpoint)
    implements StoredManifest {

  /** What the segments of a generation share. */
  public record Naming(long generation, long salt, int pageBytes) {
    SegmentId idOf(String kind, long number) {
      String name = SegmentId.nameOf(generation, kind, number);
      return new SegmentId(name, pageBytes, salt + ((long) name.hashCode() << Integer.SIZE));
    }
  }

  /** Reads a manifest or a spare, of either format. */
  public static StoredManifest readEither(Container container, SegmentId id) {
    return StoredManifest.read(
        container,
        id,
        (header, in) ->
            header.version() == 1
                ? decode(header.indexId(), in)
                : Manifest.decode(header.indexId(), in));
  }

  private static FormatOneManifest decode(UUID indexId, StreamReader in) {
    var codecs = new CodecNames(in.readString(), in.readString());
    Shape shape = Shape.readNumbers(in);
    long reorganizations = in.readVarint("a count", 0, Manifest.MAX_REVISION);
    var naming =
        new Naming(
            in.readVarint("a generation", 1, Manifest.MAX_REVISION - 1),
            in.readLong(),
            SegmentId.readPageBytes(in));
    in.readVarint("a fan-out", Shape.MIN_FAN_OUT, Integer.MAX_VALUE);
    List<Long> counts =
        in.readList(3, any -> in.readVarint("a count", 0, FinishedSegment.MAX_LENGTH));
    List<List<FinishedSegment>> levels = new ArrayList<>();
    for (long count = in.readVarint("levels", Shape.MIN_LEVELS, Shape.MAX_LEVELS);
        levels.size() < count; ) {
      List<FinishedSegment> level = new ArrayList<>();
      while (level.size() < 1 << levels.size()) {
        level.add(
            new FinishedSegment(
                naming.idOf(SegmentId.levelKind(levels.size()), level.size()),
                FinishedSegment.readLength(in)));
      }
      levels.add(level);
    }
    var filters =
        new FinishedSegment(naming.idOf(SegmentId.FILTER, 0), FinishedSegment.readLength(in));
    List<OverflowSummary.Part> parts = new ArrayList<>();
    for (long count = in.readVarint("a number of overflow segments", 1, in.remaining()),
            start = Log.START;
        parts.size() < count; ) {
      SegmentId id = naming.idOf(SegmentId.OVERFLOW, parts.size());
      long length =
          in.readVarint(
              "a segment's length", SegmentHeader.BYTES, FinishedSegment.MAX_LENGTH - start);
      parts.add(new OverflowSummary.Part(id, start, SegmentHeader.BYTES, length, in.readInt()));
      start += length - SegmentHeader.BYTES;
    }
    var overflow = new OverflowSummary(naming.salt, parts, null);
    long position = in.readVarint("a checkpoint's position", 0, overflow.end());
    FinishedSegment checkpoint =
        position == 0
            ? null
            : new FinishedSegment(
                naming.idOf(SegmentId.CHECKPOINT, position), FinishedSegment.readLength(in));
    return new FormatOneManifest(
        indexId,
        codecs,
        shape,
        reorganizations,
        naming,
        counts.get(0),
        counts.get(1),
        counts.get(2),
        levels,
        filters,
        overflow,
        checkpoint);
  }

  /** What format 2 has no use for: the upper levels, the checkpoint, and empty segments. */
  public List<FinishedSegment> replacedSegments() {
    return finishedSegments().stream()
        .filter(
            file ->
                file.length() == SegmentHeader.BYTES
                    || !(file.equals(filters) || lastLevel().contains(file)))
        .toList();
  }

  List<FinishedSegment> lastLevel() {
    return levels.get(levels.size() - 1);
  }

  @Override
  public long revision() {
    return naming.generation;
  }

  @Override
  public boolean isSameAs(StoredManifest other) {
    return equals(other);
  }

  @Override
  public boolean isStillIn(Container container) {
    return isSameAs(readEither(container, SegmentId.MANIFEST));
  }

  @Override
  public List<FinishedSegment> finishedSegments() {
    return Stream.concat(
            levels.stream().flatMap(List::stream),
            Stream.of(filters, checkpoint).filter(Objects::nonNull))
        .toList();
  }

  @Override
  public SegmentId spareId() {
    return SegmentId.spareManifest(naming.generation);
  }

  /**
   * A spare of format 1 knows only the first overflow segment. This finds all that are there, with
   * nothing vouched for in any.
   */
  public OverflowSummary findOverflow(IndexContainer container, Progress progress) {
    List<String> names = container.storage().list();
    List<OverflowSummary.Part> parts = new ArrayList<>();
    long latestStart = Log.START;
    for (int number = 0; number <= names.size(); number++) {
      SegmentId id = naming.idOf(SegmentId.OVERFLOW, number);
      if (names.contains(id.name())) {
        try (Segment segment = container.openUnchecked(id)) {
          var stream = new UncheckedStream(segment, id.layout());
          long start = findStart(stream, latestStart, progress);
          parts.add(
              new OverflowSummary.Part(id, start, SegmentHeader.BYTES, SegmentHeader.BYTES, 0));
          latestStart = start + Math.max(0, stream.length() - SegmentHeader.BYTES);
        }
      }
    }
    return new OverflowSummary(naming.salt, parts, null);
  }

  /**
   * A segment may start before the end of the one before, whose last commits it then repeats. Its
   * first trailer tells where, by matching its checksum at only one position.
   */
  private long findStart(ByteStream segment, long latestStart, Progress progress) {
    try {
      // At its latest start, every pointer of the first frame leads to some position of the log.
      long shift = latestStart - SegmentHeader.BYTES;
      var frames = new FrameScan(new Recovery.Shifted(segment, shift), latestStart, naming.salt);
      long trailer = frames.endOfRecords(latestStart) - shift;
      var in = new StreamReader(segment, trailer, Long.SIZE);
      for (long start = latestStart; start >= Log.START; start--) {
        in.seek(trailer);
        if (Trailer.read(in, naming.salt, start + trailer - SegmentHeader.BYTES, bytes -> null)
            != null) {
          return start;
        }
        progress.handle(0);
      }
      return latestStart;
    } catch (CorruptIndexException | StorageException noFrame) {
      return latestStart;
    }
  }
}
