package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.key.KeyRange;
import io.github.isam4j.flatfile.key.Moment;
import org.jspecify.annotations.Nullable;

/**
 * The rows that a search is after. Dates are sorted by their moment in UTC, but a day stands for
 * the cells that show it, so near the ends of such a range only the cell can tell.
 *
 * @param keys no row lies outside these
 * @param certain every row within these is wanted
 * @param fromShown the first second that any other row may show
 * @param untilShown the second after the last
 */
record Target(KeyRange keys, KeyRange certain, long fromShown, long untilShown) {
  static Target of(KeyRange keys) {
    return new Target(keys, KeyRange.ALL, Long.MIN_VALUE, Long.MAX_VALUE);
  }

  /** From where this target begins to where the other ends. */
  Target through(Target high) {
    return new Target(
        new KeyRange(keys.low, high.keys.high),
        new KeyRange(certain.low, high.certain.high),
        fromShown,
        high.untilShown);
  }

  Target narrowedTo(KeyRange fewer) {
    return new Target(fewer, certain, fromShown, untilShown);
  }

  boolean needsCells() {
    return fromShown != Long.MIN_VALUE || untilShown != Long.MAX_VALUE;
  }

  boolean includes(@Nullable Moment cell) {
    return cell != null && cell.shownSecond() >= fromShown && cell.shownSecond() < untilShown;
  }
}
