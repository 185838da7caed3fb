package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.scan.Columns;
import java.util.List;

/** One record of a data file. Immutable, and good after the file is closed. */
public final class Row {
  private final long position;
  private final String text;
  private final List<String> cells;
  private final Columns columns;

  Row(long position, String text, List<String> cells, Columns columns) {
    this.position = position;
    this.text = text;
    this.cells = List.copyOf(cells);
    this.columns = columns;
  }

  /** {@return the byte of the file, from 0, at which the record begins} */
  public long position() {
    return position;
  }

  /** {@return the record as the file has it, decoded, without its line end} */
  public String text() {
    return text;
  }

  /** {@return the cells that the record has, without their quotes and not trimmed; unmodifiable} */
  public List<String> cells() {
    return cells;
  }

  /**
   * Picks one of the {@link #cells}.
   *
   * @param column a header name in any letter case, or a number from 1
   * @return the cell, which is empty if the row is too short to have it
   * @throws IllegalArgumentException if no column has that name, or several have
   */
  public String cell(String column) {
    int index = columns.resolve(column);
    return index < cells.size() ? cells.get(index) : "";
  }

  /** {@return the same as {@link #text}} */
  @Override
  public String toString() {
    return text;
  }
}
