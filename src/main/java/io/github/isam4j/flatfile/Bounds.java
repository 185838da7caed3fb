package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.ColumnIndex.Reading;
import io.github.isam4j.flatfile.key.KeyRange;
import io.github.isam4j.flatfile.key.Moment;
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
  Target of(Match match) {
    if (match.kind == Match.Kind.EQUAL) {
      return equalTo(TextKey.trim(Objects.requireNonNull(match.low)));
    } else if (match.kind == Match.Kind.PREFIX) {
      return prefix(TextKey.trimStart(Objects.requireNonNull(match.low)));
    }
    String low = match.kind == Match.Kind.FLOOR ? null : match.low;
    String high = match.high;
    Target open =
        Target.of(
            type.isText() || (low == null && high == null) ? KeyRange.ALL : KeyRange.DECIMALS);
    return (low == null ? open : span(TextKey.trim(low)))
        .through(high == null ? open : span(TextKey.trim(high)));
  }

  /** The key that the match's value would have as an invalid cell, or null if it cannot be one. */
  @Nullable KeyRange asInvalidCell(Match match) {
    if (match.kind != Match.Kind.EQUAL || !index.mayHaveInvalidCells()) {
      return null;
    }
    String value = TextKey.trim(Objects.requireNonNull(match.low));
    Reading reading = index.read(value, index.spellings());
    boolean isValid = reading.key() != null && !reading.isAmbiguous();
    return isValid ? null : KeyRange.only(ColumnIndex.invalidKey(value));
  }

  private Target equalTo(String value) {
    Reading reading = index.read(value, type.spellings);
    boolean mayBeOnlyText =
        reading.isEmpty() || (index.mayHaveInvalidCells() && reading.key() == null);
    return mayBeOnlyText ? Target.of(KeyRange.only(index.keyOf(value))) : span(value);
  }

  private Target prefix(String start) {
    if (type.isText()) {
      return Target.of(KeyRange.prefix(TextKey.encode(start, type == KeyType.NOCASE)));
    } else if (type == KeyType.NUMBER) {
      throw new IllegalArgumentException(
          "Numbers have no prefixes. Find a range, or index the column as text.");
    }
    return span(TextKey.trim(start));
  }

  /** The keys that one trimmed value stands for. */
  private Target span(String value) {
    Reading reading = index.read(value, index.spellings());
    if (reading.key() == null) {
      reading = index.read(value, type.spellings);
    }
    if (reading.isAmbiguous()) {
      reading = index.read(value, type.usualSpellings(value, reading.spellings()));
    }
    byte[] key = reading.key();
    String example = type == KeyType.NUMBER ? "1234.5" : "2024-12-31";
    if (key == null || (key.length == 0 && !type.isText())) {
      throw new IllegalArgumentException(
          "Expected a %s such as %s, found %s.%s"
              .formatted(type.noun(), example, Excerpt.of(value), type.whyInvalid(value)));
    } else if (reading.isAmbiguous()) {
      throw new IllegalArgumentException(
          "%s can be read %s. Write it like %s."
              .formatted(Excerpt.of(value), Spelling.describe(reading.spellings()), example));
    }
    Moment moment = reading.moment();
    return moment == null || moment.spanSeconds() == 0
        ? Target.of(KeyRange.only(key))
        : showing(moment.shownSecond(), moment.shownSecond() + moment.spanSeconds());
  }

  /** The dates that show a time from one second until another, at any of the column's offsets. */
  private Target showing(long from, long until) {
    int least = index.minOffset();
    int most = index.maxOffset();
    var keys = new KeyRange(Moment.keyOf(from - most), Moment.keyOf(until - least));
    var certain = new KeyRange(Moment.keyOf(from - least), Moment.keyOf(until - most));
    return least >= most ? Target.of(keys) : new Target(keys, certain, from, until);
  }
}
