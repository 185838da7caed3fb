package io.github.isam4j.prime;

import io.github.isam4j.compression.OpenDictionaries;
import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.support.Cache;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.OverlappedReads;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Opens the prime areas of one index. It reads the top levels, and no table or entry. */
public final class PrimeOpener {
  /** For fewer files, other threads would take as long to start as they save. */
  private static final int MANY_FILES = 32;

  private final IndexContainer container;
  private final PageBuffer buffer;
  private final Cache.Account cache;
  private final OpenDictionaries dictionaries;
  private final ClusterSearch search = new ClusterSearch();

  public PrimeOpener(IndexContainer container, PageBuffer buffer, Cache.Account cache) {
    this.container = container;
    this.buffer = buffer;
    this.cache = cache;
    this.dictionaries = new OpenDictionaries(container, buffer, cache);
  }

  /**
   * Opens what a manifest names, and checks that its levels agree.
   *
   * @param upper holds the upper levels and the padding; it is the index's own container, unless
   *     they were translated from format 1 in memory
   */
  public PrimeArea open(PrimeSummary summary, IndexContainer upper) {
    return open(summary, upper, null);
  }

  /** As above, sharing with an earlier area, and reading no file again that this has. */
  public PrimeArea open(PrimeSummary summary, IndexContainer upper, @Nullable PrimeArea old) {
    try (var cleanup = new Cleanup()) {
      var held = new HeldFiles(old);
      Map<String, PagedSegment> parents = openParents(summary, upper, held, cleanup);
      int storedLevels = summary.levelCount() - 2;
      List<List<Boundaries>> stored = new ArrayList<>();
      for (List<FinishedSegment> level : summary.upperLevels().subList(0, storedLevels)) {
        stored.add(readAll(level, file -> readKeys(upper, file, held)));
      }
      summary.padding().stream()
          .filter(file -> old == null || !old.summary().padding().contains(file))
          .forEach(file -> upper.open(file, PageBuffer.pooled(0)).close());
      List<DescribedSegment> lastLevel =
          storedLevels == 0
              ? scanTables(summary, parents, old)
              : locateTables(
                  summary, directories(summary, stored.get(storedLevels - 1), upper), parents);
      var upperLevels = new UpperLevels(lastLevel, summary.childCounts(), summary.fanOut());
      for (int level = storedLevels - 1; level >= 0; level--) {
        for (int number = 0; number < 1 << level; number++) {
          if (!stored.get(level).get(number).hasSameEntriesAs(upperLevels.segment(level, number))) {
            throw disagreement(upper, summary.upperLevels().get(level).get(number));
          }
        }
      }
      var prime =
          new PrimeArea(
              summary,
              openSegments(summary, old, cleanup),
              lastLevel,
              parents,
              upperLevels,
              search);
      cleanup.dismiss();
      return prime;
    }
  }

  /**
   * Opens what has just been written over a last level, sharing all that it can with the old area.
   */
  public PrimeArea openNext(PrimeArea old, PrimeSummary summary, List<DescribedSegment> written) {
    try (var cleanup = new Cleanup()) {
      Map<String, PagedSegment> parents =
          openParents(summary, container, new HeldFiles(old), cleanup);
      List<DescribedSegment> lastLevel =
          locateTables(
              summary, written.stream().map(DescribedSegment::directory).toList(), parents);
      var upperLevels = new UpperLevels(lastLevel, summary.childCounts(), summary.fanOut());
      var prime =
          new PrimeArea(
              summary,
              openSegments(summary, old, cleanup),
              lastLevel,
              parents,
              upperLevels,
              search);
      cleanup.dismiss();
      return prime;
    }
  }

  private Map<String, PagedSegment> openParents(
      PrimeSummary summary, IndexContainer upper, HeldFiles held, Cleanup cleanup) {
    Map<String, PagedSegment> parents = new HashMap<>();
    List<FinishedSegment> files = summary.upperLevels().get(summary.levelCount() - 2);
    List<PagedSegment> opened =
        openMissing(files, held::pagesOf, file -> upper.open(file, buffer), cleanup);
    for (int index = 0; index < files.size(); index++) {
      if (parents.put(files.get(index).name(), opened.get(index)) != null) {
        throw disagreement(upper, files.get(index));
      }
    }
    return parents;
  }

  private PrimeSegment[] openSegments(
      PrimeSummary summary, @Nullable PrimeArea old, Cleanup cleanup) {
    Map<FinishedSegment, PrimeSegment> shared = new HashMap<>();
    for (int index = 0; old != null && index < old.segmentCount(); index++) {
      shared.put(old.segment(index).summary().entries(), old.segment(index));
    }
    return openMissing(
            summary.segments(),
            segment -> shared.get(segment.entries()),
            segment -> PrimeSegment.open(container, segment, buffer, cache, dictionaries),
            cleanup)
        .toArray(new PrimeSegment[0]);
  }

