package io.github.isam4j.flatfile.scan;

/** Shows a cell in a message, in quotes and on one short line. */
public final class Excerpt {
  private static final int MAX_CHARS = 60;

  private Excerpt() {}

  public static String of(String cell) {
    var shown = new StringBuilder("\"");
    cell.codePoints()
        .limit(MAX_CHARS)
        .forEach(c -> shown.appendCodePoint(Character.isISOControl(c) ? ' ' : c));
    return shown + (cell.codePointCount(0, cell.length()) > MAX_CHARS ? "...\"" : "\"");
  }
}
