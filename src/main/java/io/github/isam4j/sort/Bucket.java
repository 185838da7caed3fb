package io.github.isam4j.sort;

import java.util.ArrayList;
import java.nio.ByteOrder;
import io.github.isam4j.format.Entry;
import io.github.isam4j.format.EntrySource;
import java.util.Iterator;
import io.github.isam4j.format.Keys;
import java.util.List;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;
import io.github.isam4j.format.ShortCopy;
import java.lang.invoke.VarHandle;

/**
 * Entries in memory, packed into arrays so that the collector has no object for each. Any thread
 * may read it once nobody adds.
 *
 * <pre>
 * entry = keyLength:int16 valueLength:int32 key value
 * </pre>
 */
final class Bucket {
  private static final VarHandle LENGTHS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int LENGTHS_BYTES = Short.BYTES + Integer.BYTES;

  /** After a chunk's entries there is so much room, so that they are read in whole words. */
  private static final int SLACK_BYTES = 2 * Long.BYTES;

  private static final int MIN_CHUNK_BYTES = 1024;
  private static final int MAX_CHUNK_BYTES = 256 * 1024;

  /** A new chunk is this fraction of all before it, which bounds what stands empty. */
  private static final int CHUNK_DIVISOR = 4;

  /** Its address, and the sort's own words. */
  private static final int SORT_BYTES_PER_ENTRY = Long.BYTES + KeySort.BYTES_PER_KEY;

  /** A chunk that takes no more entries, and where they end. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Chunk(byte[] bytes, int end) {}

  private final List<Chunk> fullChunks = new ArrayList<>();

  // The open chunk, where its last entry starts, and where that ends.
  private byte[] bytes = Keys.EMPTY;
  private int last;
  private int end;

  private long heapBytes;
  private int count;
  private boolean ascending = true;

  int count() {
    return count;
  }

  long heapBytes() {
    return heapBytes;
  }

  /** Whether the keys strictly ascend. */
  boolean isAscending() {
    return ascending;
  }

  /** Whether they would with one more. */
  boolean ascendsTo(Entry entry) {
    if (!ascending || count == 0) {
      return ascending;
    }
    byte[] key = entry.keyArray();
    int from = last + LENGTHS_BYTES;
    int length = keyLength(bytes, last);
    int shared = Keys.commonPrefix(bytes, from, length, key, entry.keyLength());
    return shared < entry.keyLength()
        && (shared == length || (key[shared] & 0xFF) > (bytes[from + shared] & 0xFF));
  }

  /** The heap that adding an entry would take. */
  int bytesToAdd(Entry entry) {
    return bytesToAdd(LENGTHS_BYTES + entry.sizeBytes());
  }

  private int bytesToAdd(int sizeBytes) {
    if (end + sizeBytes + SLACK_BYTES <= bytes.length) {
      return 0;
    }
    long usual = Math.min(MAX_CHUNK_BYTES, Math.max(MIN_CHUNK_BYTES, heapBytes / CHUNK_DIVISOR));
    return (int) Math.max(usual, sizeBytes + SLACK_BYTES);
  }

  /** The heap that {@link #sorted} takes for a bucket that is not ascending. */
  static long bytesToSort(int count, long heapBytes) {
    return heapBytes + (long) count * SORT_BYTES_PER_ENTRY;
  }

  /** Adds an entry, given what {@link #ascendsTo} says of it. */
  void add(Entry entry, boolean ascends) {
    int keyLength = entry.keyLength();
    int sizeBytes = LENGTHS_BYTES + entry.sizeBytes();
    makeRoom(sizeBytes);
    LENGTHS.set(bytes, end, (long) entry.valueLength() << Short.SIZE | keyLength);
    ShortCopy.copy(entry.keyArray(), 0, bytes, end + LENGTHS_BYTES, keyLength);
    if (!entry.isTombstone()) {
      entry.readValue(0, bytes, end + LENGTHS_BYTES + keyLength, entry.valueLength());
    }
    ascending = ascends;
    last = end;
    end += sizeBytes;
    count++;
  }

