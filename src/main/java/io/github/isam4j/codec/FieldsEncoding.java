package io.github.isam4j.codec;

import io.github.isam4j.codec.CodecName.Kind;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The layout of records and collections: a row of fields, each a mark and, unless it is null, a
 * part.
 */
final class FieldsEncoding<T> extends Encoding<T> {
  // Neither needs an escape when the row is itself a part.
  private static final byte NULL = 2;
  private static final byte PRESENT = 3;

  /** A record's encodings, one for each field, or those that a collection's fields repeat. */
  private final Encoding<Object>[] encodings;

  private final boolean repeats;
  private final Function<T, List<@Nullable Object>> takeApart;
  private final Function<List<@Nullable Object>, T> putTogether;

  @SuppressWarnings("unchecked") // Java makes no arrays of a generic type.
  private FieldsEncoding(
      CodecName name,
      List<Encoding<Object>> encodings,
      Function<T, List<@Nullable Object>> takeApart,
      Function<List<@Nullable Object>, T> putTogether) {
    super(name, VARIABLE);
    this.encodings = (Encoding<Object>[]) encodings.toArray(Encoding<?>[]::new);
    this.repeats = name.kind() != Kind.RECORD;
    this.takeApart = takeApart;
    this.putTogether = putTogether;
  }

  /**
   * {@code putTogether} gets every field; one that was added later is null or an empty optional.
   */
  static <T> FieldsEncoding<T> ofRecord(
      List<String> names,
      List<Encoding<Object>> encodings,
      Function<T, List<@Nullable Object>> takeApart,
      Function<List<@Nullable Object>, T> putTogether) {
    List<CodecName> parts = encodings.stream().map(encoding -> encoding.storedName).toList();
    return new FieldsEncoding<>(
        CodecName.labelled(Kind.RECORD, names, parts), encodings, takeApart, putTogether);
  }

  /** A collection: any number of fields, which take the encodings in turn. */
  static <T> FieldsEncoding<T> repeating(
      Kind kind,
      List<Encoding<Object>> encodings,
      Function<T, List<@Nullable Object>> takeApart,
      Function<List<@Nullable Object>, T> putTogether) {
    CodecName[] parts = encodings.stream().map(part -> part.storedName).toArray(CodecName[]::new);
    return new FieldsEncoding<>(CodecName.of(kind, parts), encodings, takeApart, putTogether);
  }

  @Override
  public byte[] encode(T value) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int index = 0;
    for (Object field : takeApart.apply(value)) {
      out.write(field == null ? NULL : PRESENT);
      if (field != null) {
        out.writeBytes(encodingAt(index).encodePart(field));
      }
      index++;
    }
    return out.toByteArray();
  }

  @Override
  public T decode(byte[] bytes) {
    List<@Nullable Object> fields = new ArrayList<>(encodings.length);
    for (int at = 0; at < bytes.length; ) {
      Encoding<Object> encoding = encodingAt(fields.size());
      byte mark = bytes[at++];
      if (mark == NULL) {
        fields.add(null);
      } else if (mark == PRESENT) {
        int end = encoding.partEnd(bytes, at);
        fields.add(encoding.decodePart(bytes, at, end));
        at = end;
      } else {
        throw malformed("expected the start of a field");
      }
    }
    while (!repeats && fields.size() < encodings.length) {
      boolean isOptional = encodings[fields.size()].storedName.kind() == Kind.OPTIONAL;
      fields.add(isOptional ? Optional.empty() : null);
    }
    return putTogether.apply(fields);
  }

  @Override
  public boolean canRead(String older) {
    return storedName.canRead(CodecName.parse(older));
  }

  private Encoding<Object> encodingAt(int index) {
    if (index < encodings.length) {
      return encodings[index];
    } else if (!repeats) {
      throw malformed("they have more fields");
    }
    return encodings[index % encodings.length];
  }
}
