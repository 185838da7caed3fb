package io.github.isam4j.overflow;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.format.UncheckedStream;
import io.github.isam4j.storage.PageLayout;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.storage.StreamEnd;
import java.util.Arrays;

/** Finds where the commits of an overflow segment end, after a close or a crash. */
public final class Recovery {
  /**
   * A manifest names the segment that the log will roll into before the position of the roll is
   * known. So the segment stores that position itself, in an int64 between its header and its first
   * frame.
   */
  public static final int ROLLED_OFFSET = SegmentHeader.BYTES + Long.BYTES;

  private Recovery() {}

  /** Returns the end that the manifest vouches for, having checked the bytes of its last page. */
  static StreamEnd vouchedEnd(Segment segment, OverflowSummary.Part vouched) {
    PageLayout layout = vouched.id().layout();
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
   * Returns the end of the last whole commit in a segment that was being written.
   *
   * <p>A crash may have left anything after the last sync, so commits count only up to the end of
   * the first page that is not intact. What follows is a torn tail, unless a frame there says that
   * it was synced: then it is damage.
   */
  static StreamEnd lastCommit(Segment segment, OverflowSummary.Part vouched, long salt) {
    long end = endOfSoundFrames(segment, vouched, vouched.end(), salt);
    var log = new Shifted(new UncheckedStream(segment, vouched.id().layout()), vouched.shift());
    // A writer in another process may have written and synced the next frame since. If so, it is
    // whole at a second look.
    if (new FrameScan(log, vouched.start(), salt).isVouchedFor(end)
        && endOfSoundFrames(segment, vouched, end, salt) == end) {
      throw lostCommit(log, end);
    }
    return StreamEnd.unfinished(segment, vouched.id().layout(), end - vouched.shift());
  }

  /**
   * As {@link #lastCommit}, for a reader that looks again and again. It searches the rest of the
   * segment for signs of damage only where it gets no further, although something follows.
   */
  static StreamEnd laterCommit(Segment segment, OverflowSummary.Part known, long salt) {
    long end = endOfSoundFrames(segment, known, known.end(), salt);
    PageLayout layout = known.id().layout();
    if (end == known.end()) {
      var stream = new UncheckedStream(segment, layout);
      byte[] following = new byte[PageLayout.MIN_PAGE_BYTES];
      long count = Math.min(following.length, stream.length() - known.length());
      stream.read(known.length(), following, 0, (int) Math.max(0, count));
      if (!Arrays.equals(following, new byte[following.length])) {
        return lastCommit(segment, known, salt);
      }
    }
    return StreamEnd.unfinished(segment, layout, end - known.shift());
  }

  static CorruptIndexException lostCommit(ByteStream log, long position) {
    return log.corrupt(position, "the commit that starts here was synced, and is now unreadable");
  }

  private static long endOfSoundFrames(
      Segment segment, OverflowSummary.Part part, long start, long salt) {
    PageLayout layout = part.id().layout();
    var stream = new UncheckedStream(segment, layout);
    long page = (start - part.shift() - 1) / layout.payloadBytes();
    while (stream.isIntact(page)) {
      page++;
    }
    stream.limitTo((page + 1) * layout.payloadBytes());
    return new FrameScan(new Shifted(stream, part.shift()), part.start(), salt)
        .endOfSoundFrames(start);
  }

  /** The part that a segment is when the log has just rolled into it at a position. */
  public static OverflowSummary.Part rolledPart(SegmentId id, long start) {
    return new OverflowSummary.Part(id, start, ROLLED_OFFSET, ROLLED_OFFSET, 0);
  }

  /** The position of the roll that a segment has stored, or 0. No checksum has covered it. */
  public static long statedStart(UncheckedStream next) {
    long start =
        next.length() < ROLLED_OFFSET
            ? 0
            : new StreamReader(next, SegmentHeader.BYTES, Long.BYTES).readLong();
    return start < Log.START || start > FinishedSegment.MAX_LENGTH ? 0 : start;
  }

  /** Checks a segment that recovered commits were copied to. */
  static void requireWholeCommits(PagedSegment copy, OverflowSummary.Part part, long salt) {
    var frames = new FrameScan(new Shifted(ByteStream.of(copy), part.shift()), part.start(), salt);
    for (long position = part.start(); position < part.end(); ) {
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
