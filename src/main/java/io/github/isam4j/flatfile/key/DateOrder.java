package io.github.isam4j.flatfile.key;

/** Which of a date's three numbers comes first. */
public enum DateOrder {
  DAY_FIRST,
  MONTH_FIRST,
  YEAR_FIRST
}
