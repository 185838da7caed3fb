package io.github.isam4j.reorganize;

import io.github.isam4j.compression.DictionaryHandle;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.entry.PeekingSource;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.prime.DescribedSegment;
import io.github.isam4j.prime.LastLevelWriter;
import io.github.isam4j.prime.PrimeArea;
import io.github.isam4j.prime.PrimeSegment;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.SegmentSummary;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.prime.UpperLevelWriter;
import io.github.isam4j.sort.Merge;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import io.github.isam4j.view.NextGeneration;
import io.github.isam4j.view.View;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes the segments of the next generation. It goes through the last level in key order, and for
 * each run of segments that it is asked to merge, it sorts their overflow and merges that with
 * their entries and with any load. It changes nothing that it reads. For one thread and one run.
 */
final class MergePass implements AutoCloseable {
  /** A neighbour below this fraction of the target size may be merged along. */
  private static final int SMALL_DIVISOR = 16;

  private final View start;
  private final PrimeArea prime;
  private final Shape shape;
  private final Workshop shop;
  private final NewSegments segments;
  private final Progress progress;
  private final LastLevelWriter writer;
  private final long targetBytes;
  private final PeekingSource load;

  /** The next last level, up to the old segment of the index {@link #done}. */
  private final List<DescribedSegment> lastLevel = new ArrayList<>();

  private int done;
  private final Set<PrimeSegment> untouched = new HashSet<>();
  private final List<Rewritten> rewritten = new ArrayList<>();
  private long loadedBytes;
  private int textbookLevels = Shape.UNSET;

  /** A range of keys whose new segments hold so many entries. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Rewritten(byte[] low, byte @Nullable [] high, long entryCount) {}

  /**
   * Starts before the first segment.
   *
   * @param load entries that are newer than all others, or null if this is no load
   */
  MergePass(
      View start,
      Shape shape,
      Workshop shop,
      NewSegments segments,
      long targetBytes,
      @Nullable PeekingSource load,
      Progress progress) {
    this.start = start;
    this.prime = start.prime();
    this.shape = shape;
    this.shop = shop;
    this.segments = segments;
    this.targetBytes = targetBytes;
    this.load = load != null ? load : new PeekingSource(() -> null);
    this.progress = progress;
    this.writer = shop.newWriter(segments, shape, load != null, progress);
  }

  /** Rewrites all of the index as one whole last level, in the shape that the textbook has. */
  void mergeAll(int levels, long expectedCount) {
    textbookLevels = levels;
    int end = prime.segmentCount();
    try (SortedOverflow overflow = sorted(0, end)) {
      writer.write(
          merged(0, end, overflow, Keys.EMPTY, null),
          LastLevelWriter.Cuts.byCount(expectedCount, levels, shape));
    }
    replace(0, end, writer.takeSegments(), false);
  }

  /**
   * Merges some neighbouring segments, which come after all that were merged before.
   *
   * @param loadBytes about what the load has for them
   */
  void merge(int firstAsked, int endAsked, long loadBytes) {
    merge(firstAsked, endAsked, loadBytes, List.of());
  }

