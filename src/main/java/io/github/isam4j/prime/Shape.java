package io.github.isam4j.prime;

import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.storage.PageLayout;

/** The shape that a user has asked for. Each number may be {@link #UNSET}, and is then chosen. */
public record Shape(int levels, int fanOut, int clusterSize, int pageBytes, boolean compressed) {
  public static final int UNSET = 0;
  public static final int MIN_LEVELS = 2;
  public static final int MAX_LEVELS = 10;
  public static final int MIN_FAN_OUT = 2;
  public static final Shape AUTOMATIC = new Shape(UNSET, UNSET, UNSET, UNSET);

  private static final int DEFAULT_PAGE_BYTES = 4096;

  /** A cluster of so many boundary keys is searched in a few cache lines. */
  private static final int GOOD_FAN_OUT = 64;

  /** A shape without compression. */
  public Shape(int levels, int fanOut, int clusterSize, int pageBytes) {
    this(levels, fanOut, clusterSize, pageBytes, false);
  }

  public Shape withCompression(boolean on) {
    return new Shape(levels, fanOut, clusterSize, pageBytes, on);
  }

  /** This shape, with its unset numbers taken from another. */
  public Shape orElse(Shape other) {
    return new Shape(
        levels != UNSET ? levels : other.levels,
        fanOut != UNSET ? fanOut : other.fanOut,
        clusterSize != UNSET ? clusterSize : other.clusterSize,
        pageBytes != UNSET ? pageBytes : other.pageBytes,
        compressed);
  }

  public int pageBytesOrDefault() {
    return pageBytes != UNSET ? pageBytes : DEFAULT_PAGE_BYTES;
  }

  public int fanOutOrDefault() {
    return fanOut != UNSET ? fanOut : GOOD_FAN_OUT;
  }

  /** The number of the last level changes as the index grows, unless the user has set it. */
  String lastLevelKind() {
    return levels != UNSET ? SegmentId.levelKind(levels - 1) : SegmentId.LAST_LEVEL;
  }

  /**
   * The levels of a whole prime area of about this size, where the user has set them or the
   * fan-out. Otherwise they follow from the number of segments, and this is {@link #UNSET}.
   */
  public int textbookLevels(long entryCount, long entryBytes) {
    if (levels != UNSET || fanOut == UNSET) {
      return levels;
    }
    long clusters =
        clusterSize != UNSET
            ? ceilDiv(entryCount, clusterSize)
            : Math.min(entryCount, entryBytes / pageBytesOrDefault());
    int chosen = MIN_LEVELS;
    for (long topKeys = clusters; topKeys > fanOut && chosen < MAX_LEVELS; chosen++) {
      topKeys = ceilDiv(topKeys, fanOut);
    }
    return chosen;
  }

  /**
   * The levels over so many last-level segments: as set, or as planned, or the most that they fill.
   */
  int levelsOver(int segmentCount, int planned) {
    int filled = Integer.SIZE - Integer.numberOfLeadingZeros(segmentCount);
    return levels != UNSET
        ? levels
        : planned != UNSET ? planned : Math.max(MIN_LEVELS, Math.min(MAX_LEVELS, filled));
  }

  static long ceilDiv(long dividend, long divisor) {
    return (dividend + divisor - 1) / divisor;
  }

  public void write(ByteSink out) {
    out.writeVarint(levels).writeVarint(fanOut).writeVarint(clusterSize).writeVarint(pageBytes);
    out.writeVarint(compressed ? 1 : 0);
  }

  public static Shape read(StreamReader in) {
    return readNumbers(in).withCompression(in.readVarint("a mark for compression", 0, 1) == 1);
  }

  /** Format 1 has no more than these. */
  public static Shape readNumbers(StreamReader in) {
    var shape =
        new Shape(
            (int) in.readVarint("levels", 0, MAX_LEVELS),
            (int) in.readVarint("a fan-out", 0, Integer.MAX_VALUE),
            (int) in.readVarint("a cluster size", 0, Integer.MAX_VALUE),
            (int) in.readVarint("a page size", 0, PageLayout.MAX_PAGE_BYTES));
    if (shape.levels == 1 || shape.fanOut == 1 || !isPageSize(shape.pageBytesOrDefault())) {
      throw in.corrupt("expected a possible shape, found " + shape);
    }
    return shape;
  }

  public static boolean isPageSize(int bytes) {
    return Integer.bitCount(bytes) == 1
        && bytes >= PageLayout.MIN_PAGE_BYTES
        && bytes <= PageLayout.MAX_PAGE_BYTES;
  }
}
