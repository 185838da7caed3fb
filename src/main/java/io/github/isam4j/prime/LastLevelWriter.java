package io.github.isam4j.prime;

import io.github.isam4j.compression.Coding;
import io.github.isam4j.compression.Compressor;
import io.github.isam4j.compression.DictionaryHandle;
import io.github.isam4j.compression.StoredDictionary;
import io.github.isam4j.compression.ValueCoder;
import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.storage.StreamEnd;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes sorted entries into new segments of the last level, with their filters. Their tables go to
 * a temporary segment, from which an {@link UpperLevelWriter} copies them while this is open. After
 * a failure it can only be closed. For one thread at a time.
 */
public final class LastLevelWriter implements AutoCloseable {
  /** Says where one segment ends and the next begins. It is asked before each cluster. */
  public interface Cuts {
    boolean isFull(
        int finishedSegments, long allEntries, int segmentClusters, long segmentEntryBytes);

    /** Shares so many bytes of entries out among segments of about a size. */
    static Cuts bySize(long expectedBytes, long targetBytes) {
      long count = Math.max(1, Math.round((double) expectedBytes / targetBytes));
      long share = count == 1 ? targetBytes : expectedBytes / count;
      // The last one takes the rest, unless the estimate was far too low.
      return (finished, entries, clusters, bytes) ->
          bytes >= (finished + 1 < count ? share : 2 * targetBytes);
    }

    /** Shares so many entries out among the segments of a whole last level. */
    static Cuts byCount(long expectedCount, int levels, Shape shape) {
      int count = 1 << (levels - 1);
      // A cut inside a table would give the level above more keys than the fan-out says.
      int step = shape.fanOut() == Shape.UNSET ? 1 : shape.fanOut();
      return (finished, entries, clusters, bytes) ->
          finished + 1 < count
              && clusters % step == 0
              && entries >= expectedCount * (finished + 1) / count;
    }
  }

  private final NewSegments out;
  private final Shape shape;
  private final Progress progress;

  /** Null unless the shape has compression. */
  private final @Nullable Compressor compressor;

  private final ClusterWriter clusters;
  private final OverlappedSyncs syncs = new OverlappedSyncs();
  private final LateStream tableStream = new LateStream();
  private final List<DescribedSegment> finished = new ArrayList<>();
  private @Nullable SegmentWriter tables;
  private @Nullable OpenSegment open;
  private long entryCount;

  /** A segment that has been written up to an end. */
  public record Flushed(SegmentId id, StreamEnd end, Coding coding) {}

  /** The compressor is asked for only if the shape has compression. */
  public LastLevelWriter(
      NewSegments out, Shape shape, Supplier<Compressor> compressor, Progress progress) {
    this.compressor = shape.compressed() ? compressor.get() : null;
    this.out = out;
    this.shape = shape;
    this.progress = progress;
    this.clusters = new ClusterWriter(shape);
  }

  /**
   * Adds entries, whose keys strictly ascend from all that were added before. Tombstones are left
   * out. The last segment stays open for more.
   */
  public void write(EntrySource sorted, Cuts cuts) {
    int finishedBefore = finished.size();
    syncs.during(
        () -> {
          EntrySource source = compressor == null ? sorted : compressor.readAhead(sorted);
          clusters.readFrom(() -> nextLive(source));
          for (Entry first = clusters.upcoming(); first != null; first = clusters.upcoming()) {
            OpenSegment segment = open;
            if (segment == null
                || cuts.isFull(
                    finished.size() - finishedBefore,
                    entryCount,
                    segment.table.clusterCount(),
                    segment.entryBytes)) {
              finishSegment();
              segment =
                  new OpenSegment(
                      Arrays.copyOf(
                          first.keyArray(),
                          segment == null ? first.keyLength() : clusters.boundaryLength(first)));
              open = segment;
            }
            segment.writeCluster();
          }
        });
  }

  /** See {@link Compressor#suggest}. */
  public void suggest(Supplier<List<DictionaryHandle>> dictionaries) {
    if (compressor != null) {
      compressor.suggest(dictionaries.get());
    }
  }

  private @Nullable Entry nextLive(EntrySource source) {
    Entry entry = source.next();
    for (; entry != null && entry.isTombstone(); entry = source.next()) {
      progress.handle(entry.sizeBytes());
    }
    if (entry != null) {
      progress.advance(entry.sizeBytes());
    }
    return entry;
  }

  /**
   * Ends the open segment, and returns all that have been written since the last call, synced. Each
   * answers for the keys from its first one on, or from between that and the segment before.
   */
  public List<DescribedSegment> takeSegments() {
    syncs.during(this::finishSegment);
    syncs.finish();
    List<DescribedSegment> taken = List.copyOf(finished);
    finished.clear();
    return taken;
  }

