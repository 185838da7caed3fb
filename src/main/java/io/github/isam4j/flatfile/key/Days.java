package io.github.isam4j.flatfile.key;

import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a day, month or year that has no time of day. */
final class Days {
  static final int DAY_SECONDS = 86_400;

  /**
   * The spellings. An example stands for all text with the same parts, whatever separates them: a
   * number of one or two digits, one of four digits, or a month's name. The columns say what the
   * parts mean with the day first, the month first and the year first.
   */
  private static final String TABLE =
      """
      2024-03-15    ymd  ymd  ymd
      15/03/2024    dmy  mdy  -
      15/03/24      dmy  mdy  ymd
      15-Mar-24     dmy  dmy  ymd
      15-Mar-2024   dmy  dmy  dmy
      Mar-15-24     mdy  mdy  mdy
      Mar-15-2024   mdy  mdy  mdy
      2024-Mar-15   ymd  ymd  ymd
      2024-15-Mar   ydm  ydm  ydm
      Mar-2024-15   myd  myd  myd
      15-2024-Mar   dym  dym  dym
      15-24-Mar     dym  dym  dym
      2024-03       ym   ym   ym
      2024-Mar      ym   ym   ym
      03/2024       my   my   my
      Mar-2024      my   my   my
      2024          y    y    y
      """;

  private static final Set<String> FILLERS = Set.of("st", "nd", "rd", "th", "er", "of", "de", "at");
  private static final String SEPARATORS = " -/.,年月日년월일";

  /** By shape, the rows of the table. */
  private static final Map<String, String[]> MEANINGS = new HashMap<>();

  static {
    for (String line : TABLE.split("\n", -1)) {
      String[] row = line.split(" +", -1);
      if (row.length > 1) {
        MEANINGS.put(new Days(row[0]).shape.toString(), Arrays.copyOfRange(row, 1, row.length));
      }
    }
  }

  /** For each part, 2 or 4 for a number by its digits, M for a month, or ? for anything else. */
  private final StringBuilder shape = new StringBuilder(4);

  /** The parts, with a month as its number. */
  private final List<String> parts = new ArrayList<>(4);

  private Days(String text) {
    for (int from = 0, to; from < text.length(); from = to) {
      to = tokenEnd(text, from);
      if (Numbers.isDigit(text.charAt(from))) {
        addNumber(text.substring(from, to));
      } else if (SEPARATORS.indexOf(text.charAt(from)) < 0) {
        addWord(text.substring(from, to), from == 0);
      }
    }
    // "mar" is Tuesday in French, Spanish and Italian.
    if (shape.lastIndexOf("M") > 0 && text.regionMatches(true, 0, "mar", 0, 3)) {
      shape.deleteCharAt(0);
      parts.remove(0);
    }
  }

  /** Returns null if the text is no day, month or year in this order. */
  static @Nullable Moment read(String text, DateOrder order, int centuryStart) {
    var days = new Days(text);
    String[] meanings = MEANINGS.get(days.shape.toString());
    String meaning = meanings == null ? "-" : meanings[order.column];
    boolean isDecimal = days.parts.size() == 2 && text.matches("\\d{4}[.,]\\d+");
    return meaning.equals("-") || isDecimal ? null : days.as(meaning, centuryStart);
  }

  private @Nullable Moment as(String meaning, int centuryStart) {
    int yearDigits = parts.get(meaning.indexOf('y')).length();
    int year = part(meaning, 'y');
    if (yearDigits == 2) {
      year = centuryStart + Math.floorMod(year - centuryStart, 100);
    }
    int month = part(meaning, 'm');
    int day = part(meaning, 'd');
    if (yearDigits == 1 || month < 1 || month > 12) {
      return null;
    }
    int monthDays = Month.of(month).length(Year.isLeap(year));
    if (day < 1 || day > monthDays) {
      return null;
    }
    LocalDate first = LocalDate.of(year, month, day);
    long days = parts.size() == 3 ? 1 : parts.size() == 2 ? monthDays : first.lengthOfYear();
    return new Moment(
        first.toEpochDay() * DAY_SECONDS,
        days * DAY_SECONDS,
        "",
        0,
        yearDigits == 2 ? year : 0,
        Moment.Assumption.NONE);
  }

  private int part(String meaning, char letter) {
    int at = meaning.indexOf(letter);
    return at < 0 ? 1 : Integer.parseInt(parts.get(at));
  }

  /** Whether text begins with eight digits that end in a year, as 15032024 does. */
  static boolean endsInYear(String text) {
    return (text.startsWith("19", 4) || text.startsWith("20", 4)) && tokenEnd(text, 0) == 8;
  }

  private void addNumber(String digits) {
    if (digits.length() == 8) {
      int first = endsInYear(digits) ? 2 : 4;
      addNumber(digits.substring(0, first));
      addNumber(digits.substring(first, first + 2));
      addNumber(digits.substring(first + 2));
    } else {
      shape.append(digits.length() <= 2 ? '2' : digits.length() == 4 ? '4' : '?');
      parts.add(digits);
    }
  }

  private void addWord(String word, boolean isFirst) {
    int month = MonthNames.month(word);
    if (month != 0
        || !(FILLERS.contains(word.toLowerCase(Locale.ROOT))
            || MonthNames.isWeekday(word, isFirst))) {
      shape.append(month == 0 ? '?' : 'M');
      parts.add(Integer.toString(month));
    }
  }

  /** A token is a run of digits, a run of letters, or any one character. */
  private static int tokenEnd(String text, int from) {
    boolean isNumber = Numbers.isDigit(text.charAt(from));
    int to = from;
    while (to < text.length()
        && (isNumber ? Numbers.isDigit(text.charAt(to)) : isLatin(text.charAt(to)))) {
      to++;
    }
    return Math.max(to, from + 1);
  }

  private static boolean isLatin(char c) {
    return c < 0x370 && (Character.isLetter(c) || c >= 0x300);
  }
}
