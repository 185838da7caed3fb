package io.github.isam4j.format;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.storage.PageWriter;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.storage.StreamEnd;

/**
 * Writes one segment of an index. For one thread at a time, except that another may sync meanwhile.
 */
public final class SegmentWriter implements AutoCloseable {
  private static final int VALUE_PIECE_BYTES = 64 * 1024;

  private final IndexContainer container;
  private final SegmentId id;
  private final Segment segment;
  private final PageWriter pages;
  private byte[] valuePiece = Keys.EMPTY;

  /** How much of the segment the container knows to have been written. */
  private long countedBytes;

  SegmentWriter(
      IndexContainer container,
      SegmentId id,
      Segment segment,
      PageWriter pages,
      long countedBytes) {
    this.id = id;
    this.countedBytes = countedBytes;
    this.container = container;
    this.segment = segment;
    this.pages = pages;
  }

  public SegmentId id() {
    return id;
  }

  public long position() {
    return pages.position();
  }

  public void write(byte[] source, int offset, int length) {
    pages.write(source, offset, length);
  }

  public void write(ByteSink sink) {
    pages.write(sink.array(), 0, sink.size());
  }

  /** Copies a value piece by piece, so that a huge one is never on the heap. */
  public void writeValueOf(Entry entry) {
    for (int done = 0; done < entry.valueLength(); done += VALUE_PIECE_BYTES) {
      int count = Math.min(entry.valueLength() - done, VALUE_PIECE_BYTES);
      if (valuePiece.length < count) {
        valuePiece = new byte[count];
      }
      entry.readValue(done, valuePiece, 0, count);
      pages.write(valuePiece, 0, count);
    }
  }

  /** See {@link Segment#keepRoomFrom}. */
  public void keepRoom() {
    segment.keepRoomFrom(segment.sizeBytes());
  }

  /** See {@link PageWriter#flush}. */
  public StreamEnd flush() {
    return counted(pages.flush());
  }

  /** See {@link PageWriter#finish}. */
  public FinishedSegment finish() {
    return new FinishedSegment(id, counted(pages.finish()).length());
  }

  private StreamEnd counted(StreamEnd end) {
    container.noteWritten(end.segmentBytes() - countedBytes);
    countedBytes = end.segmentBytes();
    return end;
  }

  /** Finishes the stream, and makes it survive power loss. */
  public FinishedSegment finishAndSync() {
    FinishedSegment finished = finish();
    container.trackSync(segment::sync);
    return finished;
  }

  /** Makes the bytes survive power loss, and makes sure that they are still part of the index. */
  public void sync() {
    container.trackSync(segment::sync);
    container.ensureOwned();
  }

  @Override
  public void close() {
    segment.close();
  }
}
