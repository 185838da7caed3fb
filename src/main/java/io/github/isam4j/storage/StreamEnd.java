package io.github.isam4j.storage;

import io.github.isam4j.error.CorruptIndexException;
import java.util.Arrays;

/**
 * Where a segment's stream ends. Immutable.
 *
 * <p>A page gets its checksum only when the stream moves on to the next, so that no byte is ever
 * rewritten. The last page of a stream that may still grow, its <em>tail</em>, is therefore carried
 * here, in memory. To trust a tail after a restart, keep its {@link #tailChecksum} elsewhere.
 */
public final class StreamEnd {
  private static final byte[] NO_TAIL = {};
  private static final int ZEROS_PIECE_BYTES = 32 << 10;

  final PageLayout layout;
  final long length;
  final long sealedPageCount;

  /** The writer may go on filling this array beyond {@link #tailBytes}. */
  final byte[] tail;

  final int tailBytes;

  StreamEnd(PageLayout layout, long sealedPageCount, byte[] tail, int tailBytes) {
    this.layout = layout;
    this.length = sealedPageCount * layout.payloadBytes() + tailBytes;
    this.sealedPageCount = sealedPageCount;
    this.tail = tail;
    this.tailBytes = tailBytes;
  }

  private StreamEnd(PageLayout layout, long length) {
    this.layout = layout;
    this.length = length;
    this.sealedPageCount = layout.pageCount(length);
    this.tail = NO_TAIL;
    this.tailBytes = 0;
  }

  /**
   * Describes a stream that was ended by {@link PageWriter#finish}.
   *
   * @param layout the segment's layout
   * @param length the stream's length, without the padding
   * @return an end with no tail
   * @throws IllegalArgumentException if the length is negative
   */
  public static StreamEnd finished(PageLayout layout, long length) {
    if (length < 0) {
      throw new IllegalArgumentException("A stream cannot have " + length + " bytes");
    }
    return new StreamEnd(layout, length);
  }

  /**
   * Reads the tail of a stream that was left by {@link PageWriter#flush}. Nothing checks these
   * bytes until the caller compares {@link #tailChecksum}.
   *
   * @param segment holds the stream, and perhaps more after it
   * @param layout the segment's layout
   * @param length the stream's length
   * @return an end with that tail
   * @throws CorruptIndexException if the segment is too short
   */
  public static StreamEnd unfinished(Segment segment, PageLayout layout, long length) {
    long sealedPageCount = Math.max(0, finished(layout, length).sealedPageCount - 1);
    byte[] tail = new byte[(int) (length - sealedPageCount * layout.payloadBytes())];
    var end = new StreamEnd(layout, sealedPageCount, tail, tail.length);
    end.requireWithin(segment);
    segment.read(sealedPageCount * layout.pageBytes(), tail, 0, tail.length);
    return end;
  }

  /** {@return how many bytes the stream has} */
  public long length() {
    return length;
  }

  /** {@return how many bytes of the segment the stream takes, with its checksums} */
  public long segmentBytes() {
    return sealedPageCount * layout.pageBytes() + tailBytes;
  }

  /** {@return a checksum of the tail} */
  public int tailChecksum() {
    return layout.checksum(tail, 0, tailBytes, sealedPageCount);
  }

  /**
   * Tells whether a segment has nothing after this end but room, as {@link Segment#keepRoomFrom}
   * leaves it. Reads all that follows, up to the first byte that is not zero.
   *
   * @param segment holds the stream
   * @return whether only zeros follow, or nothing does
   */
  public boolean isLastIn(Segment segment) {
    return onlyZerosFollow(segment, segmentBytes());
  }

  static boolean onlyZerosFollow(Segment segment, long position) {
    long sizeBytes = segment.sizeBytes();
    if (position < 0 || position > sizeBytes) {
      return false;
    }
    int pieceBytes = (int) Math.min(ZEROS_PIECE_BYTES, sizeBytes - position);
    byte[] zeros = new byte[pieceBytes];
    byte[] piece = new byte[pieceBytes];
    for (long at = position; at < sizeBytes; at += pieceBytes) {
      segment.read(at, piece, 0, (int) Math.min(pieceBytes, sizeBytes - at));
      if (!Arrays.equals(piece, zeros)) {
        return false;
      }
    }
    return true;
  }

  void requireWithin(Segment segment) {
    long found = segment.sizeBytes();
    if (found < segmentBytes() || segmentBytes() < 0) {
      throw new CorruptIndexException(
          segment.path().toString(),
          found,
          "expected at least " + segmentBytes() + " bytes, found " + found);
    }
  }
}
