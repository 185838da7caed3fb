package io.github.isam4j.flatfile.key;

import java.util.Locale;
import java.util.Set;

/** What stands for "no value" in a column of numbers or dates, in any letter case. */
public final class MissingValues {
  /** What databases and statistics programs write. */
  private static final Set<String> MARKS =
      Set.of("null", "\\n", "na", "nan", "nat", "-", "0000-00-00", "0000-00-00 00:00:00");

  /** What people and other programs write. */
  private static final Set<String> WORDS =
      Set.of(
          "n/a", "#n/a", "n.a.", "<na>", "none", "nil", "(null)", "<null>", "--", "---", "–", "—",
          ".", "..", "?");

  private MissingValues() {}

  public static boolean isMark(String cell) {
    return MARKS.contains(cell.toLowerCase(Locale.ROOT));
  }

  public static boolean isWord(String cell) {
    return WORDS.contains(cell.toLowerCase(Locale.ROOT));
  }
}
