package io.github.isam4j;

import io.github.isam4j.engine.Statistics;

/** One segment of an index's last level and its part of the overflow, at one moment. Immutable. */
public final class SegmentStats {
  private final Statistics.OfSegment segment;

  SegmentStats(Statistics.OfSegment segment) {
    this.segment = segment;
  }

  /** {@return the entries that it was written with; an estimate if release 1.0.0 wrote it} */
  public long entries() {
    return segment.entries();
  }

  /** {@return the size of its file} */
  public long bytes() {
    return segment.bytes();
  }

  /** {@return the inserts, updates and deletes in its range of keys that it does not have yet} */
  public long overflowRecords() {
    return segment.overflowRecords();
  }

  /** {@return about what those records take in the overflow} */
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
