package io.github.isam4j.overflow;

import io.github.isam4j.format.SegmentHeader;

/**
 * The overflow after some commit.
 *
 * @param position where that commit ends; records before it are visible
 * @param entryCount the live entries of the whole generation
 * @param freedBytes the keys and values that records have replaced or deleted
 * @param longChainRecords the records in chains that are too long to walk
 */
public record OverflowState(
    long position, long recordCount, long entryCount, long freedBytes, long longChainRecords) {
  /** The position of the first record. No record is at 0, which so stands for no record. */
  public static final long START = SegmentHeader.BYTES;

  static OverflowState empty(Clusters clusters) {
    return new OverflowState(START, 0, clusters.entryCount(), 0, 0);
  }

  public long sizeBytes() {
    return position - START;
  }

  /** The heap that the orders of the long chains may take, as a share of their budget. */
  public double orderBudgetShare() {
    return (double) longChainRecords * ChainOrder.BYTES_PER_KEY / OrderCache.BUDGET.budgetBytes();
  }
}
