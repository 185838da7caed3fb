package io.github.isam4j.overflow;

import io.github.isam4j.entry.KeyBatch;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;

/**
 * Each cluster's head pointer, chain length and filter. One thread at a time stages the records of
 * a frame, and publishes them when the frame can be read.
 *
 * <p>The arrays are made for the first record. Readers come here only with a state that has
 * records, and whatever handed them that state has made the arrays visible.
 */
public final class Chains implements AutoCloseable {
  /** A chain up to this length may be walked; a longer one needs its order. */
  static final int MAX_SHORT_LENGTH = 256;

  private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(long[].class);

  // A cluster's slots lie together, so that a write costs one cache miss here.
  private static final int HEAD = 0;
  private static final int LENGTH = HEAD + 1;
  private static final int STAGED_HEAD = LENGTH + 1;
  private static final int STAGED_LENGTH = STAGED_HEAD + 1;
  private static final int SLOTS = STAGED_LENGTH + 1;

  /** Gives a filter 8 bits for each key when a chain has grown to a quarter of its cluster. */
  private static final int PRIME_ENTRIES_PER_FILTER_WORD = 32;

  private static final int MAX_FILTER_WORDS = 14;

  private final int clusterCount;
  private final int filterWords;
  private final WrittenKeys writtenKeys = new WrittenKeys();
  private long[] slots = {};
  private long[] filters = {};
  private int[] stagedClusters = {};
  private int stagedCount;
  private long longChainRecords;

  public Chains(Clusters clusters) {
    this.clusterCount = clusters.count();
    long words = clusters.entryCount() / clusterCount / PRIME_ENTRIES_PER_FILTER_WORD;
    this.filterWords = (int) Math.max(1, Math.min(MAX_FILTER_WORDS, words));
  }

  int clusterCount() {
    return clusterCount;
  }

  int filterWords() {
    return filterWords;
  }

  long longChainRecords() {
    return longChainRecords;
  }

  public long head(int cluster) {
    return (long) SLOT.getAcquire(slots, cluster * SLOTS + HEAD);
  }

  long length(int cluster) {
    return (long) SLOT.getOpaque(slots, cluster * SLOTS + LENGTH);
  }

  /** Loads what {@link #mayHold} reads first, for {@link KeyBatch#keep}. */
  long prefetch(int cluster, long keyHash) {
    return filters[filterIndex(cluster, keyHash)];
  }

  /** As above, for the rest of what {@link #stage} changes. */
  long prefetchForStaging(int cluster, long keyHash) {
    return slots[cluster * SLOTS]
        + slots[cluster * SLOTS + SLOTS - 1]
        + writtenKeys.prefetch(keyHash);
  }

  /** False if the chain surely has no record of the key with this hash. */
  boolean mayHold(int cluster, long keyHash) {
    long bits = filterBits(keyHash);
    return (filters[filterIndex(cluster, keyHash)] & bits) == bits && writtenKeys.mayHold(keyHash);
  }

  long filterWord(int cluster, int word) {
    return filters[cluster * filterWords + word];
  }

  /** Adds a record to its chain, unseen as yet, and returns the record before it. */
  long stage(int cluster, long keyHash, long position) {
    allocate();
    int first = cluster * SLOTS;
    long previous = slots[first + STAGED_HEAD];
    if (previous == slots[first + HEAD]) {
      if (stagedCount == stagedClusters.length) {
        stagedClusters = Arrays.copyOf(stagedClusters, 2 * stagedCount + 8);
      }
      stagedClusters[stagedCount++] = cluster;
    }
    slots[first + STAGED_HEAD] = position;
    slots[first + STAGED_LENGTH]++;
    // A bit that is set for nothing does no harm, so the filters need no staging.
    filters[filterIndex(cluster, keyHash)] |= filterBits(keyHash);
    writtenKeys.add(keyHash);
    return previous;
  }

  void publish() {
    while (stagedCount > 0) {
      publish(stagedClusters[--stagedCount] * SLOTS);
    }
  }

  void discardStaged() {
    while (stagedCount > 0) {
      int first = stagedClusters[--stagedCount] * SLOTS;
      slots[first + STAGED_HEAD] = slots[first + HEAD];
      slots[first + STAGED_LENGTH] = slots[first + LENGTH];
    }
  }

  /** Sets a chain as a checkpoint has it, which does not say what keys were written. */
  void restore(int cluster, long head, long length, long[] filter) {
    writtenKeys.close();
    allocate();
    slots[cluster * SLOTS + STAGED_HEAD] = head;
    slots[cluster * SLOTS + STAGED_LENGTH] = length;
    System.arraycopy(filter, 0, filters, cluster * filterWords, filterWords);
    publish(cluster * SLOTS);
  }

  /** Whether a chain here is the other's, with a filter that lets at least the same keys pass. */
  boolean covers(Chains other, int cluster) {
    for (int word = 0; word < filterWords; word++) {
      if ((other.filterWord(cluster, word) & ~filterWord(cluster, word)) != 0) {
        return false;
      }
    }
    return head(cluster) == other.head(cluster) && length(cluster) == other.length(cluster);
  }

  /** Gives a cache back. All else goes on working. */
  @Override
  public void close() {
    writtenKeys.close();
  }

  private void publish(int first) {
    long length = slots[first + STAGED_LENGTH];
    longChainRecords += ifLong(length) - ifLong(slots[first + LENGTH]);
    SLOT.setOpaque(slots, first + LENGTH, length);
    SLOT.setRelease(slots, first + HEAD, slots[first + STAGED_HEAD]);
  }

  private static long ifLong(long length) {
    return length > MAX_SHORT_LENGTH ? length : 0;
  }

  private void allocate() {
    if (slots.length == 0) {
      filters = new long[Math.multiplyExact(clusterCount, filterWords)];
      slots = new long[Math.multiplyExact(clusterCount, SLOTS)];
    }
  }

  private int filterIndex(int cluster, long keyHash) {
    return cluster * filterWords + (int) (((keyHash >>> 32) * filterWords) >>> 32);
  }

  private static long filterBits(long keyHash) {
    return 1L << keyHash | 1L << (keyHash >>> 6) | 1L << (keyHash >>> 12);
  }
}
