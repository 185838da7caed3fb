package io.github.isam4j.codec;

import java.lang.invoke.MethodType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The types of a record's field that hold no other field, each with its encoding. */
final class ScalarFields {
  private static final Encoding<String> STRING = new ScalarEncodings.Strings();
  private static final Encoding<Integer> INT = new ScalarEncodings.Ints();
  private static final Encoding<Double> DOUBLE = new ScalarEncodings.Doubles();
  private static final Encoding<BigDecimal> DECIMAL = new DecimalEncoding(true);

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
          Map.entry(BigDecimal.class, DECIMAL),
          Map.entry(UUID.class, new ScalarEncodings.Uuids()),
          Map.entry(Instant.class, new ScalarEncodings.Instants()),
          Map.entry(LocalDate.class, new ScalarEncodings.Dates()),
          Map.entry(
              BigInteger.class,
              new Converted<BigInteger, BigDecimal>(DECIMAL, BigDecimal::new, ScalarFields::whole)),
          Map.entry(LocalTime.class, TimeEncodings.TIME),
          Map.entry(LocalDateTime.class, TimeEncodings.DATE_TIME),
          Map.entry(OffsetDateTime.class, TimeEncodings.OFFSET_DATE_TIME),
          Map.entry(ZonedDateTime.class, TimeEncodings.ZONED_DATE_TIME),
          Map.entry(Duration.class, TimeEncodings.DURATION));

  private ScalarFields() {}

  /** Returns null for any other type. */
  static @Nullable Encoding<?> encodingOf(Class<?> type) {
    return type.isEnum()
        ? enumEncoding(type)
        : SCALARS.get(MethodType.methodType(type).wrap().returnType());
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

  private static BigInteger whole(BigDecimal stored) {
    if (stored.scale() != 0) {
      throw new IllegalArgumentException("A stored decimal has a scale, which a BigInteger lacks");
    }
    return stored.unscaledValue();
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
