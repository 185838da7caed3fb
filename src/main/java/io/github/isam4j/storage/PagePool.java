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
  private final ArrayDeque<Frame> probation = new ArrayDeque<>();
  private final ArrayDeque<Frame> proven = new ArrayDeque<>();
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
  synchronized Frame admit(Residents residents, long pageNumber, byte[] page) {
    Frame admittedMeanwhile = residents.tryPin(pageNumber);
    return admittedMeanwhile != null ? admittedMeanwhile : add(residents, pageNumber, page);
  }

  /** Takes in a page that nobody has asked for yet, so that its first use is still to come. */
  synchronized void admitAhead(Residents residents, long pageNumber, byte[] page) {
    if (!residents.has(pageNumber)) {
      Frame frame = add(residents, pageNumber, page);
      frame.uses = -1;
      frame.unpin();
    }
  }

  private Frame add(Residents residents, long pageNumber, byte[] page) {
    long before = usedBytes;
    makeRoom(page.length);
    var frame = new Frame(residents, pageNumber, page);
    residents.frames.put(pageNumber, frame);
    probation.add(frame);
    count(residents, page.length);
    if (account != null && usedBytes != before) {
      account.pin(usedBytes);
    }
    return frame;
  }

  private void count(Residents residents, long bytes) {
    usedBytes += bytes;
    residents.pooledBytes.addAndGet(bytes);
  }

  private void makeRoom(int neededBytes) {
    int frameCount = probation.size() + proven.size();
    // Enough turns to wear out the uses of every frame; what is left then is pinned.
    for (long turns = (MAX_USES + 2L) * frameCount;
        turns > 0 && usedBytes > 0 && usedBytes + neededBytes > budgetBytes;
        turns--) {
      boolean fromProbation = proven.isEmpty() || probation.size() > frameCount / PROBATION_DIVISOR;
      Frame oldest = (fromProbation ? probation : proven).remove();
      if (oldest.uses > 0) {
        oldest.uses--;
        proven.add(oldest);
      } else if (oldest.pins.compareAndSet(0, Frame.EVICTED)) {
        oldest.residents.frames.remove(oldest.pageNumber);
        count(oldest.residents, -oldest.bytes.capacity());
      } else {
        proven.add(oldest);
      }
    }
  }

  /** Forgets the pages of a segment that has no pin left. */
  synchronized void evictAll(Residents residents) {
    if (residents.frames.isEmpty()) {
      return;
    }
    residents.frames.values().forEach(frame -> count(residents, -frame.bytes.capacity()));
    residents.frames.clear();
    probation.removeIf(frame -> frame.residents == residents);
    proven.removeIf(frame -> frame.residents == residents);
    if (account != null) {
      account.pin(usedBytes);
    }
  }

  /** The pages of one segment that are in the pool. */
  static final class Residents {
    private final Map<Long, Frame> frames = new ConcurrentHashMap<>();
    private final AtomicLong pooledBytes;

    /** Unguarded, as it only steers eviction. */
    private long lastPageNumber = -1;

    Residents(AtomicLong pooledBytes) {
      this.pooledBytes = pooledBytes;
    }

    boolean has(long pageNumber) {
      return frames.containsKey(pageNumber);
    }

    @Nullable Frame tryPin(long pageNumber) {
      // Pins in a row are one use: a reader takes several bites of a page.
      boolean newUse = pageNumber != lastPageNumber;
      lastPageNumber = pageNumber;
      Frame frame = frames.get(pageNumber);
      if (frame == null || frame.pins.getAndIncrement() < 0) {
        return null;
      }
      if (newUse && frame.uses < MAX_USES) {
        frame.uses++;
      }
      return frame;
    }
  }

  /** One page in the pool. */
  static final class Frame {
    /** So far below zero that late attempts to pin do not bring it back. */
    private static final int EVICTED = Integer.MIN_VALUE;

    final ByteBuffer bytes;
    private final Residents residents;
    private final long pageNumber;
    private final AtomicInteger pins = new AtomicInteger(1);

    /** Unguarded, as it only steers eviction. */
    private int uses;

    private Frame(Residents residents, long pageNumber, byte[] page) {
      this.residents = residents;
      this.pageNumber = pageNumber;
      this.bytes = ByteBuffer.wrap(page);
    }

    void unpin() {
      pins.getAndDecrement();
    }
  }
}