  /**
   * As above, and puts finished segments among them.
   *
   * @param ready segments of a load, within whose keys the index has no entry
   */
  void merge(int firstAsked, int endAsked, long loadBytes, List<DescribedSegment> ready) {
    try (var cleanup = new Cleanup()) {
      var asked = new PeekingSource(cleanup.add(sorted(firstAsked, endAsked)));
      long newBytes = loadBytes + sum(firstAsked, endAsked, segment -> segment.tally().liveBytes());
      boolean extendsIt =
          endAsked == firstAsked + 1 && canExtend(firstAsked, newBytes, asked, ready);
      int first = firstAsked;
      int end = endAsked;
      long bytes = extendsIt ? newBytes : loadBytes + sum(first, end, SegmentBacklog::liveBytes);
      while (!extendsIt
          && first > done
          && isSmallBeside(first - 1, bytes)
          && bytes < targetBytes * 5 / 4) {
        bytes += SegmentBacklog.of(start, --first).liveBytes();
      }
      while (!extendsIt
          && end < prime.segmentCount()
          && isSmallBeside(end, bytes)
          && bytes < targetBytes * 5 / 4) {
        bytes += SegmentBacklog.of(start, end++).liveBytes();
      }
      List<EntrySource> parts =
          List.of(
              cleanup.add(sorted(first, firstAsked)),
              asked.below(null),
              cleanup.add(sorted(endAsked, end)));
      var overflow = new PeekingSource(EntrySource.concat(parts));
      byte[] low = prime.segment(first).summary().low();
      byte[] high = prime.lowOf(end);
      byte[] middle = ready.isEmpty() ? high : ready.get(0).summary().low();
      int firstRead = extendsIt ? end : first;
      writer.suggest(() -> dictionariesNear(firstAsked));
      writer.write(
          merged(firstRead, end, overflow.below(middle), low, middle),
          LastLevelWriter.Cuts.bySize(bytes, targetBytes));
      List<DescribedSegment> written = new ArrayList<>(writer.takeSegments());
      written.addAll(ready);
      if (middle != null && !ready.isEmpty()) {
        writer.write(
            merged(firstRead, end, overflow.below(high), middle, high),
            LastLevelWriter.Cuts.bySize(bytes, targetBytes));
        written.addAll(writer.takeSegments());
      }
      replace(first, end, written, extendsIt);
    }
  }

  /**
   * The last dictionary of a segment and of the one before it, and the index's newest, which has
   * seen the latest data.
   */
  private List<DictionaryHandle> dictionariesNear(int index) {
    List<DictionaryHandle> near = new ArrayList<>();
    for (int segment = index; segment >= Math.max(0, index - 1); segment--) {
      List<DictionaryHandle> own = prime.segment(segment).dictionaries();
      near.addAll(own.subList(Math.max(0, own.size() - 1), own.size()));
    }
    IntStream.range(0, prime.segmentCount())
        .boxed()
        .flatMap(segment -> prime.segment(segment).dictionaries().stream())
        .max(
            Comparator.comparingLong(handle -> SegmentId.revisionOf(handle.stored().file().name())))
        .ifPresent(near::add);
    return near;
  }

  /** Whether all that is new for a segment lies past its last key, so that it can stay as it is. */
  private boolean canExtend(
      int index, long newBytes, PeekingSource overflow, List<DescribedSegment> ready) {
    if (!canKeep(index) || (ready.isEmpty() && isSmallBeside(index, newBytes))) {
      return false;
    }
    byte[] lastKey = prime.lastKeyOf(index);
    return lastKey != null
        && Stream.of(overflow.peek(), load.peek())
            .allMatch(next -> next == null || next.compareKeyTo(lastKey) > 0)
        && (ready.isEmpty() || Keys.isBelow(lastKey, ready.get(0).summary().low()));
  }

  private boolean canKeep(int index) {
    SegmentSummary summary = prime.segment(index).summary();
    return summary.hasShape(shape)
        && !start.deleted().overlaps(summary.low(), prime.lowOf(index + 1));
  }

  /**
   * Whether a segment is small enough to be merged into so many new bytes. As with the carries of a
   * binary counter, it is merged only into something at least as large. So many small steps leave
   * few segments, and rewrite each entry only a few times.
   */
  private boolean isSmallBeside(int index, long bytes) {
    long limit =
        Math.max(shop.segmentSize().tinyBytes(), Math.min(targetBytes / SMALL_DIVISOR, bytes));
    SegmentBacklog segment = SegmentBacklog.of(start, index);
    return segment.primeBytes() <= Math.min(limit, targetBytes / 2)
        && segment.tally().recordBytes() <= Math.max(limit, 2 * bytes);
  }

