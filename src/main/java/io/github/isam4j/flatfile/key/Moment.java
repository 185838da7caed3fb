package io.github.isam4j.flatfile.key;

import java.util.Objects;

/**
 * A date or a time as a cell shows it. Its key is that of the seconds since 1970 in UTC.
 *
 * @param shownSecond the seconds since 1970 by the clock that the cell shows
 * @param spanSeconds the length of a day, month or year that has no time of day; otherwise 0
 * @param fraction the digits of a fraction of a second
 * @param offsetSeconds how far the cell's clock is ahead of UTC
 * @param shortYear the year if two digits gave it; otherwise 0
 */
public record Moment(
    long shownSecond,
    long spanSeconds,
    String fraction,
    int offsetSeconds,
    int shortYear,
    Assumption assumption) {
  /** No clock is further from UTC. */
  public static final int MAX_OFFSET_SECONDS = 19 * 3600;

  /** Keeps every key positive, so that a fraction of a second is only more digits. */
  private static final long SECONDS_BIAS = 100_000_000_000L;

  /** What the reading has taken for granted. */
  public enum Assumption {
    NONE,
    UNIX_TIME,
    AMERICAN_ZONE
  }

  public byte[] key() {
    return keyOf(shownSecond - offsetSeconds, fraction);
  }

  public static byte[] keyOf(long epochSecond) {
    return keyOf(epochSecond, "");
  }

  private static byte[] keyOf(long epochSecond, String fraction) {
    String whole = Long.toString(epochSecond + SECONDS_BIAS);
    return Objects.requireNonNull(DecimalKey.encode(false, whole.concat(fraction), whole.length()));
  }
}
