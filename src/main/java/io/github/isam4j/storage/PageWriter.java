package io.github.isam4j.storage;

import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Appends a stream of bytes to a segment, as pages with checksums. For one thread at a time. After
 * a failure the segment may end anywhere, and the writer must not be used again. Syncing and
 * closing the segment are left to the caller.
 */
public final class PageWriter {
  /**
   * Linux can cache what is written 2 MiB at a time in huge pages, and map it so, which spares each
   * lookup a miss in the TLB. A small heap does without.
   */
  private static final int MAX_BUFFER_BYTES =
      Runtime.getRuntime().maxMemory() >= 100 << 20 ? 2 << 20 : 256 << 10;

  private static final int IDLE_BUFFER_BYTES = 16 * 1024;

  /** One full buffer is passed on, as making each anew keeps the collector of a small heap busy. */
  private static final AtomicReference<@Nullable SoftReference<byte[]>> SPARE =
      new AtomicReference<>();

  private final Segment segment;
  private final PageLayout layout;

  /** Whole pages, and then the page being filled, which starts at {@link #pageStart}. */
  private byte[] buffer;

  private int appendedBytes;
  private int filledBytes;
  private int pageStart;
  private long pageNumber;
  private StreamEnd flushed;

  /**
   * Starts a stream.
   *
   * @param segment an empty segment
   * @param layout how to cut it into pages
   */
  public PageWriter(Segment segment, PageLayout layout) {
    this(segment, new StreamEnd(layout, 0, new byte[0], 0));
  }

  /**
   * Goes on with an unfinished stream.
   *
   * @param segment a segment that holds the stream and nothing after it
   * @param end where the stream ends
   * @throws IllegalArgumentException if the stream is finished, or the segment ends elsewhere
   */
  public PageWriter(Segment segment, StreamEnd end) {
    if (segment.sizeBytes() != end.segmentBytes() || (end.length > 0 && end.tailBytes == 0)) {
      throw new IllegalArgumentException(
          segment.path() + " does not end with an unfinished stream of " + end.length + " bytes");
    }
    this.segment = segment;
    this.layout = end.layout;
    this.buffer = Arrays.copyOf(end.tail, layout.pageBytes());
    this.appendedBytes = end.tailBytes;
    this.filledBytes = end.tailBytes;
    this.pageNumber = end.sealedPageCount;
    this.flushed = end;
  }

  /** {@return how many bytes the stream has, those still buffered included} */
  public long position() {
    return pageNumber * layout.payloadBytes() + (filledBytes - pageStart);
  }

  /**
   * Adds bytes to the stream. They reach the segment when the buffer fills, or on a flush.
   *
   * @param source holds the bytes
   * @param offset where in {@code source} they start
   * @param length how many to add
   */
  public void write(byte[] source, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, source.length);
    for (int done = 0; done < length; ) {
      if (roomInPage() == 0) {
        sealPage();
      }
      int count = Math.min(length - done, roomInPage());
      System.arraycopy(source, offset + done, buffer, filledBytes, count);
      filledBytes += count;
      done += count;
    }
  }

  /**
   * Hands all buffered bytes to the segment, in one append. The stream may go on.
   *
   * @return the end, for {@link PagedSegment#extendTo}
   */
  public StreamEnd flush() {
    appendBuffer();
    int tailBytes = filledBytes;
    byte[] tail = flushed.tail;
    int known = flushed.tailBytes;
    if (flushed.sealedPageCount != pageNumber || tail.length < tailBytes) {
      tail = new byte[layout.payloadBytes()];
      known = 0;
    }
    System.arraycopy(buffer, known, tail, known, tailBytes - known);
    flushed = new StreamEnd(layout, pageNumber, tail, tailBytes);
    if (buffer.length > Math.max(IDLE_BUFFER_BYTES, layout.pageBytes())) {
      shrinkBuffer();
    }
    return flushed;
  }

  /**
   * Pads the last page with zeros, gives it its checksum, and hands all to the segment. The writer
   * must not be used again.
   *
   * @return the end, which does not count the padding
   */
  public StreamEnd finish() {
    long length = position();
    if (filledBytes > pageStart) {
      Arrays.fill(buffer, filledBytes, filledBytes + roomInPage(), (byte) 0);
      sealPage();
    }
    appendBuffer();
    shrinkBuffer();
    return StreamEnd.finished(layout, length);
  }

  private int roomInPage() {
    return pageStart + layout.payloadBytes() - filledBytes;
  }

  private void sealPage() {
    layout.seal(buffer, pageStart, pageNumber++);
    pageStart += layout.pageBytes();
    filledBytes = pageStart;
    // After a flush, one shorter append brings the large ones back into line with the huge pages.
    boolean endsHugePage =
        buffer.length == MAX_BUFFER_BYTES && pageNumber * layout.pageBytes() % buffer.length == 0;
    if (pageStart == MAX_BUFFER_BYTES || endsHugePage) {
      appendBuffer();
    } else if (pageStart == buffer.length) {
      growBuffer(Math.min(MAX_BUFFER_BYTES, 4 * buffer.length));
    }
  }

  private void growBuffer(int length) {
    SoftReference<byte[]> kept = length == MAX_BUFFER_BYTES ? SPARE.getAndSet(null) : null;
    byte[] spare = kept == null ? null : kept.get();
    byte[] grown = spare != null ? spare : new byte[length];
    System.arraycopy(buffer, 0, grown, 0, filledBytes);
    buffer = grown;
  }

  private void shrinkBuffer() {
    byte[] old = buffer;
    buffer = Arrays.copyOf(old, layout.pageBytes());
    if (old.length == MAX_BUFFER_BYTES) {
      SPARE.set(new SoftReference<>(old));
    }
  }

  /** Appends what is new, and keeps only the page being filled. */
  private void appendBuffer() {
    if (filledBytes > appendedBytes) {
      MappingFaults.deliver(); // Nothing that rests on a faulted read may be stored.
      segment.append(buffer, appendedBytes, filledBytes - appendedBytes);
    }
    if (pageStart > 0) {
      filledBytes -= pageStart;
      System.arraycopy(buffer, pageStart, buffer, 0, filledBytes);
      pageStart = 0;
    }
    appendedBytes = filledBytes;
  }
}
