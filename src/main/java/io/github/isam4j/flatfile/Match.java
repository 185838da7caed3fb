package io.github.isam4j.flatfile;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Which rows to find by one column's index, and in which direction. Immutable.
 *
 * <p>A value is text, read as the column's cells are: in a column with decimal commas, 1.234 is
 * over a thousand. A number or date that only another spelling can read is accepted too. A year, a
 * month or a day with no time stands for all the cells that show it, whatever their offset. Among
 * numbers and dates, an empty or invalid cell is found only by {@link #all} and {@link #equalTo}.
 */
public final class Match {
  enum Kind {
    EQUAL,
    PREFIX,
    RANGE,
    FLOOR
  }

  final Kind kind;

  /** For a range, its ends where it has them. Otherwise both are the one value. */
  final @Nullable String low;

  final @Nullable String high;
  final boolean isReversed;

  private Match(Kind kind, @Nullable String low, @Nullable String high, boolean isReversed) {
    this.kind = kind;
    this.low = low;
    this.high = high;
    this.isReversed = isReversed;
  }

  private static Match of(Kind kind, String low, String high) {
    return new Match(kind, Objects.requireNonNull(low), Objects.requireNonNull(high), false);
  }

  /** {@return a match for every row} */
  public static Match all() {
    return new Match(Kind.RANGE, null, null, false);
  }

  /**
   * Matches one key.
   *
   * @param value the key, or the empty text for empty cells
   * @return the match
   */
  public static Match equalTo(String value) {
    return of(Kind.EQUAL, value, value);
  }

  /**
   * Matches the keys that begin alike. A search among numbers refuses it.
   *
   * @param prefix the start of a text; or for dates a year, month or day, as 2024 or 2024-03
   * @return the match
   */
  public static Match prefix(String prefix) {
    return of(Kind.PREFIX, prefix, prefix);
  }

  /**
   * Matches a range, which is empty if its ends are the wrong way round.
   *
   * @param low the lowest key, inclusive
   * @param high the highest key, inclusive
   * @return the match
   */
  public static Match between(String low, String high) {
    return of(Kind.RANGE, low, high);
  }

  /**
   * Matches a key and all above it.
   *
   * @param low the lowest key
   * @return the match
   */
  public static Match atLeast(String low) {
    return new Match(Kind.RANGE, Objects.requireNonNull(low), null, false);
  }

  /**
   * Matches a key and all below it.
   *
   * @param high the highest key
   * @return the match
   */
  public static Match atMost(String high) {
    return new Match(Kind.RANGE, null, Objects.requireNonNull(high), false);
  }

  /**
   * Matches every row that has the highest key not above a value.
   *
   * @param value the limit, inclusive
   * @return the match
   */
  public static Match floor(String value) {
    return of(Kind.FLOOR, value, value);
  }

  /** {@return a match for the same rows from last to first, those of equal keys too} */
  public Match reversed() {
    return new Match(kind, low, high, !isReversed);
  }
}
