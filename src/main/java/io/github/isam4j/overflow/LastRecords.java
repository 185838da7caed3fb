package io.github.isam4j.overflow;

import io.github.isam4j.support.Cache;
import io.github.isam4j.support.CacheSlots;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A hash table from each key in the chains of one segment to its last record. With it a lookup
 * reads one record and needs no chain's order, which a writer would have to extend at every put. It
 * lives in the cache, and once that has evicted it, or if the chains came from a checkpoint,
 * lookups do without until the segment is next merged.
 *
 * <p>One thread at a time adds. A reader finds the keys of its view, as it does in the chains.
 */
final class LastRecords implements AutoCloseable {
  /**
   * For keys in short chains, a larger share of the budget would cost other lookups more than it
   * saves.
   */
  private static final int BUDGET_DIVISOR = 8;

  private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(long[].class);

  private static final VarHandle SHARD = MethodHandles.arrayElementVarHandle(long[][].class);

  /** A slot is 0, or the top of a key's hash and then 1 + its record's distance from the first. */
  private static final int DISTANCE_BITS = 36;

  private static final long DISTANCE_MASK = (1L << DISTANCE_BITS) - 1;

  /** The table is cut into shards that grow one at a time, so that no put waits for all of it. */
  private static final int SHARD_BITS = 4;

  private static final int SHARD_COUNT = 1 << SHARD_BITS;
  private static final int FIRST_SLOTS = 4;
  private static final int MAX_SLOTS = 1 << (Long.SIZE - DISTANCE_BITS - SHARD_BITS);
  private static final int BYTES_PER_SHARD = 24;

  /** A shard without keys. Nothing is ever stored in it. */
  private static final long[] NO_SLOTS = new long[2];

  /** One item: the shards. In each, at most three quarters of the slots are taken. */
  private final CacheSlots<long[][]> cache;

  private final LongSupplier longChainBytes;

  /** The keys in each shard. Null before the first is added. */
  private int @Nullable [] keyCounts;

  private boolean closed;
  private long sizeBytes;

  /**
   * The table may grow by as much as the long chains claim for their orders. If it gave up before
   * their next step, one put would have to order a whole chain, and that can take a second.
   */
  LastRecords(Cache.Account account, LongSupplier longChainBytes) {
    this.longChainBytes = longChainBytes;
    this.cache = new CacheSlots<>(account, 1);
  }

  /** The slots among which a key with this hash is, or null if there is no table. */
  long @Nullable [] slotsFor(long keyHash) {
    long[][] shards = cache.get(0);
    return shards == null ? null : (long[]) SHARD.getAcquire(shards, shardOf(markOf(keyHash)));
  }

  /** Loads what a lookup of this hash reads first. */
  long prefetch(long keyHash) {
    long[] slots = slotsFor(keyHash);
    return slots == null ? 0 : slots[homeOf(markOf(keyHash), slots)];
  }

  /** Returns whether the slots have the key, and if so leaves the reader on its last record. */
  static boolean find(
      long[] slots, long firstPosition, byte[] key, long keyHash, OverflowRecord reader) {
    long mark = markOf(keyHash);
    long found = OverflowRecord.NONE;
    long slot;
    for (int at = homeOf(mark, slots);
        (slot = (long) SLOT.getAcquire(slots, at)) != 0;
        at = next(at, slots)) {
      long position = firstPosition + (slot & DISTANCE_MASK) - 1;
      if ((slot & ~DISTANCE_MASK) == mark
          && position > found
          && reader.moveTo(position).entry().compareKeyTo(key) == 0) {
        found = position;
      }
    }
    if (found != OverflowRecord.NONE) {
      reader.moveTo(found);
    }
    return found != OverflowRecord.NONE;
  }

  /** Whether the slots may have a key with this hash. Most lookups end here, and need no reader. */
  static boolean mayHold(long[] slots, long keyHash) {
    long mark = markOf(keyHash);
    long slot;
    for (int at = homeOf(mark, slots);
        (slot = (long) SLOT.getAcquire(slots, at)) != 0;
        at = next(at, slots)) {
      if ((slot & ~DISTANCE_MASK) == mark) {
        return true;
      }
    }
    return false;
  }

  /**
   * Notes a key's new record. Both distances count from the first record of the chains.
   *
   * @param olderDistance that of the key's record before, or negative if it has none here
   */
  void add(long keyHash, long distance, long olderDistance) {
    if (closed) {
      return;
    } else if (keyCounts == null) {
      keyCounts = start();
    }
    long mark = markOf(keyHash);
    long[] slots = distance < DISTANCE_MASK ? withRoom(shardOf(mark), keyCounts) : null;
    if (slots == null) {
      close();
      return;
    }
    long replaced = olderDistance < 0 ? 0 : mark | (olderDistance + 1);
    int at = homeOf(mark, slots);
    while (slots[at] != 0 && slots[at] != replaced) {
      at = next(at, slots);
    }
    keyCounts[shardOf(mark)] += slots[at] == 0 ? 1 : 0;
    SLOT.setRelease(slots, at, mark | (distance + 1));
  }

  private int[] start() {
    long[][] shards = new long[SHARD_COUNT][];
    Arrays.fill(shards, NO_SLOTS);
    sizeBytes = SHARD_COUNT * BYTES_PER_SHARD;
    cache.replace(0, null, shards, sizeBytes);
    return new int[SHARD_COUNT];
  }

  /**
   * Returns null if the table has been evicted, or has grown too large. A reader that still has the
   * old slots finds in them all that its view has.
   */
  private long @Nullable [] withRoom(int shard, int[] counts) {
    long[][] shards = cache.get(0);
    if (shards == null || counts[shard] < shards[shard].length / 4 * 3) {
      return shards == null ? null : shards[shard];
    }
    long[] old = shards[shard];
    int length = Math.max(FIRST_SLOTS, 2 * old.length);
    sizeBytes += (long) (length - old.length) * Long.BYTES;
    long budgetBytes = cache.account().budgetBytes();
    if (length > MAX_SLOTS
        || sizeBytes
            > budgetBytes / BUDGET_DIVISOR
                + Math.min(budgetBytes / 2, longChainBytes.getAsLong())) {
      return null;
    }
    long[] grown = new long[length];
    for (long slot : old) {
      if (slot != 0) {
        int at = homeOf(slot, grown);
        while (grown[at] != 0) {
          at = next(at, grown);
        }
        grown[at] = slot;
      }
    }
    SHARD.setRelease(shards, shard, grown);
    cache.resize(0, shards, sizeBytes);
    return grown;
  }

  private static int shardOf(long mark) {
    return (int) (mark >>> (Long.SIZE - SHARD_BITS));
  }

  /** Other bits than a chain's filter looks at first, so that the two err on different keys. */
  private static long markOf(long keyHash) {
    return (keyHash * 0x9E3779B97F4A7C15L) & ~DISTANCE_MASK;
  }

  private static int homeOf(long mark, long[] slots) {
    return (int) (mark << SHARD_BITS >>> (Long.SIZE - Integer.numberOfTrailingZeros(slots.length)));
  }

  private static int next(int at, long[] slots) {
    return (at + 1) & (slots.length - 1);
  }

  /** Gives the table up for good. */
  @Override
  public void close() {
    closed = true;
    cache.close();
  }
}
