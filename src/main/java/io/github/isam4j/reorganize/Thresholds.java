package io.github.isam4j.reorganize;

/**
 * When the overflow is due for a step. The limits are shares of the prime area, so the work of all
 * steps together stays linear in what was written.
 *
 * @param recordShare records, tombstones included, for each entry of the prime area
 * @param byteShare bytes of log or bytes freed, for each byte of the prime area
 * @param minBytes written and freed together; less is not worth a step
 */
public record Thresholds(double recordShare, double byteShare, long minBytes) {
  public static final Thresholds DEFAULT = new Thresholds(0.25, 0.5, 1 << 20);
}
