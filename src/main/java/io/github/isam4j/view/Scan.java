package io.github.isam4j.view;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.prime.ClusterCursor;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The live entries of a range, in either direction. It cuts the range into stretches at the ends of
 * the deleted ranges, and has a {@link ClusterMerge} go through each. It pins nothing between
 * calls. For one thread.
 */
public final class Scan implements EntrySource {
  /** After so many dead keys and stretches in a row, it pays to leave word for later scans. */
  static final int STEPS_WORTH_LEARNING = 8;

  private final View view;
  private final boolean reversed;
  private final ClusterMerge merge;
  private final ClusterCursor prime;

  /** The ranges that were deleted, and those in which earlier scans have found nothing. */
  private final DeletedRanges[] deleted;

  private final byte[] low;
  private final byte @Nullable [] high;

  // The stretch that the merge is in.
  private byte[] stretchLow;
  private byte @Nullable [] stretchHigh;

  private boolean started;
  private boolean ended;

  /** See {@link ClusterMerge#isPlain}. */
  private boolean plain;

  Scan(View view, byte[] low, byte @Nullable [] high, boolean reversed) {
    this.view = view;
    this.low = low;
    this.high = high;
    this.stretchLow = low;
    this.reversed = reversed;
    this.merge = new ClusterMerge(view, reversed);
    this.prime = merge.primeCursor;
    this.deleted =
        new DeletedRanges[] {view.deleted(), view.generation.tombstoneRanges.asOf(view.position())};
    this.ended = !openStretch(low, high);
  }

  @Override
  public @Nullable Stepper stepper() {
    return plain ? prime.stepper() : null;
  }

  @Override
  public @Nullable Entry next() {
    if (plain) {
      Entry next = prime.next();
      if (next != null) {
        return next;
      }
      merge.notePrimeEnded();
    } else if (ended) {
      return null;
    }
    Entry entry = merge.nextKey();
    entry = entry == null || merge.dead ? crossGap(entry) : entry;
    started = true;
    ended = entry == null;
    plain = !ended && merge.isPlain();
    return entry;
  }

  /** Goes on from a dead key, or from the end of a stretch, to the next live entry. */
  private @Nullable Entry crossGap(@Nullable Entry firstDead) {
    byte[] edge;
    if (!started) {
      edge = reversed ? high : low;
    } else if (firstDead == null) {
      edge = reversed ? stretchLow : stretchHigh;
    } else {
      edge = reversed ? Keys.successor(firstDead.copyKey()) : firstDead.copyKey();
    }
    long steps = 0;
    Entry entry = firstDead;
    while ((entry == null && openNextStretch()) || (entry != null && merge.dead)) {
      entry = merge.nextKey();
      steps++;
    }
    if (steps >= STEPS_WORTH_LEARNING && view.position() > 0) {
      byte[] from = !reversed ? edge : entry == null ? low : Keys.successor(entry.copyKey());
      byte[] to = reversed ? edge : entry == null ? high : entry.copyKey();
      view.generation.tombstoneRanges.learn(Objects.requireNonNull(from), to, view.position());
    }
    return entry;
  }

  private boolean openNextStretch() {
    return reversed
        ? openStretch(low, stretchLow)
        : stretchHigh != null && openStretch(stretchHigh, high);
  }

  /**
   * Opens the first stretch, in the scan's direction, of what is left. It lies in the newest
   * deleted range at its start, or in none, and ends where a newer one begins. False if nothing is
   * left.
   */
  private boolean openStretch(byte[] restLow, byte @Nullable [] restHigh) {
    if (!Keys.isBelow(restLow, restHigh)) {
      return false;
    }
    stretchLow = restLow;
    stretchHigh = restHigh;
    long since = 0;
    for (DeletedRanges ranges : deleted) {
      DeletedRanges.Range range = nearest(ranges, since);
      if (range != null && coversStart(range)) {
        since = range.position();
        stretchLow = Keys.max(restLow, range.low());
        stretchHigh = Keys.lowerEnd(restHigh, range.high());
      }
    }
    for (DeletedRanges ranges : deleted) {
      DeletedRanges.Range newer = nearest(ranges, since);
      if (newer != null && reversed) {
        stretchLow = Keys.max(stretchLow, Objects.requireNonNull(newer.high()));
      } else if (newer != null) {
        stretchHigh = Keys.lowerEnd(stretchHigh, newer.low());
      }
    }
    merge.open(stretchLow, stretchHigh, since);
    return true;
  }

  private DeletedRanges.@Nullable Range nearest(DeletedRanges ranges, long newerThan) {
    return reversed
        ? ranges.lastStartingBelow(stretchHigh, newerThan)
        : ranges.firstEndingAbove(stretchLow, newerThan);
  }

  private boolean coversStart(DeletedRanges.Range range) {
    byte[] end = range.high();
    return reversed
        ? end == null || !Keys.isBelow(end, stretchHigh)
        : !Keys.isBelow(stretchLow, range.low());
  }
}
