package io.github.isam4j.view;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a range as a transaction sees them, in either direction. It merges the values of a
 * {@link Draft} with those committed entries that the draft leaves alone. For one thread.
 */
final class DraftScan implements EntrySource {
  private static final EntrySource NOTHING = () -> null;

  private final Draft draft;
  private final View view;
  private final int step;

  // The draft's side: the next value, its rank, and how many values are left, with that one.
  private WriteTree.@Nullable Item value;
  private int rank;
  private int valuesLeft;

  // The view's side: the stretch that it is in, which no hidden range touches, and the keys after
  // it. A null restLow is past all keys.
  private EntrySource stretch = NOTHING;
  private byte @Nullable [] restLow;
  private byte @Nullable [] restHigh;
  private @Nullable Entry committed;
  private boolean committedUsed = true;

  // The first write at or past the last committed entry, if there is one.
  private WriteTree.@Nullable Item nextWrite;
  private boolean knowsNextWrite;

  DraftScan(Draft draft, View view, byte[] low, byte @Nullable [] high, boolean reversed) {
    int firstRank = draft.writes.valuesBelow(low);
    int endRank = draft.writes.valuesBelow(high);
    this.draft = draft;
    this.view = view;
    this.step = reversed ? -1 : 1;
    this.rank = reversed ? endRank - 1 : firstRank;
    this.valuesLeft = endRank - firstRank;
    this.restLow = low;
    this.restHigh = high;
  }

  @Override
  public @Nullable Entry next() {
    if (committedUsed) {
      committed = nextCommitted();
    }
    WriteTree.Item own = value != null || valuesLeft <= 0 ? value : draft.writes.valueAt(rank);
    if (own == null || (committed != null && committed.compareKeyTo(own.key()) * step < 0)) {
      value = own;
      committedUsed = committed != null;
      return committed;
    }
    value = null;
    committedUsed = false;
    rank += step;
    valuesLeft--;
    return Entry.of(own.key(), own.value());
  }

  private @Nullable Entry nextCommitted() {
    Entry entry = stretch.next();
    return entry != null && !isWritten(entry) ? entry : crossGap(entry);
  }

  /** Goes on from a written key, or from the end of a stretch, to the next entry that counts. */
  private @Nullable Entry crossGap(@Nullable Entry firstWritten) {
    byte[] start = edgeBefore(firstWritten);
    long steps = 0;
    Entry entry = firstWritten;
    while (entry == null ? openNextStretch() : isWritten(entry)) {
      entry = stretch.next();
      steps++;
    }
    if (steps >= Scan.STEPS_WORTH_LEARNING) {
      byte[] end = edgeBefore(entry);
      draft.noteHidden(Objects.requireNonNull(step > 0 ? start : end), step > 0 ? end : start);
    }
    return entry;
  }

  /** The bound between what the scan has passed and an entry, or else the next stretch. */
  private byte @Nullable [] edgeBefore(@Nullable Entry entry) {
    if (entry == null) {
      return step > 0 ? restLow : restHigh;
    }
    return step > 0 ? entry.copyKey() : Keys.successor(entry.copyKey());
  }

  private boolean isWritten(Entry entry) {
    if (!knowsNextWrite || (nextWrite != null && entry.compareKeyTo(nextWrite.key()) * step > 0)) {
      nextWrite = draft.writes.nearest(entry, step);
      knowsNextWrite = true;
    }
    return nextWrite != null && entry.compareKeyTo(nextWrite.key()) == 0;
  }

  /** Passes the hidden range that the rest starts with, or opens all up to the next such range. */
  private boolean openNextStretch() {
    byte[] low = restLow;
    byte[] high = restHigh;
    if (low == null || !Keys.isBelow(low, high)) {
      return false;
    } else if (step > 0) {
      DeletedRanges.Range hidden = draft.hidden().firstEndingAbove(low, 0);
      boolean isHidden = hidden != null && hidden.contains(low);
      restLow =
          hidden == null ? high : Keys.lowerEnd(high, isHidden ? hidden.high() : hidden.low());
      stretch = isHidden ? NOTHING : view.scan(low, restLow, false);
    } else {
      DeletedRanges.Range hidden = draft.hidden().lastStartingBelow(high, 0);
      byte[] gapLow = hidden == null ? low : hidden.high();
      if (hidden != null && (gapLow == null || !Keys.isBelow(gapLow, high))) {
        restHigh = Keys.max(low, hidden.low());
        stretch = NOTHING;
      } else {
        restHigh = Keys.max(low, Objects.requireNonNull(gapLow));
        stretch = view.scan(restHigh, high, true);
      }
    }
    return true;
  }
}
