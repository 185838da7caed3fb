package io.github.isam4j.overflow;

import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.StreamReader;

/**
 * What the manifest records of the chains of one last-level segment.
 *
 * @param mergedPosition the segment needs no record before this position
 * @param chainedFrom the records from here on were written for this segment's own clusters, so that
 *     their pointers are right as they lie; {@link #UNKNOWN} in the manifest that first names it
 */
public record ChainsSummary(long mergedPosition, long chainedFrom, Balance balance) {
  public static final long UNKNOWN = FinishedSegment.MAX_LENGTH;

  /** The chains of a segment in a log that has no record yet. */
  public static final ChainsSummary NEW = new ChainsSummary(Log.START, Log.START, Balance.NONE);

  public void write(ByteSink out) {
    balance.write(out.writeVarint(mergedPosition).writeVarint(chainedFrom));
  }

  /** The merged position must lie from {@code logStart} through {@code logEnd}. */
  public static ChainsSummary read(StreamReader in, long logStart, long logEnd) {
    return new ChainsSummary(
        in.readVarint("a merged position", logStart, logEnd),
        in.readVarint("a position", Log.START, UNKNOWN),
        Balance.read(in));
  }
}
