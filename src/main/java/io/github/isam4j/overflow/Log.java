package io.github.isam4j.overflow;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.format.UncheckedStream;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.storage.StreamEnd;
import io.github.isam4j.support.Cleanup;
import io.github.isam4j.support.Progress;
import io.github.isam4j.support.SegmentClosedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/**
 * The overflow's segments as one stream of frames. It grows at its end, and loses the segments that
 * no chain leads to any more. A position in it is never used twice. Any thread reads.
 */
public final class Log implements ByteStream, AutoCloseable {
  /** The position of an index's first record. */
  public static final long START = SegmentHeader.BYTES;

  /** Enough of a log's end to tell it from that of a copy that has gone its own way. */
  private static final int COMPARED_BYTES = 4096;

  /** The summary of the last part is as old as the part; its pages know where it ends now. */
  private record OpenPart(OverflowSummary.Part summary, PagedSegment pages) {}

  private final long salt;

  /** In the order of their positions, with gaps where only some old view needs a part. */
  private volatile OpenPart[] parts = {};

  private boolean wasTorn;

  Log(long salt) {
    this.salt = salt;
  }

  /** Writes and syncs the first segment of a new index's log. */
  public static OverflowSummary create(NewSegments segments) {
    try (SegmentWriter out = segments.create(SegmentId.OVERFLOW)) {
      var part = OverflowSummary.Part.of(out.id(), START, out.flush());
      out.sync();
      return new OverflowSummary(SegmentId.newSalt(), List.of(part), null);
    }
  }

  /** Opens the log up to its last whole commit, and writes nothing. */
  public static Log open(IndexContainer container, OverflowSummary summary, PageBuffer buffer) {
    try (var cleanup = new Cleanup()) {
      Log log = cleanup.add(new Log(summary.salt()));
      SegmentId next = summary.next();
      Segment nextSegment = next == null ? null : container.openUnchecked(next);
      try (nextSegment) {
        // Read first: if a writer in another process has rolled by now, the parts are complete.
        long nextStart =
            next == null || nextSegment == null
                ? 0
                : Recovery.statedStart(new UncheckedStream(nextSegment, next.layout()));
        for (OverflowSummary.Part part : summary.parts()) {
          boolean isLast = log.parts.length == summary.parts().size() - 1;
          log.add(
              part, container.open(part.id(), segment -> log.endOf(segment, part, isLast), buffer));
        }
        if (next != null && nextSegment != null) {
          log.followRoll(container, next, nextSegment, nextStart, buffer);
        }
      }
      cleanup.dismiss();
      return log;
    }
  }

  private StreamEnd endOf(Segment segment, OverflowSummary.Part part, boolean isLast) {
    StreamEnd end = Recovery.vouchedEnd(segment, part);
    if (!isLast || part.isCopy() || end.isLastIn(segment)) {
      return end;
    }
    wasTorn = true;
    return Recovery.lastCommit(segment, part, salt);
  }

  /**
   * A frame's checksum covers its position. So the frames of the next segment are sound only if the
   * part before it has lost none of its own.
   */
  void followRoll(
      IndexContainer container,
      SegmentId next,
      Segment segment,
      long statedStart,
      PageBuffer buffer) {
    // Even where none is sound, no commit may be appended while a manifest names that segment.
    wasTorn = true;
    long end = length();
    if (segment.sizeBytes() <= Recovery.ROLLED_OFFSET) {
      return;
    }
    OverflowSummary.Part part = Recovery.rolledPart(next, end);
    StreamEnd found = Recovery.lastCommit(segment, part, salt);
    if (found.length() > part.length()) {
      add(part, container.open(next, any -> found, buffer));
    } else if (statedStart > end) {
      var later =
          new Recovery.Shifted(
              new UncheckedStream(segment, next.layout()), statedStart - Recovery.ROLLED_OFFSET);
      if (new FrameScan(later, statedStart, salt).isVouchedFor(end)) {
        throw Recovery.lostCommit(this, end);
      }
    }
  }

  /** Whether anything followed what the manifest vouched for, when this was opened. */
  boolean wasTorn() {
    return wasTorn;
  }

