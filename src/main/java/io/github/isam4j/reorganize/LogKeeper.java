package io.github.isam4j.reorganize;

import io.github.isam4j.overflow.Checkpoint;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.view.View;

/**
 * Says when the log rolls into a new segment, so that old ones can be deleted, and when the chains
 * are checkpointed, so that an open replays little. The sizes count in units of {@link
 * SegmentSize}.
 */
final class LogKeeper {
  /** The log rolls at this fraction of the index, so that it is freed in small pieces. */
  private static final int ROLL_DIVISOR = 32;

  private static final int MIN_ROLL_UNITS = 4;

  /**
   * A crash is followed by a replay of about this much, or of so many times a checkpoint's size.
   */
  private static final int CHECKPOINT_UNITS = 16;

  private static final int LOG_BYTES_PER_CHECKPOINT_BYTE = 16;

  private final Workshop shop;
  private final long unitBytes;

  LogKeeper(Workshop shop) {
    this.shop = shop;
    this.unitBytes = shop.segmentSize().unitBytes();
  }

  boolean isRollDue() {
    return lastSegmentBytes() >= Math.max(MIN_ROLL_UNITS * unitBytes, rollBytes());
  }

  /**
   * A step frees no part of the segment that is being written, so before one the log rolls sooner.
   */
  boolean isRollDueBeforeStep(Thresholds thresholds) {
    return lastSegmentBytes()
        >= Math.max(1 + Math.min(unitBytes, thresholds.minBytes()) / 4, rollBytes() / 2);
  }

  long lastSegmentBytes() {
    View view = shop.generations().latest();
    return view.position() - view.generation.log.lastPartStart();
  }

  private long rollBytes() {
    View view = shop.generations().latest();
    PrimeSummary prime = view.prime().summary();
    // By the entries that are left, so that the log of an index that has been emptied goes too.
    long bytes =
        (long)
            (prime.storedBytes()
                * Math.min(1, (double) view.size() / Math.max(1, prime.entryCount())));
    return Math.min(bytes / ROLL_DIVISOR, 2 * shop.segmentSize().targetBytes(bytes));
  }

  /** What an open would replay, as a share of what makes a checkpoint due. */
  double checkpointShare() {
    return (double) replayedBytes()
        / Math.max(CHECKPOINT_UNITS * unitBytes, LOG_BYTES_PER_CHECKPOINT_BYTE * checkpointBytes());
  }

  /** A close leaves a short tail to be replayed, since that is quicker than a checkpoint. */
  boolean isCheckpointDueAtClose() {
    return replayedBytes() >= Math.max(unitBytes / 4, checkpointBytes());
  }

  private long replayedBytes() {
    View view = shop.generations().latest();
    long from =
        Math.max(
            view.generation.firstPosition(),
            shop.generations().manifest().state().checkpointPosition());
    return Math.max(0, view.position() - from);
  }

  private long checkpointBytes() {
    return shop.generations().latest().generation.allChains().stream()
        .mapToLong(Checkpoint::estimatedBytes)
        .sum();
  }
}
