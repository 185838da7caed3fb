package io.github.isam4j.flatfile.scan;

/** A dialect with its encoding and delimiter known, and the tables that scanners share. */
public final class Syntax {
  private final Dialect dialect;
  private final int width;
  private final CodeUnits encoding;
  private final boolean[] stopsInCell;
  private final boolean[] stopsInQuotes;

  /** The width is the number of cells that a whole row has, which tells rows from comments. */
  public Syntax(Dialect dialect, int width) {
    this.dialect = dialect;
    this.width = width;
    this.encoding = new CodeUnits(dialect.encoding().orElseThrow());
    String always = dialect.hasEscapes() ? "\r\n\\" : "\r\n";
    this.stopsInCell =
        encoding.stopsAt(always.concat(String.valueOf((char) dialect.delimiterCode())));
    this.stopsInQuotes = encoding.stopsAt(always.concat("\""));
  }

  Dialect dialect() {
    return dialect;
  }

  int width() {
    return width;
  }

  CodeUnits encoding() {
    return encoding;
  }

  boolean[] stopsInCell() {
    return stopsInCell;
  }

  boolean[] stopsInQuotes() {
    return stopsInQuotes;
  }
}
