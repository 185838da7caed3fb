package io.github.isam4j.flatfile.key;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads numbers as people and spreadsheets write them. */
public final class Numbers {
  private static final int MAX_CHARS = 1000;

  /** Compiled on first need, which most columns and most searches never have. */
  private static final class Decorated {
    static final String UNIT = "(?:[A-Z]{0,2}\\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD)";
    static final Pattern PATTERN =
        Pattern.compile(
            "(?<open>\\()?(?<sign>[-+])? ?(?:"
                + UNIT
                + " ?(?<innerSign>[-+])?)?"
                + "(?<body>[\\d.,](?:[\\d.,' ]*[\\d.,])?)(?:[eE](?<exponent>[-+]?\\d{1,4}))?"
                + " ?(?:%|"
                + UNIT
                + ")?(?<lastSign>-)?(?<close>\\))?");
  }

  private Numbers() {}

  public static boolean hasNoMark(String cell) {
    return cell.indexOf('.') < 0 && cell.indexOf(',') < 0;
  }

  /** Returns null if the trimmed cell is no number with this decimal mark. */
  public static byte @Nullable [] key(String cell, char mark) {
    if (cell.length() > MAX_CHARS) {
      return null;
    }
    boolean negative = cell.startsWith("-");
    byte[] plain = unsigned(negative, negative ? cell.substring(1) : cell, mark, 0);
    return plain != null ? plain : decorated(cell, mark);
  }

  private static byte @Nullable [] decorated(String cell, char mark) {
    String ascii = cell.replace('−', '-').replace('–', '-').replace('’', '\'');
    Matcher parts = Decorated.PATTERN.matcher(ascii);
    if (!parts.matches() || (parts.group("open") == null) != (parts.group("close") == null)) {
      return null;
    }
    String sign = null;
    for (String group : new String[] {"open", "sign", "innerSign", "lastSign"}) {
      if (parts.group(group) != null) {
        if (sign != null) {
          return null;
        }
        sign = parts.group(group);
      }
    }
    String exponent = parts.group("exponent");
    return unsigned(
        sign != null && !sign.equals("+"),
        parts.group("body"),
        mark,
        exponent == null ? 0 : Integer.parseInt(exponent));
  }

  /**
   * Reads digits in groups, and a fraction. Groups are threes, or the twos and a three of India.
   */
  private static byte @Nullable [] unsigned(
      boolean negative, String body, char mark, int exponent) {
    int markAt = body.indexOf(mark);
    int wholeEnd = markAt < 0 ? body.length() : markAt;
    var digits = new StringBuilder(body.length());
    char separator = 0;
    int groupLength = 0;
    for (int i = 0; i < wholeEnd; i++) {
      char c = body.charAt(i);
      if (isDigit(c)) {
        digits.append(c);
        groupLength++;
        continue;
      }
      boolean fits =
          separator == 0
              ? ".,' ".indexOf(c) >= 0 && groupLength >= 1 && body.charAt(0) != '0'
              : c == separator && groupLength >= 2;
      if (!fits || groupLength > 3) {
        return null;
      }
      separator = c;
      groupLength = 0;
    }
    if (separator != 0 && groupLength != 3) {
      return null;
    }
    int wholeDigits = digits.length();
    for (int i = wholeEnd + 1; i < body.length(); i++) {
      if (!isDigit(body.charAt(i))) {
        return null;
      }
      digits.append(body.charAt(i));
    }
    return digits.isEmpty() ? null : DecimalKey.encode(negative, digits, wholeDigits + exponent);
  }

  public static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }
}
