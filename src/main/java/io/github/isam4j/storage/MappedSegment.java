package io.github.isam4j.storage;

import io.github.isam4j.error.StorageException;
import io.github.isam4j.support.Cache;
import io.github.isam4j.support.CacheSlots;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Serves pages from mappings. A file cannot be mapped beyond its end, so a growing segment is
 * mapped one extent at a time, and its newest pages wait on the heap until they are worth one.
 * There they count in the shared {@link Cache}, however many segments are growing.
 *
 * <p>{@link Residency} says whether the system may read around a page that is first touched.
 */
final class MappedSegment extends PagedSegment {
  private static final int MAX_EXTENT_BYTES = 1 << 30;
  private static final int MIN_RECENT_BYTES = 128 << 10;
  private static final int MAX_RECENT_BYTES = 4 << 20;

  /** Recent pages may reach this fraction of the mapped ones, which keeps the extents few. */
  private static final int RECENT_DIVISOR = 4;

  private static final int MAX_PIECE_BYTES = 1 << 20;

  /**
   * Even a segment that fits has so many pages fetched singly before it is warmed by the system's
   * read-ahead, which costs about as much. So an open and a few lookups read next to nothing.
   */
  private static final int FIRST_SINGLE_FETCHES = 64;

  private static final Cache.Account RECENT_PAGES = Cache.SHARED.open();

  /** A finished stream is mapped whole, and needs no slots for recent pages. */
  private final boolean finished;

  /** False where it only holds a file for a {@link PooledSegment}. */
  private final boolean servesPages;

  private volatile Mapped mapped;

  // Unguarded, as they only steer how pages are read.
  private boolean mapsFile;
  private int singleFetchesLeft = FIRST_SINGLE_FETCHES;

  private MappedSegment(Segment segment, StreamEnd end, boolean servesPages) {
    super(segment, end);
    this.finished = end.length > 0 && end.tailBytes == 0;
    this.servesPages = servesPages;
    this.mapped = new Mapped(new Extent[0], 0, maxRecentPages(0));
  }

  /** Returns null if the segment's storage does not map. */
  static @Nullable MappedSegment tryOpen(Segment segment, StreamEnd end) {
    return tryOpen(segment, end, true);
  }

  /** Maps a file so that it needs no descriptor, for {@link #copyUnchecked}. Null on a failure. */
  static @Nullable MappedSegment tryHold(DiskSegment segment, StreamEnd end) {
    try {
      segment.mapEvenIfOnlyCollected();
      return tryOpen(segment, end, false);
    } catch (StorageException e) {
      LoggerFactory.getLogger(MappedSegment.class).debug("Keeping {} open", segment.path(), e);
      return null;
    }
  }

  private static @Nullable MappedSegment tryOpen(Segment segment, StreamEnd end, boolean serves) {
    var pages = new MappedSegment(segment, end, serves);
    try {
      if (!pages.mapUpTo(end.sealedPageCount) || !pages.storageMaps()) {
        pages.releasePages();
        return null;
      }
      if (segment.getClass() == DiskSegment.class) {
        ((DiskSegment) segment).releaseDescriptor();
      }
      return pages;
    } catch (RuntimeException | Error e) {
      pages.releasePages();
      throw e;
    }
  }

  /** A segment without a whole page yet has had no occasion to say. */
  private boolean storageMaps() {
    if (mapped.pageCount > 0 || segment.sizeBytes() == 0) {
      return true;
    }
    try (Segment.Mapping probe = segment.map(0, 1)) {
      return probe != null;
    }
  }

  @Override
  Page sealedPage(long pageNumber, int sizeBytes, int pinStripe) {
    Mapped known = mapped;
    if (pageNumber >= known.pageCount) {
      return new Page(this, pinStripe, recentPage(known, pageNumber), 0, sizeBytes, null);
    }
    Extent extent = known.extentOf(pageNumber);
    int index = (int) (pageNumber - extent.firstPage);
    if (!extent.isChecked(index)) {
      prepareFirstTouch(extent, index);
    }
    long lastWord = extent.beginRead();
    if (!extent.isChecked(index)) {
      checkFirstTouch(extent, index);
    }
    return new Page(this, pinStripe, extent, index * layout.pageBytes(), sizeBytes, lastWord);
  }

  private void prepareFirstTouch(Extent extent, int index) {
    if (!mapsFile) {
      return;
    }
    Residency.beforeRead(0);
    if (Residency.isCrowded()) {
      readAround(extent.firstPage + index, 1);
    } else if (singleFetchesLeft > 0 && !isScanned(extent.firstPage + index)) {
      singleFetchesLeft--;
      extent.fetchLastWord();
      extent.fetch(index, 1);
    }
  }

  @Override
  public boolean fitsInMemory() {
    return !Residency.isCrowded() || !mapsFile;
  }

  @Override
  boolean has(long pageNumber) {
    Mapped known = mapped;
    if (pageNumber >= known.pageCount) {
      return false;
    }
    Extent extent = known.extentOf(pageNumber);
    return extent.isChecked((int) (pageNumber - extent.firstPage));
  }

  @Override
  int maxPiecePages() {
    return MAX_PIECE_BYTES / layout.pageBytes();
  }

