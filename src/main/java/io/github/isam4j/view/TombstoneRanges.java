package io.github.isam4j.view;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.overflow.LogReader;
import io.github.isam4j.overflow.OverflowState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A few ranges in which scans have found nothing but tombstones, so that later scans can jump them.
 * That keeps a queue, which takes the first entry and deletes it again and again, linear.
 *
 * <p>Writers know nothing of this. A gap says as of which commit it held, and the scan that wants
 * it checks the records written since. Any thread may call; a lost update loses only a hint.
 */
final class TombstoneRanges {
  private static final int CAPACITY = 16;

  /** Reading so many records in sequence costs about as much as passing one tombstone. */
  private static final int RECORDS_PER_TOMBSTONE = 4;

  /**
   * No key from {@code low} up to, but not including, {@code high} was live as of a state.
   *
   * @param high null for past all keys
   * @param deadCount about how many keys a jump saves
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Gap(byte[] low, byte @Nullable [] high, OverflowState asOf, long deadCount) {
    boolean contains(Entry entry) {
      return entry.compareKeyTo(low) >= 0 && (high == null || entry.compareKeyTo(high) < 0);
    }

    boolean overlaps(Gap other) {
      return compareHighs(low, other.high) < 0 && compareHighs(other.low, high) < 0;
    }

    /** The range from one gap through another. The caller knows that nothing lives between them. */
    Gap join(Gap other) {
      return new Gap(
          Arrays.compareUnsigned(low, other.low) <= 0 ? low : other.low,
          compareHighs(high, other.high) >= 0 ? high : other.high,
          asOf,
          deadCount + other.deadCount);
    }

    private static int compareHighs(byte @Nullable [] a, byte @Nullable [] b) {
      return a == null || b == null
          ? Boolean.compare(a == null, b == null)
          : Arrays.compareUnsigned(a, b);
    }
  }

  /** Newest first. */
  private volatile List<Gap> gaps = List.of();

  /** Returns a gap that holds as of the view, and contains the entry's key. */
  @Nullable Gap around(Entry entry, View view) {
    for (Gap gap : gaps) {
      long newRecords = view.state().recordCount() - gap.asOf.recordCount();
      if (gap.contains(entry)
          && newRecords >= 0
          && newRecords <= RECORDS_PER_TOMBSTONE * gap.deadCount) {
        List<Gap> parts = whatRemainsOf(gap, view);
        replace(gap, parts);
        return parts.stream().filter(part -> part.contains(entry)).findAny().orElse(null);
      }
    }
    return null;
  }

  void add(Gap gap) {
    replace(gap, List.of(gap));
  }

  /** The gap whole, or its parts below and above all keys that have come to live in it. */
  private static List<Gap> whatRemainsOf(Gap gap, View view) {
    byte[] lowest = null;
    byte[] highest = null;
    LogReader records = view.overflow().records(gap.asOf.position(), view.state().position());
    for (Entry record = records.next(); record != null; record = records.next()) {
      if (!record.isTombstone() && gap.contains(record) && view.find(record.copyKey()) != null) {
        lowest = lowest == null || record.compareKeyTo(lowest) < 0 ? record.copyKey() : lowest;
        highest = highest == null || record.compareKeyTo(highest) > 0 ? record.copyKey() : highest;
      }
    }
    if (lowest == null || highest == null) {
      return List.of(new Gap(gap.low, gap.high, view.state(), gap.deadCount));
    }
    long share = (gap.deadCount + 1) / 2;
    return List.of(
        new Gap(gap.low, lowest, view.state(), share),
        new Gap(Keys.successor(highest), gap.high, view.state(), share));
  }

  /** Puts gaps in place of those that overlap a range, unless these are for a later view. */
  private void replace(Gap range, List<Gap> added) {
    List<Gap> kept = new ArrayList<>(added);
    long position = added.get(0).asOf.position();
    for (Gap gap : gaps) {
      if (kept.size() < CAPACITY && (!gap.overlaps(range) || gap.asOf.position() > position)) {
        kept.add(gap);
      }
    }
    gaps = kept;
  }
}
