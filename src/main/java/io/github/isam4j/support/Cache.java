package io.github.isam4j.support;

import java.util.Collections;
import java.util.Iterator;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One budget of heap for all that indexes keep in memory to be quick. What can be read or worked
 * out again lies in {@link CacheSlots}, and a clock hand evicts what has not been used since it
 * last came by. What cannot, such as the heads of chains, is <em>claimed</em>, and only a
 * reorganization gives it back. Safe for any number of threads.
 */
public final class Cache {
  /** The budget of all indexes in this JVM that have none of their own. */
  public static final Cache SHARED = new Cache(Runtime.getRuntime().maxMemory() / 4);

  private final long budgetBytes;
  private final AtomicLong slotBytes = new AtomicLong();
  private final AtomicLong pinnedBytes = new AtomicLong();
  private final AtomicLong claimedBytes = new AtomicLong();
  private final Set<Account> accounts = ConcurrentHashMap.newKeySet();

  /** Held by the thread that evicts. Nobody waits for it: the others leave the work to that one. */
  private final ReentrantLock evictionLock = new ReentrantLock();

  // The clock's hand, guarded by the eviction lock.
  private Iterator<CacheSlots<?>> hand = Collections.emptyIterator();
  private @Nullable CacheSlots<?> slotsUnderHand;

  public Cache(long budgetBytes) {
    this.budgetBytes = budgetBytes;
  }

  public long budgetBytes() {
    return budgetBytes;
  }

  /** Opens the account of one index. */
  public Account open() {
    var account = new Account();
    accounts.add(account);
    return account;
  }

  /**
   * Slots keep half of the budget however much is pinned, since lookups cannot work without them.
   */
  private long slotLimit() {
    return budgetBytes - Math.min(pinnedBytes.get(), budgetBytes / 2);
  }

  private void evictToBudget() {
    if (slotBytes.get() <= slotLimit() || !evictionLock.tryLock()) {
      return;
    }
    try {
      // One round of the hand may only clear the marks of use, and it starts in the middle of one.
      for (int rounds = 0; slotBytes.get() > slotLimit() && rounds < 3; ) {
        if (slotsUnderHand != null && slotsUnderHand.sweepNext()) {
          continue;
        }
        if (!hand.hasNext()) {
          hand = accounts.stream().flatMap(account -> account.ownSlots.stream()).iterator();
          rounds++;
        }
        slotsUnderHand = hand.hasNext() ? hand.next() : null;
      }
    } finally {
      evictionLock.unlock();
    }
  }

  /** What one index uses of the budget. */
  public final class Account implements AutoCloseable {
    private final Set<CacheSlots<?>> ownSlots = ConcurrentHashMap.newKeySet();
    private final AtomicLong ownSlotBytes = new AtomicLong();

    // Written under this account's monitor.
    private volatile long ownPinnedBytes;
    private volatile long ownClaimedBytes;
    private volatile @Nullable Runnable relief;
    private volatile boolean closed;

    private Account() {}

    public long budgetBytes() {
      return budgetBytes;
    }

    public long usedBytes() {
      return ownSlotBytes.get() + ownPinnedBytes;
    }

    /** Whether so much more would fit without evicting anything. */
    public boolean hasRoomFor(long bytes) {
      return !closed && slotBytes.get() + bytes <= slotLimit();
    }

    /** Names the action that makes this index give up part of its claim. It must not block. */
    public void setRelief(Runnable action) {
      relief = action;
    }

    /**
     * Says what the index needs until it is next reorganized. Where all claims together are too
     * large, the index with the largest is asked for relief.
     *
     * @param pinned the bytes that it holds outside any slots
     * @param claimed those, and the bytes in slots that would be too slow to make again and again
     */
    public void claim(long pinned, long claimed) {
      // The claim of an index that cannot reorganize would only make all others do so in vain.
      setClaim(pinned, relief == null ? 0 : claimed);
      evictToBudget();
      Account largest = claimShare() >= 1 ? largestClaimant() : null;
      Runnable action = largest == null || largest.equals(this) ? null : largest.relief;
      if (action != null) {
        action.run();
      }
    }

    /** Says what is held outside any slots, for an owner that no reorganization would relieve. */
    public void pin(long bytes) {
      setClaim(bytes, 0);
      evictToBudget();
    }

    private synchronized void setClaim(long pinned, long claimed) {
      if (!closed) {
        pinnedBytes.addAndGet(pinned - ownPinnedBytes);
        claimedBytes.addAndGet(claimed - ownClaimedBytes);
        ownPinnedBytes = pinned;
        ownClaimedBytes = claimed;
      }
    }

    /** All claims together, as a share of the half of the budget that they may take. */
    public double claimShare() {
      return claimedBytes.get() / Math.max(1, budgetBytes / 2.0);
    }

    /** Whether the claims are too large, and this index's is about the largest. */
    public boolean mustRelieve() {
      return ownClaimedBytes > 0
          && claimShare() >= 1
          && 2 * ownClaimedBytes >= largestClaimant().ownClaimedBytes;
    }

    private Account largestClaimant() {
      Account largest = this;
      for (Account account : accounts) {
        largest = account.ownClaimedBytes > largest.ownClaimedBytes ? account : largest;
      }
      return largest;
    }

    /** Returns false once the account is closed. */
    boolean add(CacheSlots<?> slots) {
      ownSlots.add(slots);
      return !closed;
    }

    void remove(CacheSlots<?> slots) {
      ownSlots.remove(slots);
    }

    void charge(long bytes) {
      ownSlotBytes.addAndGet(bytes);
      slotBytes.addAndGet(bytes);
      if (bytes > 0) {
        evictToBudget();
      }
    }

    /** Gives everything back. The index's slots go on working, but keep nothing. */
    @Override
    public void close() {
      synchronized (this) {
        setClaim(0, 0);
        closed = true;
      }
      accounts.remove(this);
      ownSlots.forEach(CacheSlots::close);
    }
  }
}