  @Override
  void readPiece(long firstPage, int pageCount) {
    Residency.beforeRead((long) pageCount * layout.pageBytes());
    Mapped known = mapped;
    long endPage = Math.min(firstPage + pageCount, known.pageCount);
    byte[] page = new byte[layout.pageBytes()];
    try {
      for (long number = firstPage; number < endPage; ) {
        Extent extent = known.extentOf(number);
        int index = (int) (number - extent.firstPage);
        int end = (int) Math.min(extent.pageCount, endPage - extent.firstPage);
        extent.fetchLastWord();
        extent.fetch(index, end - index);
        extent.beginRead();
        for (; index < end; index++, number++) {
          extent.copy(index * page.length, page, 0, page.length);
          if (layout.isIntact(page, number)) {
            extent.noteChecked(index);
          }
        }
      }
    } catch (StorageException e) {
      LoggerFactory.getLogger(MappedSegment.class).debug("Could not read ahead", e);
    }
  }

  /** Fills an array with whole pages, as a read by position would. */
  void copyUnchecked(long firstPage, byte[] pages) {
    Mapped known = mapped;
    int pageBytes = layout.pageBytes();
    for (int done = 0; done < pages.length; ) {
      long number = firstPage + done / pageBytes;
      if (number >= known.pageCount) {
        segment.read(number * pageBytes, pages, done, pages.length - done);
        return;
      }
      Extent extent = known.extentOf(number);
      int index = (int) (number - extent.firstPage);
      int count = Math.min(extent.pageCount - index, (pages.length - done) / pageBytes);
      extent.fetch(index, count);
      extent.copy(index * pageBytes, pages, done, count * pageBytes);
      done += count * pageBytes;
    }
  }

  private void checkFirstTouch(Extent extent, int index) {
    // On a copy, because some JDKs refuse to checksum the memory of a shared arena.
    byte[] page = new byte[layout.pageBytes()];
    extent.copy(index * page.length, page, 0, page.length);
    check(page, extent.firstPage + index);
    extent.noteChecked(index);
  }

  @Override
  public void forgetChecks() {
    for (Extent extent : mapped.extents) {
      extent.forgetChecks();
    }
  }

  private ByteBuffer recentPage(Mapped known, long pageNumber) {
    long slot = pageNumber - known.pageCount;
    if (slot >= known.maxRecentPages) {
      return ByteBuffer.wrap(load(pageNumber));
    }
    ByteBuffer page = known.recentPages.get((int) slot);
    if (page == null) {
      page = ByteBuffer.wrap(load(pageNumber));
      known.recentPages.replace((int) slot, null, page, page.capacity());
    }
    return page;
  }

  private byte[] load(long pageNumber) {
    byte[] page = new byte[layout.pageBytes()];
    segment.read(pageNumber * page.length, page, 0, page.length);
    check(page, pageNumber);
    return page;
  }

  /** From now on the file is read past its mappings, also if it should lose its name. */
  void keepDescriptor() {
    try {
      if (segment instanceof DiskSegment onDisk) {
        onDisk.file();
      }
    } catch (IOException | RuntimeException e) {
      LoggerFactory.getLogger(MappedSegment.class).debug("Could not open {}", segment.path(), e);
    }
  }

  @Override
  void grow(long sealedPageCount) {
    keepDescriptor();
    try {
      if (sealedPageCount - mapped.pageCount > mapped.maxRecentPages) {
        mapUpTo(sealedPageCount);
      }
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(MappedSegment.class)
          .debug("Reading the newest pages of {} without a mapping", segment.path(), e);
    }
  }

  private boolean mapUpTo(long pageCount) {
    while (mapped.pageCount < pageCount) {
      long firstPage = mapped.pageCount;
      long wantedBytes = Math.min(MAX_EXTENT_BYTES, (pageCount - firstPage) * layout.pageBytes());
      Segment.Mapping mapping = segment.map(firstPage * layout.pageBytes(), (int) wantedBytes);
      if (mapping == null) {
        return false;
      }
      int addedPages = mapping.bytes().limit() / layout.pageBytes();
      Extent[] extents = Arrays.copyOf(mapped.extents, mapped.extents.length + 1);
      var extent = new Extent(segment.path(), mapping, firstPage, addedPages, layout.pageBytes());
      extents[extents.length - 1] = extent;
      long mappedPages = firstPage + addedPages;
      replaceMapped(new Mapped(extents, mappedPages, maxRecentPages(mappedPages)));
      if (servesPages && extent.isOfFile()) {
        mapsFile = true;
        extent.countInResidency();
      }
    }
    return true;
  }

  private int maxRecentPages(long mappedPages) {
    long share = mappedPages * layout.pageBytes() / RECENT_DIVISOR;
    long recentBytes = Math.min(MAX_RECENT_BYTES, Math.max(MIN_RECENT_BYTES, share));
    return finished ? 0 : 1 + (int) recentBytes / layout.pageBytes();
  }

  @Override
  void releasePages() {
    Extent[] extents = mapped.extents;
    replaceMapped(new Mapped(new Extent[0], 0, 0));
    for (Extent extent : extents) {
      extent.close();
    }
  }

  private void replaceMapped(Mapped next) {
    Mapped old = mapped;
    mapped = next;
    old.recentPages.close();
  }

  /** The extents at one moment, and room for the pages that follow them. */
  private static final class Mapped {
    final Extent[] extents;
    final long pageCount;
    final int maxRecentPages;
    final CacheSlots<ByteBuffer> recentPages;

    Mapped(Extent[] extents, long pageCount, int maxRecentPages) {
      this.extents = extents;
      this.pageCount = pageCount;
      this.maxRecentPages = maxRecentPages;
      this.recentPages = new CacheSlots<>(RECENT_PAGES, maxRecentPages);
    }

    Extent extentOf(long pageNumber) {
      int low = 0;
      for (int count = extents.length; count > 1; count -= count / 2) {
        int middle = low + count / 2;
        low = extents[middle].firstPage <= pageNumber ? middle : low;
      }
      return extents[low];
    }
  }
}
