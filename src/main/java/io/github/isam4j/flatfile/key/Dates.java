package io.github.isam4j.flatfile.key;

import io.github.isam4j.flatfile.key.Moment.Assumption;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads dates, with or without a time of day. {@link Days} has the spellings of the day. */
public final class Dates {
  /** As in POSIX, a year of two digits lies from 1969 to 2068 unless the caller says otherwise. */
  public static final int DEFAULT_CENTURY_START = 1969;

  private static final int MAX_CHARS = 100;

  /** The spellings of times. They are compiled on first need. */
  private static final class Table {
    /** The time of day, and all that may follow it. */
    static final Pattern TIME =
        Pattern.compile(
            """
            (\\d\\d?) : (\\d\\d) (?: :(\\d\\d) (?:[.,](\\d+))? )?  # 1-4  13:05:09.25
            \\h* (?: ([ap]) \\.? m \\.? )?                         # 5    PM
            (?: \\h* (?<=\\h) (\\d{4}) )?                          # 6    the year, as git has it
            \\h* ( [a-z]+ (?:/[-a-z_/]+)? )?                       # 7    CET, Europe/Paris
            (?: ([-+]) (\\d\\d?) (?: :?(\\d\\d) )?                 # 8-10 +01:00
                (?: \\h* (?: \\[.*] | \\(.*\\) | [a-z]{3,5} ) )?   #      and the name of that zone
            )?
            (?: \\h* (?<=\\h) (\\d{4}) )?                          # 11   the year, as date has it
            """,
            Pattern.CASE_INSENSITIVE | Pattern.COMMENTS);

    /** Other ways to join a day and a time. Each gives the day, hour, minute, second and rest. */
    static final List<Pattern> JOINED =
        List.of(
            // 15/Mar/2024:13:05:09 +0100
            Pattern.compile("(\\d+/\\w+/\\d{4}):(\\d\\d):(\\d\\d):(\\d\\d)(.*)"),
            // 20240315T130509Z, 20240315_1305, 20240315130509
            Pattern.compile("((?:19|20)\\d{6})[-T_ ]?(\\d\\d)(\\d\\d)(\\d\\d)?(\\D.*|)"),
            // 2024-03-15T130509, 2024-03-15_13-05-09, 2024-03-15 13.05.09
            Pattern.compile(
                "(\\d{4}-\\d\\d-\\d\\d)[T_ ](\\d\\d)[-.]?(\\d\\d)[-.]?(\\d\\d)(\\D.*|)"));

    /** Seconds since 1970, from 1973 to 2286; or their thousandths, millionths or billionths. */
    static final Pattern UNIX_TIME =
        Pattern.compile("@?([1-9]\\d{8,9})(?:((?:\\d{3}){1,3})|[.,](\\d+))?");
  }

  private Dates() {}

  /** A quick test that is true for most cells which every order reads alike. */
  public static boolean beginsWithYear(String cell) {
    boolean isYear = cell.length() >= 4;
    for (int i = 0; isYear && i < 4; i++) {
      isYear = Numbers.isDigit(cell.charAt(i));
    }
    return isYear && !Days.endsInYear(cell);
  }

  /** Whether the cell has the name of a month, as 15-Mar-24 has. */
  public static boolean namesMonth(String cell) {
    return Arrays.stream(cell.split("\\P{L}+")).anyMatch(word -> MonthNames.month(word) != 0);
  }

  /** The name of a time zone in the cell that stands for several offsets, if there is one. */
  public static Optional<String> ambiguousZone(String cell) {
    return Arrays.stream(cell.split("\\P{L}+")).filter(ZoneNames.AMBIGUOUS::contains).findFirst();
  }

