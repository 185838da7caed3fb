package io.github.isam4j.flatfile;

import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A column to index, and how to compare its cells. Immutable.
 *
 * <p>A column is a name from the header, in any letter case, or else a number from 1. Where a
 * header has numbers for names, {@code @2} means the second column. An empty cell, one that a short
 * row lacks, and {@code NULL} or its like among numbers or dates have the empty key, which sorts
 * first.
 */
public final class FileKey {
  private final String column;
  private final KeyType type;
  private final int spellings;
  private final boolean keepsInvalid;

  /** The first of the hundred years that two digits stand for, or 0 if it is not stated. */
  private final int century;

  FileKey(String column, KeyType type, int spellings, boolean keepsInvalid, int century) {
    this.century = century;
    this.column = Objects.requireNonNull(column, "column");
    this.type = type;
    this.spellings = spellings;
    this.keepsInvalid = keepsInvalid;
  }

  /**
   * Names a column to index. The spelling of its numbers or dates is taken from the cells that can
   * be read in only one way.
   *
   * @param column a header name or a number from 1
   * @param type how to compare its cells
   * @return the key
   */
  public static FileKey of(String column, KeyType type) {
    return new FileKey(column, type, type.spellings, false, 0);
  }

  /**
   * States how the column writes its numbers or dates.
   *
   * @param spelling the decimal mark, or the order of a date's parts
   * @return a key with that spelling
   * @throws IllegalArgumentException if the spelling is not one of this key's type
   */
  public FileKey withSpelling(Spelling spelling) {
    if ((type.spellings & spelling.bit) == 0) {
      throw new IllegalArgumentException(spelling + " is no spelling of a " + type + " key");
    }
    return new FileKey(column, type, spelling.bit, keepsInvalid, century);
  }

  /**
   * States the hundred years in which a year of two digits lies. By default such a year is read as
   * 1969 to 2068, and one that then lies in the future is reported in {@link IndexedFile#notes}.
   *
   * @param firstYear such as 1900, or 1930 for the years from 1930 to 2029
   * @return a key that reads years of two digits in that span
   * @throws IllegalArgumentException if the type is not {@link KeyType#DATE}, or the year is not
   *     from 1000 to 9900
   */
  public FileKey withCentury(int firstYear) {
    if (type != KeyType.DATE) {
      throw new IllegalArgumentException("A " + type + " key has no century");
    } else if (firstYear < 1000 || firstYear > 9900) {
      throw new IllegalArgumentException(
          "A century begins in a year from 1000 to 9900, not in " + firstYear + ".");
    }
    return new FileKey(column, type, spellings, keepsInvalid, firstYear);
  }

  /**
   * Accepts cells that are no number or date, which are otherwise refused. They are reported in
   * {@link IndexedFile#notes}, sort last, lie in no range, and are found by their text. A text key
   * has no such cells.
   *
   * @return a key that keeps such cells
   */
  public FileKey keepingInvalid() {
    return new FileKey(column, type, spellings, true, century);
  }

  /** {@return the column as it was named} */
  public String column() {
    return column;
  }

  /** {@return how its cells are compared} */
  public KeyType type() {
    return type;
  }

  int spellings() {
    return spellings;
  }

  boolean keepsInvalid() {
    return keepsInvalid;
  }

  int century() {
    return century;
  }

  /** Whether both give every cell the same key, whatever they call the column. */
  boolean readsLike(FileKey other) {
    return type == other.type
        && spellings == other.spellings
        && keepsInvalid == other.keepsInvalid
        && century == other.century;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FileKey key && column.equals(key.column) && readsLike(key);
  }

  @Override
  public int hashCode() {
    return Objects.hash(column, type, spellings, keepsInvalid, century);
  }

  /** {@return the column, a colon and the type, as in {@code born:date}} */
  @Override
  public String toString() {
    return column + ":" + type.name().toLowerCase(Locale.ROOT);
  }
}
