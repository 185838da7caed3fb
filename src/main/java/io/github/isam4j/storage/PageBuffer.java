package io.github.isam4j.storage;

import io.github.isam4j.support.Cache;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Serves checked pages of any number of segments to any number of threads. It needs no closing:
 * what it holds belongs to the {@link PagedSegment}s that it has opened.
 */
public final class PageBuffer {
  /** For all segments that were to be mapped and are not. It has a quarter of the JVM's budget. */
  private static final PagePool SHARED_POOL = newSharedPool();

  private final boolean maps;
  private final PagePool pool;
  private final AtomicLong pooledBytes = new AtomicLong();

  private PageBuffer(boolean maps, PagePool pool) {
    this.maps = maps;
    this.pool = pool;
  }

  private static PagePool newSharedPool() {
    Cache.Account account = Cache.SHARED.open();
    return new PagePool(account.budgetBytes() / 4, account);
  }

  /**
   * Makes a buffer that maps its segments, so that the operating system's cache is the pool. A page
   * is checked when it is first touched. While all that this JVM has mapped is more than fits in
   * memory, each page is read from the device by itself, or with its neighbours in a scan. Storage
   * that does not map shares one pool of a sixteenth of the heap instead.
   *
   * @return the buffer
   */
  public static PageBuffer mapped() {
    return new PageBuffer(true, SHARED_POOL);
  }

  /**
   * Makes a buffer that keeps pages on the heap, and checks each as it reads it. One scan does not
   * push out the pages that are used again and again.
   *
   * @param budgetBytes the most that its pages take together, unless more than that is pinned
   * @return the buffer
   * @throws IllegalArgumentException if the budget is negative
   */
  public static PageBuffer pooled(long budgetBytes) {
    if (budgetBytes < 0) {
      throw new IllegalArgumentException("A budget cannot be " + budgetBytes + " bytes");
    }
    return new PageBuffer(false, new PagePool(budgetBytes, null));
  }

  /**
   * Starts to serve a segment's pages.
   *
   * @param segment the handle, which the result owns; it is closed if this fails
   * @param end where its stream ends
   * @return its pages
   * @throws io.github.isam4j.error.CorruptIndexException if the segment is too short for that end
   */
  public PagedSegment open(Segment segment, StreamEnd end) {
    try {
      end.requireWithin(segment);
      @Nullable PagedSegment mapped =
          maps && !Residency.isOverMapped() ? MappedSegment.tryOpen(segment, end) : null;
      return mapped != null ? mapped : new PooledSegment(segment, end, pool, pooledBytes);
    } catch (RuntimeException | Error e) {
      try (segment) {
        throw e;
      }
    }
  }

  /** {@return how many bytes of pages are in the pool now; mapped pages do not count} */
  public long pooledBytes() {
    return pooledBytes.get();
  }
}
