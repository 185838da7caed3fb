package io.github.isam4j.view;

import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.overflow.RangeDelete;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's writes and range deletes as of one moment, in key order. Later writes make
 * another draft, so an open cursor does not see them. Nobody else commits while a transaction is
 * open, so a draft may be laid over any view of that time. For one thread.
 */
final class Draft {
  /** A draft's ranges have no place in the log, so they all get this one. */
  private static final long NO_POSITION = Long.MAX_VALUE;

  /** All are newer than the range deletes that cover them. */
  final WriteTree writes;

  private final DeletedRanges deleted;

  /**
   * The ranges in which no committed entry counts: those that were deleted, and those in which a
   * scan has found a write for each. Later drafts inherit them, so that a transaction drains a
   * queue in linear time.
   */
  private DeletedRanges hidden;

  Draft() {
    this(WriteTree.EMPTY, DeletedRanges.NONE, DeletedRanges.NONE);
  }

  private Draft(WriteTree writes, DeletedRanges deleted, DeletedRanges hidden) {
    this.writes = writes;
    this.deleted = deleted;

    this.hidden = hidden;
  }

  /** Adds writes of different keys, in key order. */
  Draft with(List<WriteTree.Item> sorted) {
    return new Draft(writes.with(sorted), deleted, hidden);
  }

  /** Deletes a range, whose count is that of {@link #countCommitted}. */
  Draft without(RangeDelete range) {
    boolean takesEntries = range.entryCount() > 0;
    return new Draft(
        writes.without(range.low(), range.high()),
        takesEntries ? deleted.with(range.low(), range.high(), NO_POSITION) : deleted,
        takesEntries ? hidden.with(range.low(), range.high(), NO_POSITION) : hidden);
  }

  boolean isRangeDeleted(byte[] key) {
    return deleted.positionOf(key) != 0;
  }

  DeletedRanges hidden() {
    return hidden;
  }

  void noteHidden(byte[] low, byte @Nullable [] high) {
    hidden = hidden.with(low, high, NO_POSITION);
  }

  /** The view's entries in a range, less those that the range deletes have taken. */
  long countCommitted(View view, byte[] low, byte @Nullable [] high) {
    long count = 0;
    for (byte[] from = low; from != null && Keys.isBelow(from, high); ) {
      DeletedRanges.Range next = deleted.firstEndingAbove(from, 0);
      count += view.count(from, Keys.lowerEnd(high, next == null ? null : next.low()));
      from = next == null ? null : next.high();
    }
    return count;
  }

  /** By how many entries the writes change the count of a range. */
  long addedIn(byte[] low, byte @Nullable [] high) {
    return Keys.isBelow(low, high) ? writes.addedBelow(high) - writes.addedBelow(low) : 0;
  }

  /** Each move of a scan first runs the check. */
  Contents over(View view, Runnable check) {
    return new Contents() {

      @Override
      public long count(byte[] low, byte @Nullable [] high) {
        return countCommitted(view, low, high) + addedIn(low, high);
      }

      @Override
      public EntrySource scan(byte[] low, byte @Nullable [] high, boolean reversed) {
        var scan = new DraftScan(Draft.this, view, low, high, reversed);
        return () -> {
          check.run();
          return scan.next();
        };
      }
    };
  }
}
