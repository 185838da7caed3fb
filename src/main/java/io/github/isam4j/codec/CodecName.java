package io.github.isam4j.codec;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A codec's stored name, taken apart: {@code record(id:long,tags:list(string))} is a record of two
 * parts. docs/format-codecs.md has the grammar.
 *
 * @param word what stands before the parentheses, or all of a name that has none
 * @param labels for each part, the name of a record's field or of a sealed interface's member
 */
public record CodecName(Kind kind, String word, List<CodecName> parts, List<String> labels) {
  /** But for {@link #CUSTOM}, the application's own, each is stored under its name. */
  public enum Kind {
    BYTES,
    STRING,
    INT,
    LONG,
    DOUBLE,
    BOOLEAN,
    DECIMAL,
    SCALED_DECIMAL,
    UUID,
    INSTANT,
    DATE,
    DESCENDING,
    TUPLE,
    LIST,
    RECORD,
    TIME,
    DATE_TIME,
    OFFSET_DATE_TIME,
    ZONED_DATE_TIME,
    DURATION,
    OPTIONAL,
    MAP,
    SEALED,
    CUSTOM;

    /** Outside a record, an application's own codec may have such a word as its name. */
    private boolean isOnlyInRecords() {
      return switch (this) {
        case TIME, DATE_TIME, OFFSET_DATE_TIME, ZONED_DATE_TIME, DURATION, OPTIONAL, MAP, SEALED ->
            true;
        default -> false;
      };
    }

    private boolean hasLabels() {
      return this == RECORD || this == SEALED;
    }

    private String word() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  static CodecName of(Kind kind, CodecName... parts) {
    return new CodecName(kind, kind.word(), List.of(parts), List.of());
  }

  static CodecName labelled(Kind kind, List<String> labels, List<CodecName> parts) {
    return new CodecName(kind, kind.word(), parts, labels);
  }

  static CodecName custom(String name) {
    return new CodecName(Kind.CUSTOM, name, List.of(), List.of());
  }

  /** A name that no built-in codec could have comes back as a custom one. */
  public static CodecName parse(String name) {
    try {
      CodecName parsed = new Parser(name).name(List.of());
      return parsed.toString().equals(name) ? parsed : custom(name);
    } catch (IllegalArgumentException notOurs) {
      return custom(name);
    }
  }

  /**
   * Whether this is {@code older}, but for fields added at the end of records and members added to
   * sealed interfaces, at any depth.
   */
  boolean canRead(CodecName older) {
    return kind == older.kind
        && word.equals(older.word)
        && (kind.hasLabels() || parts.size() == older.parts.size())
        && IntStream.range(0, older.parts.size()).allMatch(i -> canReadPart(older, i));
  }

  private boolean canReadPart(CodecName older, int index) {
    int own = kind == Kind.SEALED ? labels.indexOf(older.labels.get(index)) : index;
    return own >= 0
        && own < parts.size()
        && (!kind.hasLabels() || labels.get(own).equals(older.labels.get(index)))
        && parts.get(own).canRead(older.parts.get(index));
  }

  /** The name as it is stored. */
  @Override
  public String toString() {
    if (parts.isEmpty()) {
      return word;
    }
    StringJoiner text = new StringJoiner(",", word + "(", ")");
    for (int i = 0; i < parts.size(); i++) {
      CodecName part = parts.get(i);
      // A custom name may hold any character, or equal that of a built-in codec.
      text.add(
          (kind.hasLabels() ? labels.get(i) + ":" : "")
              + (part.kind == Kind.CUSTOM ? '"' + part.word.replace("\"", "\"\"") + '"' : part));
    }
    return text.toString();
  }

  private static final class Parser {
    private static final int MAX_DEPTH = 100;

    private final String text;
    private int at;

    Parser(String text) {
      this.text = text;
    }

    /** The kinds of the names around this one come innermost first. */
    CodecName name(List<Kind> enclosing) {
      if (take("\"")) {
        StringBuilder name = new StringBuilder();
        while (!take("\"") || text.startsWith("\"", at)) { // A quote inside is doubled.
          require(at < text.length());
          name.append(text.charAt(at++));
        }
        require(!name.isEmpty());
        return custom(name.toString());
      }
      String word = word();
      Kind kind =
          Arrays.stream(Kind.values())
              .filter(known -> known != Kind.CUSTOM && known.word().equals(word))
              .findAny()
              .orElseThrow(IllegalArgumentException::new);
      require(!kind.isOnlyInRecords() || enclosing.contains(Kind.RECORD));
      List<CodecName> parts = new ArrayList<>();
      List<String> labels = new ArrayList<>();
      if (take("(")) {
        require(enclosing.size() < MAX_DEPTH);
        List<Kind> path = Stream.concat(Stream.of(kind), enclosing.stream()).toList();
        do {
          if (kind.hasLabels()) {
            labels.add(word());
            require(take(":"));
          }
          parts.add(name(path));
        } while (take(","));
        require(take(")"));
      }
      boolean isMember = !enclosing.isEmpty() && enclosing.get(0) == Kind.SEALED;
      require(isMember ? kind == Kind.RECORD : fits(kind, parts));
      require(kind != Kind.SEALED || labels.equals(List.copyOf(new TreeSet<>(labels))));
      return new CodecName(kind, word, parts, labels);
    }

    private static boolean fits(Kind kind, List<CodecName> parts) {
      return switch (kind) {
        case TUPLE, RECORD, SEALED -> !parts.isEmpty();
        case LIST, OPTIONAL -> parts.size() == 1;
        case MAP -> parts.size() == 2;
        case DESCENDING -> parts.size() == 1 && parts.get(0).kind != Kind.DESCENDING;
        default -> parts.isEmpty();
      };
    }

    private String word() {
      int from = at;
      while (at < text.length() && "(),:".indexOf(text.charAt(at)) < 0) {
        at++;
      }
      return text.substring(from, at);
    }

    private boolean take(String sign) {
      boolean found = text.startsWith(sign, at);
      at += found ? 1 : 0;
      return found;
    }

    private static void require(boolean isOurs) {
      if (!isOurs) {
        throw new IllegalArgumentException();
      }
    }
  }
}