  /**
   * Returns null if the trimmed cell is no date in this order.
   *
   * @param centuryStart the first of the hundred years that two digits can stand for
   */
  public static @Nullable Moment read(String cell, DateOrder order, int centuryStart) {
    if (cell.length() > MAX_CHARS) {
      return null;
    }
    boolean isBracketed = cell.startsWith("[") && cell.endsWith("]");
    String text = isBracketed ? cell.substring(1, cell.length() - 1) : cell;
    Moment moment = readPlain(text, order, centuryStart);
    for (int i = 0; moment == null && i < Table.JOINED.size(); i++) {
      Matcher parts = Table.JOINED.get(i).matcher(text);
      if (parts.matches()) {
        String plain = parts.start(4) < 0 ? "$1 $2:$3$5" : "$1 $2:$3:$4$5";
        moment = readPlain(parts.replaceFirst(plain), order, centuryStart);
      }
    }
    return moment != null ? moment : unixTime(text);
  }

  private static @Nullable Moment readPlain(String text, DateOrder order, int centuryStart) {
    int timeAt = text.indexOf(':');
    if (timeAt < 0) {
      return Days.read(text, order, centuryStart);
    }
    while (timeAt > 0 && Numbers.isDigit(text.charAt(timeAt - 1))) {
      timeAt--;
    }
    Matcher time = Table.TIME.matcher(text).region(timeAt, text.length());
    if (!time.matches()) {
      return null;
    }
    boolean afterT =
        timeAt > 1 && text.charAt(timeAt - 1) == 'T' && Numbers.isDigit(text.charAt(timeAt - 2));
    String dayText = text.substring(0, afterT ? timeAt - 1 : timeAt);
    for (String year : Arrays.asList(time.group(6), time.group(11))) {
      dayText = year == null ? dayText : dayText + " " + year;
    }
    Moment day = Days.read(dayText, order, centuryStart);
    return day == null || day.spanSeconds() != Days.DAY_SECONDS ? null : at(day, time);
  }

  private static @Nullable Moment at(Moment day, Matcher time) {
    int hour = number(time.group(1));
    int minute = number(time.group(2));
    int second = number(time.group(3));
    String half = time.group(5);
    if (hour > (half == null ? 23 : 12) || minute > 59 || second > 60) {
      return null;
    } else if (half != null) {
      hour = hour % 12 + (half.equalsIgnoreCase("p") ? 12 : 0);
    }
    long shown = day.shownSecond() + (hour * 60L + minute) * 60 + second;
    Integer offset = offsetSeconds(time, shown);
    String zone = time.group(7);
    boolean isAmerican = zone != null && ZoneNames.AMERICAN.contains(zone.toUpperCase(Locale.ROOT));
    return offset == null
        ? null
        : new Moment(
            shown,
            0,
            Objects.requireNonNullElse(time.group(4), ""),
            offset,
            day.shortYear(),
            isAmerican ? Assumption.AMERICAN_ZONE : Assumption.NONE);
  }

  private static @Nullable Integer offsetSeconds(Matcher time, long shownSecond) {
    String zone = time.group(7);
    Integer named = zone == null ? Integer.valueOf(0) : ZoneNames.offsetSeconds(zone, shownSecond);
    String sign = time.group(8);
    if (named == null || sign == null) {
      return named;
    }
    int hours = number(time.group(9));
    int minutes = number(time.group(10));
    // GMT+1 is an offset, but CET+1 is none.
    if (named != 0 || hours > 18 || minutes > 59) {
      return null;
    }
    return (sign.equals("-") ? -60 : 60) * (60 * hours + minutes);
  }

  private static @Nullable Moment unixTime(String text) {
    Matcher parts = Table.UNIX_TIME.matcher(text);
    if (!parts.matches()) {
      return null;
    }
    String fraction = parts.group(parts.start(2) < 0 ? 3 : 2);
    return new Moment(
        Long.parseLong(parts.group(1)),
        0,
        Objects.requireNonNullElse(fraction, ""),
        0,
        0,
        Assumption.UNIX_TIME);
  }

  private static int number(@Nullable String digits) {
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
