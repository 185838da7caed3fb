package io.github.isam4j.repair;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.StreamReader;
import io.github.isam4j.overflow.FrameScan;
import io.github.isam4j.overflow.LogReader;
import io.github.isam4j.overflow.OverflowRecord;
import io.github.isam4j.overflow.OverflowSummary;
import io.github.isam4j.overflow.Recovery;
import io.github.isam4j.overflow.Trailer;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * Reads what it can of a damaged log: each frame that matches its own checksum, and of the others
 * the records that can be reached in intact pages. For one thread and one run.
 */
final class OverflowSalvage implements AutoCloseable {
  private static final String UNREADABLE_COMMIT = "the commit that starts here is unreadable";

  /** No frame with a short trailer is longer. */
  private static final int SHORT_FRAME_BYTES = 262;

  /** Hears of the log from its start to its end. */
  interface Listener {
    void onRecord(OverflowRecord record);

    /** A stretch that could not be read in sequence, after any records at its start that could. */
    default void onHole(long start, long end) {}
  }

  /** A segment, with its two streams at the positions of the log. */
  private record Part(DamagedSegment segment, ByteStream checked, ByteStream unchecked) {}

  private final IndexContainer container;
  private final OverflowSummary summary;
  private final Losses losses;
  private final Progress progress;
  private final Cleanup segments = new Cleanup();

  /** By where they start. */
  private final NavigableMap<Long, Part> parts = new TreeMap<>();

  /** Where the last hole ends, or 0. */
  private long holeEnd;

  OverflowSalvage(
      IndexContainer container, OverflowSummary summary, Losses losses, Progress progress) {
    this.container = container;
    this.summary = summary;
    this.losses = losses;
    this.progress = progress;
  }

  /**
   * Reads the log, and returns whether its sound frames are those that the summary vouches for. If
   * not, they come from a copy of the index that has had other commits.
   *
   * @param isVouched false if the summary says only where each segment starts
   */
  boolean read(Listener listener, boolean isVouched) {
    boolean genuine = true;
    long end = 0;
    for (int number = 0; number < summary.parts().size(); number++) {
      OverflowSummary.Part part = summary.parts().get(number);
      DamagedSegment segment = segments.add(new DamagedSegment(container, part.id(), losses));
      boolean tailMatches =
          !isVouched || segment.expectUnfinished(part.length(), part.tailChecksum(), progress);
      boolean mayHaveGrown = number == summary.parts().size() - 1 && !part.isCopy();
      if (isVouched && !mayHaveGrown) {
        segment.unchecked().limitTo(part.length());
      }
      end = readSegment(segment, part, listener);
      if (mayHaveGrown && !tailMatches && end <= part.end() && segment.length() != part.length()) {
        // Whatever has cut or wiped the end of the last segment may have taken later commits too.
        noteHole(end, Long.MAX_VALUE, listener);
      }
      genuine &=
          tailMatches
              || part.start() == part.end()
              || holeEnd > Math.max(part.start(), part.end() - part.id().pageBytes());
    }
    SegmentId next = summary.next();
    if (next != null) {
      readNext(next, end, listener);
    }
    return genuine;
  }

  /**
   * Reads the segment that the log may have rolled into, from an end or from where it says itself.
   */
  private void readNext(SegmentId id, long end, Listener listener) {
    int damageCount = losses.damage().size();
    DamagedSegment segment = segments.add(new DamagedSegment(container, id, losses));
    if (segment.length() < SegmentHeader.BYTES) {
      segment.report(segment.corrupt(0, "expected the header of a segment, found its end"));
    }
    if (losses.damage().size() > damageCount) {
      noteHole(end, Long.MAX_VALUE, listener);
      return;
    }
    long statedStart = Recovery.statedStart(segment.unchecked());
    boolean followsOn = statedStart == end || hasFrames(segment, Recovery.rolledPart(id, end));
    if (!followsOn
        && statedStart > end
        && hasFrames(segment, Recovery.rolledPart(id, statedStart))) {
      Part last = parts.lastEntry().getValue();
      last.segment.report(last.checked.corrupt(end, UNREADABLE_COMMIT));
      noteHole(/* start= */ end, /* end= */ statedStart, listener);
      readSegment(segment, Recovery.rolledPart(id, statedStart), listener);
    } else if (followsOn) {
      readSegment(segment, Recovery.rolledPart(id, end), listener);
    } else if (!isBlankFrom(segment.unchecked(), Recovery.ROLLED_OFFSET)) {
      // A frame's checksum covers its position, so without that none of these can be trusted.
      segment.report(segment.corrupt(SegmentHeader.BYTES, UNREADABLE_COMMIT));
      noteHole(end, Long.MAX_VALUE, listener);
    }
  }

