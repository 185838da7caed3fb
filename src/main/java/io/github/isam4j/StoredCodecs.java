package io.github.isam4j;

import io.github.isam4j.format.CodecName;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes a codec from its stored name alone, as {@link Codec#forName} describes. */
final class StoredCodecs {
  private StoredCodecs() {}

  static PartCodec<Object> forName(CodecName name) {
    List<PartCodec<Object>> parts = name.parts().stream().map(StoredCodecs::forName).toList();
    Codec<?> codec =
        switch (name.kind()) {
          case BYTES -> Codec.BYTES;
          case STRING -> Codec.STRING;
          case INT -> Codec.INT;
          case LONG -> Codec.LONG;
          case DOUBLE -> Codec.DOUBLE;
          case BOOLEAN -> new ScalarCodecs.Booleans();
          case DECIMAL -> Codec.BIG_DECIMAL;
          case SCALED_DECIMAL -> new DecimalCodec(true);
          case UUID -> Codec.UUID;
          case INSTANT -> Codec.INSTANT;
          case DATE -> Codec.LOCAL_DATE;
          case DESCENDING -> parts.get(0).descending();
          case TUPLE -> new TupleCodec(parts);
          case LIST -> RecordTypes.listCodec(parts.get(0));
          case RECORD -> asMap(name.fields(), parts);
          case CUSTOM -> new CustomCodec<byte[]>(name.word(), bytes -> bytes, bytes -> bytes);
        };
    return PartCodec.from(codec).untyped();
  }

  private static Codec<Map<String, @Nullable Object>> asMap(
      List<String> names, List<PartCodec<Object>> codecs) {
    return FieldsCodec.ofRecord(
        names,
        codecs,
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
