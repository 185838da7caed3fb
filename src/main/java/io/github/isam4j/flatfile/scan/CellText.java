package io.github.isam4j.flatfile.scan;

import io.github.isam4j.flatfile.key.Numbers;

/** Takes the text of a cell out of the way in which its file writes it. */
final class CellText {
  /** The letters that follow a backslash in exports of MySQL and PostgreSQL, and their meanings. */
  private static final String ESCAPED = "0btnvfrZ\\\"'\r\n";

  private static final String MEANT = "\0\b\t\n\013\f\r\032\\\"'\r\n";

  private CellText() {}

  /** A backslash before any other character stays, as in \N, which stands for no value. */
  static String unescape(String cell, Dialect dialect, boolean isQuoted) {
    if (!dialect.hasEscapes()) {
      return isQuoted ? cell.replace("\"\"", "\"") : cell;
    }
    var text = new StringBuilder(cell.length());
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (c == '\\' && i + 1 < cell.length()) {
        char next = cell.charAt(i + 1);
        int known = ESCAPED.indexOf(next);
        if (known >= 0 || next == dialect.delimiterCode()) {
          c = known >= 0 ? MEANT.charAt(known) : next;
          i++;
        }
      } else if (c == '"' && isQuoted) {
        i++;
      }
      text.append(c);
    }
    return text.toString();
  }

  /** As much of these code points as the line has. */
  static String slice(String line, int from, int width) {
    int length = line.codePointCount(0, line.length());
    return line.substring(
        line.offsetByCodePoints(0, Math.min(from, length)),
        line.offsetByCodePoints(0, Math.min(from + width, length)));
  }

  static String withoutLineEnd(String text) {
    int end = text.length() - (text.endsWith("\n") ? 1 : 0);
    return text.substring(0, text.startsWith("\r", end - 1) ? end - 1 : end);
  }

  /** A rough test, for telling rows of data from rows of names. Dates pass it too. */
  static boolean beginsLikeNumber(String cell) {
    int at = 0;
    while (at < cell.length() && " +-($€£".indexOf(cell.charAt(at)) >= 0) {
      at++;
    }
    return at < cell.length() && Numbers.isDigit(cell.charAt(at));
  }
}
