package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.storage.Page;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.support.Cache;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;

/**
 * A Bloom filter for each cluster of entries, which answers for most absent keys without the
 * cluster's page. The filters of a last-level segment lie end to end in a segment of their own, and
 * its tables say where each starts. A key's bits are all in one word, so a test is one read. While
 * the cache has room, a {@link ClusterTable} keeps its filters, so that a test pins no page.
 * Without the filters, a lookup of an absent key takes about twice as long, and a put of a new key
 * a quarter longer.
 *
 * <pre>
 * segment = header filter...
 * filter  = word:int32...
 * </pre>
 */
public final class Filters {
  /** About 3 in 100 absent keys then pass. */
  private static final int BITS_PER_KEY = 10;

  /** A cluster with more keys has no words, and lets all keys pass. */
  private static final int MAX_KEYS = 1 << 16;

  /** The filters of a table with more words stay in their pages. */
  private static final int MAX_CACHED_WORDS = 1 << 18;

  private static final int ALL_BITS = -1;

  private Filters() {}

  /** False if the cluster surely lacks the key with this hash. */
  static boolean mayHold(ClusterTable table, int slot, long keyHash) {
    return passes(wordFor(table, slot, keyHash), keyHash);
  }

  static boolean passes(int word, long keyHash) {
    return (word & bitsOf(keyHash)) == bitsOf(keyHash);
  }

  /** The word of a cluster's filter that has a key's bits. */
  static int wordFor(ClusterTable table, int slot, long keyHash) {
    long first = table.filterStart(slot);
    long wordCount = table.filterStart(slot + 1) - first;
    if (wordCount == 0) {
      return ALL_BITS;
    }
    long number = first + wordOf(keyHash, wordCount);
    int[] cached = table.filterWords;
    return cached != null ? cached[(int) (number - table.filterStart(0))] : read(table, number);
  }

  /** Reads one word, or all those of the table where the cache has plenty of room. */
  private static int read(ClusterTable table, long number) {
    PagedSegment pages = Objects.requireNonNull(table.segment.filters);
    long first = table.filterStart(0);
    long count = table.filterStart(table.count) - first;
    Cache.Account cache = table.segment.tables.account();
    if (count > MAX_CACHED_WORDS
        || !cache.hasRoomFor(count * Integer.BYTES + cache.budgetBytes() / 2)) {
      // The header and a page's payload are whole words, so no word spans two pages.
      try (Page page = pages.pin(positionOf(number) / table.payloadBytes)) {
        return page.intAt((int) (positionOf(number) % table.payloadBytes));
      }
    }
    byte[] bytes = new byte[(int) count * Integer.BYTES];
    pages.read(positionOf(first), bytes, 0, bytes.length);
    int[] words = new int[(int) count];
    ByteBuffer.wrap(bytes).asIntBuffer().get(words);
    table.filterWords = words;
    table.segment.tables.resize(table.number, table, table.heapBytes());
    return words[(int) (number - first)];
  }

  private static long positionOf(long wordNumber) {
    return SegmentHeader.BYTES + Integer.BYTES * wordNumber;
  }

  private static int wordOf(long hash, long wordCount) {
    return (int) (((hash >>> Integer.SIZE) * Math.min(MAX_KEYS, wordCount)) >>> Integer.SIZE);
  }

  private static int bitsOf(long hash) {
    int low = (int) hash;
    return 1 << low | 1 << (low >>> 5) | 1 << (low >>> 10) | 1 << (low >>> 15);
  }

  /** The words that come before a position in a segment of filters. */
  public static long wordsBefore(long position) {
    return (position - SegmentHeader.BYTES) / Integer.BYTES;
  }

  /** Gathers the keys of one cluster after another. */
  static final class Builder {
    private final ByteSink encoded = new ByteSink();
    private long[] hashes = new long[64];
    private long keyCount;

    void add(Entry entry) {
      if (keyCount < MAX_KEYS) {
        if (keyCount == hashes.length) {
          hashes = Arrays.copyOf(hashes, 2 * hashes.length);
        }
        hashes[(int) keyCount] = Keys.hash(entry.keyArray(), entry.keyLength());
      }
      keyCount++;
    }

    /** Writes the filter of the keys that were added since the last, and returns its words. */
    int finish(SegmentWriter out) {
      int count = keyCount > MAX_KEYS ? 0 : (int) keyCount;
      int[] words = new int[(int) Shape.ceilDiv((long) count * BITS_PER_KEY, Integer.SIZE)];
      for (int i = 0; i < count; i++) {
        words[wordOf(hashes[i], words.length)] |= bitsOf(hashes[i]);
      }
      encoded.clear();
      for (int word : words) {
        encoded.writeInt(word);
      }
      out.write(encoded);
      keyCount = 0;
      return words.length;
    }
  }
}
