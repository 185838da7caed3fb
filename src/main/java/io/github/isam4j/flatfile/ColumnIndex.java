package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.key.DecimalKey;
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
 */
record ColumnIndex(int id, int column, FileKey key, int spellings) {
  /**
   * What a cell means in a set of spellings.
   *
   * @param key the key in the first spelling that fits, or null if none does
   * @param spellings those that fit
   * @param isAmbiguous whether they give different keys
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never shared.
  record Reading(byte @Nullable [] key, int spellings, boolean isAmbiguous) {}

  ColumnIndex withSpellings(int narrowed) {
    return new ColumnIndex(id, column, key, narrowed);
  }

  /** Reads a trimmed cell. */
  Reading read(String cell, int among) {
    KeyType type = key.type();
    if (type.isText() || cell.isEmpty()) {
      return new Reading(TextKey.encode(cell, type == KeyType.NOCASE), among, false);
    }
    return readSpelled(TextKey.plain(cell), among);
  }

  private Reading readSpelled(String cell, int among) {
    KeyType type = key.type();
    if (type.readsOneWay(cell)) {
      byte[] only = type.read(cell, Spelling.firstOf(among));
      return new Reading(only, only == null ? 0 : among, false);
    }
    byte[] first = null;
    int fitting = 0;
    boolean isAmbiguous = false;
    for (int rest = among; rest != 0; rest &= rest - 1) {
      Spelling spelling = Spelling.firstOf(rest);
      byte[] read = type.read(cell, spelling);
      if (read != null) {
        first = first == null ? read : first;
        fitting |= spelling.bit;
        isAmbiguous |= !Arrays.equals(first, read);
      }
    }
    return new Reading(first, fitting, isAmbiguous);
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
