package io.github.isam4j.codec;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the encoding of a Java record from the declared types of its fields. */
public final class RecordTypes {
  /** The records whose fields are being looked at, to notice one that contains itself. */
  private final Set<Class<?>> enclosing = new HashSet<>();

  private RecordTypes() {}

  public static <R> Encoding<R> encodingOf(Class<R> type) {
    return new RecordTypes().recordEncoding(requireFields(type));
  }

  /** Only the member of a sealed interface says something without a field. */
  private static <R> Class<R> requireFields(Class<R> type) {
    if (!type.isRecord() || type.getRecordComponents().length == 0) {
      throw new IllegalArgumentException(
          type.getName() + " is not a record with at least one field");
    }
    return type;
  }

  private <R> Encoding<R> recordEncoding(Class<R> type) {
    RecordComponent[] components = type.getRecordComponents();
    if (!enclosing.add(type)) {
      throw new IllegalArgumentException(type.getName() + " contains itself; store a key instead");
    }
    List<String> names = new ArrayList<>();
    List<Encoding<Object>> encodings = new ArrayList<>();
    List<Method> accessors = new ArrayList<>();
    Class<?>[] types = new Class<?>[components.length];
    for (RecordComponent component : components) {
      types[names.size()] = component.getType();
      names.add(component.getName());
      encodings.add(fieldEncoding(component.getGenericType(), component));
      accessors.add(accessible(component.getAccessor(), type));
    }
    enclosing.remove(type);
    try {
      Constructor<R> constructor = accessible(type.getDeclaredConstructor(types), type);
      return FieldsEncoding.ofRecord(
          names,
          encodings,
          value -> read(type.cast(value), accessors),
          fields -> create(constructor, types, fields));
    } catch (NoSuchMethodException e) {
      throw failure(e);
    }
  }

  private Encoding<Object> fieldEncoding(Type type, RecordComponent field) {
    Encoding<?> encoding = null;
    if (type instanceof Class<?> plain) {
      encoding = plainEncoding(plain, field);
    } else if (type instanceof ParameterizedType generic) {
      encoding = genericEncoding(generic, field);
    } else if (type instanceof GenericArrayType array) {
      encoding = arrayEncoding(array.getGenericComponentType(), field);
    }
    if (encoding == null) {
      throw refusal(field, type, "which Codec.record cannot store. Use Codec.of");
    }
    return encoding.untyped();
  }

  private @Nullable Encoding<?> plainEncoding(Class<?> type, RecordComponent field) {
    Encoding<?> scalar = ScalarFields.encodingOf(type);
    if (scalar != null) {
      return scalar;
    } else if (type.isArray()) {
      return arrayEncoding(type.getComponentType(), field);
    } else if (type.isRecord()) {
      return recordEncoding(requireFields(type));
    }
    return isSealedInterface(type) ? sealedEncoding(type, field) : null;
  }

  private @Nullable Encoding<?> genericEncoding(ParameterizedType type, RecordComponent field) {
    Type raw = type.getRawType();
    IntFunction<Encoding<Object>> argument =
        index -> fieldEncoding(type.getActualTypeArguments()[index], field);
    if (raw == List.class) {
      return CollectionEncodings.list(argument.apply(0));
    } else if (raw == Set.class) {
      return CollectionEncodings.set(argument.apply(0));
    } else if (raw == Optional.class) {
      return CollectionEncodings.optional(argument.apply(0));
    }
    return raw == Map.class ? CollectionEncodings.map(argument.apply(0), argument.apply(1)) : null;
  }

  private Encoding<?> arrayEncoding(Type element, RecordComponent field) {
    return CollectionEncodings.array(fieldEncoding(element, field), erasure(element));
  }

  /** For a type that has an encoding, and so is no type variable. */
  private static Class<?> erasure(Type type) {
    if (type instanceof GenericArrayType array) {
      return erasure(array.getGenericComponentType()).arrayType();
    }
    return (Class<?>) (type instanceof ParameterizedType generic ? generic.getRawType() : type);
  }

  private Encoding<?> sealedEncoding(Class<?> type, RecordComponent field) {
    SortedMap<String, Encoding<Object>> members = new TreeMap<>();
    for (Class<?> member : membersOf(type).distinct().toList()) {
      if (!member.isRecord()) {
        throw refusal(field, type, "whose member " + member.getName() + " is not a record");
      } else if (members.put(member.getSimpleName(), recordEncoding(member).untyped()) != null) {
        throw refusal(field, type, "which has two members named " + member.getSimpleName());
      }
    }
    return new SealedEncoding<Object>(
        members,
        value -> Map.entry(value.getClass().getSimpleName(), value),
        (name, value) -> value);
  }

  /** The members of a sealed interface within another count as the outer one's own. */
  private static Stream<Class<?>> membersOf(Class<?> type) {
    return isSealedInterface(type)
        ? Arrays.stream(type.getPermittedSubclasses()).flatMap(RecordTypes::membersOf)
        : Stream.of(type);
  }

  private static boolean isSealedInterface(Class<?> type) {
    return type.isInterface() && type.isSealed();
  }

  private static IllegalArgumentException refusal(RecordComponent field, Type type, String why) {
    return new IllegalArgumentException(
        "The field %s of %s has the type %s, %s."
            .formatted(
                field.getName(), field.getDeclaringRecord().getName(), type.getTypeName(), why));
  }

  private static <M extends AccessibleObject> M accessible(M member, Class<?> type) {
    if (!member.trySetAccessible()) {
      throw new IllegalArgumentException(
          "%s is not accessible. Add 'opens %s to io.github.isam4j;' to its module-info.java."
              .formatted(type.getName(), type.getPackageName()));
    }
    return member;
  }

  private static List<@Nullable Object> read(Object record, List<Method> accessors) {
    List<@Nullable Object> fields = new ArrayList<>(accessors.size());
    try {
      for (Method accessor : accessors) {
        fields.add(accessor.invoke(record));
      }
    } catch (ReflectiveOperationException e) {
      throw failure(e);
    }
    return fields;
  }

  private static <R> R create(
      Constructor<R> constructor, Class<?>[] types, List<@Nullable Object> fields) {
    @Nullable Object[] arguments = fields.toArray();
    for (int i = 0; i < arguments.length; i++) {
      if (arguments[i] == null && types[i].isPrimitive()) {
        arguments[i] = Array.get(Array.newInstance(types[i], 1), 0); // That type's zero.
      }
    }
    try {
      return constructor.newInstance(arguments);
    } catch (ReflectiveOperationException e) {
      throw failure(e);
    }
  }

  /** What the record's own code threw reaches the caller as it is. */
  private static RuntimeException failure(ReflectiveOperationException e) {
    if (e instanceof InvocationTargetException && e.getCause() instanceof Error error) {
      throw error;
    }
    return e.getCause() instanceof RuntimeException thrown ? thrown : new IllegalStateException(e);
  }
}
