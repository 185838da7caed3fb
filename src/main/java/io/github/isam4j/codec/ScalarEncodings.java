package io.github.isam4j.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.isam4j.codec.CodecName.Kind;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoField;
import java.util.Arrays;
import java.util.Objects;
import java.util.UUID;

/**
 * The encodings of single values. Numbers are big-endian with the sign bit flipped, which turns
 * signed order into unsigned. Each has a class of its own so that the JIT compiler can inline it.
 */
public final class ScalarEncodings {
  private static final VarHandle INT_AT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
  private static final VarHandle LONG_AT =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private ScalarEncodings() {}

  /** Returns a new array that begins with a signed number. */
  private static byte[] signed(long value, int length) {
    byte[] bytes = new byte[length];
    LONG_AT.set(bytes, 0, value ^ Long.MIN_VALUE);
    return bytes;
  }

  private static long signed(byte[] bytes) {
    return (long) LONG_AT.get(bytes, 0) ^ Long.MIN_VALUE;
  }

  public static class Bytes extends Encoding<byte[]> {
    protected Bytes() {
      super(CodecName.of(Kind.BYTES), VARIABLE);
    }

    @Override
    public byte[] encode(byte[] value) {
      return Objects.requireNonNull(value);
    }

    @Override
    public byte[] decode(byte[] bytes) {
      return Objects.requireNonNull(bytes);
    }
  }

  public static class Strings extends Encoding<String> {
    private static final char REPLACEMENT = 0xFFFD;

    protected Strings() {
      super(CodecName.of(Kind.STRING), VARIABLE);
    }

    @Override
    public byte[] encode(String value) {
      // getBytes would write '?' for an unpaired surrogate, and so make two keys one.
      for (int i = 0; i < value.length(); i++) {
        if (Character.isSurrogate(value.charAt(i))) {
          checkPairs(value, i);
          break;
        }
      }
      return value.getBytes(UTF_8);
    }

    private static void checkPairs(String value, int from) {
      for (int i = from; i < value.length(); ) {
        int codePoint = value.codePointAt(i);
        if (Character.getType(codePoint) == Character.SURROGATE) {
          throw new IllegalArgumentException(
              "The string has an unpaired surrogate at index " + i + ", which UTF-8 cannot hold");
        }
        i += Character.charCount(codePoint);
      }
    }

    @Override
    public String decode(byte[] bytes) {
      String value = new String(bytes, UTF_8);
      // Far cheaper than a strict decoder: for Latin-1 text, indexOf does not even look.
      if (value.indexOf(REPLACEMENT) >= 0 && !Arrays.equals(bytes, value.getBytes(UTF_8))) {
        throw malformed("they are not UTF-8");
      }
      return value;
    }
  }

  public static class Ints extends Encoding<Integer> {
    protected Ints() {
      super(CodecName.of(Kind.INT), Integer.BYTES);
    }

    @Override
    public byte[] encode(Integer value) {
      byte[] bytes = new byte[Integer.BYTES];
      INT_AT.set(bytes, 0, value ^ Integer.MIN_VALUE);
      return bytes;
    }

    @Override
    public Integer decode(byte[] bytes) {
      return (int) INT_AT.get(checkWidth(bytes), 0) ^ Integer.MIN_VALUE;
    }
  }

  public static class Longs extends Encoding<Long> {
    protected Longs() {
      super(CodecName.of(Kind.LONG), Long.BYTES);
    }

    @Override
    public byte[] encode(Long value) {
      return signed(value, Long.BYTES);
    }

    @Override
    public Long decode(byte[] bytes) {
      return signed(checkWidth(bytes));
    }
  }

  public static class Doubles extends Encoding<Double> {
    protected Doubles() {
      super(CodecName.of(Kind.DOUBLE), Long.BYTES);
    }

    @Override
    public byte[] encode(Double value) {
      return signed(reverseNegatives(Double.doubleToLongBits(value)), Long.BYTES);
    }

    @Override
    public Double decode(byte[] bytes) {
      return Double.longBitsToDouble(reverseNegatives(signed(checkWidth(bytes))));
    }

    /** Turns sign and magnitude into two's complement order, and back. */
    private static long reverseNegatives(long bits) {
      return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
    }
  }

  static final class Booleans extends Encoding<Boolean> {
    Booleans() {
      super(CodecName.of(Kind.BOOLEAN), 1);
    }

    @Override
    public byte[] encode(Boolean value) {
      return new byte[] {(byte) (value ? 1 : 0)};
    }

    @Override
    public Boolean decode(byte[] bytes) {
      return switch (checkWidth(bytes)[0]) {
        case 0 -> false;
        case 1 -> true;
        default -> throw malformed("expected 0 or 1");
      };
    }
  }

  public static class Uuids extends Encoding<UUID> {
    protected Uuids() {
      super(CodecName.of(Kind.UUID), 2 * Long.BYTES);
    }

    @Override
    public byte[] encode(UUID value) {
      byte[] bytes = new byte[widthBytes];
      LONG_AT.set(bytes, 0, value.getMostSignificantBits());
      LONG_AT.set(bytes, Long.BYTES, value.getLeastSignificantBits());
      return bytes;
    }

    @Override
    public UUID decode(byte[] bytes) {
      checkWidth(bytes);
      return new UUID((long) LONG_AT.get(bytes, 0), (long) LONG_AT.get(bytes, Long.BYTES));
    }
  }

  public static class Instants extends Encoding<Instant> {
    protected Instants() {
      super(CodecName.of(Kind.INSTANT), Long.BYTES + Integer.BYTES);
    }

    @Override
    public byte[] encode(Instant value) {
      byte[] bytes = signed(value.getEpochSecond(), widthBytes);
      INT_AT.set(bytes, Long.BYTES, value.getNano());
      return bytes;
    }

    @Override
    public Instant decode(byte[] bytes) {
      long seconds = signed(checkWidth(bytes));
      int nanos = (int) INT_AT.get(bytes, Long.BYTES);
      if (seconds < Instant.MIN.getEpochSecond()
          || seconds > Instant.MAX.getEpochSecond()
          || nanos < 0
          || nanos > 999_999_999) {
        throw malformed("the time is out of range");
      }
      return Instant.ofEpochSecond(seconds, nanos);
    }
  }

  public static class Dates extends Encoding<LocalDate> {
    protected Dates() {
      super(CodecName.of(Kind.DATE), Long.BYTES);
    }

    @Override
    public byte[] encode(LocalDate value) {
      return signed(value.toEpochDay(), Long.BYTES);
    }

    @Override
    public LocalDate decode(byte[] bytes) {
      long day = signed(checkWidth(bytes));
      if (!ChronoField.EPOCH_DAY.range().isValidValue(day)) {
        throw malformed("the day is out of range");
      }
      return LocalDate.ofEpochDay(day);
    }
  }
}
