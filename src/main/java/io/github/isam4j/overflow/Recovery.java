package io.github.isam4j.overflow;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.UncheckedStream;
import io.github.isam4j.storage.PageLayout;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.storage.StreamEnd;

/** Finds where the commits of an overflow segment end, after a close or a crash. */
public final class Recovery {
  private Recovery() {}

  /** Returns the end that the manifest vouches for, having checked the bytes of its last page. */
  static StreamEnd vouchedEnd(Segment segment, PageLayout layout, OverflowSummary.End vouched) {
    StreamEnd end = StreamEnd.unfinished(segment, layout, vouched.length());
    if (end.tailChecksum() != vouched.tailChecksum()) {
      long page = (vouched.length() - 1) / layout.payloadBytes();
      throw new CorruptIndexException(
          segment.path().toString(),
          page * layout.pageBytes(),
          "page " + page + " does not match its checksum, so it is damaged or not ours");
    }
    return end;
  }

  /**
   * Returns the end of the last whole commit in the segment that was being written.
   *
   * <p>A crash may have left anything after the last sync, so commits count only up to the end of
   * the first page that is not intact. What follows is a torn tail, unless a frame there says that
   * it was synced: then it is damage.
   *
   * @param shift a position in the log, less the same position in this segment
   */
  static StreamEnd lastCommit(
      Segment segment, PageLayout layout, StreamEnd vouched, long shift, long salt) {
    long end = endOfSoundFrames(segment, layout, vouched.length(), shift, salt);
    var log = new Shifted(new UncheckedStream(segment, layout), shift);
    // A writer in another process may have written and synced the next frame since. If so, it is
    // whole at a second look.
    if (new FrameScan(log, salt).isVouchedFor(end + shift)
        && endOfSoundFrames(segment, layout, end, shift, salt) == end) {
      throw log.corrupt(
          end + shift, "the commit that starts here was synced, and is now unreadable");
    }
    return StreamEnd.unfinished(segment, layout, end);
  }

  /** Both positions are in this segment. */
  private static long endOfSoundFrames(
      Segment segment, PageLayout layout, long start, long shift, long salt) {
    var stream = new UncheckedStream(segment, layout);
    long page = (start - 1) / layout.payloadBytes();
    while (stream.isIntact(page)) {
      page++;
    }
    stream.limitTo((page + 1) * layout.payloadBytes());
    return new FrameScan(new Shifted(stream, shift), salt).endOfSoundFrames(start + shift) - shift;
  }

  /** Checks a segment that recovered commits were copied to, from a position of the log on. */
  static void requireWholeCommits(PagedSegment copy, long start, long salt) {
    var log = new Shifted(ByteStream.of(copy), start - SegmentHeader.BYTES);
    var frames = new FrameScan(log, salt);
    for (long position = start; position < log.length(); ) {
      position = frames.check(position);
    }
  }

  /** One segment's stream, at the positions that it has in the log. */
  public record Shifted(ByteStream stream, long shift) implements ByteStream {
    @Override
    public long length() {
      return stream.length() + shift;
    }

    @Override
    public int readWithinPage(long position, byte[] target, int offset, int maxLength) {
      return stream.readWithinPage(position - shift, target, offset, maxLength);
    }

    @Override
    public CorruptIndexException corrupt(long position, String problem) {
      return stream.corrupt(position - shift, problem);
    }
  }
}
