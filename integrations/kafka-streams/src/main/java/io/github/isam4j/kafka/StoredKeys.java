package io.github.isam4j.kafka;

import io.github.isam4j.Range;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The index's keys. A store may use any key, the empty one too, so each gets a leading tag. That
 * leaves the lower keys for the {@link Checkpoint} and the {@link StoreOwner}, and the higher ones
 * for {@link LongKeys}.
 */
final class StoredKeys {
  static final byte[] CHECKPOINT = {};
  static final byte[] OWNER = {0};
  static final byte TAG = 1;
  static final Span ALL = between(null, null, false);

  private StoredKeys() {}

  static Bytes of(byte[] key) {
    byte[] stored = new byte[1 + key.length];
    stored[0] = TAG;
    System.arraycopy(key, 0, stored, 1, key.length);
    return Bytes.wrap(stored);
  }

  static Bytes untagged(byte[] stored) {
    return Bytes.wrap(Arrays.copyOfRange(stored, 1, stored.length));
  }

  /** Both ends are included, and null is an open end. */
  static Span between(@Nullable Bytes from, @Nullable Bytes to, boolean reversed) {
    return new Span(
        of(from == null ? Bytes.EMPTY : from.get()),
        Bytes.wrap(to == null ? new byte[] {TAG + 1} : successor(of(to.get()).get())),
        reversed);
  }

  static Span startingWith(byte[] prefix) {
    Bytes low = of(prefix);
    return new Span(low, Bytes.wrap(pastPrefix(low.get())), false);
  }

  /** The lowest key that is higher than this one. */
  static byte[] successor(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }

  /** The lowest key that is higher than all with this prefix, which starts with a tag. */
  static byte[] pastPrefix(byte[] prefix) {
    int length = prefix.length;
    while (prefix[length - 1] == (byte) 0xFF) { // The tag ends this loop.
      length--;
    }
    byte[] past = Arrays.copyOf(prefix, length);
    past[length - 1]++;
    return past;
  }

  static byte[] join(byte[]... parts) {
    int length = 0;
    for (byte[] part : parts) {
      length += part.length;
    }
    var joined = ByteBuffer.allocate(length);
    for (byte[] part : parts) {
      joined.put(part);
    }
    return joined.array();
  }

  /**
   * The stored keys from {@code low} up to, but not including, {@code high}. Ends in the wrong
   * order span nothing.
   */
  record Span(Bytes low, Bytes high, boolean reversed) {
    Span {
      high = Arrays.compareUnsigned(low.get(), high.get()) > 0 ? low : high;
    }

    Range<byte[]> range() {
      Range<byte[]> range = Range.closedOpen(low.get(), high.get());
      return reversed ? range.reversed() : range;
    }
  }
}
