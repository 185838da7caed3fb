package io.github.isam4j.flatfile.key;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The names of time zones. Those that stand for several offsets, such as CST, are not read. */
final class ZoneNames {
  /** Minutes ahead of UTC, and the names for that offset. */
  private static final String TABLE =
      """
      -600 HST
      -540 AKST
      -480 AKDT PST
      -420 MST PDT
      -360 MDT
      -300 EST CDT
      -240 EDT
      -210 NST
      -180 ART BRT
      -150 NDT
      0 Z UT UTC GMT WET
      60 CET MEZ WAT WEST
      120 CAT CEST EET MESZ SAST
      180 EAT EEST MSK TRT
      300 PKT
      420 ICT WIB
      480 AWST HKT MYT PHT SGT
      540 JST KST
      570 ACST
      600 AEST
      630 ACDT
      660 AEDT
      720 NZST
      780 NZDT
      """;

  /** These are read as mail headers define them, though the Philippines and Cuba use them too. */
  static final Set<String> AMERICAN = Set.of("PST", "CDT");

  static final Set<String> AMBIGUOUS =
      Set.of("ADT", "AMT", "AST", "BST", "CST", "GST", "IST", "SST");

  private static final Map<String, Integer> MINUTES = new HashMap<>();

  static {
    for (String line : TABLE.split("\n", -1)) {
      String[] row = line.split(" ", -1);
      for (int i = 1; i < row.length; i++) {
        MINUTES.put(row[i], Integer.valueOf(row[0]));
      }
    }
  }

  private ZoneNames() {}

  /**
   * How far an abbreviation, or a region such as Europe/Paris, is ahead of UTC; null if unknown.
   */
  static @Nullable Integer offsetSeconds(String name, long shownSecond) {
    Integer minutes = MINUTES.get(name.toUpperCase(Locale.ROOT));
    if (minutes != null) {
      return 60 * minutes;
    }
    try {
      var shown = LocalDateTime.ofEpochSecond(shownSecond, 0, ZoneOffset.UTC);
      return name.contains("/")
          ? ZoneId.of(name).getRules().getOffset(shown).getTotalSeconds()
          : null;
    } catch (DateTimeException unknown) {
      return null;
    }
  }
}
