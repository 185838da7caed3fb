package io.github.isam4j.kafka;

import io.github.isam4j.Range;
import java.util.Arrays;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The index's keys. A store may use any key, the empty one too, so each gets a leading tag, which
 * leaves the index's lower keys for the {@link Checkpoint} and the {@link StoreOwner}.
 */
final class StoredKeys {
  static final byte[] CHECKPOINT = {};
  static final byte[] OWNER = {0};
  static final Span ALL = between(null, null, false);
  static final int TAG_BYTES = 1;
  private static final byte TAG = 1;

  private StoredKeys() {}

  static Bytes of(byte[] key) {
    byte[] stored = new byte[TAG_BYTES + key.length];
    stored[0] = TAG;
    System.arraycopy(key, 0, stored, TAG_BYTES, key.length);
    return Bytes.wrap(stored);
  }

  static Bytes untagged(byte[] stored) {
    return Bytes.wrap(Arrays.copyOfRange(stored, TAG_BYTES, stored.length));
  }

  /** Both ends are included, and null is an open end. Ends in the wrong order span nothing. */
  static Span between(@Nullable Bytes from, @Nullable Bytes to, boolean reversed) {
    Bytes low = of(from == null ? Bytes.EMPTY : from.get());
    Bytes high =
        Bytes.wrap(
            to == null
                ? new byte[] {TAG + 1}
                : Arrays.copyOf(of(to.get()).get(), TAG_BYTES + to.get().length + 1));
    return new Span(low, low.compareTo(high) > 0 ? low : high, reversed);
  }

  static Span startingWith(byte[] prefix) {
    Bytes low = of(prefix);
    int length = low.get().length;
    while (low.get()[length - 1] == (byte) 0xFF) { // The tag ends this loop.
      length--;
    }
    byte[] high = Arrays.copyOf(low.get(), length);
    high[length - 1]++;
    return new Span(low, Bytes.wrap(high), false);
  }

  /** The stored keys from {@code low} up to, but not including, {@code high}. */
  record Span(Bytes low, Bytes high, boolean reversed) {
    Range<byte[]> range() {
      Range<byte[]> range = Range.closedOpen(low.get(), high.get());
      return reversed ? range.reversed() : range;
    }
  }
}