  private long sum(int first, int end, ToLongFunction<SegmentBacklog> part) {
    return IntStream.range(first, end)
        .mapToLong(index -> part.applyAsLong(SegmentBacklog.of(start, index)))
        .sum();
  }

  private SortedOverflow sorted(int first, int end) {
    return new SortedOverflow(start, first, end, shop::newSorter, progress);
  }

  /** The entries of a range: of some segments, of their overflow, and of the load. */
  private EntrySource merged(
      int first, int end, EntrySource overflow, byte[] low, byte @Nullable [] high) {
    List<EntrySource> oldestFirst = new ArrayList<>();
    if (first < end) {
      IntStream.range(first, end).forEach(index -> prime.segment(index).forgetChecks());
      oldestFirst.add(start.scanPrime(low, high));
    }
    oldestFirst.add(overflow);
    if (load.peek() != null) {
      EntrySource part = load.below(high);
      oldestFirst.add(
          () -> {
            Entry entry = part.next();
            loadedBytes += entry == null ? 0 : entry.sizeBytes();
            return entry;
          });
    }
    return Merge.of(oldestFirst);
  }

  /** Puts new segments in place of old ones, or after one that stays. */
  private void replace(int first, int end, List<DescribedSegment> written, boolean keepsFirst) {
    keepUpTo(first);
    byte[] low = prime.segment(first).summary().low();
    byte[] high = prime.lowOf(end);
    int before = lastLevel.size();
    if (keepsFirst) {
      lastLevel.add(prime.lastLevel().get(first));
      lastLevel.addAll(written);
    } else if (!written.isEmpty()) {
      lastLevel.add(written.get(0).withLow(low));
      lastLevel.addAll(written.subList(1, written.size()));
    } else if (!givesRangeToNeighbour(first)) {
      lastLevel.add(writer.writeEmpty(low));
    }
    done = end;
    long entryCount =
        lastLevel.subList(before, lastLevel.size()).stream()
            .mapToLong(segment -> segment.summary().entryCount())
            .sum();
    rewritten.add(new Rewritten(low, high, entryCount));
  }

  /**
   * Whether the segment before some emptied segments can take over their range of keys. It can if
   * it has no records. Otherwise the next open would link the old records of that range into its
   * chains.
   */
  private boolean givesRangeToNeighbour(int first) {
    if (first == 0) {
      return false;
    }
    PrimeSegment neighbour = prime.segment(first - 1);
    return !untouched.contains(neighbour)
        || (canKeep(first - 1)
            && start.generation.chains(first - 1).firstPosition() >= start.position()
            && untouched.remove(neighbour));
  }

  private void keepUpTo(int end) {
    for (; done < end; done++) {
      lastLevel.add(prime.lastLevel().get(done));
      untouched.add(prime.segment(done));
    }
  }

  /**
   * By how much the load changes the size of the index. Nobody may have written since the start.
   */
  long addedEntries() {
    return rewritten.stream()
        .mapToLong(range -> range.entryCount - start.count(range.low, range.high))
        .sum();
  }

  /** The keys and values that it has taken from the load so far. */
  long loadedBytes() {
    return loadedBytes;
  }

  /** Writes the upper levels, and opens the result. */
  NextGeneration finish() {
    keepUpTo(prime.segmentCount());
    writer.finishTables();
    prime.forgetTableChecks();
    var levels = new UpperLevelWriter(segments, shape, lastLevel);
    PrimeSummary summary =
        textbookLevels != Shape.UNSET
            ? levels.writeAll(textbookLevels)
            : levels.update(prime.summary());
    NextGeneration next =
        NextGeneration.ofMerge(
            shop.generations(), shop.opener(), start, summary, lastLevel, untouched);
    rewritten.forEach(range -> next.noteRewritten(range.low, range.high));
    return next;
  }

  @Override
  public void close() {
    writer.close();
  }
}