  long salt() {
    return salt;
  }

  /** Goes on in a new part, which starts where the last one ends now. */
  synchronized void add(OverflowSummary.Part part, PagedSegment pages) {
    OpenPart[] extended = Arrays.copyOf(parts, parts.length + 1);
    if (parts.length > 0) {
      extended[parts.length - 1] = new OpenPart(lastPart(), lastSegment());
    }
    extended[parts.length] = new OpenPart(part, pages);
    parts = extended;
  }

  /** Ends the log as a summary does whose last part is a copy of all from its start on. */
  synchronized void replaceEnd(OverflowSummary summary, PagedSegment pages) {
    OverflowSummary.Part last = summary.parts().get(summary.parts().size() - 1);
    List<OpenPart> kept = new ArrayList<>();
    List<OpenPart> replaced = new ArrayList<>();
    for (OpenPart part : parts) {
      OverflowSummary.Part cut =
          summary.parts().stream()
              .filter(named -> named.id().equals(part.summary.id()))
              .findAny()
              .orElse(part.summary);
      (cut.start() < last.start() ? kept : replaced).add(new OpenPart(cut, part.pages));
    }
    kept.add(new OpenPart(last, pages));
    parts = kept.toArray(new OpenPart[0]);
    replaced.forEach(part -> part.pages.close());
  }

  /** Opens a part again that has stopped growing, so that all of it is mapped at once. */
  void reopen(IndexContainer container, SegmentId id, PageBuffer buffer) {
    StreamEnd end = partOf(id).pages.end();
    replacePages(id, container.open(id, segment -> end, buffer));
  }

  private OpenPart partOf(SegmentId id) {
    return Arrays.stream(parts)
        .filter(part -> part.summary.id().equals(id))
        .findAny()
        .orElseThrow();
  }

  /** Reads a part through other pages from now on, which have at least the same bytes. */
  void replacePages(SegmentId id, PagedSegment pages) {
    OpenPart old = partOf(id);
    synchronized (this) {
      parts =
          Arrays.stream(parts)
              .map(part -> part.equals(old) ? new OpenPart(old.summary, pages) : part)
              .toArray(OpenPart[]::new);
    }
    old.pages.close();
  }

  /**
   * Whether another log goes on from this one. It compares their last bytes and all from a doubtful
   * position on, but none before the first that both are said to have.
   */
  boolean isContinuedBy(Log other, long firstOfBoth, long doubtful) {
    long end = length();
    byte[] own = new byte[COMPARED_BYTES];
    byte[] others = new byte[COMPARED_BYTES];
    boolean same = other.length() >= end;
    try {
      for (long position = Math.max(firstOfBoth, Math.min(doubtful, end - COMPARED_BYTES));
          same && position < end;
          position += own.length) {
        int count = (int) Math.min(own.length, end - position);
        read(position, own, 0, count);
        other.read(position, others, 0, count);
        same = Arrays.equals(own, others);
      }
      return same;
    } catch (CorruptIndexException | SegmentClosedException unreadable) {
      return false;
    }
  }

  /**
   * Takes over the parts of a log that goes on from this one, in place of all from its start on.
   */
  synchronized void continueWith(Log rest) {
    long start = rest.parts[0].summary.start();
    List<OpenPart> kept = new ArrayList<>();
    List<OpenPart> replaced = new ArrayList<>();
    for (OpenPart part : parts) {
      OverflowSummary.Part whole = part.summary.withEnd(part.pages.end());
      (whole.start() < start ? kept : replaced).add(new OpenPart(whole.upTo(start), part.pages));
    }
    kept.addAll(List.of(rest.parts));
    parts = kept.toArray(new OpenPart[0]);
    replaced.forEach(part -> part.pages.close());
  }

  /** The last one's end is as old as the part. */
  List<OverflowSummary.Part> parts() {
    return Arrays.stream(parts).map(OpenPart::summary).toList();
  }

