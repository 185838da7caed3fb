package io.github.isam4j.codec;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
          case DESCENDING -> new DescendingEncoding<>(parts.get(0));
          case TUPLE -> tuples.apply(parts);
          case LIST -> RecordTypes.listEncoding(parts.get(0));
          case RECORD -> asMap(name.fields(), parts);
          case CUSTOM -> new CustomEncoding<byte[]>(name.word(), bytes -> bytes, bytes -> bytes);
        };
    return encoding.untyped();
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
