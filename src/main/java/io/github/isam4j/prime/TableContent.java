package io.github.isam4j.prime;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.format.StreamReader;

/**
 * The stored layout of a {@link ClusterTable}, and what it decodes to. All numbers are varints, and
 * count from the start of the segment that the table describes, so a table is the same bytes in
 * whichever segment of the level above it lies.
 *
 * <pre>
 * table   = start filterStart rank cluster...
 * cluster = shared suffixLength suffix sizeBytes filterWords entryCount*2+hasRows
 * </pre>
 *
 * <p>A boundary key is the first {@code shared} bytes of the one before it, and then the suffix.
 * Each array has one more element than there are clusters, for the end.
 */
@SuppressWarnings("ArrayRecordComponent")
public record TableContent(Boundaries keys, long[] starts, long[] filterStarts, long[] ranks) {
  /** No cluster's entry in a table is shorter. */
  static final int MIN_CLUSTER_BYTES = 5;

  /** Stands in for the table of a segment without entries: one cluster, with nothing in it. */
  static TableContent empty() {
    var keys = new Boundaries();
    keys.add(Keys.EMPTY, 0, 0);
    long start = SegmentHeader.BYTES << 1;
    return new TableContent(keys, new long[] {start, start}, new long[2], new long[2]);
  }

  public int count() {
    return starts.length - 1;
  }

  public long startOf(int slot) {
    return starts[slot] >>> 1;
  }

  /** Reads one of a segment's tables, and checks that it leads nowhere outside that segment. */
  public static TableContent read(StreamReader in, SegmentSummary segment, int number) {
    int count =
        (int)
            Math.min(
                segment.tableSize(), segment.clusterCount() - (long) number * segment.tableSize());
    if (count > in.remaining() / MIN_CLUSTER_BYTES) {
      throw in.corrupt("expected a table of " + count + " clusters, found the end");
    }
    var table =
        new TableContent(
            new Boundaries().expect(count + 1),
            new long[count + 1],
            new long[count + 1],
            new long[count + 1]);
    long length = segment.entries().length();
    long words = segment.filters() == null ? 0 : Filters.wordsBefore(segment.filters().length());
    long start = in.readVarint("a cluster's position", SegmentHeader.BYTES, length);
    table.filterStarts[0] = in.readVarint("a filter's start", 0, words);
    table.ranks[0] = in.readVarint("a number of entries", 0, length);
    var key = new Entry();
    for (int slot = 0; slot < count; slot++) {
      int shared = (int) in.readVarint("a shared prefix", 0, key.keyLength());
      int suffix = (int) in.readVarint("a suffix", 0, Keys.MAX_BYTES - shared);
      in.read(key.resizeKey(shared + suffix), shared, suffix);
      table.keys.add(key.keyArray(), key.keyLength(), 0);
      if (!table.keys.endsAscending()) {
        throw in.corrupt("expected boundary keys that ascend, found others");
      }
      long sizeBytes = in.readVarint("a cluster's size", 1, length - start);
      long filterStart = table.filterStarts[slot];
      table.filterStarts[slot + 1] =
          filterStart + in.readVarint("a filter's size", 0, words - filterStart);
      long entriesAndRows = in.readVarint("a number of entries", 0, 2 * sizeBytes + 1);
      table.ranks[slot + 1] = table.ranks[slot] + (entriesAndRows >>> 1);
      table.starts[slot] = start << 1 | (entriesAndRows & 1);
      start += sizeBytes;
    }
    table.starts[count] = start << 1;
    return table;
  }

  /** Writes the tables of one segment, as its clusters come. For one thread. */
  public static final class Writer {
    private final SegmentWriter out;
    private final int tableSize;
    private final long tablesStart;
    private final Boundaries directory = new Boundaries();
    private final ByteSink encoded = new ByteSink();
    private final ByteSink lastKey = new ByteSink();
    private long start = SegmentHeader.BYTES;
    private long filterStart;
    private long rank;
    private int clusterCount;

    public Writer(SegmentWriter out, int tableSize, long filterStart) {
      this.out = out;
      this.tableSize = tableSize;
      this.tablesStart = out.position();
      this.filterStart = filterStart;
    }

    /** Adds the next cluster. Its size includes its padding. */
    public void add(
        ByteSink boundary, long sizeBytes, long filterWords, long entryCount, boolean hasRows) {
      encoded.clear();
      if (clusterCount % tableSize == 0) {
        directory.add(boundary.array(), clusterCount == 0 ? 0 : boundary.size(), sizeBytes());
        encoded.writeVarint(start).writeVarint(filterStart).writeVarint(rank);
        lastKey.clear();
      }
      int shared =
          Keys.commonPrefix(lastKey.array(), lastKey.size(), boundary.array(), boundary.size());
      encoded.writeVarint(shared).writeVarint(boundary.size() - shared);
      encoded.write(boundary.array(), shared, boundary.size() - shared);
      encoded.writeVarint(sizeBytes).writeVarint(filterWords);
      out.write(encoded.writeVarint(2 * entryCount + (hasRows ? 1 : 0)));
      lastKey.clear().write(boundary.array(), 0, boundary.size());
      start += sizeBytes;
      filterStart += filterWords;
      rank += entryCount;
      clusterCount = Math.incrementExact(clusterCount);
    }

    public int clusterCount() {
      return clusterCount;
    }

    /** What the tables take so far. */
    public long sizeBytes() {
      return out.position() - tablesStart;
    }

    /** Ends the segment. The result's tables can be read once the stream has been finished. */
    public DescribedSegment finish(SegmentSummary summary, ByteStream stream) {
      return new DescribedSegment(summary, directory.trim(), stream, tablesStart);
    }
  }
}
