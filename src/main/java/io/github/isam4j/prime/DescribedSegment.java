package io.github.isam4j.prime;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.storage.PageLayout;

/**
 * A segment of the last level, and where its tables can be read: in a segment of the level above,
 * or, until it has one, in a temporary segment.
 *
 * @param directory each table's first key, and its position from {@code tablesStart}; the first
 *     table has the empty key here, and a segment without entries has none
 */
public record DescribedSegment(
    SegmentSummary summary, Boundaries directory, ByteStream tables, long tablesStart) {
  /**
   * The tables are a few thousandths of the index, and lookups soon want them all. So where pages
   * come from the device, one wait fetches several.
   */
  private static final int BYTES_READ_TOGETHER = 32 << 10;

  /** The same segment, answering for the keys from another one on. */
  public DescribedSegment withLow(byte[] low) {
    return new DescribedSegment(summary.withLow(low), directory, tables, tablesStart);
  }

  /** Reads a table, and adds the key at which the next one starts. */
  TableContent readTable(int number) {
    if (summary.clusterCount() == 0) {
      return TableContent.empty();
    }
    long position = tablesStart + directory.pointer(number);
    if (tables instanceof ByteStream.OfSegment stored && !stored.pages().fitsInMemory()) {
      PageLayout layout = stored.pages().layout();
      int pageCount = Math.max(1, BYTES_READ_TOGETHER / layout.pageBytes());
      long page = position / layout.payloadBytes();
      stored.pages().readAhead(page - page % pageCount, pageCount);
    }
    var in = new StreamReader(tables, position, 1024);
    TableContent table = TableContent.read(in, summary, number);
    Boundaries keys = table.keys();
    if (number + 1 < directory.count()) {
      keys.add(directory, number + 1, 0);
    }
    if (!keys.endsAscending()
        || (number > 0 && keys.compare(directory.key(number), 0, Integer.MAX_VALUE) != 0)) {
      throw in.corrupt("expected the boundary keys that the level above has, found others");
    }
    keys.trim();
    return table;
  }
}
