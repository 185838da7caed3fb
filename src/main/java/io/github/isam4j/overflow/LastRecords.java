package io.github.isam4j.overflow;

import io.github.isam4j.support.Cache;
import io.github.isam4j.support.CacheSlots;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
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
  /** A larger share of the budget would cost other lookups more than it saves. */
  private static final int BUDGET_DIVISOR = 8;

  private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(long[].class);

  /** A slot is 0, or the top of a key's hash and then 1 + its record's distance from the first. */
  private static final int DISTANCE_BITS = 36;

  private static final long DISTANCE_MASK = (1L << DISTANCE_BITS) - 1;
  private static final int FIRST_SLOTS = 64;
  private static final int MAX_SLOTS = 1 << 25;

  /** One item: the slots, of which at most three quarters are taken. */
  private final CacheSlots<long[]> cache;

  private boolean started;
  private int keyCount;

  LastRecords(Cache.Account account) {
    this.cache = new CacheSlots<>(account, 1);
  }

  /** The table, or null if there is none. */
  long @Nullable [] slots() {
    return cache.get(0);
  }

  /** Loads what a lookup of this hash reads first. */
  long prefetch(long keyHash) {
    long[] slots = slots();
    return slots == null ? 0 : slots[homeOf(markOf(keyHash), slots)];
  }

  /** Returns whether a table has the key, and if so leaves the reader on its last record. */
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

  /** Whether a table may have a key with this hash. Most lookups end here, and need no reader. */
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
    long[] slots = withRoom();
    if (slots == null) {
      return;
    } else if (distance >= DISTANCE_MASK) {
      close();
      return;
    }
    long mark = markOf(keyHash);
    long replaced = olderDistance < 0 ? 0 : mark | (olderDistance + 1);
    int at = homeOf(mark, slots);
    while (slots[at] != 0 && slots[at] != replaced) {
      at = next(at, slots);
    }
    keyCount += slots[at] == 0 ? 1 : 0;
    SLOT.setRelease(slots, at, mark | (distance + 1));
  }

  /** A reader that still has the old table finds in it all that its view has. */
  private long @Nullable [] withRoom() {
    long[] old = slots();
    if (started && (old == null || keyCount < old.length / 4 * 3)) {
      return old;
    }
    started = true;
    int length = old == null ? FIRST_SLOTS : 2 * old.length;
    if (length > MAX_SLOTS
        || (long) length * Long.BYTES > cache.account().budgetBytes() / BUDGET_DIVISOR) {
      close();
      return null;
    }
    long[] grown = new long[length];
    for (int from = 0; old != null && from < old.length; from++) {
      if (old[from] != 0) {
        int at = homeOf(old[from], grown);
        while (grown[at] != 0) {
          at = next(at, grown);
        }
        grown[at] = old[from];
      }
    }
    cache.replace(0, old, grown, (long) length * Long.BYTES);
    return grown;
  }

  /** Other bits than a chain's filter looks at first, so that the two err on different keys. */
  private static long markOf(long keyHash) {
    return (keyHash * 0x9E3779B97F4A7C15L) & ~DISTANCE_MASK;
  }

  private static int homeOf(long mark, long[] slots) {
    return (int) (mark >>> (Long.SIZE - Integer.numberOfTrailingZeros(slots.length)));
  }

  private static int next(int at, long[] slots) {
    return (at + 1) & (slots.length - 1);
  }

  /** Gives the table up for good. */
  @Override
  public void close() {
    started = true;
    cache.close();
  }
}
