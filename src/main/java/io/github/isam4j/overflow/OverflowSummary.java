package io.github.isam4j.overflow;

import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.storage.StreamEnd;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the manifest records of the overflow's segments. All of it is synced, so any fault in it is
 * damage. Only the last part may have grown since, and the log may have rolled on into the next.
 *
 * @param salt goes into the checksum of every frame
 * @param parts at least one, each of which starts where the one before it ends
 * @param next a segment that was made ready for the log to roll into
 */
public record OverflowSummary(long salt, List<Part> parts, @Nullable SegmentId next) {
  /**
   * One segment's part of the log.
   *
   * @param start the position in the log of its first frame
   * @param offset the position of that frame in the segment's stream
   * @param length where the commits end in that stream
   */
  public record Part(SegmentId id, long start, int offset, long length, int tailChecksum) {
    /** The part of a segment that starts with its frames, right after its header. */
    public static Part of(SegmentId id, long start, StreamEnd end) {
      return new Part(id, start, SegmentHeader.BYTES, end.length(), end.tailChecksum());
    }

    Part withEnd(StreamEnd end) {
      return new Part(id, start, offset, end.length(), end.tailChecksum());
    }

    /** Ends it at a position, if it reaches further. Its checksum then means nothing. */
    Part upTo(long position) {
      return end() <= position ? this : new Part(id, start, offset, position - shift(), 0);
    }

    /**
     * Whether a {@link LogCopy} wrote this. What follows its end is then an unfinished update of a
     * backup, and no commit. So no writer goes on in it either.
     */
    public boolean isCopy() {
      return id.name().contains(SegmentId.OVERFLOW_COPY);
    }

    /** A position in the log, less the same position in this segment. */
    public long shift() {
      return start - offset;
    }

    public long end() {
      return length + shift();
    }

    private static Part read(StreamReader in) {
      SegmentId id = SegmentId.read(in);
      long start = in.readVarint("a position", Log.START, FinishedSegment.MAX_LENGTH);
      int offset = (int) in.readVarint("an offset", SegmentHeader.BYTES, Recovery.ROLLED_OFFSET);
      return new Part(
          id,
          start,
          offset,
          in.readVarint("a segment's length", offset, FinishedSegment.MAX_LENGTH),
          in.readInt());
    }
  }

  public long start() {
    return parts.get(0).start();
  }

  /** The position after the last commit that this vouches for. */
  public long end() {
    return parts.get(parts.size() - 1).end();
  }

  public OverflowSummary withNext(@Nullable SegmentId newNext) {
    return new OverflowSummary(salt, parts, newNext);
  }

  /** Ends the log in another part. A last part without commits is left out. */
  OverflowSummary withPart(Part part) {
    List<Part> extended = new ArrayList<>(parts);
    extended.removeIf(known -> known.start() == part.start());
    extended.add(part);
    return new OverflowSummary(salt, extended, null);
  }

  public List<String> names() {
    List<String> names = new ArrayList<>();
    parts.forEach(part -> names.add(part.id.name()));
    if (next != null) {
      names.add(next.name());
    }
    return names;
  }

  public void write(ByteSink out) {
    out.writeLong(salt).writeVarint(parts.size());
    for (Part part : parts) {
      part.id.write(out);
      out.writeVarint(part.start)
          .writeVarint(part.offset)
          .writeVarint(part.length)
          .writeInt(part.tailChecksum);
    }
    out.writeVarint(next == null ? 0 : 1);
    if (next != null) {
      next.write(out);
    }
  }

  public static OverflowSummary read(StreamReader in) {
    long salt = in.readLong();
    List<Part> parts =
        in.readList(in.readVarint("a number of overflow segments", 1, in.remaining()), Part::read);
    for (int i = 1; i < parts.size(); i++) {
      if (parts.get(i).start() != parts.get(i - 1).end()) {
        throw in.corrupt("expected overflow segments that follow each other, found a gap");
      }
    }
    return new OverflowSummary(
        salt,
        parts,
        in.readVarint("a mark for a next segment", 0, 1) == 0 ? null : SegmentId.read(in));
  }
}
