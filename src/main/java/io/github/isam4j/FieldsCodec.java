package io.github.isam4j;

import io.github.isam4j.format.CodecName;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The layout of records and lists: a row of fields, each a mark and, unless it is null, a part. */
final class FieldsCodec<T> extends PartCodec<T> {
  // Neither needs an escape when the row is itself a part.
  private static final byte NULL = 2;
  private static final byte PRESENT = 3;

  /** A record's codecs, one for each field, or a list's single one for all of them. */
  private final List<PartCodec<Object>> codecs;

  private final boolean isList;
  private final Function<T, List<@Nullable Object>> takeApart;
  private final Function<List<@Nullable Object>, T> putTogether;

  private FieldsCodec(
      CodecName name,
      List<PartCodec<Object>> codecs,
      Function<T, List<@Nullable Object>> takeApart,
      Function<List<@Nullable Object>, T> putTogether) {
    super(name, VARIABLE);
    this.codecs = codecs;
    this.isList = name.kind() == CodecName.Kind.LIST;
    this.takeApart = takeApart;
    this.putTogether = putTogether;
  }

  /** {@code putTogether} gets a value for every field: null for those that were added later. */
  static <T> FieldsCodec<T> ofRecord(
      List<String> names,
      List<PartCodec<Object>> codecs,
      Function<T, List<@Nullable Object>> takeApart,
      Function<List<@Nullable Object>, T> putTogether) {
    List<CodecName> parts = codecs.stream().map(codec -> codec.storedName).toList();
    return new FieldsCodec<>(CodecName.ofRecord(names, parts), codecs, takeApart, putTogether);
  }

  static <T> FieldsCodec<T> ofList(
      PartCodec<Object> element,
      Function<T, List<@Nullable Object>> takeApart,
      Function<List<@Nullable Object>, T> putTogether) {
    return new FieldsCodec<>(
        CodecName.of(CodecName.Kind.LIST, element.storedName),
        List.of(element),
        takeApart,
        putTogether);
  }

  @Override
  public byte[] encode(T value) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int index = 0;
    for (Object field : takeApart.apply(value)) {
      out.write(field == null ? NULL : PRESENT);
      if (field != null) {
        out.writeBytes(codecAt(index).encodePart(field));
      }
      index++;
    }
    return out.toByteArray();
  }

  @Override
  public T decode(byte[] bytes) {
    List<@Nullable Object> fields = new ArrayList<>(codecs.size());
    for (int at = 0; at < bytes.length; ) {
      PartCodec<Object> codec = codecAt(fields.size());
      byte mark = bytes[at++];
      if (mark == NULL) {
        fields.add(null);
      } else if (mark == PRESENT) {
        int end = codec.partEnd(bytes, at);
        fields.add(codec.decodePart(bytes, at, end));
        at = end;
      } else {
        throw malformed("expected the start of a field");
      }
    }
    while (!isList && fields.size() < codecs.size()) {
      fields.add(null);
    }
    return putTogether.apply(fields);
  }

  @Override
  public boolean canRead(String older) {
    return storedName.extendsFields(CodecName.parse(older));
  }

  private PartCodec<Object> codecAt(int index) {
    if (!isList && index >= codecs.size()) {
      throw malformed("they have more fields");
    }
    return codecs.get(isList ? 0 : index);
  }
}
