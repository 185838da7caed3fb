package io.github.isam4j.cli;

import io.github.isam4j.IndexStats;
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

  /** Whether it is on, and what it has achieved. */
  static String compression(IndexStats stats) {
    return (stats.compression() ? "on" : "off")
        + (stats.compressionRatio() == 1
            ? ", and nothing is compressed"
            : String.format(Locale.ROOT, ", with a ratio of %.2f to 1", stats.compressionRatio()));
  }

  /**
   * The name of an index. Any but a plain word is a JSON string, so that it cannot pass for more.
   */
  static String name(String name) {
    return name.matches("[\\p{L}\\p{N}_.-]+") ? name : Json.withoutLoss(name);
  }

  static String indexes(long count) {
    return count(count, "index or table", "indexes and tables");
  }

  static String entries(long count) {
    return count(count, "entry", "entries");
  }
}
