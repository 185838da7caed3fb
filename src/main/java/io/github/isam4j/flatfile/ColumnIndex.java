package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.key.Dates;
import io.github.isam4j.flatfile.key.DecimalKey;
import io.github.isam4j.flatfile.key.MissingValues;
import io.github.isam4j.flatfile.key.Moment;
import io.github.isam4j.flatfile.key.Numbers;
import io.github.isam4j.flatfile.key.TextKey;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One column's index, and how it turns cells into keys.
 *
 * @param id the first bytes of each of its entries
 * @param column the column, from 0
 * @param spellings those that every number or date so far allows. They agree on each of these
 *     cells, so narrowing the set changes no key.
 * @param minOffset the least offset from UTC of any date, in seconds
 * @param maxOffset the greatest. It is below the least while there is no date.
 * @param flaw the appended cells that would have been refused, and are indexed as invalid
 */
record ColumnIndex(
    int id,
    int column,
    FileKey key,
    int spellings,
    int minOffset,
    int maxOffset,
    @Nullable Flaw flaw) {
  /**
   * What a cell means in a set of spellings.
   *
   * @param key the key in the first spelling that fits, or null if none does
   * @param moment the date that has this key, if it is one
   * @param spellings those that fit
   * @param isAmbiguous whether they give different keys
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never shared.
  record Reading(
      byte @Nullable [] key, @Nullable Moment moment, int spellings, boolean isAmbiguous) {
    boolean isEmpty() {
      return key != null && key.length == 0;
    }
  }

  /** An index that has no rows yet. */
  static ColumnIndex empty(int id, int column, FileKey key) {
    int far = Moment.MAX_OFFSET_SECONDS;
    return new ColumnIndex(id, column, key, key.spellings(), far, -far, null);
  }

  /** The same index, under another name for its column. */
  ColumnIndex withKey(FileKey same) {
    return new ColumnIndex(id, column, same, spellings, minOffset, maxOffset, flaw);
  }

  boolean mayHaveInvalidCells() {
    return key.keepsInvalid() || flaw != null;
  }

  /** Reads a trimmed cell. */
  Reading read(String cell, int among) {
    KeyType type = key.type();
    if (type.isText() || cell.isEmpty()) {
      return new Reading(TextKey.encode(cell, type == KeyType.NOCASE), null, among, false);
    }
    Reading reading = readSpelled(TextKey.plain(cell), among);
    // Whoever keeps invalid cells finds a word such as "n/a" by its text.
    boolean isMissing =
        reading.key == null
            && (MissingValues.isMark(cell) || (!key.keepsInvalid() && MissingValues.isWord(cell)));
    return isMissing ? read("", among) : reading;
  }

  private Reading readSpelled(String cell, int among) {
    if (key.type().readsOneWay(cell)) {
      return readAs(cell, Spelling.firstOf(among), among);
    }
    Reading first = new Reading(null, null, 0, false);
    int fitting = 0;
    boolean isAmbiguous = false;
    for (int rest = among; rest != 0; rest &= rest - 1) {
      Spelling spelling = Spelling.firstOf(rest);
      Reading read = readAs(cell, spelling, spelling.bit);
      if (read.key != null) {
        first = first.key == null ? read : first;
        fitting |= spelling.bit;
        isAmbiguous |= !Arrays.equals(first.key, read.key);
      }
    }
    return new Reading(first.key, first.moment, fitting, isAmbiguous);
  }

  private Reading readAs(String cell, Spelling spelling, int fitting) {
    if (key.type() == KeyType.NUMBER) {
      byte[] number = Numbers.key(cell, spelling.decimalMark());
      return new Reading(number, null, number == null ? 0 : fitting, false);
    }
    int century = key.century() == 0 ? Dates.DEFAULT_CENTURY_START : key.century();
    Moment moment = Dates.read(cell, spelling.dateOrder(), century);
    return new Reading(
        moment == null ? null : moment.key(), moment, moment == null ? 0 : fitting, false);
  }

  /** The key of a cell that has been indexed. */
  byte[] keyOf(String cell) {
    String trimmed = TextKey.trim(cell);
    byte[] read = read(trimmed, spellings).key;
    return read != null ? read : invalidKey(trimmed);
  }

  /** The key of a trimmed cell that is no number or date. */
  static byte[] invalidKey(String cell) {
    byte[] text = TextKey.encode(cell, false);
    byte[] key = new byte[1 + text.length];
    key[0] = DecimalKey.ABOVE_ALL;
    System.arraycopy(text, 0, key, 1, text.length);
    return key;
  }
}
