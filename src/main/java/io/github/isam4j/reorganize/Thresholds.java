package io.github.isam4j.reorganize;

import io.github.isam4j.overflow.OverflowState;
import io.github.isam4j.prime.PrimeSummary;
import io.github.isam4j.view.View;

/**
 * When an overflow is due for reorganization. The limits are shares of the prime area, so the work
 * of all reorganizations stays linear in what was written.
 *
 * @param recordShare records, tombstones included, for each entry of the prime area
 * @param byteShare bytes written or bytes freed, for each byte of the prime area
 * @param minBytes written and freed together; less is not worth a reorganization
 */
public record Thresholds(double recordShare, double byteShare, long minBytes) {
  public static final Thresholds DEFAULT = new Thresholds(0.25, 0.5, 1 << 20);

  /** Each crash adds a segment, and each segment holds a file open. */
  private static final int MAX_OVERFLOW_SEGMENTS = 16;

  /** An overflow of this size is reorganized so quickly that no writer need wait for it. */
  private static final double HARMLESS_BYTES = 32 << 20;

  /**
   * Slowing writers sooner would make more and smaller reorganizations, and so more work in all.
   */
  private static final double OUTRUN_FACTOR = 4;

  boolean isDue(View view) {
    OverflowState state = view.state();
    return (state.sizeBytes() + state.freedBytes() >= minBytes && pressure(view) >= 1)
        || state.orderBudgetShare() >= 1
        || view.overflow().segmentCount() > MAX_OVERFLOW_SEGMENTS;
  }

  /** Whether a reorganization is due that would keep at most an eighth of what it reads. */
  boolean isMostlyDead(View view) {
    long stored = view.prime().summary().entryCount() + view.state().recordCount();
    return view.size() <= stored / 8 && isDue(view);
  }

  /** Above 0 where writers have outrun the Reorganizer: the overflow is four times what is due. */
  double excess(View view) {
    OverflowState state = view.state();
    double bySize = state.sizeBytes() / Math.max(HARMLESS_BYTES, OUTRUN_FACTOR * minBytes);
    return Math.max(
            Math.min(pressure(view) / OUTRUN_FACTOR, bySize), state.orderBudgetShare() / 1.5)
        - 1;
  }

  private double pressure(View view) {
    PrimeSummary prime = view.prime().summary();
    OverflowState state = view.state();
    return Math.max(
        state.recordCount() / (recordShare * Math.max(1, prime.entryCount())),
        Math.max(state.sizeBytes(), state.freedBytes())
            / (byteShare * Math.max(1, prime.entryBytes())));
  }
}