  /** Returns what is open already for each file, or else opens it and adds it to the cleanup. */
  private static <F, T extends AutoCloseable> List<T> openMissing(
      List<F> files, Function<F, @Nullable T> known, Function<F, T> open, Cleanup cleanup) {
    Iterator<T> opened =
        readAll(
                files.stream().filter(file -> known.apply(file) == null).toList(),
                file -> {
                  T resource = open.apply(file);
                  synchronized (cleanup) {
                    return cleanup.add(resource);
                  }
                })
            .iterator();
    return files.stream()
        .map(file -> Objects.requireNonNullElseGet(known.apply(file), opened::next))
        .toList();
  }

  /** Lets the waits for many files overlap. */
  private static <F, T> List<T> readAll(List<F> files, Function<F, T> read) {
    if (files.size() < MANY_FILES) {
      return files.stream().map(read).toList();
    }
    var results = new AtomicReferenceArray<T>(files.size());
    OverlappedReads.run(files.size(), index -> results.set(index, read.apply(files.get(index))));
    return IntStream.range(0, files.size()).mapToObj(results::get).toList();
  }

  private static Boundaries readKeys(IndexContainer upper, FinishedSegment file, HeldFiles held) {
    Boundaries known = held.keysOf(file);
    if (known != null) {
      return known;
    }
    try (PagedSegment pages = upper.open(file, PageBuffer.pooled(0))) {
      return Boundaries.read(
          new StreamReader(ByteStream.of(pages), SegmentHeader.BYTES, file.id().pageBytes()));
    }
  }

  /**
   * Deals the keys of the level that has one for each table out to the segments of those tables.
   */
  private static List<Boundaries> directories(
      PrimeSummary summary, List<Boundaries> level, IndexContainer upper) {
    List<Boundaries> directories = new ArrayList<>();
    List<Integer> childCounts = UpperLevels.pairSums(summary.childCounts());
    for (int number = 0; number < level.size(); number++) {
      Boundaries keys = level.get(number);
      for (int child = 0, first = 0; child < childCounts.get(number); child++) {
        SegmentSummary segment = summary.segments().get(directories.size());
        if (segment.tableCount() > keys.count() - first) {
          throw disagreement(
              upper, summary.upperLevels().get(summary.levelCount() - 3).get(number));
        }
        var directory = new Boundaries();
        directory.add(Keys.EMPTY, 0, 0);
        for (int table = 1; table < segment.tableCount(); table++) {
          directory.add(keys, first + table, keys.pointer(first + table));
        }
        directories.add(directory.trim());
        first += segment.tableCount();
      }
    }
    return directories;
  }

  /** An index of two levels has no level above its tables, so they are read to find their keys. */
  private static List<DescribedSegment> scanTables(
      PrimeSummary summary, Map<String, PagedSegment> parents, @Nullable PrimeArea old) {
    Map<FinishedSegment, Boundaries> known = new HashMap<>();
    if (old != null) {
      old.lastLevel().forEach(one -> known.put(one.summary().entries(), one.directory()));
    }
    List<Boundaries> directories =
        summary.segments().stream()
            .map(segment -> known.getOrDefault(segment.entries(), new Boundaries()))
            .toList();
    List<DescribedSegment> lastLevel = locateTables(summary, directories, parents);
    for (DescribedSegment segment : lastLevel) {
      if (known.containsKey(segment.summary().entries())) {
        continue;
      }
      var in = new StreamReader(segment.tables(), segment.tablesStart(), 4096);
      for (int number = 0;
          segment.summary().clusterCount() > 0 && number < segment.summary().tableCount();
          number++) {
        long position = in.position() - segment.tablesStart();
        byte[] key = TableContent.read(in, segment.summary(), number).keys().key(0);
        segment.directory().add(key, number == 0 ? 0 : key.length, position);
      }
    }
    return lastLevel;
  }

  /** A segment of the level above the last holds the tables of its children, end to end. */
  private static List<DescribedSegment> locateTables(
      PrimeSummary summary, List<Boundaries> directories, Map<String, PagedSegment> parents) {
    List<DescribedSegment> lastLevel = new ArrayList<>();
    List<FinishedSegment> files = summary.upperLevels().get(summary.levelCount() - 2);
    for (int parent = 0; parent < files.size(); parent++) {
      ByteStream tables =
          ByteStream.of(Objects.requireNonNull(parents.get(files.get(parent).name())));
      long start = SegmentHeader.BYTES;
      for (int child = 0; child < summary.childCounts().get(parent); child++) {
        SegmentSummary segment = summary.segments().get(lastLevel.size());
        lastLevel.add(
            new DescribedSegment(segment, directories.get(lastLevel.size()), tables, start));
        start += segment.tableBytes();
        if (start > tables.length()) {
          throw tables.corrupt(
              tables.length(), "expected the tables of more clusters, found the end");
        }
      }
    }
    return lastLevel;
  }

  private static CorruptIndexException disagreement(IndexContainer upper, FinishedSegment file) {
    return new CorruptIndexException(
        upper.path().resolve(file.name()).toString(),
        0,
        "expected the boundary keys of the level below, found others");
  }
}
