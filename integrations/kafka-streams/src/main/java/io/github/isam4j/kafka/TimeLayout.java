package io.github.isam4j.kafka;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The stored keys of a window or session store. They are built around the <em>logged key</em>,
 * which Kafka writes to the changelog: the store's key, a time, and one more number.
 *
 * <pre>
 * by key:   1, segment, 0, logged key
 * by time:  1, segment, 1, time, the start if it is a session, logged key
 * </pre>
 *
 * <p>The segment is the time divided by {@code segmentMs}, as a length byte and that many bytes. It
 * leads, so that all expired entries form one range. The order by key is the one in which Kafka's
 * record cache merges its entries with the store's.
 *
 * @param byTime whether each entry is also kept in order of time, to find the windows that close
 */
record TimeLayout(TimeLayout.Kind kind, long segmentMs, boolean byTime) {
  private static final byte BY_KEY = 0;
  private static final byte BY_TIME = 1;

  enum Kind {
    /** The time is the window's start, and a sequence number of 4 bytes follows. */
    WINDOWS(Long.BYTES + Integer.BYTES),

    /** The time is the session's end, and its start follows. */
    SESSIONS(Long.BYTES + Long.BYTES);

    final int suffixBytes;

    Kind(int suffixBytes) {
      this.suffixBytes = suffixBytes;
    }
  }

  static byte[] windowKey(Bytes key, long start, int sequence) {
    return ByteBuffer.allocate(key.get().length + Kind.WINDOWS.suffixBytes)
        .put(key.get())
        .putLong(start)
        .putInt(sequence)
        .array();
  }

  static byte[] sessionKey(Bytes key, long start, long end) {
    return ByteBuffer.allocate(key.get().length + Kind.SESSIONS.suffixBytes)
        .put(key.get())
        .putLong(end)
        .putLong(start)
        .array();
  }

  /** Of a logged key, or of a stored one, which ends alike. */
  long timeOf(byte[] key) {
    return ByteBuffer.wrap(key).getLong(key.length - kind.suffixBytes);
  }

  static long sessionStartOf(byte[] key) {
    return ByteBuffer.wrap(key).getLong(key.length - Long.BYTES);
  }

  /** The key that the application used. */
  Bytes keyOf(byte[] stored) {
    return Bytes.wrap(
        Arrays.copyOfRange(stored, loggedKeyAt(stored), stored.length - kind.suffixBytes));
  }

  /** Compares the key that the application used with another. */
  int compareKey(byte[] stored, Bytes key) {
    return Arrays.compareUnsigned(
        stored,
        loggedKeyAt(stored),
        stored.length - kind.suffixBytes,
        key.get(),
        0,
        key.get().length);
  }

  byte[] loggedKeyOf(byte[] stored) {
    return Arrays.copyOfRange(stored, loggedKeyAt(stored), stored.length);
  }

  static boolean isByKey(byte[] stored) {
    return stored[2 + stored[1]] == BY_KEY;
  }

  int loggedKeyAt(byte[] stored) {
    int timeBytes = kind == Kind.SESSIONS ? kind.suffixBytes : Long.BYTES;
    return 3 + stored[1] + (isByKey(stored) ? 0 : timeBytes);
  }

  long segmentOf(long time) {
    return Math.max(0, time / segmentMs);
  }

  /** Sorts before all entries of a segment, and after those of earlier ones. */
  static byte[] startOf(long segment) {
    return head(segment, 0).array();
  }

  private static ByteBuffer head(long segment, int moreBytes) {
    int length = (Long.SIZE - Long.numberOfLeadingZeros(segment) + 7) / Byte.SIZE;
    var head = ByteBuffer.allocate(2 + length + moreBytes).put(StoredKeys.TAG).put((byte) length);
    for (int shift = (length - 1) * Byte.SIZE; shift >= 0; shift -= Byte.SIZE) {
      head.put((byte) (segment >>> shift));
    }
    return head;
  }

  Bytes byKey(byte[] loggedKey) {
    return byKey(segmentOf(timeOf(loggedKey)), loggedKey);
  }

  private static Bytes byKey(long segment, byte[] rest) {
    return Bytes.wrap(head(segment, 1 + rest.length).put(BY_KEY).put(rest).array());
  }

  private static Bytes byTime(long segment, long time, byte[] rest) {
    return Bytes.wrap(
        head(segment, 1 + Long.BYTES + rest.length).put(BY_TIME).putLong(time).put(rest).array());
  }

  /** The one or two writes that put or delete an entry. */
  List<Write> writes(byte[] loggedKey, byte @Nullable [] value) {
    var first = new Write(byKey(loggedKey), value);
    if (!byTime) {
      return List.of(first);
    }
    long time = timeOf(loggedKey);
    int startBytes = kind == Kind.SESSIONS ? Long.BYTES : 0;
    byte[] start = Arrays.copyOfRange(loggedKey, loggedKey.length - startBytes, loggedKey.length);
    return List.of(
        first, new Write(byTime(segmentOf(time), time, StoredKeys.join(start, loggedKey)), value));
  }

  /** In one segment, just the entries with a time in these bounds, which are not negative. */
  static StoredKeys.Span times(long segment, long from, long to, boolean reversed) {
    return new StoredKeys.Span(
        byTime(segment, from, Bytes.EMPTY), byTime(segment, to + 1, Bytes.EMPTY), reversed);
  }

  /**
   * In one segment, the entries of one key with a time in these bounds. Longer keys that start with
   * this one may lie among them.
   */
  static StoredKeys.Span oneKey(long segment, Bytes key, long from, long to, boolean reversed) {
    return new StoredKeys.Span(
        boundOf(segment, key, from), boundOf(segment, key, to + 1), reversed);
  }

  /** From the first to the last entry of one key in these times, with all that lies between. */
  StoredKeys.Span acrossSegments(Bytes key, long from, long to, boolean reversed) {
    return new StoredKeys.Span(
        boundOf(segmentOf(from), key, from), boundOf(segmentOf(to), key, to + 1), reversed);
  }

  private static Bytes boundOf(long segment, Bytes key, long time) {
    return Bytes.wrap(
        head(segment, 1 + key.get().length + Long.BYTES)
            .put(BY_KEY)
            .put(key.get())
            .putLong(time)
            .array());
  }

  /** In one segment, at least the entries of these keys up to a time. Null is an open end. */
  static StoredKeys.Span keys(
      long segment, @Nullable Bytes low, @Nullable Bytes high, long to, boolean reversed) {
    return new StoredKeys.Span(
        byKey(segment, low == null ? Bytes.EMPTY : low.get()),
        high == null
            ? byTime(segment, 0, Bytes.EMPTY)
            : byKey(segment, pastKeysUpTo(high.get(), to + 1)),
        reversed);
  }

  /** A shorter key's time is compared with the rest of a longer key, and may sort after it. */
  private static byte[] pastKeysUpTo(byte[] key, long pastTime) {
    byte[] time = at(key, 0, pastTime);
    byte[] past = at(key, key.length, pastTime);
    for (int length = key.length - 1; length >= 0; length--) {
      if (Arrays.compareUnsigned(time, 0, time.length, past, length, past.length) > 0) {
        past = at(key, length, pastTime);
      }
    }
    return past;
  }

  private static byte[] at(byte[] key, int length, long time) {
    return ByteBuffer.allocate(length + Long.BYTES).put(key, 0, length).putLong(time).array();
  }
}
