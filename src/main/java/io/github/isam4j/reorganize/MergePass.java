package io.github.isam4j.reorganize;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.overflow.Overflow;
import io.github.isam4j.overflow.OverflowState;
import io.github.isam4j.prime.PrimeArea;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.prime.PrimeWriter;
import io.github.isam4j.prime.Shape;
import io.github.isam4j.sort.ExternalSorter;
import io.github.isam4j.sort.Merge;
import io.github.isam4j.support.Progress;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Builds the next generation's prime area. It sorts only what is new, and merges that with the old
 * prime area in one sequential pass. It changes nothing that it reads.
 */
public final class MergePass {
  private final IndexContainer container;
  private final PrimeArea prime;
  private final Overflow overflow;
  private final OverflowState state;

  /** Works on a generation as of one state; later records are the caller's to carry over. */
  public MergePass(
      IndexContainer container, PrimeArea prime, Overflow overflow, OverflowState state) {
    this.container = container;
    this.prime = prime;
    this.overflow = overflow;
    this.state = state;
  }

  /** How many steps {@link #write} counts: each record sorted, and each entry written. */
  public long stepCount(@Nullable ExternalSorter load) {
    return state.recordCount() + expectedCount(load);
  }

  /**
   * Writes and syncs the new prime area. After a failure the caller deletes its generation.
   *
   * @param load entries that are newer than all others, for a bulk load
   */
  public PrimeSummary write(
      GenerationId next,
      Shape shape,
      @Nullable ExternalSorter load,
      long sortBudgetBytes,
      Progress progress) {
    try (var sorter = new ExternalSorter(container, sortBudgetBytes)) {
      EntrySource records = overflow.records(OverflowState.START, state.position());
      for (Entry record = records.next(); record != null; record = records.next()) {
        sorter.add(record);
        progress.advance(record.sizeBytes());
      }
      List<EntrySource> oldestFirst = new ArrayList<>();
      if (prime.summary().entryCount() > 0) {
        oldestFirst.add(prime.entries());
      }
      if (state.recordCount() > 0) {
        oldestFirst.add(sorter.sorted(progress));
      }
      long expectedBytes = prime.summary().entryBytes() + sorter.addedBytes() - state.freedBytes();
      if (load != null) {
        oldestFirst.add(load.sorted(progress));
        expectedBytes += load.addedBytes();
      }
      return new PrimeWriter(container, next, shape, Merge.of(oldestFirst), progress)
          .write(expectedCount(load), Math.max(0, expectedBytes));
    }
  }

  /** Exact without a load. With one, its keys are taken to be new. */
  private long expectedCount(@Nullable ExternalSorter load) {
    return load == null
        ? state.entryCount()
        : Math.max(0, state.entryCount() - load.tombstoneCount()) + load.valueCount();
  }
}
