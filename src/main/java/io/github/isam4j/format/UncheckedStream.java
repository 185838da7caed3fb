package io.github.isam4j.format;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.storage.PageLayout;
import io.github.isam4j.storage.Segment;

/**
 * A segment's stream as it lies, damaged or not, up to the size that the segment had at the start.
 * The caller must check what it takes from here. For one thread.
 */
public final class UncheckedStream implements ByteStream {
  private final Segment segment;
  private final PageLayout layout;
  private final long sizeBytes;
  private final byte[] page;
  private long pageNumber = -1;
  private long length;

  public UncheckedStream(Segment segment, PageLayout layout) {
    this.segment = segment;
    this.layout = layout;
    this.sizeBytes = segment.sizeBytes();
    this.page = new byte[layout.pageBytes()];
    this.length = wholeLength();
  }

  public long wholeLength() {
    return sizeBytes / page.length * layout.payloadBytes()
        + Math.min(layout.payloadBytes(), sizeBytes % page.length);
  }

  /** Makes the stream seem to end there. */
  public void limitTo(long newLength) {
    length = Math.min(newLength, wholeLength());
  }

  /** Whether a page is whole and matches its checksum. */
  public boolean isIntact(long number) {
    return (number + 1) * page.length <= sizeBytes && layout.isIntact(load(number), number);
  }

  @Override
  public long length() {
    return length;
  }

  @Override
  public int readWithinPage(long position, byte[] target, int offset, int maxLength) {
    if (position >= length) {
      throw corrupt(length, "expected more data, found the end");
    }
    int inPage = (int) (position % layout.payloadBytes());
    int count =
        (int) Math.min(Math.min(maxLength, layout.payloadBytes() - inPage), length - position);
    System.arraycopy(load(position / layout.payloadBytes()), inPage, target, offset, count);
    return count;
  }

  @Override
  public CorruptIndexException corrupt(long position, String problem) {
    return new CorruptIndexException(
        segment.path().toString(), layout.segmentPosition(position), problem);
  }

  private byte[] load(long number) {
    if (number != pageNumber) {
      pageNumber = -1;
      long start = number * page.length;
      segment.read(start, page, 0, (int) Math.min(page.length, sizeBytes - start));
      pageNumber = number;
    }
    return page;
  }
}
