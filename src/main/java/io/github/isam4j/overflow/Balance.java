package io.github.isam4j.overflow;

import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.StreamReader;

/**
 * How a segment's range of keys has changed since the segment was written. The manifest stores it,
 * because the records that made these changes may have left the log.
 *
 * @param addedEntries inserts less deletes; exact unless a range delete touches the segment
 * @param freedBytes the keys and values in the segment that records have replaced or deleted
 * @param rangeDeletedEntries an estimate of what range deletes have taken
 */
public record Balance(long addedEntries, long freedBytes, long rangeDeletedEntries) {
  public static final Balance NONE = new Balance(0, 0, 0);

  public void write(ByteSink out) {
    out.writeSigned(addedEntries).writeVarint(freedBytes).writeVarint(rangeDeletedEntries);
  }

  public static Balance read(StreamReader in) {
    long max = FinishedSegment.MAX_LENGTH;
    return new Balance(
        in.readSigned(),
        in.readVarint("a size", 0, max),
        in.readVarint("a number of entries", 0, max));
  }
}
