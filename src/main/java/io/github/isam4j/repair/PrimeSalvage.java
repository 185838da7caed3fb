package io.github.isam4j.repair;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.prime.Boundaries;
import io.github.isam4j.prime.GroupReader;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.ReadBuffer;
import io.github.isam4j.prime.RowReader;
import io.github.isam4j.support.Progress;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The readable entries of a damaged prime area, in key order. Each group leads to the next, so the
 * upper levels are needed only to find the next cluster after a damaged page. For one thread.
 */
public final class PrimeSalvage implements EntrySource, AutoCloseable {
  private final IndexContainer container;
  private final GenerationId generation;
  private final PrimeSummary summary;
  private final Losses losses;
  private final Progress progress;
  private final int lastLevel;

  /** What is readable of the level above the last. */
  private final Boundaries clusters = new Boundaries();

  private final boolean knowsAllClusters;
  private final ByteSink lastKey = new ByteSink();
  private boolean hasLastKey;

  /** Whether entries may be missing since the last key. */
  private boolean inGap;

  private int segmentNumber = -1;
  private @Nullable Walk walk;

  public PrimeSalvage(
      IndexContainer container,
      GenerationId generation,
      PrimeSummary summary,
      Losses losses,
      Progress progress) {
    this.container = container;
    this.generation = generation;
    this.summary = summary;
    this.losses = losses;
    this.progress = progress;
    this.lastLevel = summary.levelCount() - 1;
    for (int level = 0; level < lastLevel - 1; level++) {
      readLevel(level, new Boundaries());
    }
    this.knowsAllClusters = readLevel(lastLevel - 1, clusters);
    // The filters hold no entry, so their damage is only reported.
    try (var filters = new DamagedSegment(container, generation.filterSegment(), losses)) {
      filters.expectFinished(summary.filterLength(), progress);
    }
  }

  /** Reads each segment up to its first damage, and returns whether there was none. */
  private boolean readLevel(int level, Boundaries boundaries) {
    boolean whole = true;
    for (int number = 0; number < 1 << level; number++) {
      try (var segment = open(level, number)) {
        try {
          segment.expectFinished(lengthsOf(level).get(number), progress);
          var in = new StreamReader(segment, SegmentHeader.BYTES, generation.pageBytes());
          boundaries.read(in, 2 << level);
        } catch (CorruptIndexException e) {
          segment.report(e);
          whole = false;
          if (boundaries.count() == 0) {
            // The first cluster is always the same, and the other segments must follow it.
            boundaries.add(Keys.EMPTY, 0, 0, 0);
          }
        }
      }
    }
    return whole;
  }

  private DamagedSegment open(int level, int number) {
    return new DamagedSegment(container, generation.levelSegment(level, number), losses);
  }

  private List<Long> lengthsOf(int level) {
    return summary.segmentLengths().get(level);
  }

  /** Whether the three methods that follow tell the truth. */
  public boolean knowsAllClusters() {
    return knowsAllClusters;
  }

  public int clusterCount() {
    return Math.max(1, clusters.count());
  }

  public int clusterOf(byte[] key) {
    return Math.max(0, first(index -> clusters.compare(key, index, Integer.MAX_VALUE) < 0) - 1);
  }

  public byte[] boundaryOf(int cluster) {
    return cluster == 0 ? Keys.EMPTY : clusters.key(cluster);
  }

  /** The first cluster that passes a test which all later ones pass too, or their count. */
  private int first(IntPredicate test) {
    int low = 0;
    for (int high = clusters.count(); low < high; ) {
      int middle = (low + high) >>> 1;
      if (test.test(middle)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  @Override
  public @Nullable Entry next() {
    Entry entry = walk == null ? null : walk.next();
    while (entry == null && segmentNumber + 1 < 1 << lastLevel) {
      close();
      walk = new Walk(open(lastLevel, ++segmentNumber));
      walk.start(lengthsOf(lastLevel).get(segmentNumber));
      entry = walk.next();
    }
    if (inGap) {
      byte[] low =
          hasLastKey ? Keys.successor(Arrays.copyOf(lastKey.array(), lastKey.size())) : Keys.EMPTY;
      losses.addLost(low, entry == null ? null : entry.copyKey());
      inGap = false;
    }
    if (entry != null) {
      lastKey.clear().write(entry.keyArray(), 0, entry.keyLength());
      hasLastKey = true;
    }
    return entry;
  }

  @Override
  public void close() {
    if (walk != null) {
      walk.segment.close();
      walk = null;
    }
  }

  /** The way through one segment of the last level. */
  private final class Walk {
    private final DamagedSegment segment;
    private final Entry entry = new Entry();
    private final GroupReader groups;
    private final RowReader rows;
    private boolean inRows;

    Walk(DamagedSegment segment) {
      ReadBuffer window = ReadBuffer.forCursor(segment);
      this.segment = segment;
      this.groups = new GroupReader(window, entry);
      this.rows = new RowReader(window, entry);
    }

    void start(long length) {
      segment.expectFinished(length, progress);
      moveTo(SegmentHeader.BYTES);
    }

    @Nullable Entry next() {
      while (inRows || groups.groupStart() < segment.length()) {
        try {
          if (inRows ? rows.next() : groups.next()) {
            return checked(entry);
          } else if (inRows) {
            moveTo(rows.end());
          } else if (groups.groupStart() < segment.length()) {
            rows.open(segment, groups.groupStart(), segment.length());
            inRows = true;
          }
        } catch (CorruptIndexException e) {
          segment.report(e);
          progress.handle(generation.pageBytes());
          inGap = true;
          // Where the lengths were read, they tell where to go on.
          long end = inRows ? rows.end() : groups.groupEnd();
          moveTo(end > groups.groupStart() ? end : clusterAfter(end));
        }
      }
      return null;
    }

    private void moveTo(long position) {
      groups.moveTo(segment, position, segment.length());
      inRows = false;
    }

    private Entry checked(Entry entry) {
      if (hasLastKey
          && Keys.compare(lastKey.array(), lastKey.size(), entry.keyArray(), entry.keyLength())
              >= 0) {
        throw segment.corrupt(groups.groupStart(), "expected keys that ascend, found others");
      }
      segment.requireValue(entry);
      return entry;
    }

    /** Where the next known cluster starts, or the end if there is none in this segment. */
    private long clusterAfter(long position) {
      long here = Boundaries.pointer(segmentNumber, position);
      int next = first(index -> clusters.pointer(index) > here);
      return next < clusters.count()
              && Boundaries.segmentOf(clusters.pointer(next)) == segmentNumber
              && Boundaries.positionOf(clusters.pointer(next)) > position
          ? Boundaries.positionOf(clusters.pointer(next))
          : segment.length();
    }
  }
}
