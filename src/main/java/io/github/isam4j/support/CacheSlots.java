package io.github.isam4j.support;

import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * An array whose items count in a {@link Cache}, which may empty any slot at any time. No call
 * takes a lock. Safe for any number of threads.
 *
 * @param <T> the type of the items
 */
public final class CacheSlots<T> implements AutoCloseable {
  private final Cache.Account account;
  private final AtomicReferenceArray<@Nullable T> items;
  private final AtomicLongArray sizes;

  /** Unguarded, as it only steers eviction. */
  private final boolean[] used;

  private volatile boolean registered;
  private volatile boolean closed;

  /** Guarded by the cache's eviction lock. */
  private int hand;

  public CacheSlots(Cache.Account account, int count) {
    this.account = account;
    this.items = new AtomicReferenceArray<>(count);
    this.sizes = new AtomicLongArray(count);
    this.used = new boolean[count];
  }

  public Cache.Account account() {
    return account;
  }

  public @Nullable T get(int slot) {
    if (!used[slot]) {
      used[slot] = true;
    }
    return items.get(slot);
  }

  /** Puts an item in place of the expected one, or of none. Does nothing if another is there. */
  public void replace(int slot, @Nullable T expected, T item, long sizeBytes) {
    if (!registered) {
      if (!account.add(this)) {
        closed = true;
      }
      registered = true;
    }
    if (items.compareAndSet(slot, expected, item)) {
      resize(slot, item, sizeBytes);
    }
  }

  /**
   * Notes the size that an item has grown to. It counts as half of the budget at most, lest an item
   * that is in constant use be evicted by everything else that is loaded.
   */
  @SuppressWarnings("ReferenceEquality")
  public void resize(int slot, T item, long sizeBytes) {
    if (items.get(slot) == item) {
      long counted = Math.min(sizeBytes, account.budgetBytes() / 2);
      used[slot] = true;
      account.charge(counted - sizes.getAndSet(slot, counted));
    }
    if (closed) {
      close();
    }
  }

  public void clear(int slot) {
    items.set(slot, null);
    account.charge(-sizes.getAndSet(slot, 0));
  }

  /** Moves the clock's hand over one slot. Returns false after the last, and then starts over. */
  boolean sweepNext() {
    if (hand == used.length) {
      hand = 0;
      return false;
    }
    int slot = hand++;
    if (used[slot]) {
      used[slot] = false;
    } else {
      clearIfHeld(slot);
    }
    return true;
  }

  private void clearIfHeld(int slot) {
    if (sizes.get(slot) != 0 || items.get(slot) != null) {
      clear(slot);
    }
  }

  /** Empties the slots, and keeps no item from now on. */
  @Override
  public void close() {
    closed = true;
    account.remove(this);
    for (int slot = 0; slot < used.length; slot++) {
      clearIfHeld(slot);
    }
  }
}
