package io.github.isam4j.overflow;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.storage.StreamEnd;
import io.github.isam4j.support.Cleanup;
import java.util.Arrays;
import java.util.function.Function;

/**
 * The overflow's segments as one stream: end to end, with only the first one's header. Any thread
 * reads, and one at a time extends.
 */
final class Log implements ByteStream, AutoCloseable {
  /** A segment that holds the log from {@code start} up to the start of the next. */
  private record Part(long start, PagedSegment pages) {
    long shift() {
      return start - SegmentHeader.BYTES;
    }
  }

  private volatile Part[] parts = {};

  private boolean wasTorn;

  static Log open(
      IndexContainer container,
      GenerationId generation,
      OverflowSummary summary,
      PageBuffer buffer) {
    try (var cleanup = new Cleanup()) {
      Log log = cleanup.add(new Log());
      for (OverflowSummary.End vouched : summary.ends()) {
        SegmentId id = generation.overflowSegment(log.parts.length);
        boolean isLast = log.parts.length == summary.ends().size() - 1;
        long start = log.parts.length == 0 ? OverflowState.START : log.length();
        long shift = start - SegmentHeader.BYTES;
        Function<Segment, StreamEnd> findEnd =
            segment -> {
              StreamEnd end = Recovery.vouchedEnd(segment, id.layout(), vouched);
              if (!isLast || end.isLastIn(segment)) {
                return end;
              }
              log.wasTorn = true;
              return Recovery.lastCommit(segment, id.layout(), end, shift, generation.salt());
            };
        log.addSegment(start, container.open(id, findEnd, buffer));
      }
      cleanup.dismiss();
      return log;
    }
  }

  /** Whether anything followed what the manifest vouched for, when this was opened. */
  boolean wasTorn() {
    return wasTorn;
  }

  /** From now on the log is read from this segment, from {@code start} on. */
  void addSegment(long start, PagedSegment pages) {
    Part[] extended = Arrays.copyOf(parts, parts.length + 1);
    extended[extended.length - 1] = new Part(start, pages);
    parts = extended;
  }

  PagedSegment lastSegment() {
    Part[] known = parts;
    return known[known.length - 1].pages;
  }

  int segmentCount() {
    return parts.length;
  }

  /** How many segments hold records before a position. */
  int usedSegmentCount(long position) {
    Part[] known = parts;
    int count = 0;
    for (int i = 0; i < known.length; i++) {
      long end = i + 1 < known.length ? Math.min(position, known[i + 1].start) : position;
      count += end > known[i].start ? 1 : 0;
    }
    return count;
  }

  @Override
  public long length() {
    Part[] known = parts;
    Part last = known[known.length - 1];
    return last.shift() + last.pages.end().length();
  }

  @Override
  public int readWithinPage(long position, byte[] target, int offset, int maxLength) {
    Part[] known = parts;
    int index = indexOf(known, position);
    int length =
        index + 1 < known.length
            ? (int) Math.min(maxLength, known[index + 1].start - position)
            : maxLength;
    Part part = known[index];
    return part.pages.readWithinPage(position - part.shift(), target, offset, length);
  }

  @Override
  public CorruptIndexException corrupt(long position, String problem) {
    Part[] known = parts;
    Part part = known[indexOf(known, position)];
    return part.pages.corrupt(position - part.shift(), problem);
  }

  void forgetChecks() {
    for (Part part : parts) {
      part.pages.forgetChecks();
    }
  }

  private static int indexOf(Part[] parts, long position) {
    int index = parts.length - 1;
    while (index > 0 && parts[index].start > position) {
      index--;
    }
    return index;
  }

  @Override
  public void close() {
    for (Part part : parts) {
      part.pages.close();
    }
  }
}