  /** Closes the parts that are not needed, but never the last, and returns their names. */
  public List<String> dropUnless(Predicate<OverflowSummary.Part> needed) {
    List<OpenPart> dropped = new ArrayList<>();
    synchronized (this) {
      List<OpenPart> kept = new ArrayList<>();
      for (int i = 0; i < parts.length; i++) {
        (i == parts.length - 1 || needed.test(parts[i].summary) ? kept : dropped).add(parts[i]);
      }
      parts = kept.toArray(new OpenPart[0]);
    }
    dropped.forEach(part -> part.pages.close());
    return dropped.stream().map(part -> part.summary.id().name()).toList();
  }

  /** The names of the parts that {@link #dropUnless} would close. */
  public List<String> namesUnless(Predicate<OverflowSummary.Part> needed) {
    OpenPart[] known = parts;
    return Arrays.stream(known, 0, known.length - 1)
        .map(part -> part.summary)
        .filter(needed.negate())
        .map(part -> part.id().name())
        .toList();
  }

  public List<String> names() {
    return Arrays.stream(parts).map(part -> part.summary.id().name()).toList();
  }

  /**
   * The parts from the one that has a position on, as they are now. Nobody may append meanwhile.
   */
  public OverflowSummary summaryFrom(long position) {
    OpenPart[] known = parts;
    List<OverflowSummary.Part> needed = new ArrayList<>();
    for (int i = indexOf(known, position); i < known.length - 1; i++) {
      needed.add(known[i].summary);
    }
    needed.add(lastPart());
    return new OverflowSummary(salt, needed, null);
  }

  /** The segment that is being appended to, as it is now. */
  public OverflowSummary.Part lastPart() {
    OpenPart[] known = parts;
    OpenPart last = known[known.length - 1];
    return last.summary.withEnd(last.pages.end());
  }

  public long lastPartStart() {
    OpenPart[] known = parts;
    return known[known.length - 1].summary.start();
  }

  PagedSegment lastSegment() {
    OpenPart[] known = parts;
    return known[known.length - 1].pages;
  }

  /** How many segments hold any of the log between two positions. */
  public int segmentCount(long start, long end) {
    OpenPart[] known = parts;
    return start < end ? indexOf(known, end - 1) - indexOf(known, start) + 1 : 0;
  }

  @Override
  public long length() {
    OpenPart[] known = parts;
    OpenPart last = known[known.length - 1];
    return last.summary.shift() + last.pages.end().length();
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public int readWithinPage(long position, byte[] target, int offset, int maxLength) {
    while (true) {
      OpenPart[] known = parts;
      int index = indexOf(known, position);
      OverflowSummary.Part part = known[index].summary;
      int length =
          index == known.length - 1
              ? maxLength
              : (int) Math.max(0, Math.min(maxLength, part.end() - position));
      if (position < part.start() || (length == 0 && maxLength > 0)) {
        throw new SegmentClosedException("The overflow has been merged past position " + position);
      }
      try {
        return known[index].pages.readWithinPage(position - part.shift(), target, offset, length);
      } catch (SegmentClosedException e) {
        if (known == parts) {
          throw e;
        }
      }
    }
  }

  @Override
  public CorruptIndexException corrupt(long position, String problem) {
    OpenPart[] known = parts;
    OpenPart part = known[indexOf(known, position)];
    return part.pages.corrupt(Math.max(0, position - part.summary.shift()), problem);
  }

  /** Checks every frame of the segments that a summary names, and those after them. */
  public void checkFrames(OverflowSummary summary, Progress progress) {
    var frames = new FrameScan(this, summary.start(), salt);
    for (long position = summary.start(), end; position < length(); position = end) {
      end = frames.check(position);
      progress.handle(end - position);
    }
  }

  /** Has each page checked again when it is next read. */
  public void forgetChecks() {
    for (OpenPart part : parts) {
      part.pages.forgetChecks();
    }
  }

  private static int indexOf(OpenPart[] parts, long position) {
    int low = 0;
    for (int count = parts.length; count > 1; count -= count / 2) {
      int middle = low + count / 2;
      low = parts[middle].summary.start() <= position ? middle : low;
    }
    return low;
  }

  @Override
  public void close() {
    for (OpenPart part : parts) {
      part.pages.close();
    }
  }
}
