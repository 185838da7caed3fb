package io.github.isam4j.view;

import io.github.isam4j.entry.Keys;
import io.github.isam4j.overflow.LogReader;
import io.github.isam4j.overflow.OverflowRecord;
import io.github.isam4j.overflow.RangeDelete;
import io.github.isam4j.overflow.RecordHeader;
import io.github.isam4j.prime.ClusterTable;
import io.github.isam4j.prime.PrimeArea;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Links records that are already in the log into the chains of a generation: at an open, at a
 * refresh, and for the records that were written while a step ran. For one thread.
 */
final class Replay {
  /** For a segment whose chains are not this replay's concern. */
  static final long NEVER = Long.MAX_VALUE;

  private final Generation generation;
  private final long[] linkFrom;
  private final long countFrom;
  private final BitSet balancedToLinks = new BitSet();
  private long position;
  private long addedEntries;
  private DeletedRanges deleted;

  /**
   * Starts before the first record that is needed.
   *
   * @param linkFrom for each segment, the position from which its chains lack records
   * @param countFrom the position as of which the balances and the deleted ranges are given
   */
  Replay(Generation generation, long[] linkFrom, long countFrom, DeletedRanges deleted) {
    this.generation = generation;
    this.linkFrom = linkFrom;
    this.countFrom = countFrom;
    this.deleted = deleted;
    this.position = Math.min(countFrom, Arrays.stream(linkFrom).min().orElseThrow());
  }

  /** Says that a segment's balance counts exactly the records that its chains already have. */
  void noteBalancedToLinks(int segment) {
    balancedToLinks.set(segment);
  }

  long position() {
    return position;
  }

  /** Goes on to the end of the log, and returns that view. The size is as of {@code countFrom}. */
  View finish(long size) {
    advanceTo(generation.log.length());
    if (size + addedEntries < 0) {
      throw generation.log.corrupt(countFrom, "expected no more deletes than entries, found more");
    }
    return new View(generation, position, size + addedEntries, deleted);
  }

  /** Goes on to the end of some commit. After a failure the generation is of no use. */
  void advanceTo(long end) {
    var records = new LogReader(generation.log, position, end);
    for (OverflowRecord record = records.next(); record != null; record = records.next()) {
      RangeDelete range = record.rangeDelete();
      if (range == null) {
        link(record);
      } else if (record.position() >= countFrom) {
        deleted = deleted.with(range.low(), range.high(), record.position());
        addedEntries -= range.entryCount();
        long at = record.position();
        generation.noteRangeDelete(range, segment -> at >= linkFrom[segment]);
      }
    }
    position = end;
  }

  private void link(OverflowRecord record) {
    PrimeArea prime = generation.prime;
    byte[] key = record.entry().copyKey();
    RecordHeader header = record.header();
    boolean counts = header.position() >= countFrom;
    addedEntries += counts ? header.change().addedEntries : 0;
    int number = prime.tableOf(key);
    int segment = prime.segmentOfTable(number);
    if (header.position() >= linkFrom[segment]) {
      ClusterTable table = prime.table(number);
      generation
          .chains(segment)
          .link(
              table.clusterOf(table.slotOf(key)),
              Keys.hash(key),
              header,
              counts || balancedToLinks.get(segment));
    }
  }
}
