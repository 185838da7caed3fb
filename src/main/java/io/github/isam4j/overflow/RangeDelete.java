package io.github.isam4j.overflow;

import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.StreamReader;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The delete of all keys from {@code low} up to, but not including, {@code high}. It is stored as
 * the value of a record without a key.
 *
 * <pre>
 * value  = entryCount bounds
 * bounds = lowLength low highLength+1 high        0 in place of a high that is past all keys
 * </pre>
 *
 * @param entryCount how many entries it has deleted
 */
@SuppressWarnings("ArrayRecordComponent")
public record RangeDelete(byte[] low, byte @Nullable [] high, long entryCount) {
  /** No key is so long, so a longer bound means the same as its first bytes. */
  private static final int MAX_BOUND_BYTES = Keys.MAX_BYTES + 1;

  public RangeDelete {
    low = shortened(low);
    high = high == null ? null : shortened(high);
  }

  private static byte[] shortened(byte[] bound) {
    return Arrays.copyOf(bound, Math.min(bound.length, MAX_BOUND_BYTES));
  }

  void write(ByteSink out) {
    writeBounds(out.writeVarint(entryCount), low, high);
  }

  public static void writeBounds(ByteSink out, byte[] low, byte @Nullable [] high) {
    out.writeVarint(low.length).write(low, 0, low.length);
    out.writeVarint(high == null ? 0 : high.length + 1);
    if (high != null) {
      out.write(high, 0, high.length);
    }
  }

  static RangeDelete read(StreamReader in) {
    return readBounds(in, in.readVarint("a number of entries", 0, FinishedSegment.MAX_LENGTH));
  }

  public static RangeDelete readBounds(StreamReader in, long entryCount) {
    byte[] low = readBound(in, in.readVarint("a bound's length", 0, MAX_BOUND_BYTES));
    long highLength = in.readVarint("a bound's length", 0, MAX_BOUND_BYTES + 1) - 1;
    byte[] high = highLength < 0 ? null : readBound(in, highLength);
    if (!Keys.isBelow(low, high)) {
      throw in.corrupt("expected a range of keys, found an empty one");
    }
    return new RangeDelete(low, high, entryCount);
  }

  private static byte[] readBound(StreamReader in, long length) {
    byte[] bound = new byte[(int) length];
    in.read(bound, 0, bound.length);
    return bound;
  }
}
