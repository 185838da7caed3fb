package io.github.isam4j.codec;

import io.github.isam4j.codec.CodecName.Kind;
import java.lang.reflect.Array;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Lists, sets, arrays, maps and optionals, each as a row of fields. Sets and maps are stored in the
 * order of their encoded keys, so that equal ones have equal bytes.
 */
final class CollectionEncodings {
  private CollectionEncodings() {}

  static Encoding<List<@Nullable Object>> list(Encoding<Object> element) {
    return FieldsEncoding.repeating(
        Kind.LIST, List.of(element), list -> list, Collections::unmodifiableList);
  }

  static Encoding<Collection<@Nullable Object>> set(Encoding<Object> element) {
    Comparator<@Nullable Object> order = orderOf(element);
    return FieldsEncoding.repeating(
        Kind.LIST,
        List.of(element),
        set -> set.stream().sorted(order).toList(),
        list -> Collections.unmodifiableSet(new LinkedHashSet<>(list)));
  }

  static Encoding<Object> array(Encoding<Object> element, Class<?> elementType) {
    return FieldsEncoding.repeating(
        Kind.LIST,
        List.of(element),
        array -> {
          List<@Nullable Object> elements = new ArrayList<>(Array.getLength(array));
          for (int i = 0; i < Array.getLength(array); i++) {
            elements.add(Array.get(array, i));
          }
          return elements;
        },
        elements -> {
          Object array = Array.newInstance(elementType, elements.size());
          for (int i = 0; i < elements.size(); i++) {
            // A null that a list has stored stays zero in an array of primitives.
            if (elements.get(i) != null) {
              Array.set(array, i, elements.get(i));
            }
          }
          return array;
        });
  }

  static Encoding<Optional<Object>> optional(Encoding<Object> content) {
    return FieldsEncoding.repeating(
        Kind.OPTIONAL,
        List.of(content),
        optional -> new ArrayList<>(optional.stream().toList()),
        fields -> {
          if (fields.size() > 1 || fields.contains(null)) {
            throw new IllegalArgumentException("A stored optional has a null or several values");
          }
          return fields.isEmpty() ? Optional.empty() : Optional.ofNullable(fields.get(0));
        });
  }

  static Encoding<?> map(Encoding<Object> key, Encoding<Object> value) {
    return map(
        key, value, fields -> Collections.unmodifiableMap(fill(new LinkedHashMap<>(), fields)));
  }

  /** Decodes to a {@link SortedMap}, which finds a key by its encoding. */
  static Encoding<?> sortedMap(Encoding<Object> key, Encoding<Object> value) {
    Comparator<@Nullable Object> order = orderOf(key);
    return map(
        key,
        value,
        fields -> Collections.unmodifiableSortedMap(fill(new TreeMap<>(order), fields)));
  }

  private static Encoding<Map<?, ?>> map(
      Encoding<Object> key,
      Encoding<Object> value,
      Function<List<@Nullable Object>, Map<?, ?>> putTogether) {
    return FieldsEncoding.repeating(
        Kind.MAP, List.of(key, value), map -> keysAndValues(map, key), putTogether);
  }

  private static List<@Nullable Object> keysAndValues(Map<?, ?> map, Encoding<Object> key) {
    SortedMap<byte @Nullable [], Map.Entry<?, ?>> sorted = new TreeMap<>(Arrays::compareUnsigned);
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      Object own = entry.getKey();
      // A map may hand out one entry again and again, so this is a copy.
      var copy = new AbstractMap.SimpleImmutableEntry<>(entry);
      if (sorted.put(own == null ? null : key.encode(own), copy) != null) {
        throw new IllegalArgumentException("Two keys of a map are the same " + key.name());
      }
    }
    List<@Nullable Object> fields = new ArrayList<>(2 * sorted.size());
    for (Map.Entry<?, ?> entry : sorted.values()) {
      fields.add(entry.getKey());
      fields.add(entry.getValue());
    }
    return fields;
  }

  private static <M extends Map<@Nullable Object, @Nullable Object>> M fill(
      M map, List<@Nullable Object> keysAndValues) {
    for (int i = 0; i + 1 < keysAndValues.size(); i += 2) {
      map.put(keysAndValues.get(i), keysAndValues.get(i + 1));
    }
    if (2 * map.size() != keysAndValues.size()) {
      throw new IllegalArgumentException("A stored map has a key twice, or a key without a value");
    }
    return map;
  }

  private static Comparator<@Nullable Object> orderOf(Encoding<Object> element) {
    return Comparator.nullsFirst(Comparator.comparing(element::encode, Arrays::compareUnsigned));
  }
}
