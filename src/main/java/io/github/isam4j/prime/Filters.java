package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeyBatch;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.storage.Page;
import io.github.isam4j.storage.PagedSegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A Bloom filter for each cluster of entries, which answers for most absent keys without the
 * cluster's page. The filters lie end to end in one segment, and the level above the last says
 * where each starts. A key's bits are all in one word, so a test is one read.
 *
 * <pre>
 * segment = header filter...
 * filter  = word:int32...
 * </pre>
 */
final class Filters implements AutoCloseable {
  /** About 3 in 100 absent keys then pass. */
  private static final int BITS_PER_KEY = 10;

  /** A cluster with more keys has no words, and lets all keys pass. */
  private static final int MAX_KEYS = 1 << 16;

  private static final long NO_FILTER = -1;

  private final PagedSegment pages;
  private final Boundaries clusters;
  private final int payloadBytes;
  private final long wordCount;

  Filters(PagedSegment pages, Boundaries clusters) {
    this.pages = pages;
    this.clusters = clusters;
    this.payloadBytes = pages.layout().payloadBytes();
    this.wordCount = wordsBefore(pages.end().length());
  }

  /** False if the cluster surely lacks the key with this hash. */
  boolean mayHold(int cluster, long keyHash) {
    long position = positionOf(cluster, keyHash);
    if (position == NO_FILTER) {
      return true;
    }
    try (Page page = pages.pin(position / payloadBytes)) {
      return passes(page.intAt((int) (position % payloadBytes)), keyHash);
    }
  }

  /**
   * As above for the keys of a batch whose bits are set in a mask. Returns the mask of those that
   * pass. A pin waits for all reads before it, so each step is taken for all keys in turn.
   */
  int mayHold(KeyBatch batch, int slots) {
    long[] positions = new long[batch.count()];
    for (int slot = 0; slot < batch.count(); slot++) {
      positions[slot] =
          (slots & 1 << slot) == 0 ? NO_FILTER : positionOf(batch.cluster(slot), batch.hash(slot));
    }
    @Nullable Page[] pinned = new Page[batch.count()];
    try {
      for (int slot = 0; slot < pinned.length; slot++) {
        pinned[slot] =
            positions[slot] == NO_FILTER ? null : pages.pin(positions[slot] / payloadBytes);
      }
      int denied = 0;
      for (int slot = 0; slot < pinned.length; slot++) {
        Page page = pinned[slot];
        if (page != null
            && !passes(page.intAt((int) (positions[slot] % payloadBytes)), batch.hash(slot))) {
          denied |= 1 << slot;
        }
      }
      return slots & ~denied;
    } finally {
      Pins.closeAll(pinned);
    }
  }

  private static boolean passes(int word, long keyHash) {
    return (word & bitsOf(keyHash)) == bitsOf(keyHash);
  }

  /** The header and a page's payload are whole words, so no word spans two pages. */
  private long positionOf(int cluster, long hash) {
    long first = clusters.filterStart(cluster);
    long end = cluster + 1 < clusters.count() ? clusters.filterStart(cluster + 1) : wordCount;
    if (end < first || end > wordCount) {
      throw pages.corrupt(
          pages.end().length(), "expected the filters of all clusters, found fewer");
    }
    return end == first
        ? NO_FILTER
        : SegmentHeader.BYTES + Integer.BYTES * (first + wordOf(hash, end - first));
  }

  /** Reads every page. One with few words may have none that a stored key leads to. */
  void checkPages() {
    for (long page = 0; page * payloadBytes < pages.end().length(); page++) {
      pages.pin(page).close();
    }
  }

  void forgetChecks() {
    pages.forgetChecks();
  }

  @Override
  public void close() {
    pages.close();
  }

  private static int wordOf(long hash, long wordCount) {
    return (int) (((hash >>> Integer.SIZE) * Math.min(MAX_KEYS, wordCount)) >>> Integer.SIZE);
  }

  private static int bitsOf(long hash) {
    int low = (int) hash;
    return 1 << low | 1 << (low >>> 5) | 1 << (low >>> 10) | 1 << (low >>> 15);
  }

  private static long wordsBefore(long position) {
    return (position - SegmentHeader.BYTES) / Integer.BYTES;
  }

  /** Gathers the keys of one cluster after another. */
  static final class Builder {
    private final ByteSink encoded = new ByteSink();
    private long[] hashes = new long[64];
    private long keyCount;

    /** Where the next filter starts, in words. */
    static long nextStart(SegmentWriter out) {
      return wordsBefore(out.position());
    }

    void add(Entry entry) {
      if (keyCount < MAX_KEYS) {
        if (keyCount == hashes.length) {
          hashes = Arrays.copyOf(hashes, 2 * hashes.length);
        }
        hashes[(int) keyCount] = Keys.hash(entry.keyArray(), entry.keyLength());
      }
      keyCount++;
    }

    /** Writes the filter of the keys that were added since the last. */
    void finish(SegmentWriter out) {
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
    }
  }
}
