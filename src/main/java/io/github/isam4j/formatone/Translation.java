package io.github.isam4j.formatone;

import io.github.isam4j.compression.Coding;
import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.prime.Boundaries;
import io.github.isam4j.prime.DescribedSegment;
import io.github.isam4j.prime.Filters;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.SegmentSummary;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.prime.TableContent;
import io.github.isam4j.prime.UpperLevelWriter;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.view.LogState;
import io.github.isam4j.view.Manifest;
import io.github.isam4j.view.StoredManifest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Describes an index of format 1 in format 2. Its last level, its filters and its log are read as
 * they lie, so only the upper levels are written anew: to the index for an upgrade, and to memory
 * for a reader. The new tables count no entries, since that would take reading all of them.
 */
public final class Translation {
  /** A manifest of format 2, and the container that has its upper levels. */
  public record InFormatTwo(Manifest manifest, IndexContainer upper) {}

  /**
   * An entry of the level above the last: {@code keyLength key segment position filterStart
   * hasRows}.
   */
  private record Boundary(
      ByteSink key, int segment, long position, long filterStart, boolean hasRows) {}

  private final FormatOneManifest old;
  private final IndexContainer source;
  private final long filterWords;
  private final List<Function<ByteStream, DescribedSegment>> segments = new ArrayList<>();

  // The segment whose tables are being written: its first boundary, its latest, and their writer.
  private @Nullable Boundary first;
  private @Nullable Boundary last;
  private TableContent.@Nullable Writer table;

  private Translation(FormatOneManifest old, IndexContainer source) {
    this.old = old;
    this.source = source;
    this.filterWords = Filters.wordsBefore(old.filters().length());
  }

  /** Gives a manifest of either format as one of format 2, and writes nothing to the index. */
  public static InFormatTwo readable(StoredManifest stored, IndexContainer container) {
    if (stored instanceof FormatOneManifest old) {
      var memory = new IndexContainer(FileSystem.memory().create(container.path()), old.indexId());
      // A backup may get these segments, and later those that an upgrade writes in their place.
      memory.nameSegmentsApart();
      try (var out = new NewSegments(memory, old.naming().pageBytes())) {
        Manifest manifest = new Translation(old, container).write(out);
        out.handOver(manifest.segmentNames());
        return new InFormatTwo(manifest, memory);
      }
    }
    return new InFormatTwo((Manifest) stored, container);
  }

  /**
   * Upgrades the index by one switch of the manifest, so that a crash or a failure leaves it whole
   * in one format or the other. The caller has deleted what the old manifest does not name.
   */
  public static Manifest upgrade(FormatOneManifest old, IndexContainer container) {
    try (var out = new NewSegments(container, old.naming().pageBytes())) {
      Manifest manifest = new Translation(old, container).write(out);
      manifest.publish(container, true);
      out.handOver(manifest.segmentNames());
      return manifest;
    }
  }

  /** For a salvage that cannot read the level above the last: segments without tables or ranges. */
  public static Manifest withoutUpperLevels(FormatOneManifest old) {
    List<SegmentSummary> segments =
        old.lastLevel().stream()
            .map(
                file ->
                    new SegmentSummary(
                        Keys.EMPTY,
                        file,
                        null,
                        0,
                        Shape.MIN_FAN_OUT,
                        0,
                        0,
                        false,
                        0,
                        0,
                        0,
                        Coding.NONE))
            .toList();
    return manifestOf(
        old, new PrimeSummary(Shape.MIN_FAN_OUT, segments, List.of(), List.of(), List.of()));
  }

  private static Manifest manifestOf(FormatOneManifest old, PrimeSummary prime) {
    long revision = old.revision() + 1;
    return new Manifest(
        old.indexId(),
        old.codecs(),
        old.shape(),
        revision,
        revision,
        old.reorganizations(),
        0,
        null,
        prime,
        old.overflow(),
        LogState.first(old.entryCount(), prime.segments().size()));
  }

