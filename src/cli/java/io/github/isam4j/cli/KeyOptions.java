package io.github.isam4j.cli;

import io.github.isam4j.flatfile.FileKey;
import io.github.isam4j.flatfile.KeyType;
import io.github.isam4j.flatfile.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which columns to index, and how their cells are written. */
final class KeyOptions {
  @Option(
      names = "--key",
      paramLabel = "COLUMN[:TYPE]",
      description =
          "A header name in any letter case, or a number from 1. The type is text (the default), nocase, number or date.")
  List<String> columns = new ArrayList<>();

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "point or comma, where the numbers do not show which.")
  @Nullable String decimal;

  @Option(
      names = "--date-order",
      paramLabel = "ORDER",
      description = "dmy, mdy or ymd, where the dates do not show which.")
  @Nullable String dateOrder;

  @Option(
      names = "--keep-invalid",
      description = "Report cells that are no number or date, and sort them last.")
  boolean keepInvalid;

  @Option(
      names = "--century",
      paramLabel = "YEAR",
      description = "A year of two digits lies in the hundred years from YEAR on, such as 1900.")
  @Nullable Integer century;

  /**
   * The keys of this command, or with none the earlier ones, with these flags. A key that is named
   * again keeps its earlier flags.
   */
  List<FileKey> over(List<FileKey> earlier) {
    List<FileKey> keys = new ArrayList<>(columns.isEmpty() ? earlier : List.of());
    for (String column : columns) {
      FileKey key = parse(column);
      keys.add(
          earlier.stream()
              .filter(
                  old -> old.type() == key.type() && old.column().equalsIgnoreCase(key.column()))
              .findFirst()
              .orElse(key));
    }
    keys.replaceAll(this::withFlags);
    return keys;
  }

  private FileKey withFlags(FileKey key) {
    Spelling mark =
        choice(
            "--decimal",
            decimal,
            Map.of("point", Spelling.DECIMAL_POINT, "comma", Spelling.DECIMAL_COMMA));
    Spelling order =
        choice(
            "--date-order",
            dateOrder,
            Map.of(
                "dmy",
                Spelling.DAY_FIRST,
                "mdy",
                Spelling.MONTH_FIRST,
                "ymd",
                Spelling.YEAR_FIRST));
    return switch (key.type()) {
      case TEXT, NOCASE -> key;
      case NUMBER -> spelled(key, mark);
      case DATE ->
          spelled(
              century == null ? key : key.withCentury(century < 100 ? 100 * century : century),
              order);
    };
  }

  /** Whether a key goes by a name, which only a header can give. */
  boolean namesColumn() {
    return columns.stream().anyMatch(column -> !parse(column).column().matches("@?\\d+"));
  }

  /** What a key may have been meant as, if a refusal says that no column has its name. */
  String hintFor(String refusal) {
    for (String text : columns) {
      String name = parse(text).column();
      if (!refusal.contains("has no column \"" + name + "\"")) {
        continue;
      }
      List<String> several = List.of(text.split(" *[,;|+\t] *"));
      int colon = name.lastIndexOf(':');
      if (several.size() > 1) {
        return " For several columns, give each a --key of its own:"
            + several.stream()
                .map(key -> " --key " + Advice.quoted(key))
                .collect(Collectors.joining());
      } else if (colon > 0) {
        String word = name.substring(colon + 1);
        String type =
            word.matches("(?i).*(date|time).*")
                ? "date"
                : word.matches("(?i).*(int|long|float|double|real|dec|num).*|n")
                    ? "number"
                    : "text";
        return " \"%s\" is no type. The types are text, nocase, number and date, as in --key %s"
            .formatted(word, Advice.quoted(name.substring(0, colon + 1) + type));
      }
    }
    return "";
  }

  /** The flags that were given, and that apply to none of these keys. */
  List<String> flagsWithoutKey(List<FileKey> keys) {
    List<KeyType> types = keys.stream().map(FileKey::type).toList();
    boolean hasNumber = types.contains(KeyType.NUMBER);
    boolean hasDate = types.contains(KeyType.DATE);
    List<String> flags = new ArrayList<>();
    if (decimal != null && !hasNumber) {
      flags.add("--decimal");
    }
    if (dateOrder != null && !hasDate) {
      flags.add("--date-order");
    }
    if (century != null && !hasDate) {
      flags.add("--century");
    }
    if (keepInvalid && !hasNumber && !hasDate) {
      flags.add("--keep-invalid");
    }
    return flags;
  }

  /** A colon that no type follows is part of the column's name. */
  private static FileKey parse(String text) {
    int colon = text.lastIndexOf(':');
    for (KeyType type : KeyType.values()) {
      if (colon >= 0 && type.name().equalsIgnoreCase(text.substring(colon + 1))) {
        return FileKey.of(text.substring(0, colon), type);
      }
    }
    return FileKey.of(text, KeyType.TEXT);
  }

  private FileKey spelled(FileKey key, @Nullable Spelling spelling) {
    FileKey stated = spelling == null ? key : key.withSpelling(spelling);
    return keepInvalid ? stated.keepingInvalid() : stated;
  }

  private static @Nullable Spelling choice(
      String flag, @Nullable String word, Map<String, Spelling> choices) {
    Spelling spelling = word == null ? null : choices.get(word.toLowerCase(Locale.ROOT));
    if (word != null && spelling == null) {
      throw new IllegalArgumentException(
          "%s takes %s, not '%s'."
              .formatted(flag, String.join(" or ", new TreeSet<>(choices.keySet())), word));
    }
    return spelling;
  }
}
