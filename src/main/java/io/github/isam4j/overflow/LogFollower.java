package io.github.isam4j.overflow;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IsamException;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.UncheckedStream;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.storage.Segment;
import io.github.isam4j.storage.StreamEnd;
import io.github.isam4j.support.Cleanup;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The reading side of a log that somebody else writes. It gives an open {@link Log} the commits and
 * segments that have been added since, and writes nothing. For one thread at a time.
 */
public final class LogFollower {
  /** A segment that may grow, and the handle that its pages read through. */
  private record Growing(PagedSegment pages, Segment handle) {}

  private final IndexContainer container;
  private final PageBuffer buffer;
  private @Nullable Growing growing;

  public LogFollower(IndexContainer container, PageBuffer buffer) {
    this.container = container;
    this.buffer = buffer;
  }

  /**
   * Takes in the whole commits that follow, in a log that has all that the summary vouches for.
   * Returns false if the stored one does not go on from it. Older files may have been restored, and
   * only {@link #tryFollow} can tell that from damage.
   */
  public boolean tryExtend(Log log, OverflowSummary published) {
    try {
      extend(log, published);
      return true;
    } catch (CorruptIndexException restoredOrDamaged) {
      return false;
    }
  }

  private void extend(Log log, OverflowSummary published) {
    SegmentId last = log.lastPart().id();
    SegmentId next = published.next();
    if (next == null || next.equals(last)) {
      extendLastPart(log);
      return;
    }
    try (Segment nextSegment = container.openUnchecked(next)) {
      // Read first: if the writer has rolled by now, the last part is complete.
      long nextStart = Recovery.statedStart(new UncheckedStream(nextSegment, next.layout()));
      extendLastPart(log);
      log.followRoll(container, next, nextSegment, nextStart, buffer);
    }
    if (!log.lastPart().id().equals(last)) {
      log.reopen(container, last, buffer);
    }
  }

  private void extendLastPart(Log log) {
    OverflowSummary.Part known = log.lastPart();
    if (known.isCopy()) {
      return;
    }
    OverflowSummary.Part found;
    try (Segment segment = container.openUnchecked(known.id())) {
      // Another file may have taken the name, and it must then go on from the same bytes.
      Recovery.vouchedEnd(segment, known);
      found = known.withEnd(Recovery.laterCommit(segment, known, log.salt()));
      if (found.length() == known.length()) {
        return;
      }
    }
    StreamEnd end = endInOpenFile(log.lastSegment(), found);
    if (end != null) {
      log.lastSegment().extendTo(end);
    } else {
      log.replacePages(known.id(), open(found));
    }
  }

  /**
   * Pages may grow only if their own handle has the new bytes. That read also makes the handle keep
   * the file, which the writer may delete at any moment.
   */
  private @Nullable StreamEnd endInOpenFile(PagedSegment pages, OverflowSummary.Part found) {
    try {
      return growing != null && growing.pages.equals(pages)
          ? Recovery.vouchedEnd(growing.handle, found)
          : null;
    } catch (IsamException replacedOrDeleted) {
      return null;
    }
  }

  private PagedSegment open(OverflowSummary.Part part) {
    Segment[] handle = new Segment[1];
    PagedSegment pages =
        container.open(
            part.id(),
            segment -> {
              handle[0] = segment;
              return Recovery.vouchedEnd(segment, part);
            },
            buffer);
    growing = new Growing(pages, handle[0]);
    return pages;
  }

  /**
   * Brings a log up to another summary, and on to the last whole commit. Returns false, with the
   * log as it was, if the stored one does not go on from it. That is so where a writer has given up
   * a failed commit that this log has seen, or where older files have been restored.
   */
  public boolean tryFollow(Log log, OverflowSummary published) {
    if (published.salt() != log.salt()) {
      return false;
    }
    List<OverflowSummary.Part> known = log.parts();
    List<OverflowSummary.Part> finished = known.subList(0, known.size() - 1);
    List<OverflowSummary.Part> parts = published.parts();
    int first = 0;
    while (first < parts.size() - 1 && finished.contains(parts.get(first))) {
      first++;
    }
    try (var cleanup = new Cleanup()) {
      Log rest = cleanup.add(open(published, first));
      // A segment's bytes never change. But after a crash, its last commits go on in another.
      List<SegmentId> knownIds = known.stream().map(OverflowSummary.Part::id).toList();
      long doubtful =
          rest.parts().stream()
              .filter(part -> !knownIds.contains(part.id()))
              .mapToLong(OverflowSummary.Part::start)
              .min()
              .orElse(Long.MAX_VALUE);
      if (!log.isContinuedBy(rest, parts.get(first).start(), doubtful)) {
        return false;
      }
      log.continueWith(rest);
      cleanup.dismiss();
      return true;
    }
  }

  /** Opens a log of its own, up to the last whole commit. */
  public Log open(OverflowSummary published) {
    return open(published, 0);
  }

  private Log open(OverflowSummary published, int firstPart) {
    try (var cleanup = new Cleanup()) {
      Log log = cleanup.add(new Log(published.salt()));
      for (OverflowSummary.Part part :
          published.parts().subList(firstPart, published.parts().size())) {
        log.add(part, open(part));
      }
      extend(log, published);
      cleanup.dismiss();
      return log;
    }
  }
}
