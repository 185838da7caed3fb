package io.github.isam4j.flatfile.key;

import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads numbers as people and spreadsheets write them. */
public final class Numbers {
  private static final int MAX_CHARS = 1000;

  /** The spellings. They are set up on first need, which most columns and searches never have. */
  private static final class Table {
    /** What may stand around an amount, here 9, once the units are left out; and its sign. */
    static final Map<String, Integer> SIGNS =
        Map.of("9", +1, "+9", +1, "-9", -1, "9-", -1, "(9)", -1);

    /** What says "and no cents" after an amount, where the point stands for the decimal mark. */
    static final List<String> NO_CENTS = List.of(".--", ".-", ".=", ". -", ".", ":-", "/-");

    /** The numbers that have no digit. Here $ stands for any unit. */
    static final Map<Pattern, byte[]> WITHOUT_DIGITS =
        Map.of(
            Pattern.compile("\\$-|-\\$|\\$?--?[.,]--?\\$?"), DecimalKey.zero(),
            Pattern.compile("(?i)\\+?(inf|infinity|∞)"), DecimalKey.infinity(false),
            Pattern.compile("(?i)-(inf|infinity|∞)"), DecimalKey.infinity(true));

    /** Listed here because the JDK's list changes, and a stored key must not. */
    static final String CURRENCY_CODES =
        """
        AED ARS AUD BDT BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR ISK JPY
        KES KRW KZT MAD MXN MYR NGN NOK NZD PEN PHP PKR PLN QAR RMB RON RSD RUB SAR SEK SGD THB TRY
        TWD UAH USD VND ZAR
        """;

    /** Each may have a full stop after it. */
    static final String CURRENCY_WORDS =
        """
        Dkr Nkr Skr kr Kr SFr sFr Fr fr zł Zł Kč Ft lei Lei kn din TL Euro euro RM Rp Rs R
        лв руб р грн 円 元 원 đ
        """;

    static final Pattern UNIT =
        Pattern.compile(
            "[A-Z]{0,2}\\p{Sc}|%%|%s|(?:%s)\\.?"
                .formatted(anyOf(CURRENCY_CODES), anyOf(CURRENCY_WORDS)));

    static final Pattern EXPONENT = Pattern.compile("[eE]([-+]?\\d{1,4})$");
    static final Pattern DASH = Pattern.compile("[−‐‑‒–—]");

    private static String anyOf(String words) {
      return words.strip().replaceAll("\\s+", "|");
    }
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
    String text = Table.DASH.matcher(cell).replaceAll("-").replace('’', '\'');
    int from = 0;
    int to = text.length();
    while (from < to && !isDigit(text.charAt(from))) {
      from++;
    }
    while (from < to && !isDigit(text.charAt(to - 1))) {
      to--;
    }
    if (from == to) {
      return withoutDigits(text);
    }
    // The point of ".5" is part of the amount, and that of "Rs.5" is part of the unit.
    if (from > 0
        && text.charAt(from - 1) == mark
        && (from == 1 || !Character.isLowerCase(text.charAt(from - 2)))) {
      from--;
    }
    String amount = text.substring(from, to);
    String after = text.substring(to);
    if (amount.indexOf(mark) < 0) {
      after = withoutNoCents(after, mark);
    }
    Integer sign = Table.SIGNS.get(signsOf(text.substring(0, from)) + "9" + signsOf(after));
    if (sign == null) {
      return null;
    }
    Matcher exponent = Table.EXPONENT.matcher(amount);
    return exponent.find()
        ? unsigned(
            sign < 0,
            amount.substring(0, exponent.start()),
            mark,
            Integer.parseInt(exponent.group(1)))
        : unsigned(sign < 0, amount, mark, 0);
  }

  private static String withoutNoCents(String after, char mark) {
    for (String ending : Table.NO_CENTS) {
      if (after.startsWith(ending.replace('.', mark))) {
        return after.substring(ending.length());
      }
    }
    return after;
  }

  /** What one side of an amount has besides spaces and one unit. */
  private static String signsOf(String side) {
    return side.isEmpty() ? side : Table.UNIT.matcher(side).replaceFirst("").replace(" ", "");
  }

  private static byte @Nullable [] withoutDigits(String text) {
    String form = Table.UNIT.matcher(text).replaceFirst("\\$").replace(" ", "");
    for (var number : Table.WITHOUT_DIGITS.entrySet()) {
      if (number.getKey().matcher(form).matches()) {
        return number.getValue();
      }
    }
    return null;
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
