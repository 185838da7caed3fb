package io.github.isam4j.prime;

import io.github.isam4j.compression.ValueCoder;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.storage.PageLayout;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Cuts ascending entries into clusters, and writes each as {@link Rows} or as {@link Group}s, with
 * its filter and its entry in a table. For one thread.
 */
final class ClusterWriter {
  /** Up to this fraction of a page is left empty, to spare a small entry a second page. */
  private static final int PADDING_DIVISOR = 128;

  private final int clusterSize;
  private final int payloadBytes;
  private final int maxPaddingBytes;

  private final RowWriter rows = new RowWriter();
  private final GroupWriter groups = new GroupWriter();
  private final Filters.Builder filter = new Filters.Builder();
  private final ByteSink lastKey = new ByteSink();
  private final ByteSink boundary = new ByteSink();
  private EntrySource source = () -> null;

  /** The source's present entry. Those that {@link #rows} has still to hand back come before it. */
  private @Nullable Entry fromSource;

  private @Nullable Entry handedBack;
  // Of the cluster that is being written.
  private long entryCount;
  private long entryBytes;
  private long savedBytes;

  /** What one cluster holds. Its own bytes are counted without its padding. */
  record Written(long entryCount, long entryBytes, long clusterBytes, long savedBytes) {}

  ClusterWriter(Shape shape) {
    this.clusterSize = shape.clusterSize();
    this.payloadBytes = new PageLayout(shape.pageBytesOrDefault(), 0).payloadBytes();
    this.maxPaddingBytes = shape.pageBytesOrDefault() / PADDING_DIVISOR;
  }

  /** Goes on with another source, once the last one has no more entries. */
  void readFrom(EntrySource next) {
    source = next;
    fromSource = next.next();
  }

  /** A boundary key is the shortest start of a cluster's first key that is above the key before. */
  int boundaryLength(Entry first) {
    return sharedBytes(first) + 1;
  }

  /** Writes the cluster that starts with {@link #upcoming}. Coded values are always in groups. */
  Written writeNext(
      SegmentWriter out,
      SegmentWriter filters,
      TableContent.Writer table,
      @Nullable ValueCoder coder) {
    Entry first = Objects.requireNonNull(upcoming());
    long start = out.position();
    long pageEnd = start - start % payloadBytes + payloadBytes;
    // A segment's first cluster answers for all keys below it, wherever the segment comes to start.
    boundary
        .clear()
        .write(first.keyArray(), 0, table.clusterCount() == 0 ? 0 : boundaryLength(first));
    entryCount = 0;
    entryBytes = 0;
    savedBytes = 0;
    boolean hasRows = coder == null && tryRows(out, (int) (pageEnd - start));
    boolean full = hasRows || writeGroups(out, boundary.size(), pageEnd, coder);
    var written = new Written(entryCount, entryBytes, out.position() - start, savedBytes);
    if (full && out.position() < pageEnd) {
      byte[] padding = new byte[(int) (pageEnd - out.position())];
      Arrays.fill(padding, Group.PADDING);
      out.write(padding, 0, padding.length);
    }
    table.add(boundary, out.position() - start, filter.finish(filters), entryCount, hasRows);
    return written;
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

    for (Entry entry = rows.nextGathered(); entry != null; entry = rows.nextGathered()) {
      count(entry);
    }
    return true;
  }

  /**
   * Takes so many entries as the shape says, or by default all that begin in the present page.
   * Returns whether it has stopped because the page is full.
   */
  private boolean writeGroups(
      SegmentWriter out, int boundaryLength, long pageEnd, @Nullable ValueCoder coder) {
    long lastCount = clusterSize == Shape.UNSET ? Long.MAX_VALUE : clusterSize;
    long end = out.position();
    boolean full = false;
    groups.startCluster(boundaryLength);
    for (Entry entry = upcoming();
        entry != null && !full && entryCount < lastCount;
        entry = advance()) {
      groups.add(
          coder == null ? entry : code(entry, coder), sharedBytes(entry), lastKey.size(), out);
      count(entry);
      long before = end;
      end = out.position() + groups.pendingBytes();
      full = clusterSize == Shape.UNSET && pageEnd - end < Math.min(maxPaddingBytes, end - before);
    }
    groups.flush(out);
    return full;
  }

  private Entry code(Entry entry, ValueCoder coder) {
    Entry coded = coder.code(entry);
    savedBytes += entry.valueLength() - coded.valueLength();
    return coded;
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

  /** The first entry of the next cluster, or null if the source has no more. */
  @Nullable Entry upcoming() {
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
