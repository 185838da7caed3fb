package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeyBatch;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.storage.Page;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A Bloom filter for each cluster of entries, which answers for most absent keys without the
 * cluster's page. The filters of a last-level segment lie end to end in a segment of their own, and
 * its tables say where each starts. A key's bits are all in one word, so a test is one read.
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

  private static final long NO_FILTER = -1;

  private Filters() {}

  /** False if the cluster surely lacks the key with this hash. */
  static boolean mayHold(ClusterTable table, int slot, long keyHash) {
    long position = positionOf(table, slot, keyHash);
    if (position == NO_FILTER) {
      return true;
    }
    try (Page page = pin(table, position)) {
      return passes(page, table, position, keyHash);
    }
  }

  /**
   * As above for the keys of a batch whose bits are set in a mask. Returns the mask of those that
   * pass. A pin waits for all reads before it, so each step is taken for all keys in turn.
   */
  static int mayHold(KeyBatch batch, ClusterTable[] tables, int[] slots, int wanted) {
    long[] positions = new long[batch.count()];
    for (int i = 0; i < positions.length; i++) {
      positions[i] =
          (wanted & 1 << i) == 0 ? NO_FILTER : positionOf(tables[i], slots[i], batch.hash(i));
    }
    @Nullable Page[] pinned = new Page[batch.count()];
    try {
      for (int i = 0; i < pinned.length; i++) {
        pinned[i] = positions[i] == NO_FILTER ? null : pin(tables[i], positions[i]);
      }
      int denied = 0;
      for (int i = 0; i < pinned.length; i++) {
        Page page = pinned[i];
        if (page != null && !passes(page, tables[i], positions[i], batch.hash(i))) {
          denied |= 1 << i;
        }
      }
      return wanted & ~denied;
    } finally {
      Pins.closeAll(pinned);
    }
  }

  /** A segment's filters have pages of the same size as its entries. */
  private static Page pin(ClusterTable table, long position) {
    return Objects.requireNonNull(table.segment.filters).pin(position / table.payloadBytes);
  }

  private static boolean passes(Page page, ClusterTable table, long position, long keyHash) {
    int word = page.intAt((int) (position % table.payloadBytes));
    return (word & bitsOf(keyHash)) == bitsOf(keyHash);
  }

  /** The header and a page's payload are whole words, so no word spans two pages. */
  private static long positionOf(ClusterTable table, int slot, long hash) {
    long first = table.filterStart(slot);
    long wordCount = table.filterStart(slot + 1) - first;
    return wordCount == 0
        ? NO_FILTER
        : SegmentHeader.BYTES + Integer.BYTES * (first + wordOf(hash, wordCount));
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
