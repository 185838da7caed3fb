package io.github.isam4j.codec;

import io.github.isam4j.codec.CodecName.Kind;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Decimals in numeric order, as 0.<i>digits</i> times ten to an exponent. docs/format-codecs.md has
 * the layout.
 */
public class DecimalEncoding extends Encoding<BigDecimal> {
  private static final int ZERO = 0x80; // The sign is added to it.

  // Both stay clear of the bytes that a part must escape.
  private static final int END_OF_DIGITS = 2;
  private static final int FIRST_PAIR = END_OF_DIGITS + 1;

  // An integer is one byte around ZERO where that fits, or else a mark and eight bytes.
  private static final int MAX_SHORT_INTEGER = 120;
  private static final int FAR_BELOW = ZERO - MAX_SHORT_INTEGER - 1;
  private static final int FAR_ABOVE = ZERO + MAX_SHORT_INTEGER + 1;
  private static final int MAX_INTEGER_BYTES = 1 + Long.BYTES;

  /** 100 comes back as 100 rather than 1E+2, but 1E+1000000 is not written out. */
  private static final int MAX_RESTORED_ZEROS = 64;

  private final boolean keepsScale;

  protected DecimalEncoding(boolean keepsScale) {
    super(CodecName.of(keepsScale ? Kind.SCALED_DECIMAL : Kind.DECIMAL), VARIABLE);
    this.keepsScale = keepsScale;
  }

  @Override
  public byte[] encode(BigDecimal value) {
    String digits = value.unscaledValue().abs().toString();
    ByteBuffer out = ByteBuffer.allocate(digits.length() / 2 + 3 + 2 * MAX_INTEGER_BYTES);
    out.put((byte) (ZERO + value.signum()));
    if (value.signum() != 0) {
      putInteger(out, (long) digits.length() - value.scale());
      int count = significantDigits(digits);
      for (int i = 0; i < count; i += 2) {
        int second = i + 1 < count ? digits.charAt(i + 1) - '0' : 0;
        out.put((byte) (FIRST_PAIR + (digits.charAt(i) - '0') * 10 + second));
      }
      out.put((byte) END_OF_DIGITS);
    }
    if (keepsScale) {
      putInteger(out, value.scale());
    }
    return invertIfNegative(Arrays.copyOf(out.array(), out.position()));
  }

  @Override
  public BigDecimal decode(byte[] bytes) {
    try {
      ByteBuffer in = ByteBuffer.wrap(invertIfNegative(bytes.clone()));
      int sign = Byte.toUnsignedInt(in.get()) - ZERO;
      if (Math.abs(sign) > 1) {
        throw malformed("expected a sign");
      }
      BigDecimal value = sign == 0 ? BigDecimal.ZERO : getMagnitude(in);
      if (in.hasRemaining() && !keepsScale) {
        throw malformed("bytes follow its end");
      }
      return sign < 0 ? rescale(value, in).negate() : rescale(value, in);
    } catch (BufferUnderflowException | ArithmeticException e) {
      throw new IllegalArgumentException(
          "These bytes are no decimal: cut short or out of range", e);
    }
  }

  private BigDecimal getMagnitude(ByteBuffer in) {
    long exponent = getInteger(in);
    StringBuilder digits = new StringBuilder();
    for (int b = in.get(); b != END_OF_DIGITS; b = in.get()) {
      int pair = b - FIRST_PAIR;
      if (pair < 0 || pair > 99) {
        throw malformed("expected two digits");
      }
      digits.append(pair / 10).append(pair % 10);
    }
    if (digits.isEmpty() || digits.charAt(0) == '0') {
      throw malformed("expected a first digit other than zero");
    }
    digits.setLength(significantDigits(digits));
    long scale = Math.subtractExact(digits.length(), exponent);
    // At the very end of the range, the zeros that were stripped have no room in the scale.
    int zeros = Math.toIntExact(Math.max(0, Integer.MIN_VALUE - scale));
    BigInteger unscaled = new BigInteger(digits.toString()).multiply(BigInteger.TEN.pow(zeros));
    return new BigDecimal(unscaled, Math.toIntExact(scale + zeros));
  }

  private BigDecimal rescale(BigDecimal value, ByteBuffer in) {
    if (keepsScale) {
      return value.setScale(Math.toIntExact(getInteger(in)));
    }
    return value.scale() < 0 && value.scale() >= -MAX_RESTORED_ZEROS ? value.setScale(0) : value;
  }

  private static int significantDigits(CharSequence digits) {
    int count = digits.length();
    while (digits.charAt(count - 1) == '0') {
      count--;
    }
    return count;
  }

  /** Of two negative numbers, the one of greater magnitude comes first. */
  private static byte[] invertIfNegative(byte[] bytes) {
    if (bytes.length > 0 && Byte.toUnsignedInt(bytes[0]) < ZERO) {
      for (int i = 1; i < bytes.length; i++) {
        bytes[i] = (byte) ~bytes[i];
      }
    }
    return bytes;
  }

  private static void putInteger(ByteBuffer out, long value) {
    if (Math.abs(value) <= MAX_SHORT_INTEGER) {
      out.put((byte) (ZERO + value));
    } else {
      out.put((byte) (value < 0 ? FAR_BELOW : FAR_ABOVE)).putLong(value);
    }
  }

  private static long getInteger(ByteBuffer in) {
    int first = Byte.toUnsignedInt(in.get());
    return first == FAR_BELOW || first == FAR_ABOVE ? in.getLong() : first - ZERO;
  }
}
