package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.format.StreamReader;
import java.util.Arrays;

/**
 * Boundary keys in ascending order, packed, each with a pointer to what it stands for in the level
 * below. One thread fills it, and then any number read it.
 *
 * <pre>
 * boundary = keyLength key pointer
 * </pre>
 */
public final class Boundaries {
  private byte[] keys = Keys.EMPTY;
  private int[] keyStarts = {0};
  private long[] pointers = {};
  private int count;

  /** Makes room for so many keys in all, which spares the arrays their growth. */
  Boundaries expect(int keyCount) {
    resize(Math.max(count, keyCount));
    return this;
  }

  public int count() {
    return count;
  }

  public long pointer(int index) {
    return pointers[index];
  }

  public byte[] key(int index) {
    return Arrays.copyOfRange(keys, keyStarts[index], keyStarts[index + 1]);
  }

  long heapBytes() {
    return keys.length + (long) (Integer.BYTES + Long.BYTES) * pointers.length;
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

  int commonPrefix(int a, int b) {
    int mismatch =
        Arrays.mismatch(keys, keyStarts[a], keyStarts[a + 1], keys, keyStarts[b], keyStarts[b + 1]);
    return mismatch < 0 ? keyStarts[a + 1] - keyStarts[a] : mismatch;
  }

  /** A byte of the key, counted from its end, or -1 if the key is too short. */
  int byteFromEnd(int index, int distance) {
    int at = keyStarts[index + 1] - distance;
    return at < keyStarts[index] ? -1 : keys[at] & 0xFF;
  }

  /** Compares a key to a boundary key, looking at no more than the first bytes of either. */
  int compare(byte[] key, int index, int maxBytes) {
    int start = keyStarts[index];
    int end = start + Math.min(maxBytes, keyStarts[index + 1] - start);
    return Arrays.compareUnsigned(key, 0, Math.min(maxBytes, key.length), keys, start, end);
  }

  /** The last of the boundary keys from low through high that is not above the key, or else low. */
  public int floor(byte[] key, int low, int high) {
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (compare(key, middle, Integer.MAX_VALUE) >= 0) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  public void add(byte[] key, int keyLength, long pointer) {
    add(key, 0, keyLength, pointer);
  }

  /** Adds one of another's keys. */
  void add(Boundaries other, int index, long pointer) {
    int start = other.keyStarts[index];
    add(other.keys, start, other.keyStarts[index + 1] - start, pointer);
  }

  private void add(byte[] source, int offset, int keyLength, long pointer) {
    int start = keyStarts[count];
    int end = Math.addExact(start, keyLength);
    if (end > keys.length) {
      keys = Arrays.copyOf(keys, Math.max(end, end + end / 2));
    }
    if (count == pointers.length) {
      resize(count + count / 2 + 8);
    }
    System.arraycopy(source, offset, keys, start, keyLength);
    pointers[count++] = pointer;
    keyStarts[count] = end;
  }

  /** Whether the last key is above the one before it, if there is one. */
  public boolean endsAscending() {
    if (count < 2) {
      return true;
    }
    int start = keyStarts[count - 1];
    return Arrays.compareUnsigned(keys, keyStarts[count - 2], start, keys, start, keyStarts[count])
        < 0;
  }

  boolean hasSameEntriesAs(Boundaries other) {
    return Arrays.equals(keyStarts, 0, count + 1, other.keyStarts, 0, other.count + 1)
        && Arrays.equals(pointers, 0, count, other.pointers, 0, count)
        && Arrays.equals(keys, 0, keyStarts[count], other.keys, 0, keyStarts[count]);
  }

  void write(SegmentWriter out) {
    var sink = new ByteSink();
    for (int index = 0; index < count; index++) {
      int keyLength = keyStarts[index + 1] - keyStarts[index];
      sink.clear().writeVarint(keyLength).write(keys, keyStarts[index], keyLength);
      out.write(sink.writeVarint(pointers[index]));
    }
  }

  /** Reads the rest of a stream, and checks that its keys ascend. */
  static Boundaries read(StreamReader in) {
    var boundaries = new Boundaries();
    var key = new Entry();
    while (in.remaining() > 0) {
      int keyLength = in.readKeyLength();
      in.read(key.resizeKey(keyLength), 0, keyLength);
      boundaries.add(
          key.keyArray(), keyLength, in.readVarint("a pointer", 0, FinishedSegment.MAX_LENGTH));
      if (!boundaries.endsAscending()) {
        throw in.corrupt("expected boundary keys that ascend, found others");
      }
    }
    return boundaries;
  }

  /** Gives back the space that was kept for growth. */
  Boundaries trim() {
    keys = Arrays.copyOf(keys, keyStarts[count]);
    if (count < pointers.length) {
      resize(count);
    }
    return this;
  }

  private void resize(int capacity) {
    keyStarts = Arrays.copyOf(keyStarts, capacity + 1);
    pointers = Arrays.copyOf(pointers, capacity);
  }
}
