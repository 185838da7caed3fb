package io.github.isam4j.flatfile.scan;

import io.github.isam4j.flatfile.key.Numbers;
import io.github.isam4j.flatfile.key.TextKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The names in a header, and which column a caller means by a name or a number. */
public final class Columns {
  private static final int MAX_LISTED = 30;

  private final List<String> names;

  /** With no names where the file has no header. */
  public Columns(List<String> names) {
    List<String> trimmed = new ArrayList<>();
    for (String name : names) {
      trimmed.add(TextKey.trim(name));
    }
    this.names = List.copyOf(trimmed);
  }

  public List<String> names() {
    return names;
  }

  /** The value of a column number such as 3 or @3, or -1 for other text. */
  public static int number(String column) {
    String digits = column.startsWith("@") ? column.substring(1) : column;
    boolean isNumber = !digits.isEmpty() && digits.length() < 10;
    for (int i = 0; isNumber && i < digits.length(); i++) {
      isNumber = Numbers.isDigit(digits.charAt(i));
    }
    return isNumber ? Integer.parseInt(digits) : -1;
  }

  /** The columns, from 0, with exactly this name; failing that, in any case; or with its number. */
  public List<Integer> matching(String column) {
    String name = TextKey.trim(column);
    byte[] folded = fold(name);
    List<Integer> exact = new ArrayList<>();
    List<Integer> alike = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      if (names.get(i).equals(name)) {
        exact.add(i);
      } else if (folded.length > 0 && Arrays.equals(fold(names.get(i)), folded)) {
        alike.add(i);
      }
    }
    if (!exact.isEmpty() || !alike.isEmpty()) {
      return exact.isEmpty() ? alike : exact;
    }
    return number(name) > 0 ? List.of(number(name) - 1) : List.of();
  }

  /** Some programs write their header as a comment, as in "#id,name". */
  private static byte[] fold(String name) {
    return TextKey.encode(name.startsWith("#") ? TextKey.trim(name.substring(1)) : name, true);
  }

  /** The one column that is meant, from 0. */
  public int resolve(String column) {
    List<Integer> matches = matching(column);
    if (matches.size() == 1) {
      return matches.get(0);
    }
    String shown = Excerpt.of(column);
    if (!matches.isEmpty()) {
      throw new IllegalArgumentException(
          "Columns %s and %s are both named %s. Give the number of the one you mean."
              .formatted(matches.get(0) + 1, matches.get(1) + 1, shown));
    }
    throw new IllegalArgumentException("There is no column " + shown + ". " + choices());
  }

  /** If a number is also the name of another column, says which is taken. Otherwise empty. */
  public String explainNumber(String column) {
    int number = number(TextKey.trim(column));
    if (number < 1 || number > names.size() || resolve(column) == number - 1) {
      return "";
    }
    String name = names.get(number - 1);
    boolean hasOwnName = !name.isEmpty() && matching(name).size() == 1;
    return "Column %s is taken, since its name is %s. For column %s, write %s@%s."
        .formatted(
            resolve(column) + 1,
            Excerpt.of(column),
            number,
            hasOwnName ? Excerpt.of(name) + " or " : "",
            number);
  }

  public String choices() {
    if (names.isEmpty()) {
      return "Without a header, a column is a number from 1.";
    }
    List<String> listed = new ArrayList<>();
    for (int i = 0; i < Math.min(MAX_LISTED, names.size()); i++) {
      listed.add((i + 1) + " " + Excerpt.of(names.get(i)));
    }
    return "The header has "
        + String.join(", ", listed)
        + (names.size() > MAX_LISTED ? " and more." : ".");
  }

  /** For messages: the name in quotes, or else the number. */
  public String describe(int index) {
    boolean isNamed = index < names.size() && !names.get(index).isEmpty();
    return isNamed ? Excerpt.of(names.get(index)) : Integer.toString(index + 1);
  }
}
