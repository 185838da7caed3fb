package io.github.isam4j.sort;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.entry.ShortCopy;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Entries in memory, packed into arrays so that the collector has no object for each. Immutable.
 *
 * <pre>
 * entry = keyLength:int16 valueLength:int32 key value
 * </pre>
 *
 * @param ascending whether the keys strictly ascend
 */
record PackedEntries(List<Chunk> chunks, int count, boolean ascending) {
  static final PackedEntries EMPTY = new PackedEntries(List.of(), 0, true);
  static final int LENGTHS_BYTES = Short.BYTES + Integer.BYTES;

  /** After a chunk's entries there is so much room, so that they are read in whole words. */
  static final int SLACK_BYTES = 2 * Long.BYTES;

  private static final VarHandle LENGTHS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** Its address, and the sort's own words. */
  private static final int SORT_BYTES_PER_ENTRY = Long.BYTES + KeySort.BYTES_PER_KEY;

  /** An array, and where its entries end. */
  @SuppressWarnings("ArrayRecordComponent")
  record Chunk(byte[] bytes, int end) {}

  /** The heap that {@link #sorted} takes for entries that do not ascend. */
  static long bytesToSort(int count, long heapBytes) {
    return heapBytes + (long) count * SORT_BYTES_PER_ENTRY;
  }

  static void write(Entry entry, byte[] chunk, int offset) {
    int keyLength = entry.keyLength();
    LENGTHS.set(chunk, offset, (long) entry.valueLength() << Short.SIZE | keyLength);
    ShortCopy.copy(entry.keyArray(), 0, chunk, offset + LENGTHS_BYTES, keyLength);
    if (!entry.isTombstone()) {
      entry.readValue(0, chunk, offset + LENGTHS_BYTES + keyLength, entry.valueLength());
    }
  }

  EntrySource entries() {
    return new Reader(chunks.iterator());
  }

  /**
   * These entries in key order, with only the last of equal keys. All keys must have their first
   * {@code sharedBytes} in common.
   */
  PackedEntries sorted(int sharedBytes) {
    if (ascending) {
      return this;
    }
    var index = new Index(chunks, count);
    var sorted = new Bucket();
    for (int number : KeySort.sort(index, count, sharedBytes)) {
      byte[] chunk = index.chunkOf(number);
      int offset = index.offsetOf(number);
      sorted.addHighest(chunk, offset, sizeBytes(chunk, offset));
    }
    return sorted.content();
  }

  static int keyLength(byte[] chunk, int offset) {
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
      return PackedEntries.keyLength(chunkOf(number), offsetOf(number));
    }

    @Override
    public long keyWord(int number, int depth) {
      return Keys.word(chunkOf(number), offsetOf(number) + LENGTHS_BYTES + depth);
    }
  }
}
