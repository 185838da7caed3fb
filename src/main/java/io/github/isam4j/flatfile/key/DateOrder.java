package io.github.isam4j.flatfile.key;

/** Which of a date's three numbers comes first. */
public enum DateOrder {
  DAY_FIRST(0),
  MONTH_FIRST(1),
  YEAR_FIRST(2);

  /** Its column in the table of {@link Days}. */
  final int column;

  DateOrder(int column) {
    this.column = column;
  }
}
