package io.github.isam4j.overflow;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.storage.StreamEnd;
import io.github.isam4j.support.Progress;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Gives a backup the frames of a log that it lacks. They keep their positions, in segments of the
 * backup's own. Those segments begin where the original's do, so that both can be deleted after the
 * same steps. Nothing in such a segment counts before a manifest vouches for it, so the last one
 * can be appended to without changing the backup. For one thread and one run.
 */
public final class LogCopy {
  private static final int PIECE_BYTES = 64 << 10;

  private final Log source;
  private final long firstAvailable;
  private final long neededFrom;
  private final long end;
  private final FrameScan frames;
  private final NavigableSet<Long> segmentStarts = new TreeSet<>();

  /** What the backup has so far. */
  private final List<OverflowSummary.Part> parts = new ArrayList<>();

  /** Where the last of those ends, if only zeros follow in its segment. */
  private @Nullable StreamEnd appendable;

  /**
   * Prepares to copy a log, which must keep all from the summary's start on meanwhile.
   *
   * @param neededFrom where the first record lies that the backup needs
   * @param end where its last commit ends
   */
  public LogCopy(Log source, OverflowSummary published, long neededFrom, long end) {
    this.source = source;
    this.firstAvailable = published.start();
    this.neededFrom = neededFrom;
    this.end = end;
    this.frames = new FrameScan(source, firstAvailable, source.salt());
    source.parts().forEach(part -> segmentStarts.add(part.start()));
    segmentStarts.add(firstAvailable);
  }

  /**
   * Keeps the segments of the backup's last log that are still needed, if they are whole and the
   * source goes on from them.
   *
   * @param doubtful the position from which a crash may have lost commits of the source, and later
   *     commits have taken their place
   */
  public void keep(IndexContainer backup, OverflowSummary old, long doubtful) {
    List<OverflowSummary.Part> needed =
        old.parts().stream()
            .filter(part -> part.end() > neededFrom || part.start() == neededFrom)
            .toList();
    if (old.salt() != source.salt() || needed.isEmpty() || needed.get(0).start() > neededFrom) {
      return;
    }
    var summary = new OverflowSummary(old.salt(), needed, null);
    try (Log copy = Log.open(backup, summary, PageBuffer.pooled(0));
        Segment last = backup.openUnchecked(copy.lastPart().id())) {
      if (copy.isContinuedBy(source, Math.max(firstAvailable, summary.start()), doubtful)) {
        parts.addAll(needed);
        StreamEnd lastEnd = copy.lastSegment().end();
        appendable = lastEnd.isLastIn(last) ? lastEnd : null;
      }
    } catch (CorruptIndexException missingOrDamaged) {
      // All of it is copied again.
    }
  }

  /** About how much {@link #write} has to copy. */
  public long lackingBytes() {
    return end - (parts.isEmpty() ? neededFrom : parts.get(parts.size() - 1).end());
  }

  /** Checks and copies the frames, syncs them, and returns the summary of the backup's log. */
  public OverflowSummary write(NewSegments out, Progress progress) {
    long position = parts.isEmpty() ? firstNeededFrame(progress) : end - lackingBytes();
    while (position < end || parts.isEmpty()) {
      Long nextStart = segmentStarts.higher(position);
      long stop = nextStart == null ? end : Math.min(end, nextStart);
      SegmentWriter resumed = resume(out.container(), position);
      long start = resumed == null ? position : parts.remove(parts.size() - 1).start();
      try (SegmentWriter writer = resumed != null ? resumed : out.create(SegmentId.OVERFLOW_COPY)) {
        copy(position, stop, writer, progress);
        parts.add(OverflowSummary.Part.of(writer.id(), start, writer.flush()));
        writer.sync();
      }
      position = stop;
    }
    return new OverflowSummary(source.salt(), List.copyOf(parts), null);
  }

  /** A record does not say where its frame starts, so this goes through those before it. */
  private long firstNeededFrame(Progress progress) {
    Long segmentStart = segmentStarts.floor(neededFrom);
    long start = neededFrom == end || segmentStart == null ? neededFrom : segmentStart;
    for (long next;
        start < neededFrom && (next = frames.check(start)) <= neededFrom;
        start = next) {
      progress.handle(next - start);
    }
    return start;
  }

  /** Returns null if the frames from this position on need a new segment. */
  private @Nullable SegmentWriter resume(IndexContainer backup, long position) {
    StreamEnd lastEnd = appendable;
    appendable = null;
    if (lastEnd == null) {
      return null;
    }
    OverflowSummary.Part last = parts.get(parts.size() - 1);
    if (last.start() == position) {
      parts.remove(parts.size() - 1);
      return null;
    }
    return segmentStarts.contains(position) ? null : backup.resume(last.id(), lastEnd);
  }

  private void copy(long start, long stop, SegmentWriter out, Progress progress) {
    byte[] piece = new byte[(int) Math.min(PIECE_BYTES, stop - start)];
    for (long position = start, checked = start; position < stop; position += piece.length) {
      int count = (int) Math.min(piece.length, stop - position);
      while (checked < position + count) {
        checked = frames.check(checked);
      }
      source.read(position, piece, 0, count);
      out.write(piece, 0, count);
      progress.advanceBy(count);
    }
  }
}
