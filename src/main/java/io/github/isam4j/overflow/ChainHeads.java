package io.github.isam4j.overflow;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * The head pointer, length and Bloom filter of each chain of one segment. Only a cluster that has a
 * chain takes heap: each block of 64 clusters has a byte for each, which leads to its chain, and
 * then the chains in the order in which they began. Without the filters, a lookup of an absent key
 * and a put of a new one take about twice as long wherever there is no {@link LastRecords}. One
 * thread at a time changes it, and any number read.
 */
final class ChainHeads {
  static final int BLOCK_BITS = 6;
  static final int MAX_FILTER_WORDS = 14;

  /** A chain up to this length may be walked; a longer one needs its order. */
  static final int MAX_SHORT_LENGTH = 256;

  private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

  /** A block's first words. A cluster's byte there is 0, or 1 + the number of its chain. */
  private static final int INDEX_WORDS = (1 << BLOCK_BITS) / Long.BYTES;

  private static final long[] NO_CHAINS = new long[INDEX_WORDS];
  private static final int BYTES_PER_BLOCK = 40;

  // The words of one chain. They lie together, so that a write costs one cache miss here.
  private static final int HEAD = 0;
  private static final int LENGTH = HEAD + 1;
  private static final int FILTER = LENGTH + 1;

  final int filterWords;
  private final int chainWords;
  private final AtomicReferenceArray<long[]> blocks;

  /** The newest record of each block. */
  private final AtomicLongArray newest;

  private long chainCount;
  private long blockWords;
  private long longChainRecords;

  ChainHeads(int clusterCount, int filterWords) {
    long[][] none = new long[blockCount(clusterCount)][];
    Arrays.fill(none, NO_CHAINS);
    this.filterWords = filterWords;
    this.chainWords = FILTER + filterWords;
    this.blocks = new AtomicReferenceArray<>(none);
    this.newest = new AtomicLongArray(none.length);
  }

  static int blockCount(int clusterCount) {
    return ((clusterCount - 1) >>> BLOCK_BITS) + 1;
  }

  /** Where in its block a cluster's chain starts, or -1 if it has none. */
  private int indexOf(long[] block, int cluster) {
    long word = (long) WORD.getAcquire(block, (cluster >>> 3) & (INDEX_WORDS - 1));
    int number = (int) (word >>> (cluster * Byte.SIZE)) & 0xFF;
    return number == 0 ? -1 : INDEX_WORDS + (number - 1) * chainWords;
  }

  long head(int cluster) {
    return word(cluster, HEAD);
  }

  long length(int cluster) {
    return word(cluster, LENGTH);
  }

  long filterWord(int cluster, int word) {
    return word(cluster, FILTER + word);
  }

  private long word(int cluster, int offset) {
    long[] block = blocks.get(cluster >>> BLOCK_BITS);
    int at = indexOf(block, cluster);
    return at < 0 ? 0 : (long) WORD.getAcquire(block, at + offset);
  }

  /** The word of a chain's filter that has a key's bits, or 0 if there is no chain. */
  long filterWordOf(int cluster, long keyHash) {
    long[] block = blocks.get(cluster >>> BLOCK_BITS);
    int at = indexOf(block, cluster);
    return at < 0 ? 0 : block[at + filterOffset(keyHash)];
  }

  /** Loads the word that says where a chain is, and does not branch on it. */
  long prefetchPlace(int cluster) {
    return blocks.get(cluster >>> BLOCK_BITS)[(cluster >>> 3) & (INDEX_WORDS - 1)];
  }

  /** Loads what {@link #add} changes. */
  long prefetch(int cluster, long keyHash) {
    long[] block = blocks.get(cluster >>> BLOCK_BITS);
    int at = indexOf(block, cluster);
    return at < 0 ? 0 : block[at + HEAD] + block[at + filterOffset(keyHash)];
  }

  /** False if the chain surely has no record of the key with this hash. */
  boolean mayHold(int cluster, long keyHash) {
    long bits = filterBits(keyHash);
    return (filterWordOf(cluster, keyHash) & bits) == bits;
  }

  /** Makes a record the head of its chain. */
  void add(int cluster, long keyHash, long position) {
    long[] block = blockWith(cluster);
    int at = indexOf(block, cluster);
    block[at + filterOffset(keyHash)] |= filterBits(keyHash);
    set(block, at, cluster, position, block[at + LENGTH] + 1);
  }

  /** Sets a chain as a checkpoint has it. */
  void restore(int cluster, long head, long length, long[] filter) {
    long[] block = blockWith(cluster);
    int at = indexOf(block, cluster);
    System.arraycopy(filter, 0, block, at + FILTER, filterWords);
    set(block, at, cluster, head, length);
  }

  private void set(long[] block, int at, int cluster, long head, long length) {
    longChainRecords += ifLong(length) - ifLong(block[at + LENGTH]);
    WORD.setOpaque(block, at + LENGTH, length);
    WORD.setRelease(block, at + HEAD, head);
    int number = cluster >>> BLOCK_BITS;
    newest.setRelease(number, Math.max(head, newest.getPlain(number)));
  }

  /** A reader that still has the old block sees in it all that its view has. */
  private long[] blockWith(int cluster) {
    long[] block = blocks.get(cluster >>> BLOCK_BITS);
    if (indexOf(block, cluster) >= 0) {
      return block;
    }
    int count = 0;
    for (int other = 0; other < 1 << BLOCK_BITS; other++) {
      count = Math.max(count, (int) (block[other >>> 3] >>> (other * Byte.SIZE)) & 0xFF);
    }
    if (INDEX_WORDS + count * chainWords == block.length) {
      int capacity = Math.min(1 << BLOCK_BITS, Math.max(1, 2 * count));
      blockWords -= count == 0 ? 0 : block.length;
      block = Arrays.copyOf(block, INDEX_WORDS + capacity * chainWords);
      blockWords += block.length;
      blocks.setRelease(cluster >>> BLOCK_BITS, block);
    }
    int word = (cluster >>> 3) & (INDEX_WORDS - 1);
    WORD.setRelease(block, word, block[word] | (count + 1L) << (cluster * Byte.SIZE));
    chainCount++;
    return block;
  }

  /**
   * Returns the first cluster, from one through another in either direction, whose chain has a
   * record at or after a position; or -1.
   */
  int nextChanged(int from, int through, long since) {
    int step = through < from ? -1 : 1;
    for (int cluster = from; Integer.signum(cluster - through) != step; cluster += step) {
      if (newest.get(cluster >>> BLOCK_BITS) < since) {
        int last = (1 << BLOCK_BITS) - 1;
        cluster = step > 0 ? cluster | last : cluster & ~last;
      } else if (head(cluster) >= since) {
        return cluster;
      }
    }
    return -1;
  }

  long chainCount() {
    return chainCount;
  }

  /** The records in chains that are too long to walk. */
  long longChainRecords() {
    return longChainRecords;
  }

  long heapBytes() {
    return blockWords * Long.BYTES + (long) blocks.length() * BYTES_PER_BLOCK;
  }

  private static long ifLong(long length) {
    return length > MAX_SHORT_LENGTH ? length : 0;
  }

  private int filterOffset(long keyHash) {
    return FILTER + (int) (((keyHash >>> 32) * filterWords) >>> 32);
  }

  private static long filterBits(long keyHash) {
    return 1L << keyHash | 1L << (keyHash >>> 6) | 1L << (keyHash >>> 12);
  }
}
