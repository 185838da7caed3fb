package io.github.isam4j.cli;

import io.github.isam4j.Codec;
import java.util.ArrayList;
import java.util.List;

/**
 * What a key consists of, as the name of its codec tells: {@code record(id:long,tags:list(string))}
 * has two parts. docs/format-codecs.md has the grammar of the names.
 *
 * @param word what stands before the parentheses, or all of a name that has none
 * @param fields for each part, its name in a record or sealed interface, or else the empty text
 */
record KeyShape(String word, List<KeyShape> parts, List<String> fields) {
  private static final KeyShape BYTES = new KeyShape(Codec.BYTES.name(), List.of(), List.of());

  /** Takes a codec from {@link Codec#forName}. */
  static KeyShape of(Codec<Object> codec) {
    try {
      // An application's own codec takes bytes here, and its name may look like any other.
      var unused = codec.encode(new byte[0]);
      return BYTES;
    } catch (ClassCastException | IllegalArgumentException builtIn) {
      return parse(codec.name());
    }
  }

  private static KeyShape parse(String name) {
    int open = name.indexOf('(');
    if (name.startsWith("\"")) {
      return BYTES;
    } else if (open < 0) {
      return new KeyShape(name, List.of(), List.of());
    }
    List<KeyShape> parts = new ArrayList<>();
    List<String> fields = new ArrayList<>();
    for (int from = open + 1, to; from < name.length(); from = to + 1) {
      to = endOfPart(name, from);
      String part = name.substring(from, to);
      int colon = part.matches("(?s)[^(\"]+:.*") ? part.indexOf(':') : -1;
      fields.add(part.substring(0, Math.max(0, colon)));
      parts.add(parse(part.substring(colon + 1)));
    }
    return new KeyShape(name.substring(0, open), parts, fields);
  }

  private static int endOfPart(String name, int from) {
    boolean isQuoted = false;
    for (int at = from, depth = 0; ; at++) {
      char c = name.charAt(at);
      isQuoted ^= c == '"';
      if (!isQuoted && depth == 0 && (c == ',' || c == ')')) {
        return at;
      } else if (!isQuoted) {
        depth += c == '(' ? 1 : c == ')' ? -1 : 0;
      }
    }
  }
}
