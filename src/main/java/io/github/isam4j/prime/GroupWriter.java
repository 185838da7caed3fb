package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.SegmentWriter;

/** Writes ascending entries as {@link Group}s, one cluster after another. */
final class GroupWriter {
  /** Keeps the walk through a group of tiny entries short. */
  private static final int MAX_ENTRIES = 24;

  /** How much of the cluster's boundary key the last key has. */
  private int boundaryBytes;

  private boolean startsCluster;

  // The open group, which is written when its size is known.
  private final ByteSink header = new ByteSink();
  private final ByteSink firstSuffix = new ByteSink();
  private final ByteSink entries = new ByteSink();
  private int firstShared;
  private int entryCount;

  /** The cluster's boundary key is so many bytes of its first key. */
  void startCluster(int boundaryLength) {
    boundaryBytes = boundaryLength;
    startsCluster = true;
  }

  /** What {@link #flush} would write. */
  int pendingBytes() {
    return entryCount == 0
        ? 0
        : Group.lengthsBytes(firstShared, firstSuffix.size(), entries.size())
            + firstSuffix.size()
            + entries.size();
  }

  /** Adds an entry that shares so many bytes with the key before it, which has a length. */
  void add(Entry entry, int shared, int lastLength, SegmentWriter out) {
    boundaryBytes = startsCluster ? boundaryBytes : Math.min(boundaryBytes, shared);
    int drop = lastLength - shared;
    int suffix = entry.keyLength() - shared;
    int size = entry.valueLength();
    int grownBytes = entries.size() + Group.lengthsBytes(drop, suffix, size) + suffix + size;
    if (entryCount == 0 || entryCount == MAX_ENTRIES || grownBytes > Group.MAX_BYTES) {
      flush(out);
      // A cluster's first key is written whole, so that a salvage needs no upper level.
      firstShared = startsCluster ? 0 : boundaryBytes;
      firstSuffix.clear().write(entry.keyArray(), firstShared, entry.keyLength() - firstShared);
      Group.writeLengths(entries, 0, 0, size);
    } else {
      Group.writeLengths(entries, drop, suffix, size);
      entries.write(entry.keyArray(), shared, suffix);
    }
    entryCount++;
    startsCluster = false;
    if (size <= Group.MAX_BYTES) {
      entries.writeValueOf(entry);
    } else {
      // It may be huge, so it goes to the segment without passing through here.
      write(entries.size() + size, out);
      out.writeValueOf(entry);
    }
  }

  /** Ends the open group, if there is one. */
  void flush(SegmentWriter out) {
    if (entryCount > 0) {
      write(entries.size(), out);
    }
  }

  private void write(int size, SegmentWriter out) {
    Group.writeLengths(header.clear(), firstShared, firstSuffix.size(), size);
    out.write(header.write(firstSuffix.array(), 0, firstSuffix.size()));
    out.write(entries);
    entries.clear();
    entryCount = 0;
  }
}
