package io.github.isam4j.cli;

import java.util.Locale;

/** Amounts as people read them, the same in every locale. */
final class Words {
  private Words() {}

  static String number(long value) {
    return String.format(Locale.ROOT, "%,d", value);
  }

  static String count(long count, String one, String many) {
    return number(count) + " " + (count == 1 ? one : many);
  }

  static String entries(long count) {
    return count(count, "entry", "entries");
  }
}
