package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.format.StreamReader;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The entries of an upper level, packed: boundary keys, each with a pointer to its cluster in the
 * level below. Into the last level that is a segment and a position, and into any other the index
 * of the cluster's first key. A cluster of entries also has the start of its filter, and is marked
 * if it is made of rows.
 *
 * <p>Stored, each is the key's length, the key, the pointer's two parts, the filter's start and the
 * mark. The numbers are varints.
 */
public final class Boundaries {
  private static final int POSITION_BITS = Long.bitCount(PrimeSummary.MAX_SEGMENT_LENGTH);

  private byte[] keys = Keys.EMPTY;
  private int[] keyStarts = {0};
  private long[] pointers = {};
  private long[] filterStarts = {};
  private final BitSet rows = new BitSet();
  private int count;

  public static long pointer(int segment, long position) {
    return (long) segment << POSITION_BITS | position;
  }

  public static int segmentOf(long pointer) {
    return (int) (pointer >>> POSITION_BITS);
  }

  public static long positionOf(long pointer) {
    return pointer & PrimeSummary.MAX_SEGMENT_LENGTH;
  }

  public int count() {
    return count;
  }

  public long pointer(int index) {
    return pointers[index];
  }

  long filterStart(int index) {
    return filterStarts[index];
  }

  boolean hasRows(int index) {
    return rows.get(index);
  }

  void markRows(int index) {
    rows.set(index);
  }

  public byte[] key(int index) {
    return Arrays.copyOfRange(keys, keyStarts[index], keyStarts[index + 1]);
  }

  /** The head of what follows the key's first bytes. */
  long head(int index, int skippedBytes) {
    return Keys.head(keys, keyStarts[index] + skippedBytes, keyStarts[index + 1]);
  }

  /** Sets an entry's key to a boundary key. */
  void readKey(int index, Entry entry) {
    entry.replaceKeyFrom(0, keys, keyStarts[index], keyStarts[index + 1] - keyStarts[index]);
  }

  int commonPrefix(byte[] key, int index) {
    int start = keyStarts[index];
    return Keys.commonPrefix(keys, start, keyStarts[index + 1] - start, key, key.length);
  }

  /** A byte of the key, counted from its end, or -1 if the key is too short. */
  int byteFromEnd(int index, int distance) {
    int at = keyStarts[index + 1] - distance;
    return at < keyStarts[index] ? -1 : keys[at] & 0xFF;
  }

  int commonPrefix(int a, int b) {
    int mismatch =
        Arrays.mismatch(keys, keyStarts[a], keyStarts[a + 1], keys, keyStarts[b], keyStarts[b + 1]);
    return mismatch < 0 ? keyStarts[a + 1] - keyStarts[a] : mismatch;
  }

  /** Compares a key to a boundary key, looking at no more than the first bytes of either. */
  public int compare(byte[] key, int index, int maxBytes) {
    int start = keyStarts[index];
    int end = start + Math.min(maxBytes, keyStarts[index + 1] - start);
    return Arrays.compareUnsigned(key, 0, Math.min(maxBytes, key.length), keys, start, end);
  }

  public void add(byte[] key, int keyLength, long pointer, long filterStart) {
    int start = keyStarts[count];
    int end = Math.addExact(start, keyLength);
    if (end > keys.length) {
      keys = Arrays.copyOf(keys, Math.max(end, end + end / 2));
    }
    if (count == pointers.length) {
      resize(count + count / 2 + 8);
    }
    System.arraycopy(key, 0, keys, start, keyLength);
    filterStarts[count] = filterStart;
    pointers[count++] = pointer;
    keyStarts[count] = end;
  }

  /** The entries of the level above: one for every {@code fanOut} of these. */
  Boundaries sample(int fanOut) {
    var above = new Boundaries();
    for (long index = 0; index < count; index += fanOut) {
      byte[] key = key((int) index);
      above.add(key, key.length, index, 0);
    }
    return above;
  }

  boolean hasSameEntriesAs(Boundaries other) {
    return Arrays.equals(keyStarts, 0, count + 1, other.keyStarts, 0, other.count + 1)
        && Arrays.equals(pointers, 0, count, other.pointers, 0, count)
        && Arrays.equals(keys, 0, keyStarts[count], other.keys, 0, keyStarts[count]);
  }

  void write(int from, int to, SegmentWriter out) {
    var sink = new ByteSink();
    for (int index = from; index < to; index++) {
      int keyLength = keyStarts[index + 1] - keyStarts[index];
      sink.clear().writeVarint(keyLength).write(keys, keyStarts[index], keyLength);
      sink.writeVarint(segmentOf(pointers[index])).writeVarint(positionOf(pointers[index]));
      out.write(sink.writeVarint(filterStarts[index]).writeVarint(hasRows(index) ? 1 : 0));
    }
  }

  /** Adds the entries of one segment, checking that keys and pointers ascend. */
  public void read(StreamReader in, int segmentsBelow) {
    byte[] key = Keys.EMPTY;
    while (in.remaining() > 0) {
      int keyLength = in.readKeyLength();
      key = key.length < keyLength ? new byte[keyLength] : key;
      in.read(key, 0, keyLength);
      int segment = (int) in.readVarint("a segment", 0, segmentsBelow - 1);
      long position = in.readVarint("a position", 0, PrimeSummary.MAX_SEGMENT_LENGTH);
      long filterStart = in.readVarint("a filter's start", 0, PrimeSummary.MAX_SEGMENT_LENGTH);
      add(key, keyLength, pointer(segment, position), filterStart);
      rows.set(count - 1, in.readVarint("a mark for rows", 0, 1) == 1);
      if (count == 1 ? keyLength > 0 : !ascendsTo(count - 1)) {
        throw in.corrupt("expected boundary keys that ascend from the empty key, found others");
      }
    }
  }

  private boolean ascendsTo(int index) {
    int start = keyStarts[index];
    return pointers[index - 1] < pointers[index]
        && Arrays.compareUnsigned(
                keys, keyStarts[index - 1], start, keys, start, keyStarts[index + 1])
            < 0;
  }

  /** Gives back the room for growth. */
  void trim() {
    keys = Arrays.copyOf(keys, keyStarts[count]);
    resize(count);
  }

  private void resize(int capacity) {
    keyStarts = Arrays.copyOf(keyStarts, capacity + 1);
    pointers = Arrays.copyOf(pointers, capacity);
    filterStarts = Arrays.copyOf(filterStarts, capacity);
  }
}
