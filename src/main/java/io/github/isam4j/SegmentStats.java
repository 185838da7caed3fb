package io.github.isam4j;

import io.github.isam4j.engine.Statistics;

/**
 * The size of one segment of an index's last level at one moment, and of the overflow for that
 * segment's range of keys. {@link IndexStats#segments} returns these figures. Immutable.
 */
public final class SegmentStats {
  private final Statistics.OfSegment segment;

  SegmentStats(Statistics.OfSegment segment) {
    this.segment = segment;
  }

  /**
   * {@return how many entries the segment was written with} Later writes do not change this number.
   * It is an estimate for a segment that release 1.0.0 wrote.
   */
  public long entries() {
    return segment.entries();
  }

  /** {@return the size of the segment's file, in bytes} */
  public long bytes() {
    return segment.bytes();
  }

  /**
   * {@return how many inserts, updates and deletes are waiting to be merged into the segment} Range
   * deletes are not counted.
   */
  public long overflowRecords() {
    return segment.overflowRecords();
  }

  /** {@return about how many bytes the {@link #overflowRecords} take} */
  public long overflowBytes() {
    return segment.overflowBytes();
  }

  /** {@return the figures in one line, for a log; the wording may change} */
  @Override
  public String toString() {
    return entries()
        + " entries in "
        + bytes()
        + " bytes; "
        + overflowRecords()
        + " overflow records";
  }
}
