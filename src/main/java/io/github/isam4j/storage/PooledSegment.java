package io.github.isam4j.storage;

import io.github.isam4j.error.StorageException;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Serves pages from a pool, reading them from the segment on a miss.
 *
 * <p>A file on disk has to be held from the open on, because a writer may delete it. Descriptors do
 * that until pooled segments have a quarter of all that the process may open. Any further file is
 * held by a mapping, and its pages are copied from there and checked like any others.
 */
final class PooledSegment extends PagedSegment {
  /** No limit is so low that it is worth asking for before this many are in use. */
  private static final int FEW_DESCRIPTORS = 16;

  private static final int MAX_PIECE_BYTES = 256 << 10;
  private static final AtomicInteger DESCRIPTORS = new AtomicInteger();

  private final PagePool pool;
  private final PagePool.Residents residents;
  private final @Nullable MappedSegment holder;

  private static final class Limit {
    static final long DESCRIPTORS = Resources.maxDescriptors() / 4;
  }

  /** The pages that it has in the pool are counted in {@code pooledBytes} too. */
  PooledSegment(Segment segment, StreamEnd end, PagePool pool, AtomicLong pooledBytes) {
    super(segment, end);
    this.pool = pool;
    this.residents = new PagePool.Residents(pooledBytes);
    int inUse = DESCRIPTORS.get();
    this.holder =
        segment instanceof DiskSegment onDisk
                && inUse >= FEW_DESCRIPTORS
                && inUse >= Limit.DESCRIPTORS
            ? MappedSegment.tryHold(onDisk, end)
            : null;
    DESCRIPTORS.addAndGet(descriptorCount());
  }

  private int descriptorCount() {
    return holder == null && segment instanceof DiskSegment ? 1 : 0;
  }

  @Override
  Page sealedPage(long pageNumber, int sizeBytes, int pinStripe) {
    PagePool.PooledPage pooled = residents.tryPin(pageNumber);
    if (pooled == null && maxPiecePages() > 1 && isScanned(pageNumber)) {
      readAround(pageNumber, 1);
      pooled = residents.tryPin(pageNumber);
    }
    if (pooled == null) {
      byte[] page = readPages(pageNumber, 1);
      check(page, pageNumber);
      pooled = pool.admit(residents, pageNumber, page);
    }
    return new Page(this, pinStripe, pooled.bytes, 0, sizeBytes, pooled);
  }

  @Override
  boolean has(long pageNumber) {
    return residents.has(pageNumber);
  }

  /** A piece must not push itself out of the pool before it is used. */
  @Override
  int maxPiecePages() {
    return (int) Math.min(MAX_PIECE_BYTES, pool.budgetBytes() / 16) / layout.pageBytes();
  }

  @Override
  void readPiece(long firstPage, int pageCount) {
    byte[] piece;
    try {
      piece = readPages(firstPage, pageCount);
    } catch (StorageException e) {
      LoggerFactory.getLogger(PooledSegment.class).debug("Could not read ahead", e);
      return;
    }
    int pageBytes = layout.pageBytes();
    for (int index = 0; index < pageCount; index++) {
      byte[] page = Arrays.copyOfRange(piece, index * pageBytes, (index + 1) * pageBytes);
      if (layout.isIntact(page, firstPage + index)) {
        pool.admitAhead(residents, firstPage + index, page);
      }
    }
  }

  private byte[] readPages(long firstPage, int pageCount) {
    byte[] pages = new byte[pageCount * layout.pageBytes()];
    if (holder != null) {
      holder.copyUnchecked(firstPage, pages);
    } else {
      segment.read(firstPage * layout.pageBytes(), pages, 0, pages.length);
    }
    return pages;
  }

  @Override
  void grow(long sealedPageCount) {
    if (holder != null) {
      holder.keepDescriptor();
    }
  }

  @Override
  void releasePages() {
    DESCRIPTORS.addAndGet(-descriptorCount());
    pool.evictAll(residents);
    if (holder != null) {
      holder.releasePages();
    }
  }
}