  private void makeRoom(int sizeBytes) {
    int chunkBytes = bytesToAdd(sizeBytes);
    if (chunkBytes > 0) {
      open(new byte[chunkBytes]);
    }
  }

  private void open(byte[] chunk) {
    if (end > 0) {
      fullChunks.add(new Chunk(bytes, end));
    }
    bytes = chunk;
    end = 0;
    heapBytes += chunk.length;
  }

  /** The entries as they were added. */
  EntrySource entries() {
    return new Reader(chunks().iterator());
  }

  /**
   * A copy in key order, with only the last of equal keys. All keys must have their first {@code
   * sharedBytes} in common.
   */
  Bucket sorted(int sharedBytes) {
    var index = new Index(chunks(), count);
    var sorted = new Bucket();
    for (int number : KeySort.sort(index, count, sharedBytes)) {
      byte[] chunk = index.chunkOf(number);
      int offset = index.offsetOf(number);
      int sizeBytes = sizeBytes(chunk, offset);
      sorted.makeRoom(sizeBytes);
      System.arraycopy(chunk, offset, sorted.bytes, sorted.end, sizeBytes);
      sorted.last = sorted.end;
      sorted.end += sizeBytes;
      sorted.count++;
    }
    return sorted;
  }

  private List<Chunk> chunks() {
    List<Chunk> all = new ArrayList<>(fullChunks);
    if (end > 0) {
      all.add(new Chunk(bytes, end));
    }
    return all;
  }

  private static int keyLength(byte[] chunk, int offset) {
    return (int) (long) LENGTHS.get(chunk, offset) & 0xFFFF;
  }

  private static int valueLength(byte[] chunk, int offset) {
    return (int) ((long) LENGTHS.get(chunk, offset) >> Short.SIZE);
  }

  private static int sizeBytes(byte[] chunk, int offset) {
    return LENGTHS_BYTES + keyLength(chunk, offset) + Math.max(0, valueLength(chunk, offset));
  }

  private static final class Reader implements EntrySource {
    private final Iterator<Chunk> chunks;
    private final Entry entry = new Entry();
    private byte[] bytes = Keys.EMPTY;
    private int next;
    private int end;

    Reader(Iterator<Chunk> chunks) {
      this.chunks = chunks;
    }

    @Override
    public @Nullable Entry next() {
      if (next == end) {
        if (!chunks.hasNext()) {
          return null;
        }
        Chunk chunk = chunks.next();
        bytes = chunk.bytes;
        end = chunk.end;
        next = 0;
      }
      int keyLength = keyLength(bytes, next);
      int valueLength = valueLength(bytes, next);
      int key = next + LENGTHS_BYTES;
      next = key + keyLength + Math.max(0, valueLength);
      entry.replaceKeyFrom(0, bytes, key, keyLength);
      entry.setValue(bytes, key + keyLength, valueLength);
      return entry;
    }
  }

  /** Finds the entries by their numbers. */
  private static final class Index implements KeySort.KeyReader {
    private final byte[][] chunks;

    /** For each entry, its chunk in the high half and its offset in the low half. */
    private final long[] addresses;

    Index(List<Chunk> all, int count) {
      chunks = new byte[all.size()][];
      addresses = new long[count];
      for (int chunk = 0, number = 0; chunk < chunks.length; chunk++) {
        byte[] bytes = all.get(chunk).bytes;
        chunks[chunk] = bytes;
        for (int at = 0, end = all.get(chunk).end; at < end; at += sizeBytes(bytes, at)) {
          addresses[number++] = (long) chunk << Integer.SIZE | at;
        }
      }
    }

    byte[] chunkOf(int number) {
      return chunks[(int) (addresses[number] >>> Integer.SIZE)];
    }

    int offsetOf(int number) {
      return (int) addresses[number];
    }

    @Override
    public int keyLength(int number) {
      return Bucket.keyLength(chunkOf(number), offsetOf(number));
    }

    @Override
    public long keyWord(int number, int depth) {
      return Keys.word(chunkOf(number), offsetOf(number) + LENGTHS_BYTES + depth);
    }
  }
}
