package io.github.isam4j.flatfile.key;

import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads dates, with or without a time of day. The key is that of the seconds since 1970 in UTC. */
public final class Dates {
  private static final int MAX_CHARS = 100;
  private static final int DAY_SECONDS = 86_400;

  /** As in POSIX, a year of two digits lies from 1969 to 2068. */
  private static final int CENTURY_PIVOT = 69;

  /** Keeps every key positive, so that a fraction of a second is only more digits. */
  private static final long SECONDS_BIAS = 100_000_000_000L;

  private static final Set<String> FILLERS = Set.of("st", "nd", "rd", "th", "er", "of", "de", "at");
  private static final String SEPARATORS = " -/.,年月日";

  /** Compiled on first need. */
  private static final class Patterns {
    static final Pattern TIME =
        Pattern.compile(
            "(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d+))?)?\\h*(?:([ap])\\.?m\\.?)?"
                + "\\h*(?:z|utc|gmt)?(?:([-+])(\\d\\d?)(?::?(\\d\\d))?)?",
            Pattern.CASE_INSENSITIVE);
    static final Pattern PERIOD = Pattern.compile("(\\d{4})(?:-(0[1-9]|1[0-2]))?-?");
  }

  private Dates() {}

  public static boolean beginsWithYear(String cell) {
    return cell.length() > 4 && digits(cell, 0, 4) >= 0;
  }

  /** Returns null if the trimmed cell is no date in this order. */
  public static byte @Nullable [] key(String cell, DateOrder order) {
    if (cell.length() > MAX_CHARS) {
      return null;
    }
    int timeAt = cell.indexOf(':');
    if (timeAt < 0) {
      LocalDate date = date(cell, order);
      return date == null ? null : startOf(date);
    }
    while (timeAt > 0 && Numbers.isDigit(cell.charAt(timeAt - 1))) {
      timeAt--;
    }
    boolean afterT =
        timeAt > 1 && cell.charAt(timeAt - 1) == 'T' && Numbers.isDigit(cell.charAt(timeAt - 2));
    LocalDate date = date(cell.substring(0, afterT ? timeAt - 1 : timeAt), order);
    return date == null ? null : withTime(date, cell.substring(timeAt));
  }

  /** The key of the next day if a date has no time of day, and so stands for all of its day. */
  public static byte @Nullable [] endOfDay(String value, DateOrder order) {
    LocalDate date = value.contains(":") ? null : date(value, order);
    return date == null ? null : startOf(date.plusDays(1));
  }

  /** The keys of a year such as 2024 or a month such as 2024-03; null for any other text. */
  public static @Nullable KeyRange period(String text) {
    Matcher parts = Patterns.PERIOD.matcher(text);
    if (!parts.matches()) {
      return null;
    }
    int month = number(parts.group(2));
    LocalDate first = LocalDate.of(number(parts.group(1)), Math.max(1, month), 1);
    return new KeyRange(startOf(first), startOf(first.plusMonths(month == 0 ? 12 : 1)));
  }

  private static byte[] startOf(LocalDate date) {
    return encode(date.toEpochDay() * DAY_SECONDS, "");
  }

  private static byte[] encode(long epochSecond, String fraction) {
    String whole = Long.toString(epochSecond + SECONDS_BIAS);
    return Objects.requireNonNull(DecimalKey.encode(false, whole.concat(fraction), whole.length()));
  }

  private static byte @Nullable [] withTime(LocalDate date, String text) {
    Matcher time = Patterns.TIME.matcher(text);
    if (!time.matches()) {
      return null;
    }
    int hour = number(time.group(1));
    int minute = number(time.group(2));
    int second = number(time.group(3));
    String half = time.group(5);
    int offsetHours = number(time.group(7));
    int offsetMinutes = number(time.group(8));
    if (hour > (half == null ? 23 : 12)
        || minute > 59
        || second > 60
        || offsetHours > 18
        || offsetMinutes > 59) {
      return null;
    }
    if (half != null) {
      hour = hour % 12 + (half.equalsIgnoreCase("p") ? 12 : 0);
    }
    int offset = ("-".equals(time.group(6)) ? -1 : 1) * (offsetHours * 60 + offsetMinutes);
    return encode(
        date.toEpochDay() * DAY_SECONDS + (hour * 60L + minute - offset) * 60 + second,
        Objects.requireNonNullElse(time.group(4), ""));
  }

  private static @Nullable LocalDate date(String text, DateOrder order) {
    if (text.length() == 8 && digits(text, 0, 8) >= 0) {
      return of(text.substring(0, 4), digits(text, 4, 6), text.substring(6));
    }
    List<String> numbers = new ArrayList<>(3);
    int month = 0;
    for (int from = 0, to; from < text.length(); from = to) {
      to = tokenEnd(text, from);
      char first = text.charAt(from);
      if (Numbers.isDigit(first)) {
        numbers.add(text.substring(from, to));
      } else if (SEPARATORS.indexOf(first) < 0) {
        String word = text.substring(from, to);
        int named = MonthNames.month(word);
        if (month == 0 && named != 0) {
          month = named;
        } else if (!FILLERS.contains(word.toLowerCase(Locale.ROOT))
            && !MonthNames.isWeekday(word)) {
          return null;
        }
      }
    }
    if (numbers.size() != (month == 0 ? 3 : 2)) {
      return null;
    }
    String a = numbers.get(0);
    String b = numbers.get(1);
    if (month == 0) {
      return ofNumbers(a, b, numbers.get(2), order);
    }
    // 15-Mar-24 is how spreadsheets write the 15th, so only a year of four digits may come first.
    return a.length() == 4 ? of(a, month, b) : of(b, month, a);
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

  private static @Nullable LocalDate ofNumbers(String a, String b, String c, DateOrder order) {
    if (a.length() == 4 || order == DateOrder.YEAR_FIRST) {
      return of(a, small(b), c);
    }
    return order == DateOrder.DAY_FIRST ? of(c, small(b), a) : of(c, small(a), b);
  }

  private static @Nullable LocalDate of(String yearDigits, int month, String dayDigits) {
    int day = small(dayDigits);
    if ((yearDigits.length() != 2 && yearDigits.length() != 4) || month < 1 || month > 12) {
      return null;
    }
    int year = number(yearDigits);
    if (yearDigits.length() == 2) {
      year += year < CENTURY_PIVOT ? 2000 : 1900;
    }
    boolean exists = day >= 1 && day <= Month.of(month).length(Year.isLeap(year));
    return exists ? LocalDate.of(year, month, day) : null;
  }

  /** A day or a month, or 0 if there are too many digits for one. */
  private static int small(String digits) {
    return digits.length() <= 2 ? number(digits) : 0;
  }

  private static int number(@Nullable String digits) {
    return digits == null ? 0 : digits(digits, 0, digits.length());
  }

  /** The value of a few characters, or -1 unless they all are digits. */
  private static int digits(String text, int from, int to) {
    int value = 0;
    for (int i = from; i < to; i++) {
      if (!Numbers.isDigit(text.charAt(i))) {
        return -1;
      }
      value = 10 * value + text.charAt(i) - '0';
    }
    return value;
  }
}
