package io.github.isam4j.storage;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.support.SegmentClosedException;
import java.nio.ByteBuffer;
import org.slf4j.LoggerFactory;

/**
 * A segment as a {@link PageBuffer} serves it: checked pages, and the stream that they hold. Safe
 * for any number of threads, also against {@link #close}.
 */
public abstract sealed class PagedSegment implements AutoCloseable
    permits MappedSegment, PooledSegment {
  /** A reader that has just used so many neighbouring pages is taken to be scanning. */
  private static final int SCAN_PAGES = 4;

  final Segment segment;
  final PageLayout layout;
  private final PinCount pins = new PinCount(this::release);
  private volatile StreamEnd end;

  PagedSegment(Segment segment, StreamEnd end) {
    this.segment = segment;
    this.layout = end.layout;
    this.end = end;
  }

  /** {@return how the segment is cut into pages} */
  public final PageLayout layout() {
    return layout;
  }

  /** {@return where the stream ends now} */
  public final StreamEnd end() {
    return end;
  }

  /**
   * Serves what has been appended since. For one thread at a time.
   *
   * @param newEnd what a {@link PageWriter} on the same segment has returned
   * @throws IllegalArgumentException if that lies before the present end
   * @throws IllegalStateException if this is closed
   */
  public final void extendTo(StreamEnd newEnd) {
    if (newEnd.length < end.length) {
      throw new IllegalArgumentException("The stream of " + segment.path() + " cannot shrink");
    }
    if (newEnd.sealedPageCount > end.sealedPageCount) {
      int stripe = addPin();
      try {
        grow(newEnd.sealedPageCount);
      } finally {
        unpin(stripe);
      }
    }
    end = newEnd;
  }

  /**
   * Pins a page. Close it soon.
   *
   * @param pageNumber its place in the segment, from 0
   * @return the page
   * @throws CorruptIndexException if it fails its checksum, or the stream has no such page
   * @throws IllegalStateException if this is closed
   */
  public final Page pin(long pageNumber) {
    StreamEnd known = end;
    long bytesFromPage = known.length - pageNumber * layout.payloadBytes();
    if (pageNumber < 0 || pageNumber > known.sealedPageCount || bytesFromPage <= 0) {
      throw corrupt(known.length, "expected a page " + pageNumber + ", found the end");
    }
    int sizeBytes = (int) Math.min(bytesFromPage, layout.payloadBytes());
    int stripe = addPin();
    try {
      return pageNumber < known.sealedPageCount
          ? sealedPage(pageNumber, sizeBytes, stripe)
          : new Page(this, stripe, ByteBuffer.wrap(known.tail), 0, sizeBytes, null);
    } catch (RuntimeException | Error e) {
      unpin(stripe);
      throw e;
    }
  }

  /**
   * Copies bytes of the stream, across as many pages as they span.
   *
   * @param position where in the stream to start
   * @param target receives the bytes
   * @param offset where in {@code target} they go
   * @param length how many to copy
   * @throws CorruptIndexException if a page fails its checksum, or the stream ends too soon
   * @throws IllegalStateException if this is closed
   */
  public final void read(long position, byte[] target, int offset, int length) {
    for (int done = 0; done < length; ) {
      done += readWithinPage(position + done, target, offset + done, length - done);
    }
  }

  /**
   * Copies bytes of the stream, stopping at the end of the first page. Fails as {@link #read} does.
   *
   * @param position where in the stream to start
   * @param target receives the bytes
   * @param offset where in {@code target} they go
   * @param maxLength how many to copy at most
   * @return how many were copied: at least one, if any were asked for
   */
  public final int readWithinPage(long position, byte[] target, int offset, int maxLength) {
    if (position < 0 || position >= end.length) {
      throw corrupt(end.length, "expected more data, found the end");
    }
    long pageNumber = position / layout.payloadBytes();
    int inPage = (int) (position - pageNumber * layout.payloadBytes());
    try (Page page = pin(pageNumber)) {
      int count = Math.min(maxLength, page.sizeBytes() - inPage);
      page.read(inPage, target, offset, count);
      return count;
    }
  }

  /**
   * Tells whether the pages are mapped, and all that this JVM has mapped fits in memory. If not, a
   * pin may have to wait for the device. It then pays to avoid pins, to call {@link #readAhead} for
   * neighbouring pages, and to let several threads wait at once. The answer is an estimate that can
   * change at any time, and it is always false for a pooled buffer.
   *
   * @return whether a page that has been read is likely to stay in memory
   */
  public boolean fitsInMemory() {
    return false;
  }

  /**
   * Reads neighbouring pages from the device in one piece, before they are pinned. This is a hint:
   * it may read only some of them, and it leaves any damage or failure for a pin to report.
   *
   * @param firstPage the place of the first page in the segment, from 0
   * @param pageCount how many are about to be pinned
   * @throws IllegalStateException if this is closed
   */
  public final void readAhead(long firstPage, int pageCount) {
    int stripe = addPin();
    try {
      long first = Math.max(0, firstPage);
      long endPage = Math.min(first + Math.min(pageCount, maxPiecePages()), end.sealedPageCount);
      while (first < endPage && has(first)) {
        first++;
      }
      if (first < endPage) {
        readAround(first, (int) (endPage - first));
      }
    } finally {
      unpin(stripe);
    }
  }

  /** Whether a scan in either direction seems to have reached a page. */
  final boolean isScanned(long pageNumber) {
    return runBeside(pageNumber, -1, true, SCAN_PAGES) == SCAN_PAGES
        || runBeside(pageNumber, 1, true, SCAN_PAGES) == SCAN_PAGES;
  }

  /**
   * Reads missing pages, and for a scan as many as it has behind it. So a scan's pieces double up
   * to a limit, and any number of scans need no state but the pages that they have left.
   */
  final void readAround(long firstPage, int pageCount) {
    int before = runBeside(firstPage, -1, true, maxPiecePages());
    int after = runBeside(firstPage + pageCount - 1, 1, true, maxPiecePages());
    if (before >= SCAN_PAGES && before >= after) {
      readPiece(firstPage, Math.max(pageCount, 1 + runBeside(firstPage, 1, false, before - 1)));
    } else {
      int more = after >= SCAN_PAGES ? runBeside(firstPage, -1, false, after - pageCount) : 0;
      readPiece(firstPage - more, pageCount + more);
    }
  }

  /** Counts the pages in a row beside one that are at hand, or that are missing. */
  private int runBeside(long pageNumber, int step, boolean atHand, int max) {
    long pageCount = end.sealedPageCount;
    int run = 0;
    for (long page = pageNumber + step;
        run < max && page >= 0 && page < pageCount && has(page) == atHand;
        page += step) {
      run++;
    }
    return run;
  }

  /**
   * Has each mapped page checked again when it is next touched. The system may have read it from
   * the device again since its first check, so call this before copying a segment's content.
   */
  public void forgetChecks() {}

  /**
   * Describes damage that the caller has found in the stream.
   *
   * @param position where in the stream
   * @param problem what was expected, and what was found
   * @return an exception that names the segment and the position in it
   */
  public final CorruptIndexException corrupt(long position, String problem) {
    return new CorruptIndexException(
        segment.path().toString(), layout.segmentPosition(position), problem);
  }

  /**
   * Refuses new pins, and releases mappings, pooled pages and the handle as soon as no page is
   * pinned. Never waits. A second call does nothing.
   */
  @Override
  public final void close() {
    pins.close();
  }

  abstract Page sealedPage(long pageNumber, int sizeBytes, int pinStripe);

  /** Whether a sealed page has been read and checked, and is still at hand. */
  abstract boolean has(long pageNumber);

  abstract int maxPiecePages();

  /** Reads sealed pages together, and keeps those that are sound. */
  abstract void readPiece(long firstPage, int pageCount);

  /** Prepares to serve so many sealed pages. Must not fail: the pages are already written. */
  abstract void grow(long sealedPageCount);

  /** Called once, after the last pin has gone. */
  abstract void releasePages();

  final void check(byte[] page, long pageNumber) {
    if (!layout.isIntact(page, pageNumber)) {
      throw corrupt(
          pageNumber * layout.payloadBytes(),
          "page " + pageNumber + " does not match its checksum, so it is damaged or not ours");
    }
  }

  private int addPin() {
    int stripe = pins.tryAdd();
    if (stripe == PinCount.CLOSED) {
      throw new SegmentClosedException(segment.path() + " is closed");
    }
    return stripe;
  }

  final void unpin(int stripe) {
    pins.remove(stripe);
  }

  /** Runs in whichever thread left last, which has no use for a failure. */
  private void release() {
    try (segment) {
      releasePages();
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(PagedSegment.class).warn("Could not close {}", segment.path(), e);
    }
  }
}
