package io.github.isam4j.cli;

import io.github.isam4j.Codec;
import io.github.isam4j.Tuple;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The values of {@link Codec#forName} as a person types them. Numbers and UUIDs have their usual
 * form, times and durations that of ISO 8601, and bytes are hexadecimal. The items of a tuple,
 * record or collection stand between commas, quoted as in CSV where need be. An empty one is null
 * unless quoted.
 */
final class TextForm {
  private TextForm() {}

  /** Of a tuple, the text may give only the leading parts. */
  static Object parse(Codec<Object> codec, String text) {
    try {
      return parse(KeyShape.of(codec), text);
    } catch (IllegalArgumentException | DateTimeException e) {
      throw new IllegalArgumentException(
          "Cannot read '" + text + "' as " + codec.name() + ": " + e.getMessage(), e);
    }
  }

  private static Object parse(KeyShape type, String text) {
    return switch (type.word()) {
      case "bytes" -> parseBytes(text);
      case "string" -> text;
      case "int" -> Integer.valueOf(text);
      case "long" -> Long.valueOf(text);
      case "double" -> Double.valueOf(text);
      case "boolean" -> parseBoolean(text);
      case "decimal", "scaled-decimal" -> new BigDecimal(text);
      case "uuid" -> UUID.fromString(text);
      case "instant" -> Instant.parse(text);
      case "date" -> LocalDate.parse(text);
      case "time" -> LocalTime.parse(text);
      case "date-time" -> LocalDateTime.parse(text);
      case "offset-date-time" -> OffsetDateTime.parse(text);
      case "zoned-date-time" -> ZonedDateTime.parse(text);
      case "duration" -> Duration.parse(text);
      case "optional" -> parseOptional(type, split(text, 1));
      case "map" -> parseMap(type, split(text, Integer.MAX_VALUE));
      case "sealed" -> parseMember(type, split(text, 2));
      case "descending" -> parse(type.parts().get(0), text);
      case "tuple" -> parseTuple(type, split(text, type.parts().size()));
      case "record" -> parseRecord(type, split(text, type.parts().size()));
      case "list" ->
          split(text, Integer.MAX_VALUE).stream()
              .map(item -> parseItem(type.parts().get(0), item))
              .toList();
      default -> throw new IllegalArgumentException("a " + type.word() + " cannot be typed");
    };
  }

  private static @Nullable Object parseItem(KeyShape type, @Nullable String item) {
    return item == null ? null : parse(type, item);
  }

  private static Optional<Object> parseOptional(KeyShape type, List<@Nullable String> items) {
    return Optional.ofNullable(
        items.isEmpty() ? null : parseItem(type.parts().get(0), items.get(0)));
  }

  private static Map<?, ?> parseMap(KeyShape type, List<@Nullable String> items) {
    Map<@Nullable Object, @Nullable Object> map = new HashMap<>();
    for (int i = 0; i + 1 < items.size(); i += 2) {
      map.put(
          parseItem(type.parts().get(0), items.get(i)),
          parseItem(type.parts().get(1), items.get(i + 1)));
    }
    if (2 * map.size() != items.size()) {
      throw new IllegalArgumentException("expected distinct keys, each with a value");
    }
    return map;
  }

  private static Map<String, Object> parseMember(KeyShape type, List<@Nullable String> items) {
    int member = items.isEmpty() ? -1 : type.fields().indexOf(items.get(0));
    if (member < 0) {
      throw new IllegalArgumentException("expected one of the members " + type.fields());
    }
    String record = items.size() < 2 ? "" : Objects.requireNonNullElse(items.get(1), "");
    return Map.of(type.fields().get(member), parse(type.parts().get(member), record));
  }

  private static byte[] parseBytes(String text) {
    if (text.length() % 2 != 0 || !text.chars().allMatch(HexFormat::isHexDigit)) {
      throw new IllegalArgumentException("expected two hexadecimal digits for each byte");
    }
    return HexFormat.of().parseHex(text);
  }

  private static Boolean parseBoolean(String text) {
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw new IllegalArgumentException("expected true or false");
    }
    return Boolean.valueOf(text);
  }

  private static Tuple parseTuple(KeyShape type, List<@Nullable String> items) {
    return Tuple.of(
        IntStream.range(0, items.size())
            .mapToObj(i -> parse(type.parts().get(i), Objects.requireNonNullElse(items.get(i), "")))
            .toArray());
  }

  private static Map<String, Object> parseRecord(KeyShape type, List<@Nullable String> items) {
    Map<String, Object> fields = new HashMap<>();
    for (int i = 0; i < items.size(); i++) {
      String item = items.get(i);
      if (item != null) {
        fields.put(type.fields().get(i), parse(type.parts().get(i), item));
      }
    }
    return fields;
  }

  private static List<@Nullable String> split(String text, int maxCount) {
    List<@Nullable String> items = new ArrayList<>();
    for (int at = 0; at <= text.length() && !text.isEmpty(); at++) {
      if (text.startsWith("\"", at)) {
        StringBuilder content = new StringBuilder();
        at = unquote(text, at, content);
        if (at < text.length() && text.charAt(at) != ',') {
          throw new IllegalArgumentException("expected a comma after the closing quote");
        }
        items.add(content.toString());
      } else {
        int comma = text.indexOf(',', at);
        int end = comma < 0 ? text.length() : comma;
        items.add(end == at ? null : text.substring(at, end));
        at = end;
      }
    }
    if (items.size() > maxCount) {
      throw new IllegalArgumentException(
          "expected at most " + maxCount + " parts, found " + items.size());
    }
    return items;
  }

  /** Appends the content of the quoted item at {@code from}, and returns where the item ends. */
  private static int unquote(String text, int from, StringBuilder content) {
    for (int at = from + 1; at < text.length(); at++) {
      if (text.charAt(at) == '"' && !text.startsWith("\"", ++at)) {
        return at;
      }
      content.append(text.charAt(at));
    }
    throw new IllegalArgumentException("a quote is not closed");
  }

  /** Writes a decoded value as {@link #parse} reads it. Control characters stay as they are. */
  static String format(Object value) {
    if (value instanceof byte[] bytes) {
      return HexFormat.of().formatHex(bytes);
    } else if (value instanceof Tuple tuple) {
      return join(IntStream.range(0, tuple.size()).mapToObj(tuple::get).toList());
    } else if (value instanceof Optional<?> optional) {
      return join(optional.stream().toList());
    } else if (value instanceof SortedMap<?, ?> map) {
      return join(
          map.entrySet().stream().flatMap(e -> Stream.of(e.getKey(), e.getValue())).toList());
    } else if (value instanceof Map<?, ?> fields) {
      return join(fields.values());
    }
    return value instanceof List<?> list ? join(list) : value.toString();
  }

  private static String join(Collection<?> items) {
    StringJoiner text = new StringJoiner(",");
    for (Object item : items) {
      text.add(item == null ? "" : quoteIfNeeded(format(item)));
    }
    return text.toString();
  }

  private static String quoteIfNeeded(String item) {
    return item.isEmpty() || item.contains(",") || item.contains("\"")
        ? '"' + item.replace("\"", "\"\"") + '"'
        : item;
  }
}
