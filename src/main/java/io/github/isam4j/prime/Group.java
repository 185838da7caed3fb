package io.github.isam4j.prime;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.ByteSink;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * The layout of the last level: a cluster is a run of groups, each of a few entries.
 *
 * <pre>
 * cluster = group... padding
 * group   = lengths(shared, suffix, the entries' bytes) suffix entry...
 * entry   = lengths(drop, suffix, the value's bytes) suffix value
 * </pre>
 *
 * <p>Keys are front-coded. A group's first key is the first {@code shared} bytes of the cluster's
 * boundary key and then the suffix, so that reading can start at any group. An entry takes the key
 * before it, drops bytes from its end, and adds the suffix.
 */
final class Group {
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

  /** The entries of a group take no more than this, unless there is only one. */
  static final int MAX_BYTES = 255;

  /** No lengths start with this byte. */
  static final byte PADDING = (byte) 0xFF;

  // The three forms of the lengths, told apart by their first byte.
  static final int SHORT_BYTES = 2; // drop:4 bits, suffix:4 bits, size:8 bits
  private static final int MEDIUM_BYTES = 4; // mark, drop:8, suffix:8, size:8
  static final int LONG_BYTES = 9; // mark, drop:16, suffix:16, size:32
  private static final int MEDIUM_MARK = 0xF0;
  private static final int LONG_MARK = 0xF1;

  /** What {@link #shortDrop} gives for lengths of another form. */
  static final int NOT_SHORT = MEDIUM_MARK >>> 4;

  private Group() {}

  static int lengthsBytes(int drop, int suffix, int size) {
    if (drop < NOT_SHORT && suffix <= 0xF && size <= 0xFF) {
      return SHORT_BYTES;
    }
    return (drop | suffix | size) <= 0xFF ? MEDIUM_BYTES : LONG_BYTES;
  }

  static void writeLengths(ByteSink out, int drop, int suffix, int size) {
    switch (lengthsBytes(drop, suffix, size)) {
      case SHORT_BYTES -> out.writeByte(drop << 4 | suffix).writeByte(size);
      case MEDIUM_BYTES -> out.writeInt(MEDIUM_MARK << 24 | drop << 16 | suffix << 8 | size);
      default -> out.writeByte(LONG_MARK).writeInt(drop << 16 | suffix).writeInt(size);
    }
  }

  // The short form, part by part. Nearly all entries have it, and this saves a walk the packing.

  static int shortDrop(byte[] bytes, int at) {
    return bytes[at] >> 4 & 0xF;
  }

  static int shortSuffix(byte[] bytes, int at) {
    return bytes[at] & 0xF;
  }

  static int shortSize(byte[] bytes, int at) {
    return bytes[at + 1] & 0xFF;
  }

  /** Decodes any form into one word, for {@link #drop} and its neighbours to take apart. */
  static long readLengths(byte[] bytes, int at) {
    if (shortDrop(bytes, at) != NOT_SHORT) {
      return pack(SHORT_BYTES, shortDrop(bytes, at), shortSuffix(bytes, at), shortSize(bytes, at));
    }
    int word = (int) INT.get(bytes, at);
    if (word >>> 24 == MEDIUM_MARK) {
      return pack(MEDIUM_BYTES, word >>> 16 & 0xFF, word >>> 8 & 0xFF, word & 0xFF);
    }
    int keyLengths = (int) INT.get(bytes, at + 1);
    int size = (int) INT.get(bytes, at + 1 + Integer.BYTES);
    return pack(LONG_BYTES, keyLengths >>> 16, keyLengths & 0xFFFF, size & 0x0FFFFFFF);
  }

  private static long pack(int encodedBytes, int drop, int suffix, int size) {
    return (long) size << 36 | (long) drop << 20 | (long) suffix << 4 | encodedBytes;
  }

  /** How many bytes the lengths themselves take. */
  static int encodedBytes(long lengths) {
    return (int) lengths & 0xF;
  }

  static int suffix(long lengths) {
    return (int) lengths >>> 4 & 0xFFFF;
  }

  /** For an entry what it drops, and for a group what it shares. */
  static int drop(long lengths) {
    return (int) (lengths >>> 20) & 0xFFFF;
  }

  /** For an entry its value's bytes, and for a group its entries'. */
  static int size(long lengths) {
    return (int) (lengths >>> 36);
  }

  /** How much of a group's entries a reader copies: all, or of one large entry its lengths. */
  static int copiedBytes(int size) {
    return size <= MAX_BYTES ? size : LONG_BYTES;
  }

  static CorruptIndexException malformed(ByteStream stream, long position) {
    return stream.corrupt(position, "expected a group of entries, found lengths that cannot be");
  }
}
