package io.github.isam4j.overflow;

import io.github.isam4j.support.Cache;
import io.github.isam4j.support.CacheSlots;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A Bloom filter of all keys in the chains of one segment, which grows with it. A chain's own
 * filter is small, and each key that it lets pass wrongly would cost the chain's order; this is the
 * second opinion. It lives in the cache, and once that has evicted it, it lets all keys pass.
 *
 * <p>One thread at a time adds. A reader sees the keys of its view, as it does the chains.
 */
final class WrittenKeys implements AutoCloseable {
  /** A larger share of the budget would cost lookups more than it saves writes. */
  private static final int BUDGET_DIVISOR = 8;

  /** With 16 bits for each key, a full layer lets about 1 in 200 others pass. */
  private static final int KEYS_PER_WORD = 4;

  private static final int FIRST_WORDS = 256;
  private static final int GROWTH = 8;
  private static final int MAX_WORDS = 1 << 26;

  /** One slot, for the layers. The last layer takes the new keys. */
  private final CacheSlots<long[][]> cache;

  private boolean started;

  private int roomInLayer;

  WrittenKeys(Cache.Account account) {
    this.cache = new CacheSlots<>(account, 1);
  }

  void add(long keyHash) {
    long[][] known = roomInLayer > 0 ? cache.get(0) : grow();
    if (known != null) {
      long[] layer = known[known.length - 1];
      layer[wordOf(keyHash, layer)] |= bitsOf(keyHash);
      roomInLayer--;
    }
  }

  /** Loads what {@link #add} will change. */
  long prefetch(long keyHash) {
    long[][] known = cache.get(0);
    if (known == null) {
      return 0;
    }
    long[] layer = known[known.length - 1];
    return layer[wordOf(keyHash, layer)];
  }

  /** False if the key with this hash has surely not been added. */
  boolean mayHold(long keyHash) {
    long[][] known = cache.get(0);
    if (known == null) {
      return true;
    }
    long bits = bitsOf(keyHash);
    for (long[] layer : known) {
      if ((layer[wordOf(keyHash, layer)] & bits) == bits) {
        return true;
      }
    }
    return false;
  }

  /** Lets all keys pass from now on, and gives its memory back. */
  @Override
  public void close() {
    started = true;
    cache.close();
  }

  private long @Nullable [][] grow() {
    long[][] old = cache.get(0);
    long[][] known = started ? old : new long[0][];
    started = true;
    if (known == null) {
      return null;
    }
    int words = known.length == 0 ? FIRST_WORDS : GROWTH * known[known.length - 1].length;
    long sizeBytes =
        Long.BYTES * (words + Arrays.stream(known).mapToLong(layer -> layer.length).sum());
    if (words > MAX_WORDS || sizeBytes > cache.account().budgetBytes() / BUDGET_DIVISOR) {
      close();
      return null;
    }
    long[][] grown = Arrays.copyOf(known, known.length + 1);
    grown[known.length] = new long[words];

    roomInLayer = KEYS_PER_WORD * words;
    cache.replace(0, old, grown, sizeBytes);
    return grown;
  }

  private static int wordOf(long keyHash, long[] layer) {
    return (int) (keyHash >>> 24) & (layer.length - 1);
  }

  /** Other bits than a chain's filter sets, so that the two err on different keys. */
  private static long bitsOf(long keyHash) {
    long mixed = (keyHash * 0x9E3779B97F4A7C15L) >>> 34;
    return 1L << mixed
        | 1L << (mixed >>> 6)
        | 1L << (mixed >>> 12)
        | 1L << (mixed >>> 18)
        | 1L << (mixed >>> 24);
  }
}
