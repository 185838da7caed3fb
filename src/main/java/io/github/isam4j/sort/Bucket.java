package io.github.isam4j.sort;

import static io.github.isam4j.sort.PackedEntries.LENGTHS_BYTES;
import static io.github.isam4j.sort.PackedEntries.SLACK_BYTES;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.sort.PackedEntries.Chunk;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Gathers {@link PackedEntries}, and notices whether their keys ascend. For one thread. */
final class Bucket {
  private static final int MIN_CHUNK_BYTES = 1024;
  private static final int MAX_CHUNK_BYTES = 256 * 1024;

  /** A new chunk is this fraction of all before it, which bounds what stands empty. */
  private static final int CHUNK_DIVISOR = 4;

  private final List<Chunk> fullChunks = new ArrayList<>();

  /** Chunks of the largest size that an earlier bucket has left. Only ascending keys use them. */
  private final List<byte[]> spareChunks = new ArrayList<>();

  // The open chunk, where its last entry starts, and where that ends.
  private byte[] bytes = Keys.EMPTY;
  private int last;
  private int end;

  private long heapBytes;
  private int count;
  private boolean ascending = true;

  /**
   * An empty bucket that fills this one's chunks again. Each chunk outlives several collections, so
   * new ones for each run would cost a long sorted load in a small heap an eighth of its time.
   */
  Bucket successor() {
    var next = new Bucket();
    for (Chunk chunk : fullChunks) {
      if (chunk.bytes().length == MAX_CHUNK_BYTES) {
        next.spareChunks.add(chunk.bytes());
      }
    }
    return next;
  }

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
    if (!ascending || end == 0) {
      // A failed add may have left the last key behind in a full chunk.
      return count == 0;
    }
    byte[] key = entry.keyArray();
    int from = last + LENGTHS_BYTES;
    int length = PackedEntries.keyLength(bytes, last);
    int shared = Keys.commonPrefix(bytes, from, length, key, entry.keyLength());
    return shared < entry.keyLength()
        && (shared == length || (key[shared] & 0xFF) > (bytes[from + shared] & 0xFF));
  }

  /** The key of the last entry that was added. */
  byte[] lastKey() {
    byte[] chunk = end > 0 ? bytes : fullChunks.get(fullChunks.size() - 1).bytes();
    int from = last + LENGTHS_BYTES;
    return Arrays.copyOfRange(chunk, from, from + PackedEntries.keyLength(chunk, last));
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

  /** Adds an entry, given what {@link #ascendsTo} says of it. A failure adds nothing. */
  void add(Entry entry, boolean ascends) {
    int sizeBytes = LENGTHS_BYTES + entry.sizeBytes();
    if (ascending && !ascends) {
      spareChunks.clear();
    }
    makeRoom(sizeBytes);
    PackedEntries.write(entry, bytes, end);
    ascending = ascends;
    noteAdded(sizeBytes);
  }

  /** Adds an entry that is packed already, and whose key is above all here. */
  void addHighest(byte[] chunk, int offset, int sizeBytes) {
    makeRoom(sizeBytes);
    System.arraycopy(chunk, offset, bytes, end, sizeBytes);
    noteAdded(sizeBytes);
  }

  private void noteAdded(int sizeBytes) {
    last = end;
    end += sizeBytes;
    count++;
  }

  private void makeRoom(int sizeBytes) {
    int chunkBytes = bytesToAdd(sizeBytes);
    if (chunkBytes > 0) {
      if (chunkBytes > MAX_CHUNK_BYTES) {
        spareChunks.clear();
      }
      byte[] chunk =
          chunkBytes == MAX_CHUNK_BYTES && !spareChunks.isEmpty()
              ? spareChunks.remove(spareChunks.size() - 1)
              : new byte[chunkBytes];
      if (end > 0) {
        fullChunks.add(new Chunk(bytes, end));
      }
      bytes = chunk;
      end = 0;
      heapBytes += chunkBytes;
    }
  }

  /** The entries so far, which later ones do not change. */
  PackedEntries content() {
    List<Chunk> chunks = new ArrayList<>(fullChunks);
    if (end > 0) {
      chunks.add(new Chunk(bytes, end));
    }
    return new PackedEntries(chunks, count, ascending);
  }
}
