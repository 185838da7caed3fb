package io.github.isam4j.codec;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.github.isam4j.codec.CodecName.Kind;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoField;
import java.util.function.Function;

/** The times that only the field of a record can have, earliest or shortest first. */
final class TimeEncodings {
  /** Signed seconds, and then nanoseconds. */
  private static final int SECONDS_BYTES = Long.BYTES + Integer.BYTES;

  static final Encoding<LocalTime> TIME =
      new Numbers<>(
          Kind.TIME,
          Long.BYTES,
          time -> ByteBuffer.allocate(Long.BYTES).putLong(time.toNanoOfDay()),
          in -> LocalTime.ofNanoOfDay(in.getLong()));

  static final Encoding<LocalDateTime> DATE_TIME =
      new Numbers<>(
          Kind.DATE_TIME,
          2 * Long.BYTES,
          time ->
              ByteBuffer.allocate(2 * Long.BYTES)
                  .putLong(time.toLocalDate().toEpochDay() ^ Long.MIN_VALUE)
                  .putLong(time.toLocalTime().toNanoOfDay()),
          in -> LocalDate.ofEpochDay(getSigned(in)).atTime(LocalTime.ofNanoOfDay(in.getLong())));

  static final Encoding<OffsetDateTime> OFFSET_DATE_TIME =
      new Numbers<>(
          Kind.OFFSET_DATE_TIME,
          SECONDS_BYTES + Integer.BYTES,
          time ->
              seconds(time.toEpochSecond(), time.getNano(), Integer.BYTES)
                  .putInt(time.getOffset().getTotalSeconds() ^ Integer.MIN_VALUE),
          in ->
              getInstant(in).atOffset(ZoneOffset.ofTotalSeconds(in.getInt() ^ Integer.MIN_VALUE)));

  /**
   * The offset is left out. With it, a key that was read after its zone's rules had changed would
   * encode to other bytes, and could not be deleted.
   */
  static final Encoding<ZonedDateTime> ZONED_DATE_TIME =
      new Numbers<>(
          Kind.ZONED_DATE_TIME,
          Encoding.VARIABLE,
          time -> {
            byte[] zone = time.getZone().getId().getBytes(US_ASCII);
            return seconds(time.toEpochSecond(), time.getNano(), zone.length).put(zone);
          },
          in -> getInstant(in).atZone(ZoneId.of(US_ASCII.decode(in).toString())));

  static final Encoding<Duration> DURATION =
      new Numbers<>(
          Kind.DURATION,
          SECONDS_BYTES,
          duration -> seconds(duration.getSeconds(), duration.getNano(), 0),
          in -> Duration.ofSeconds(getSigned(in), getNanos(in)));

  private TimeEncodings() {}

  private static ByteBuffer seconds(long seconds, int nanos, int moreBytes) {
    return ByteBuffer.allocate(SECONDS_BYTES + moreBytes)
        .putLong(seconds ^ Long.MIN_VALUE)
        .putInt(nanos);
  }

  private static Instant getInstant(ByteBuffer in) {
    return Instant.ofEpochSecond(getSigned(in), getNanos(in));
  }

  private static long getSigned(ByteBuffer in) {
    return in.getLong() ^ Long.MIN_VALUE;
  }

  private static int getNanos(ByteBuffer in) {
    return ChronoField.NANO_OF_SECOND.checkValidIntValue(in.getInt());
  }

  /** A time as a few numbers, whose ranges {@code java.time} checks. */
  private static final class Numbers<T> extends Encoding<T> {
    private final Function<T, ByteBuffer> write;
    private final Function<ByteBuffer, T> read;

    Numbers(
        Kind kind, int widthBytes, Function<T, ByteBuffer> write, Function<ByteBuffer, T> read) {
      super(CodecName.of(kind), widthBytes);
      this.write = write;
      this.read = read;
    }

    @Override
    public byte[] encode(T value) {
      return write.apply(value).array();
    }

    @Override
    public T decode(byte[] bytes) {
      try {
        return read.apply(ByteBuffer.wrap(widthBytes == VARIABLE ? bytes : checkWidth(bytes)));
      } catch (BufferUnderflowException e) {
        throw malformed("they are cut short");
      } catch (DateTimeException e) {
        throw malformed(String.valueOf(e.getMessage()));
      }
    }
  }
}
