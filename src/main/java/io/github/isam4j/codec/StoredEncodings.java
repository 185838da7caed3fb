package io.github.isam4j.codec;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes an encoding from its stored name alone, as {@code Codec.forName} describes. */
public final class StoredEncodings {
  private StoredEncodings() {}

  /** {@code tuples} makes the encoding of a tuple from those of its parts. */
  public static Encoding<Object> forName(
      CodecName name, Function<List<Encoding<Object>>, TupleEncoding<?>> tuples) {
    List<Encoding<Object>> parts =
        name.parts().stream().map(part -> forName(part, tuples)).toList();
    Encoding<?> encoding =
        switch (name.kind()) {
          case BYTES -> new ScalarEncodings.Bytes();
          case STRING -> new ScalarEncodings.Strings();
          case INT -> new ScalarEncodings.Ints();
          case LONG -> new ScalarEncodings.Longs();
          case DOUBLE -> new ScalarEncodings.Doubles();
          case BOOLEAN -> new ScalarEncodings.Booleans();
          case DECIMAL -> new DecimalEncoding(false);
          case SCALED_DECIMAL -> new DecimalEncoding(true);
          case UUID -> new ScalarEncodings.Uuids();
          case INSTANT -> new ScalarEncodings.Instants();
          case DATE -> new ScalarEncodings.Dates();
          case TIME -> TimeEncodings.TIME;
          case DATE_TIME -> TimeEncodings.DATE_TIME;
          case OFFSET_DATE_TIME -> TimeEncodings.OFFSET_DATE_TIME;
          case ZONED_DATE_TIME -> TimeEncodings.ZONED_DATE_TIME;
          case DURATION -> TimeEncodings.DURATION;
          case DESCENDING -> new DescendingEncoding<>(parts.get(0));
          case TUPLE -> tuples.apply(parts);
          case LIST -> CollectionEncodings.list(parts.get(0));
          case OPTIONAL -> CollectionEncodings.optional(parts.get(0));
          case MAP -> CollectionEncodings.sortedMap(parts.get(0), parts.get(1));
          case SEALED -> asNamedRecord(name.labels(), parts);
          case RECORD -> asMap(name.labels(), parts);
          case CUSTOM -> new CustomEncoding<byte[]>(name.word(), bytes -> bytes, bytes -> bytes);
        };
    return encoding.untyped();
  }

  /** A map of one entry, from the member's name to its fields. */
  private static Encoding<Map<String, Object>> asNamedRecord(
      List<String> names, List<Encoding<Object>> records) {
    SortedMap<String, Encoding<Object>> members = new TreeMap<>();
    for (int i = 0; i < names.size(); i++) {
      members.put(names.get(i), records.get(i));
    }
    return new SealedEncoding<>(
        members,
        map -> {
          if (map.size() != 1) {
            throw new IllegalArgumentException(
                "Expected one of the members " + names + ", found " + map.keySet());
          }
          return map.entrySet().iterator().next();
        },
        (name, record) -> Collections.unmodifiableSortedMap(new TreeMap<>(Map.of(name, record))));
  }

  private static Encoding<Map<String, @Nullable Object>> asMap(
      List<String> names, List<Encoding<Object>> encodings) {
    return FieldsEncoding.ofRecord(
        names,
        encodings,
        map -> {
          List<@Nullable Object> fields = new ArrayList<>();
          names.forEach(name -> fields.add(map.get(name)));
          return fields;
        },
        fields -> {
          Map<String, @Nullable Object> map = new LinkedHashMap<>();
          for (int i = 0; i < names.size(); i++) {
            map.put(names.get(i), fields.get(i));
          }
          return Collections.unmodifiableMap(map);
        });
  }
}
