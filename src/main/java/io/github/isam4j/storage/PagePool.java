package io.github.isam4j.storage;

import io.github.isam4j.support.Cache;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Pages on the heap, within a budget. A hit takes no lock.
 *
 * <p>A new page is on probation, and leaves first unless it is used again. So a scan, which uses
 * each page once, passes through without disturbing the pages that have proved themselves.
 */
final class PagePool {
  /** Probation keeps at least this fraction of the pages, so that a new page has its chance. */
  private static final int PROBATION_DIVISOR = 8;

  private static final int MAX_USES = 3;

  private final long budgetBytes;
  private final Cache.@Nullable Account account;

  // Guarded by this. Oldest first.
  private final ArrayDeque<PooledPage> probation = new ArrayDeque<>();
  private final ArrayDeque<PooledPage> proven = new ArrayDeque<>();
  private long usedBytes;

  /** Its pages count in the account, if there is one. */
  PagePool(long budgetBytes, Cache.@Nullable Account account) {
    this.budgetBytes = budgetBytes;
    this.account = account;
  }

  long budgetBytes() {
    return budgetBytes;
  }

  /** Takes in a page that has just been read, and returns it pinned. */
  synchronized PooledPage admit(Residents residents, long pageNumber, byte[] page) {
    PooledPage admittedMeanwhile = residents.tryPin(pageNumber);
    return admittedMeanwhile != null ? admittedMeanwhile : add(residents, pageNumber, page);
  }

  /** Takes in a page that nobody has asked for yet, so that its first use is still to come. */
  synchronized void admitAhead(Residents residents, long pageNumber, byte[] page) {
    if (!residents.has(pageNumber)) {
      PooledPage pooled = add(residents, pageNumber, page);
      pooled.uses = -1;
      pooled.unpin();
    }
  }

  private PooledPage add(Residents residents, long pageNumber, byte[] page) {
    long before = usedBytes;
    makeRoom(page.length);
    var pooled = new PooledPage(residents, pageNumber, page);
    residents.pages.put(pageNumber, pooled);
    probation.add(pooled);
    count(residents, page.length);
    if (account != null && usedBytes != before) {
      account.pin(usedBytes);
    }
    return pooled;
  }

  private void count(Residents residents, long bytes) {
    usedBytes += bytes;
    residents.pooledBytes.addAndGet(bytes);
  }

  private void makeRoom(int neededBytes) {
    int pageCount = probation.size() + proven.size();
    // Enough turns to wear out the uses of every page; what is left then is pinned.
    for (long turns = (MAX_USES + 2L) * pageCount;
        turns > 0 && usedBytes > 0 && usedBytes + neededBytes > budgetBytes;
        turns--) {
      boolean fromProbation = proven.isEmpty() || probation.size() > pageCount / PROBATION_DIVISOR;
      PooledPage oldest = (fromProbation ? probation : proven).remove();
      if (oldest.uses > 0) {
        oldest.uses--;
        proven.add(oldest);
      } else if (oldest.pins.compareAndSet(0, PooledPage.EVICTED)) {
        oldest.residents.pages.remove(oldest.pageNumber);
        count(oldest.residents, -oldest.bytes.capacity());
      } else {
        proven.add(oldest);
      }
    }
  }

  /** Forgets the pages of a segment that has no pin left. */
  synchronized void evictAll(Residents residents) {
    if (residents.pages.isEmpty()) {
      return;
    }
    residents.pages.values().forEach(pooled -> count(residents, -pooled.bytes.capacity()));
    residents.pages.clear();
    probation.removeIf(pooled -> pooled.residents == residents);
    proven.removeIf(pooled -> pooled.residents == residents);
    if (account != null) {
      account.pin(usedBytes);
    }
  }

  /** The pages of one segment that are in the pool. */
  static final class Residents {
    private final Map<Long, PooledPage> pages = new ConcurrentHashMap<>();
    private final AtomicLong pooledBytes;

    /** Unguarded, as it only steers eviction. */
    private long lastPageNumber = -1;

    Residents(AtomicLong pooledBytes) {
      this.pooledBytes = pooledBytes;
    }

    boolean has(long pageNumber) {
      return pages.containsKey(pageNumber);
    }

    @Nullable PooledPage tryPin(long pageNumber) {
      // Pins in a row are one use: a reader takes several bites of a page.
      boolean newUse = pageNumber != lastPageNumber;
      lastPageNumber = pageNumber;
      PooledPage pooled = pages.get(pageNumber);
      if (pooled == null || pooled.pins.getAndIncrement() < 0) {
        return null;
      }
      if (newUse && pooled.uses < MAX_USES) {
        pooled.uses++;
      }
      return pooled;
    }
  }

  /** One page in the pool. */
  static final class PooledPage {
    /** So far below zero that late attempts to pin do not bring it back. */
    private static final int EVICTED = Integer.MIN_VALUE;

    final ByteBuffer bytes;
    private final Residents residents;
    private final long pageNumber;
    private final AtomicInteger pins = new AtomicInteger(1);

    /** Unguarded, as it only steers eviction. */
    private int uses;

    private PooledPage(Residents residents, long pageNumber, byte[] page) {
      this.residents = residents;
      this.pageNumber = pageNumber;
      this.bytes = ByteBuffer.wrap(page);
    }

    void unpin() {
      pins.getAndDecrement();
    }
  }
}
