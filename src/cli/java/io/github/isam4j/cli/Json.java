package io.github.isam4j.cli;

import com.google.gson.stream.JsonWriter;
import io.github.isam4j.Tuple;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes whatever a stored codec decodes as JSON, on one line. */
final class Json {
  private Json() {}

  static String of(Object value) {
    var text = new StringWriter();
    try {
      write(new JsonWriter(text), value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** As {@link #of}, for strings that may have an unpaired surrogate, which UTF-8 cannot hold. */
  static String withoutLoss(Object value) {
    return Pattern.compile("\\p{Cs}")
        .matcher(of(value))
        .replaceAll(unpaired -> "\\\\u" + HexFormat.of().toHexDigits(unpaired.group().charAt(0)));
  }

  private static void write(JsonWriter out, @Nullable Object value) throws IOException {
    if (value == null) {
      out.nullValue();
    } else if (value instanceof Optional<?> optional) {
      write(out, optional.orElse(null));
    } else if (value instanceof Map<?, ?> fields) {
      out.beginObject();
      for (var field : fields.entrySet()) {
        Object key = field.getKey();
        write(out.name(key == null ? "null" : TextForm.format(key)), field.getValue());
      }
      out.endObject();
    } else if (value instanceof List<?> items) {
      out.beginArray();
      for (Object item : items) {
        write(out, item);
      }
      out.endArray();
    } else if (value instanceof Tuple parts) {
      out.beginArray();
      for (int i = 0; i < parts.size(); i++) {
        write(out, parts.get(i));
      }
      out.endArray();
    } else if (value instanceof Boolean truth) {
      out.value(truth);
    } else if (value instanceof Number number
        && !(value instanceof Double d && !Double.isFinite(d))) {
      out.value(number);
    } else {
      out.value(value instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : value.toString());
    }
  }
}
