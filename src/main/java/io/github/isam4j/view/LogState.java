package io.github.isam4j.view;

import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.overflow.ChainsSummary;
import io.github.isam4j.overflow.Log;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.prime.PrimeSummary;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the manifest records of the index as it was at one position of the log.
 *
 * @param deleted the range deletes before that position. The manifest has them, so the log need not
 *     keep their records.
 * @param chains for each segment of the last level
 * @param checkpointPosition the position that the checkpoint describes, or 0 if there is none
 */
public record LogState(
    long position,
    long entryCount,
    DeletedRanges deleted,
    List<ChainsSummary> chains,
    @Nullable FinishedSegment checkpoint,
    long checkpointPosition) {
  /** The state before the first record of a log. */
  public static LogState first(long entryCount, int segmentCount) {
    return new LogState(
        Log.START,
        entryCount,
        DeletedRanges.NONE,
        Collections.nCopies(segmentCount, ChainsSummary.NEW),
        null,
        0);
  }

  /** Describes the latest view. A checkpoint is left out if all of its records have been merged. */
  static LogState of(View view, @Nullable FinishedSegment checkpoint, long checkpointPosition) {
    boolean isOfUse = view.generation.firstPosition() < checkpointPosition;
    return new LogState(
        view.position(),
        view.size(),
        view.deleted(),
        view.generation.allChains().stream()
            .map(chains -> chains.summary(view.position()))
            .toList(),
        isOfUse ? checkpoint : null,
        isOfUse ? checkpointPosition : 0);
  }

  /** Where an open starts to read the log, if it has no checkpoint. */
  public long firstNeededPosition() {
    return chains.stream().mapToLong(ChainsSummary::mergedPosition).reduce(position, Math::min);
  }

  public LogState withoutCheckpoint() {
    return new LogState(position, entryCount, deleted, chains, null, 0);
  }

  void write(ByteSink out) {
    deleted.write(out.writeVarint(position).writeVarint(entryCount));
    chains.forEach(summary -> summary.write(out));
    out.writeVarint(checkpointPosition);
    if (checkpoint != null) {
      checkpoint.write(out);
    }
  }

  static LogState read(StreamReader in, PrimeSummary prime, OverflowSummary log) {
    long position = in.readVarint("a position", log.start(), log.end());
    // Each entry is in the prime area, or has a record in the log.
    long maxEntryCount = prime.maxEntryCount() + position - log.start();
    long entryCount =
        in.readVarint(
            "a number of entries", 0, Math.min(maxEntryCount, FinishedSegment.MAX_LENGTH));
    DeletedRanges deleted = DeletedRanges.read(in, position);
    List<ChainsSummary> chains =
        in.readList(prime.segments().size(), any -> ChainsSummary.read(in, log.start(), position));
    long checkpointPosition = in.readVarint("a checkpoint's position", 0, position);
    return new LogState(
        position,
        entryCount,
        deleted,
        chains,
        checkpointPosition == 0 ? null : FinishedSegment.read(in),
        checkpointPosition);
  }
}
