package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.ColumnIndex.Reading;
import io.github.isam4j.flatfile.key.Dates;
import io.github.isam4j.flatfile.key.KeyRange;
import io.github.isam4j.flatfile.key.TextKey;
import io.github.isam4j.flatfile.scan.Excerpt;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns the values of a match into a range of one column's keys. */
final class Bounds {
  private final ColumnIndex index;
  private final KeyType type;

  Bounds(ColumnIndex index) {
    this.index = index;
    this.type = index.key().type();
  }

  /** For a floor, every key that is not above it. */
  KeyRange of(Match match) {
    if (match.kind == Match.Kind.EQUAL) {
      return equalTo(TextKey.trim(Objects.requireNonNull(match.low)));
    } else if (match.kind == Match.Kind.PREFIX) {
      return prefix(TextKey.trimStart(Objects.requireNonNull(match.low)));
    }
    String low = match.kind == Match.Kind.FLOOR ? null : match.low;
    String high = match.high;
    KeyRange open =
        type.isText() || (low == null && high == null) ? KeyRange.ALL : KeyRange.DECIMALS;
    return new KeyRange(
        low == null ? open.low : span(TextKey.trim(low)).low,
        high == null ? open.high : span(TextKey.trim(high)).high);
  }

  /** The key that the match's value would have as an invalid cell, or null if it cannot be one. */
  @Nullable KeyRange asInvalidCell(Match match) {
    if (match.kind != Match.Kind.EQUAL || !index.key().keepsInvalid()) {
      return null;
    }
    String value = TextKey.trim(Objects.requireNonNull(match.low));
    boolean isValid = index.read(value, index.spellings()).key() != null;
    return isValid ? null : KeyRange.only(ColumnIndex.invalidKey(value));
  }

  private KeyRange equalTo(String value) {
    boolean mayBeOnlyText =
        value.isEmpty()
            || (index.key().keepsInvalid() && index.read(value, type.spellings).key() == null);
    return mayBeOnlyText ? KeyRange.only(index.keyOf(value)) : span(value);
  }

  private KeyRange prefix(String start) {
    if (type.isText()) {
      return KeyRange.prefix(TextKey.encode(start, type == KeyType.NOCASE));
    } else if (type == KeyType.NUMBER) {
      throw new IllegalArgumentException(
          "Numbers have no prefixes. Find a range, or index the column as text.");
    }
    KeyRange period = Dates.period(start);
    return period != null ? period : span(TextKey.trim(start));
  }

  /** The keys that one trimmed value stands for. */
  private KeyRange span(String value) {
    Reading reading = index.read(value, index.spellings());
    if (reading.key() == null) {
      reading = index.read(value, type.spellings);
    }
    if (reading.isAmbiguous() && type == KeyType.NUMBER && value.indexOf(',') < 0) {
      // No cell has a mark, so this is a number as programs write it.
      reading = index.read(value, Spelling.DECIMAL_POINT.bit);
    }
    byte[] key = reading.key();
    String example = type == KeyType.NUMBER ? "1234.5" : "2024-12-31";
    if (key == null || (key.length == 0 && !type.isText())) {
      throw new IllegalArgumentException(
          "Expected a %s such as %s, found %s.".formatted(type.noun(), example, Excerpt.of(value)));
    } else if (reading.isAmbiguous()) {
      throw new IllegalArgumentException(
          "%s can be read %s. Write it like %s."
              .formatted(Excerpt.of(value), Spelling.describe(reading.spellings()), example));
    }
    byte[] nextDay =
        type == KeyType.DATE
            ? Dates.endOfDay(
                TextKey.plain(value), Spelling.firstOf(reading.spellings()).dateOrder())
            : null;
    return nextDay == null ? KeyRange.only(key) : new KeyRange(key, nextDay);
  }
}
