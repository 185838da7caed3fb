package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.key.Dates;
import io.github.isam4j.flatfile.key.Numbers;

/**
 * How the cells of a column are compared. Every type ignores white space around a cell. More may be
 * added.
 */
public enum KeyType {
  /** In code point order, with canonically equivalent text equal. */
  TEXT(1, 0),
  /**
   * As {@link #TEXT}, but in any letter case, and with all spaces and full-width forms equal to
   * ASCII.
   */
  NOCASE(2, 0),
  /** By exact decimal value, so that 7, 07 and 7.0 are equal. */
  NUMBER(3, Spelling.DECIMAL_POINT.bit | Spelling.DECIMAL_COMMA.bit),
  /** By date and time of day. A time with an offset sorts as the same moment in UTC. */
  DATE(4, Spelling.DAY_FIRST.bit | Spelling.MONTH_FIRST.bit | Spelling.YEAR_FIRST.bit);

  /** The type's number in the catalog. */
  final int code;

  /** The set of spellings that a column of this type may have. */
  final int spellings;

  KeyType(int code, int spellings) {
    this.code = code;
    this.spellings = spellings;
  }

  boolean isText() {
    return spellings == 0;
  }

  /** A quick test that is true for most cells which every spelling reads alike. */
  boolean readsOneWay(String cell) {
    return this == NUMBER ? Numbers.hasNoMark(cell) : Dates.beginsWithYear(cell);
  }

  /** Among spellings that give a cell different keys, those that convention leaves. */
  int usualSpellings(String cell, int among) {
    if (this == NUMBER) {
      // With a point and no comma, it is a number as programs write it.
      return cell.indexOf(',') < 0 ? Spelling.DECIMAL_POINT.bit : among;
    }
    // 15-Mar-24 is how spreadsheets write the 15th.
    return Dates.namesMonth(cell) ? among & ~Spelling.YEAR_FIRST.bit : among;
  }

  /** A sentence with the space before it, or nothing if there is no more to say. */
  String whyInvalid(String cell) {
    return Dates.ambiguousZone(this == DATE ? cell : "")
        .map(zone -> " " + zone + " names several time zones; an offset such as +01:00 is needed.")
        .orElse("");
  }

  String noun() {
    return this == NUMBER ? "number" : "date";
  }
}
