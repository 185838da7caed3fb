package io.github.isam4j.codec;

import java.lang.invoke.MethodType;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds the encoding of a Java record from the declared types of its fields. */
public final class RecordTypes {
  private static final Encoding<String> STRING = new ScalarEncodings.Strings();
  private static final Encoding<Integer> INT = new ScalarEncodings.Ints();
  private static final Encoding<Double> DOUBLE = new ScalarEncodings.Doubles();

  /** Narrow numbers are stored wide, so a field may be widened without a change of format. */
  private static final Map<Class<?>, Encoding<?>> SCALARS =
      Map.ofEntries(
          Map.entry(byte[].class, new ScalarEncodings.Bytes()),
          Map.entry(String.class, STRING),
          Map.entry(Boolean.class, new ScalarEncodings.Booleans()),
          Map.entry(
              Byte.class,
              new Converted<Byte, Integer>(
                  INT, b -> (int) b, i -> (byte) within(i, Byte.MIN_VALUE, Byte.MAX_VALUE))),
          Map.entry(
              Short.class,
              new Converted<Short, Integer>(
                  INT, s -> (int) s, i -> (short) within(i, Short.MIN_VALUE, Short.MAX_VALUE))),
          Map.entry(
              Character.class,
              new Converted<Character, Integer>(
                  INT, c -> (int) c, i -> (char) within(i, 0, Character.MAX_VALUE))),
          Map.entry(Integer.class, INT),
          Map.entry(Long.class, new ScalarEncodings.Longs()),
          Map.entry(Float.class, new Converted<>(DOUBLE, Float::doubleValue, Double::floatValue)),
          Map.entry(Double.class, DOUBLE),
          Map.entry(BigDecimal.class, new DecimalEncoding(true)),
          Map.entry(UUID.class, new ScalarEncodings.Uuids()),
          Map.entry(Instant.class, new ScalarEncodings.Instants()),
          Map.entry(LocalDate.class, new ScalarEncodings.Dates()));

  /** The records whose fields are being looked at, to notice one that contains itself. */
  private final Set<Class<?>> enclosing = new HashSet<>();

  private RecordTypes() {}

  public static <R> Encoding<R> encodingOf(Class<R> type) {
    return new RecordTypes().recordEncoding(type);
  }

  private <R> Encoding<R> recordEncoding(Class<R> type) {
    RecordComponent[] components = type.getRecordComponents();
    if (components == null || components.length == 0) {
      throw new IllegalArgumentException(
          type.getName() + " is not a record with at least one field");
    } else if (!enclosing.add(type)) {
      throw new IllegalArgumentException(type.getName() + " contains itself; store a key instead");
    }
    List<String> names = new ArrayList<>();
    List<Encoding<Object>> encodings = new ArrayList<>();
    List<Method> accessors = new ArrayList<>();
    Class<?>[] types = new Class<?>[components.length];
    for (RecordComponent component : components) {
      types[names.size()] = component.getType();
      names.add(component.getName());
      encodings.add(fieldEncoding(component.getGenericType(), component).untyped());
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

  private Encoding<?> fieldEncoding(Type type, RecordComponent field) {
    if (type instanceof Class<?> plain) {
      Encoding<?> scalar = SCALARS.get(MethodType.methodType(plain).wrap().returnType());
      if (scalar != null) {
        return scalar;
      } else if (plain.isEnum()) {
        return enumEncoding(plain);
      } else if (plain.isRecord()) {
        return recordEncoding(plain);
      }
    } else if (type instanceof ParameterizedType generic
        && (generic.getRawType() == List.class || generic.getRawType() == Set.class)) {
      Encoding<Object> element =
          fieldEncoding(generic.getActualTypeArguments()[0], field).untyped();
      return generic.getRawType() == List.class ? listEncoding(element) : setEncoding(element);
    }
    throw new IllegalArgumentException(
        "The field %s of %s has the type %s, which Codec.record cannot store. Use Codec.of."
            .formatted(field.getName(), field.getDeclaringRecord().getName(), type.getTypeName()));
  }

  static Encoding<List<@Nullable Object>> listEncoding(Encoding<Object> element) {
    return FieldsEncoding.ofList(element, list -> list, Collections::unmodifiableList);
  }

  /** Stored in the elements' order, so that equal sets have equal bytes. */
  private static Encoding<Collection<@Nullable Object>> setEncoding(Encoding<Object> element) {
    Comparator<Object> order = Comparator.comparing(element::encode, Arrays::compareUnsigned);
    return FieldsEncoding.ofList(
        element,
        set -> set.stream().sorted(Comparator.nullsFirst(order)).toList(),
        list -> Collections.unmodifiableSet(new LinkedHashSet<>(list)));
  }

  private static Encoding<Enum<?>> enumEncoding(Class<?> type) {
    Map<String, Enum<?>> constants = new HashMap<>();
    for (Object constant : type.getEnumConstants()) {
      constants.put(((Enum<?>) constant).name(), (Enum<?>) constant);
    }
    return new Converted<>(
        STRING,
        Enum::name,
        name -> {
          Enum<?> constant = constants.get(name);
          if (constant == null) {
            throw new IllegalArgumentException(
                type.getName() + " lacks the stored constant " + name);
          }
          return constant;
        });
  }

  private static int within(int value, int min, int max) {
    if (value < min || value > max) {
      throw new IllegalArgumentException("A stored number is too large for its field's type");
    }
    return value;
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

  /** A type that is stored as another, under that one's name. */
  private static final class Converted<T, S> extends Encoding<T> {
    private final Encoding<S> stored;
    private final Function<T, S> toStored;
    private final Function<S, T> fromStored;

    Converted(Encoding<S> stored, Function<T, S> toStored, Function<S, T> fromStored) {
      super(stored.storedName, stored.widthBytes);
      this.stored = stored;
      this.toStored = toStored;
      this.fromStored = fromStored;
    }

    @Override
    public byte[] encode(T value) {
      return stored.encode(toStored.apply(value));
    }

    @Override
    public T decode(byte[] bytes) {
      return fromStored.apply(stored.decode(bytes));
    }
  }
}
