package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.storage.PageLayout;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Cuts ascending entries into clusters, and writes each as {@link Rows} or as {@link Group}s, with
 * its filter and its boundary key. For one thread.
 */
final class ClusterWriter {
  /** Up to this fraction of a page is left empty, to spare a small entry a second page. */
  private static final int PADDING_DIVISOR = 128;

  private final EntrySource source;
  private final int clusterSize;
  private final int payloadBytes;
  private final int maxPaddingBytes;

  private final Boundaries clusters = new Boundaries();
  private final RowWriter rows = new RowWriter();
  private final GroupWriter groups = new GroupWriter();
  private final Filters.Builder filter = new Filters.Builder();
  private final ByteSink lastKey = new ByteSink();

  /** The source's present entry. Those that {@link #rows} has still to hand back come before it. */
  private @Nullable Entry fromSource;

  private @Nullable Entry handedBack;
  private long entryCount;
  private long entryBytes;
  private long clusterBytes;

  ClusterWriter(EntrySource source, int clusterSize, PageLayout layout) {
    this.source = source;
    this.clusterSize = clusterSize;
    this.payloadBytes = layout.payloadBytes();
    this.maxPaddingBytes = layout.pageBytes() / PADDING_DIVISOR;
    this.fromSource = source.next();
  }

  Boundaries clusters() {
    return clusters;
  }

  long entryCount() {
    return entryCount;
  }

  long entryBytes() {
    return entryBytes;
  }

  /** What the clusters take, without their padding. */
  long clusterBytes() {
    return clusterBytes;
  }

  /** Writes the next cluster, and returns false if no entry was left for one. */
  boolean writeNext(int segment, SegmentWriter out, SegmentWriter filters) {
    Entry first = upcoming();
    if (first == null) {
      return false;
    }
    long start = out.position();
    long pageEnd = start - start % payloadBytes + payloadBytes;
    // A boundary key is the shortest that parts the cluster from the one before.
    int boundaryLength = entryCount == 0 ? 0 : sharedBytes(first) + 1;
    long pointer = Boundaries.pointer(segment, start);
    clusters.add(first.keyArray(), boundaryLength, pointer, Filters.Builder.nextStart(filters));
    boolean full =
        tryRows(out, (int) (pageEnd - start)) || writeGroups(out, boundaryLength, pageEnd);
    clusterBytes += out.position() - start;
    if (full && out.position() < pageEnd) {
      byte[] padding = new byte[(int) (pageEnd - out.position())];
      Arrays.fill(padding, Group.PADDING);
      out.write(padding, 0, padding.length);
    }
    filter.finish(filters);
    return true;
  }

  /** Returns whether it has filled the page with rows. Otherwise it has written nothing. */
  private boolean tryRows(SegmentWriter out, int roomBytes) {
    if (clusterSize != Shape.UNSET || handedBack != null) {
      return false;
    }
    rows.clear();
    for (boolean full = false; !full && fromSource != null && rows.tryAdd(fromSource); ) {
      fromSource = source.next();
      full = rows.fills(roomBytes);
    }
    if (!rows.suits(roomBytes)) {
      handedBack = rows.nextGathered();
      return false;
    }
    rows.write(out);
    clusters.markRows(clusters.count() - 1);
    for (Entry entry = rows.nextGathered(); entry != null; entry = rows.nextGathered()) {
      count(entry);
    }
    return true;
  }

  /**
   * Takes so many entries as the shape says, or by default all that begin in the present page.
   * Returns whether it has stopped because the page is full.
   */
  private boolean writeGroups(SegmentWriter out, int boundaryLength, long pageEnd) {
    long lastCount = clusterSize == Shape.UNSET ? Long.MAX_VALUE : entryCount + clusterSize;
    long end = out.position();
    boolean full = false;
    groups.startCluster(boundaryLength);
    for (Entry entry = upcoming();
        entry != null && !full && entryCount < lastCount;
        entry = advance()) {
      groups.add(entry, sharedBytes(entry), lastKey.size(), out);
      count(entry);
      long before = end;
      end = out.position() + groups.pendingBytes();
      full = clusterSize == Shape.UNSET && pageEnd - end < Math.min(maxPaddingBytes, end - before);
    }
    groups.flush(out);
    return full;
  }

  private void count(Entry entry) {
    filter.add(entry);
    entryCount++;
    entryBytes += entry.sizeBytes();
    lastKey.clear().write(entry.keyArray(), 0, entry.keyLength());
  }

  private int sharedBytes(Entry entry) {
    return Keys.commonPrefix(lastKey.array(), lastKey.size(), entry.keyArray(), entry.keyLength());
  }

  private @Nullable Entry upcoming() {
    return handedBack != null ? handedBack : fromSource;
  }

  private @Nullable Entry advance() {
    if (handedBack != null) {
      handedBack = rows.nextGathered();
    } else {
      fromSource = source.next();
    }
    return upcoming();
  }
}
