package io.github.isam4j.prime;

import io.github.isam4j.compression.Coding;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.StreamReader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the manifest records of one segment of the last level.
 *
 * @param low the segment answers for the keys from this one up to the next segment's
 * @param filters null if it has no entries
 * @param clusterSize as the shape had it when the segment was written
 * @param tableSize how many clusters each of its tables has, but for the last
 * @param tableBytes what its tables take in the level above
 * @param counted false for a segment of format 1, whose tables count no entries, and whose three
 *     numbers that follow are estimates
 * @param entryBytes the bytes of all keys and values, as the user gave them
 * @param clusterBytes the bytes that hold entries, without padding
 * @param coding which of its values are compressed, and with which dictionaries
 */
@SuppressWarnings("ArrayRecordComponent")
public record SegmentSummary(
    byte[] low,
    FinishedSegment entries,
    @Nullable FinishedSegment filters,
    int clusterSize,
    int tableSize,
    int clusterCount,
    long tableBytes,
    boolean counted,
    long entryCount,
    long entryBytes,
    long clusterBytes,
    Coding coding) {

  SegmentSummary withLow(byte[] newLow) {
    return new SegmentSummary(
        newLow,
        entries,
        filters,
        clusterSize,
        tableSize,
        clusterCount,
        tableBytes,
        counted,
        entryCount,
        entryBytes,
        clusterBytes,
        coding);
  }

  /** At least one: a segment without entries has a table of one empty cluster. */
  public int tableCount() {
    return (int) Math.max(1, Shape.ceilDiv(clusterCount, tableSize));
  }

  /** Whether writing its entries again in a shape would give the same pages and tables. */
  public boolean hasShape(Shape shape) {
    return counted
        && entries.id().pageBytes() == shape.pageBytesOrDefault()
        && clusterSize == shape.clusterSize()
        && tableSize == shape.fanOutOrDefault()
        && coding.suits(shape.compressed());
  }

  /**
   * The keys and values as they are stored: the {@code entryBytes}, less what compression saves.
   */
  public long storedBytes() {
    return Math.max(0, entryBytes - coding.savedBytes());
  }

  /** Its own files. Its dictionaries may be those of other segments too. */
  public List<FinishedSegment> files() {
    return filters == null ? List.of(entries) : List.of(entries, filters);
  }

  void write(ByteSink out) {
    out.writeVarint(low.length).write(low, 0, low.length);
    entries.write(out);
    out.writeVarint(clusterSize).writeVarint(tableSize).writeVarint(clusterCount);
    if (filters != null) {
      filters.write(out);
    }
    out.writeVarint(tableBytes).writeVarint(counted ? 1 : 0);
    out.writeVarint(entryCount).writeVarint(entryBytes).writeVarint(clusterBytes);
    coding.write(out);
  }

  static SegmentSummary read(StreamReader in) {
    byte[] low = new byte[in.readKeyLength()];
    in.read(low, 0, low.length);
    FinishedSegment entries = FinishedSegment.read(in);
    int clusterSize = (int) in.readVarint("a cluster size", 0, Integer.MAX_VALUE);
    int tableSize = (int) in.readVarint("a fan-out", Shape.MIN_FAN_OUT, Integer.MAX_VALUE);
    int clusterCount =
        (int)
            in.readVarint("a number of clusters", 0, Math.min(Integer.MAX_VALUE, entries.length()));
    FinishedSegment filters = clusterCount == 0 ? null : FinishedSegment.read(in);
    if (filters != null && filters.id().pageBytes() != entries.id().pageBytes()) {
      throw in.corrupt("expected filters with the page size of their entries, found another");
    }
    return new SegmentSummary(
        low,
        entries,
        filters,
        clusterSize,
        tableSize,
        clusterCount,
        in.readVarint(
            "the tables' size",
            (long) clusterCount * TableContent.MIN_CLUSTER_BYTES,
            FinishedSegment.MAX_LENGTH),
        in.readVarint("a mark for counts", 0, 1) == 1,
        in.readVarint("a number of entries", 0, FinishedSegment.MAX_LENGTH),
        in.readVarint("the entries' size", 0, FinishedSegment.MAX_LENGTH),
        in.readVarint("the clusters' size", 0, FinishedSegment.MAX_LENGTH),
        Coding.read(in, entries.length()));
  }
}