  private Manifest write(NewSegments out) {
    out.container().nameSegmentsFor(old.revision() + 1);
    FinishedSegment tables;
    try (SegmentWriter writer = out.createTemporary()) {
      for (FinishedSegment file : old.levels().get(old.levels().size() - 2)) {
        try (PagedSegment pages = source.open(file, PageBuffer.pooled(0))) {
          var in =
              new StreamReader(ByteStream.of(pages), SegmentHeader.BYTES, file.id().pageBytes());
          while (in.remaining() > 0) {
            add(read(in), writer);
          }
        }
      }
      finishSegment(filterWords);
      tables = writer.finish();
    }
    try (PagedSegment pages = out.container().open(tables, PageBuffer.pooled(0))) {
      List<DescribedSegment> lastLevel =
          new ArrayList<>(
              segments.stream().map(segment -> segment.apply(ByteStream.of(pages))).toList());
      requireAllEntries(lastLevel);
      if (lastLevel.isEmpty()) {
        var summary =
            new SegmentSummary(
                Keys.EMPTY,
                old.lastLevel().get(0),
                null,
                0,
                old.shape().fanOutOrDefault(),
                0,
                0,
                true,
                0,
                0,
                0,
                Coding.NONE);
        lastLevel.add(new DescribedSegment(summary, new Boundaries(), ByteStream.of(pages), 0));
      }
      return manifestOf(
          old, new UpperLevelWriter(out, old.shape(), lastLevel).writeAll(old.levels().size()));
    }
  }

  /** Reads a boundary, and checks that it follows the one before. */
  private Boundary read(StreamReader in) {
    var key = new ByteSink();
    key.extend(in.readKeyLength());
    in.read(key.array(), 0, key.size());
    Boundary before = last;
    int segment =
        (int)
            in.readVarint(
                "a segment", before == null ? 0 : before.segment, old.lastLevel().size() - 1);
    long length = old.lastLevel().get(segment).length();
    long position =
        before != null && before.segment == segment
            ? in.readVarint("a position", before.position + 1, length - 1)
            : in.readVarint(
                "a position", SegmentHeader.BYTES, Math.min(SegmentHeader.BYTES, length - 1));
    long filterStart =
        in.readVarint("a filter's start", before == null ? 0 : before.filterStart, filterWords);
    if (before == null
        ? key.size() > 0
        : Keys.compare(before.key.array(), before.key.size(), key.array(), key.size()) >= 0) {
      throw in.corrupt("expected boundary keys that ascend from the empty key, found others");
    }
    return new Boundary(
        key, segment, position, filterStart, in.readVarint("a mark for rows", 0, 1) == 1);
  }

  /** A cluster's size is known only when the next one starts. */
  private void add(Boundary next, SegmentWriter out) {
    if (last != null && table != null && last.segment == next.segment) {
      table.add(
          last.key,
          next.position - last.position,
          next.filterStart - last.filterStart,
          0,
          last.hasRows);
    } else {
      finishSegment(next.filterStart);
      table = new TableContent.Writer(out, old.shape().fanOutOrDefault(), next.filterStart);
      first = next;
    }
    last = next;
  }

  private void finishSegment(long filterEnd) {
    if (first == null || last == null || table == null) {
      return;
    }
    FinishedSegment file = old.lastLevel().get(last.segment);
    table.add(
        last.key, file.length() - last.position, filterEnd - last.filterStart, 0, last.hasRows);
    var summary =
        new SegmentSummary(
            Arrays.copyOf(first.key.array(), first.key.size()),
            file,
            old.filters(),
            old.shape().clusterSize(),
            old.shape().fanOutOrDefault(),
            table.clusterCount(),
            table.sizeBytes(),
            false,
            shareOf(old.entryCount()),
            shareOf(old.entryBytes()),
            shareOf(old.clusterBytes()),
            Coding.NONE);
    TableContent.Writer finished = table;
    segments.add(stream -> finished.finish(summary, stream));
  }

  /** The present segment's part of a sum, by its size. The parts of all segments add up exactly. */
  private long shareOf(long total) {
    int segment = Objects.requireNonNull(last).segment;
    return sumBefore(segment + 1, total) - sumBefore(segment, total);
  }

  private long sumBefore(int segment, long total) {
    long bytes = contentBytes(old.lastLevel().subList(0, segment));
    long all = contentBytes(old.lastLevel());
    return bytes == all ? total : Math.min(total, (long) ((double) bytes / all * total));
  }

  private static long contentBytes(List<FinishedSegment> files) {
    return files.stream().mapToLong(file -> file.length() - SegmentHeader.BYTES).sum();
  }

  private void requireAllEntries(List<DescribedSegment> lastLevel) {
    if (lastLevel.size()
        != old.lastLevel().stream().filter(file -> file.length() > SegmentHeader.BYTES).count()) {
      FinishedSegment level = old.levels().get(old.levels().size() - 2).get(0);
      throw new CorruptIndexException(
          source.path().resolve(level.name()).toString(),
          0,
          "expected boundary keys for each segment of entries, found fewer");
    }
  }
}
