package io.github.isam4j.flatfile;

import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A column to index, and how to compare its cells. Immutable.
 *
 * <p>A column is a name from the header, in any letter case, or else a number from 1. An empty
 * cell, or one that a short row lacks, is indexed under the empty key, which sorts first.
 */
public final class FileKey {
  private final String column;
  private final KeyType type;
  private final int spellings;
  private final boolean keepsInvalid;

  FileKey(String column, KeyType type, int spellings, boolean keepsInvalid) {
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
    return new FileKey(column, type, type.spellings, false);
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
    return new FileKey(column, type, spelling.bit, keepsInvalid);
  }

  /**
   * Accepts cells that are no number or date, which are otherwise refused. They are reported in
   * {@link IndexedFile#notes}, sort last, lie in no range, and are found by their text. A text key
   * has no such cells.
   *
   * @return a key that keeps such cells
   */
  public FileKey keepingInvalid() {
    return new FileKey(column, type, spellings, true);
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

  /** Whether both give every cell the same key, whatever they call the column. */
  boolean readsLike(FileKey other) {
    return type == other.type && spellings == other.spellings && keepsInvalid == other.keepsInvalid;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FileKey key && column.equals(key.column) && readsLike(key);
  }

  @Override
  public int hashCode() {
    return Objects.hash(column, type, spellings, keepsInvalid);
  }

  /** {@return the column, a colon and the type, as in {@code born:date}} */
  @Override
  public String toString() {
    return column + ":" + type.name().toLowerCase(Locale.ROOT);
  }
}
