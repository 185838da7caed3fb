package io.github.isam4j.codec;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/**
 * A codec's stored name, taken apart: {@code record(id:long,tags:list(string))} is a record of two
 * parts. docs/format-codecs.md has the grammar.
 *
 * @param word what stands before the parentheses, or all of a name that has none
 * @param fields a record's field names, one for each part
 */
public record CodecName(Kind kind, String word, List<CodecName> parts, List<String> fields) {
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
    CUSTOM;

    private String word() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  public static CodecName of(Kind kind, CodecName... parts) {
    return new CodecName(kind, kind.word(), List.of(parts), List.of());
  }

  public static CodecName ofRecord(List<String> fields, List<CodecName> parts) {
    return new CodecName(Kind.RECORD, Kind.RECORD.word(), parts, fields);
  }

  public static CodecName custom(String name) {
    return new CodecName(Kind.CUSTOM, name, List.of(), List.of());
  }

  /** A name that no built-in codec could have comes back as a custom one. */
  public static CodecName parse(String name) {
    try {
      CodecName parsed = new Parser(name).name(0);
      return parsed.toString().equals(name) ? parsed : custom(name);
    } catch (IllegalArgumentException notOurs) {
      return custom(name);
    }
  }

  /** Whether this is {@code older}, but for fields added at the end of records at any depth. */
  public boolean extendsFields(CodecName older) {
    int count = older.parts.size();
    return kind == older.kind
        && word.equals(older.word)
        && (kind == Kind.RECORD
            ? parts.size() >= count && fields.subList(0, count).equals(older.fields)
            : parts.size() == count)
        && IntStream.range(0, count).allMatch(i -> parts.get(i).extendsFields(older.parts.get(i)));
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
          (kind == Kind.RECORD ? fields.get(i) + ":" : "")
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

    CodecName name(int depth) {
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
      List<CodecName> parts = new ArrayList<>();
      List<String> fields = new ArrayList<>();
      if (take("(")) {
        require(depth < MAX_DEPTH);
        do {
          if (kind == Kind.RECORD) {
            fields.add(word());
            require(take(":"));
          }
          parts.add(name(depth + 1));
        } while (take(","));
        require(take(")"));
      }
      require(fits(kind, parts));
      return new CodecName(kind, word, parts, fields);
    }

    private static boolean fits(Kind kind, List<CodecName> parts) {
      return switch (kind) {
        case TUPLE, RECORD -> !parts.isEmpty();
        case LIST -> parts.size() == 1;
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
