package io.github.isam4j.prime;

import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.Entry;
import io.github.isam4j.format.Keys;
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

  /** False if the cluster surely lacks the key. */
  boolean mayHold(int cluster, byte[] key) {
    long hash = Keys.hash(key);
    long position = positionOf(cluster, hash);
    int bits = bitsOf(hash);
    if (position == NO_FILTER) {
      return true;
    }
    long pageNumber = position / payloadBytes;
    try (Page page = pages.pin(pageNumber)) {
      return (page.intAt((int) (position - pageNumber * payloadBytes)) & bits) == bits;
    }
  }

  /**
   * Asks for the words that {@link #mayHold} will read for the keys that are not null. A pin waits
   * for all reads before it, so all pages are pinned first.
   */
  void prefetch(int[] clusterOfKey, byte[] @Nullable [] keys) {
    var pinned = new Page[keys.length];
    int[] inPage = new int[keys.length];
    int count = 0;
    try {
      for (int i = 0; i < keys.length; i++) {
        byte[] key = keys[i];
        long position = key == null ? NO_FILTER : positionOf(clusterOfKey[i], Keys.hash(key));
        if (position != NO_FILTER) {
          inPage[count] = (int) (position % payloadBytes);
          pinned[count] = pages.pin(position / payloadBytes);
          count++;
        }
      }
      for (int i = 0; i < count; i++) {
        pinned[i].prefetch(inPage[i], 1);
      }
    } finally {
      for (int i = 0; i < count; i++) {
        pinned[i].close();
      }
    }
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
