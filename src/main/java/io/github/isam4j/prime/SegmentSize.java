package io.github.isam4j.prime;

/**
 * How large a new segment of the last level is made: the square root of the index's size times a
 * unit. Then neither the work of one step nor the number of files grows as fast as the index, and a
 * terabyte has about a thousand segments of a gigabyte.
 *
 * @param unitBytes only tests have another than the default, to get many segments from few entries
 */
public record SegmentSize(long unitBytes) {
  public static final SegmentSize DEFAULT = new SegmentSize(1 << 20);

  /** Keeps the files of a small index few. */
  private static final int MIN_UNITS = 4;

  /** A segment up to this size is rewritten rather than given a neighbour. */
  public long tinyBytes() {
    return unitBytes / 2;
  }

  /** Both sizes count keys and values as the user gave them. */
  public long targetBytes(long indexBytes) {
    return Math.max(
        MIN_UNITS * unitBytes, (long) Math.sqrt((double) Math.max(0, indexBytes) * unitBytes));
  }
}
