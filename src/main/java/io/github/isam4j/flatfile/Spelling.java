package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.key.DateOrder;

/**
 * How a column writes those numbers or dates that can be read in more than one way. More may be
 * added.
 */
public enum Spelling {
  /** {@code 1,234.5}. */
  DECIMAL_POINT(0x01, "with a decimal point"),
  /** {@code 1.234,5}. */
  DECIMAL_COMMA(0x02, "with a decimal comma"),
  /** {@code 31/12/24}. */
  DAY_FIRST(0x04, "with the day first"),
  /** {@code 12/31/24}. */
  MONTH_FIRST(0x08, "with the month first"),
  /** {@code 24/12/31}. */
  YEAR_FIRST(0x10, "with the year first");

  private static final Spelling[] ALL = values();

  /** A set of spellings is the sum of these, in memory and in the catalog. */
  final int bit;

  private final String phrase;

  Spelling(int bit, String phrase) {
    this.bit = bit;
    this.phrase = phrase;
  }

  /** For a spelling of numbers. */
  char decimalMark() {
    return this == DECIMAL_COMMA ? ',' : '.';
  }

  /** For a spelling of dates. */
  DateOrder dateOrder() {
    return this == DAY_FIRST
        ? DateOrder.DAY_FIRST
        : this == MONTH_FIRST ? DateOrder.MONTH_FIRST : DateOrder.YEAR_FIRST;
  }

  /** The first member of a set that is not empty. */
  static Spelling firstOf(int set) {
    return ALL[Integer.numberOfTrailingZeros(set)];
  }

  static String describe(int set) {
    int rest = set & (set - 1);
    return firstOf(set).phrase + (rest == 0 ? "" : " or " + describe(rest));
  }
}
