package io.github.isam4j;

import io.github.isam4j.codec.CodecName;
import io.github.isam4j.codec.CustomEncoding;
import io.github.isam4j.codec.DecimalEncoding;
import io.github.isam4j.codec.DescendingEncoding;
import io.github.isam4j.codec.Encoding;
import io.github.isam4j.codec.RecordTypes;
import io.github.isam4j.codec.ScalarEncodings;
import io.github.isam4j.codec.StoredEncodings;
import io.github.isam4j.codec.TupleEncoding;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;

/**
 * Makes a {@link Codec} of each {@link Encoding}. A codec inherits from its encoding wherever that
 * has a fixed class, so that a call reaches the encoding's code with no step in between.
 */
final class BuiltInCodecs {
  private BuiltInCodecs() {}

  static final class Bytes extends ScalarEncodings.Bytes implements Codec<byte[]> {}

  static final class Strings extends ScalarEncodings.Strings implements Codec<String> {}

  static final class Ints extends ScalarEncodings.Ints implements Codec<Integer> {}

  static final class Longs extends ScalarEncodings.Longs implements Codec<Long> {}

  static final class Doubles extends ScalarEncodings.Doubles implements Codec<Double> {}

  static final class Uuids extends ScalarEncodings.Uuids implements Codec<UUID> {}

  static final class Instants extends ScalarEncodings.Instants implements Codec<Instant> {}

  static final class Dates extends ScalarEncodings.Dates implements Codec<LocalDate> {}

  static final class Decimals extends DecimalEncoding implements Codec<BigDecimal> {
    Decimals() {
      super(/* keepsScale= */ false);
    }
  }

  static final class Custom<T> extends CustomEncoding<T> implements Codec<T> {
    Custom(String name, Function<T, byte[]> encode, Function<byte[], T> decode) {
      super(name, encode, decode);
    }
  }

  static final class Descending<T> extends DescendingEncoding<T> implements Codec<T> {
    private final Codec<T> original;

    Descending(Codec<T> original) {
      super(encodingOf(original));
      this.original = original;
    }

    @Override
    public Codec<T> descending() {
      return original;
    }
  }

  private static final class Tuples extends TupleEncoding<Tuple> implements Codec<Tuple> {
    Tuples(List<Encoding<Object>> parts) {
      super(parts);
    }

    @Override
    protected int sizeOf(Tuple tuple) {
      return tuple.size();
    }

    @Override
    protected Object partOf(Tuple tuple, int index) {
      return tuple.get(index);
    }

    @Override
    protected Tuple tupleOf(Object[] parts) {
      return new Tuple(parts);
    }
  }

  /** The codec of an encoding that was put together from a record's class, or from a name. */
  private static final class Derived<T> implements Codec<T> {
    private final Encoding<T> encoding;

    Derived(Encoding<T> encoding) {
      this.encoding = encoding;
    }

    @Override
    public byte[] encode(T value) {
      return encoding.encode(value);
    }

    @Override
    public T decode(byte[] bytes) {
      return encoding.decode(bytes);
    }

    @Override
    public String name() {
      return encoding.name();
    }

    @Override
    public boolean canRead(String storedName) {
      return encoding.canRead(storedName);
    }

    @Override
    public String toString() {
      return name();
    }
  }

  static Codec<Tuple> tuple(Codec<?>[] parts) {
    return new Tuples(Arrays.stream(parts).map(part -> encodingOf(part).untyped()).toList());
  }

  static <R> Codec<R> record(Class<R> type) {
    return new Derived<>(RecordTypes.encodingOf(type));
  }

  @SuppressWarnings("unchecked") // A value of another type fails with a ClassCastException.
  static Codec<Object> forName(String name) {
    return (Codec<Object>) forName(CodecName.parse(name));
  }

  private static Codec<?> forName(CodecName name) {
    return switch (name.kind()) {
      case BYTES -> Codec.BYTES;
      case STRING -> Codec.STRING;
      case INT -> Codec.INT;
      case LONG -> Codec.LONG;
      case DOUBLE -> Codec.DOUBLE;
      case DECIMAL -> Codec.BIG_DECIMAL;
      case UUID -> Codec.UUID;
      case INSTANT -> Codec.INSTANT;
      case DATE -> Codec.LOCAL_DATE;
      case DESCENDING -> forName(name.parts().get(0)).descending();
      default -> new Derived<>(StoredEncodings.forName(name, Tuples::new));
    };
  }

  /** The encoding behind any codec, an application's own too. */
  @SuppressWarnings("unchecked") // Each codec above has the type of the encoding that it extends.
  static <T> Encoding<T> encodingOf(Codec<T> codec) {
    if (codec instanceof Encoding<?> encoding) {
      return (Encoding<T>) encoding;
    }
    return codec instanceof Derived<T> derived
        ? derived.encoding
        : new CustomEncoding<>(codec.name(), codec::encode, codec::decode);
  }
}