  /** Writes a segment without entries, for a range of keys that no other answers for. */
  public DescribedSegment writeEmpty(byte[] low) {
    FinishedSegment file = out.write(shape.lastLevelKind(), writer -> {});
    var summary =
        new SegmentSummary(
            low,
            file,
            null,
            shape.clusterSize(),
            shape.fanOutOrDefault(),
            0,
            0,
            true,
            0,
            0,
            0,
            new Coding(shape.compressed(), List.of(), 0));
    return new DescribedSegment(summary, new Boundaries(), tableStream, 0);
  }

  /** Ends all writing, so that the tables can be read. */
  public void finishTables() {
    if (tables != null) {
      FinishedSegment file = tables.finish();
      tables.close();
      tableStream.pages = out.container().open(file, PageBuffer.pooled(0));
    }
  }

  /** The segments so far, as they can be read back whatever happens to this writer afterwards. */
  public List<Flushed> flush() {
    List<Flushed> flushed = new ArrayList<>();
    for (DescribedSegment segment : finished) {
      FinishedSegment file = segment.summary().entries();
      flushed.add(new Flushed(file.id(), file.end(), segment.summary().coding()));
    }
    if (open != null) {
      flushed.add(new Flushed(open.entries.id(), open.entries.flush(), open.coding()));
    }
    return flushed;
  }

  private void finishSegment() {
    OpenSegment segment = open;
    if (segment != null) {
      finished.add(segment.finish());
      open = null;
      if (compressor != null) {
        compressor.noteSegmentEnd();
      }
    }
  }

  @Override
  public void close() {
    try (var cleanup = new Cleanup()) {
      Stream.<@Nullable AutoCloseable>of(tables, tableStream.pages, open, syncs)
          .filter(Objects::nonNull)
          .forEach(cleanup::add);
    }
  }

  /** The segment that is being written. */
  private final class OpenSegment implements AutoCloseable {
    private final byte[] low;
    private final SegmentWriter entries;
    private final SegmentWriter filters;
    private final TableContent.Writer table;
    private final long entriesBefore = entryCount;
    private long entryBytes;
    private long clusterBytes;
    private final List<Coding.Section> sections = new ArrayList<>();
    private @Nullable StoredDictionary dictionary;
    private long savedBytes;

    OpenSegment(byte[] low) {
      if (tables == null) {
        tables = out.createTemporary();
      }
      this.low = low;
      this.table = new TableContent.Writer(tables, shape.fanOutOrDefault(), 0);
      try (var cleanup = new Cleanup()) {
        this.entries = cleanup.add(out.create(shape.lastLevelKind()));
        this.filters = out.create(SegmentId.FILTER);
        cleanup.dismiss();
      }
    }

    void writeCluster() {
      ValueCoder coder = compressor == null ? null : compressor.coder();
      StoredDictionary wanted = coder == null ? null : coder.dictionary();
      if (!Objects.equals(wanted, dictionary)) {
        dictionary = wanted;
        sections.add(new Coding.Section(entries.position(), wanted));
      }
      ClusterWriter.Written written = clusters.writeNext(entries, filters, table, coder);
      savedBytes += written.savedBytes();
      entryCount += written.entryCount();
      entryBytes += written.entryBytes();
      clusterBytes += written.clusterBytes();
    }

    Coding coding() {
      return new Coding(shape.compressed(), List.copyOf(sections), savedBytes);
    }

    DescribedSegment finish() {
      var summary =
          new SegmentSummary(
              low,
              entries.finish(),
              filters.finish(),
              shape.clusterSize(),
              shape.fanOutOrDefault(),
              table.clusterCount(),
              table.sizeBytes(),
              true,
              entryCount - entriesBefore,
              entryBytes,
              clusterBytes,
              coding());
      syncs.add(List.of(filters, entries), summary.entries().length());
      return table.finish(summary, tableStream);
    }

    @Override
    public void close() {
      try (filters) {
        entries.close();
      }
    }
  }

  /** The stream of the temporary segment, which can be named before it can be read. */
  private static final class LateStream implements ByteStream {
    @Nullable PagedSegment pages;

    @Override
    public long length() {
      return opened().end().length();
    }

    @Override
    public int readWithinPage(long position, byte[] target, int offset, int maxLength) {
      return opened().readWithinPage(position, target, offset, maxLength);
    }

    @Override
    public CorruptIndexException corrupt(long position, String problem) {
      return opened().corrupt(position, problem);
    }

    private PagedSegment opened() {
      return Objects.requireNonNull(pages, "The tables have not been finished");
    }
  }
}