  private boolean hasFrames(DamagedSegment segment, OverflowSummary.Part part) {
    var log = new Recovery.Shifted(segment.unchecked(), part.shift());
    return new FrameScan(log, part.start(), summary.salt()).nextTrailer(part.start()) != null;
  }

  private static boolean isBlankFrom(ByteStream stream, long position) {
    var in = new StreamReader(stream, Math.min(position, stream.length()), 4096);
    boolean blank = true;
    while (blank && in.remaining() > 0) {
      blank = in.readByte() == 0;
    }
    return blank;
  }

  /**
   * Commits reach at least to the part's end, and after that to the last trailer. Returns where.
   */
  private long readSegment(
      DamagedSegment segment, OverflowSummary.Part vouched, Listener listener) {
    var part =
        new Part(
            segment,
            new Recovery.Shifted(segment, vouched.shift()),
            new Recovery.Shifted(segment.unchecked(), vouched.shift()));
    parts.put(vouched.start(), part);
    var frames = new FrameScan(part.unchecked, vouched.start(), summary.salt());
    for (long position = vouched.start(); ; ) {
      long soundEnd = frames.endOfSoundFrames(position);
      var records = new LogReader(part.unchecked, position, soundEnd);
      for (OverflowRecord record = records.next(); record != null; record = records.next()) {
        listener.onRecord(record);
        progress.handle(record.entry().sizeBytes());
      }
      Trailer trailer = frames.nextTrailer(soundEnd);
      position = trailer != null ? endOfHole(frames, soundEnd, trailer) : vouched.end();
      if (position <= soundEnd) {
        return soundEnd; // The end, or a commit that a crash has cut short.
      }
      segment.report(part.checked.corrupt(soundEnd, UNREADABLE_COMMIT));
      readLeadingRecords(part, soundEnd, position, listener);
      noteHole(soundEnd, position, listener);
    }
  }

  /**
   * Finds where sound frames start again. A short trailer cannot be recognized once its records are
   * damaged, so the next trailer may belong to a sound frame after the damaged one. The start of
   * that frame is searched for just after the start of the damaged frame, and just before the
   * trailer.
   */
  private static long endOfHole(FrameScan frames, long start, Trailer next) {
    long nearStart = Math.min(next.end(), start + SHORT_FRAME_BYTES + 1);
    return LongStream.concat(
            LongStream.range(start + 1, nearStart),
            LongStream.range(Math.max(nearStart, next.end() - SHORT_FRAME_BYTES), next.end()))
        .filter(position -> isSoundFrame(frames, position))
        .findFirst()
        .orElse(next.end());
  }

  private static boolean isSoundFrame(FrameScan frames, long start) {
    try {
      frames.check(start);
      return true;
    } catch (CorruptIndexException noFrame) {
      return false;
    }
  }

  private void noteHole(long start, long end, Listener listener) {
    holeEnd = Math.max(holeEnd, end);
    listener.onHole(start, end);
  }

  private static void readLeadingRecords(Part part, long start, long end, Listener listener) {
    var records = new LogReader(part.checked, start, end);
    while (true) {
      OverflowRecord record;
      try {
        record = records.next();
        if (record == null) {
          return;
        }
        part.segment.requireValue(record.entry());
      } catch (CorruptIndexException reportedWithItsFrame) {
        return;
      }
      listener.onRecord(record);
    }
  }

  long holeEnd() {
    return holeEnd;
  }

  /** Reads the record at a position that has been passed, or throws if any of it is damaged. */
  OverflowRecord recordAt(long position) {
    Map.Entry<Long, Part> found = parts.floorEntry(position);
    Part part = (found != null ? found : parts.firstEntry()).getValue();
    OverflowRecord record = new OverflowRecord(part.checked).moveTo(position);
    part.segment.requireValue(record.entry());
    return record;
  }

  @Override
  public void close() {
    segments.close();
  }
}
