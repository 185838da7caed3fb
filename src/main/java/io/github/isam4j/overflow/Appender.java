package io.github.isam4j.overflow;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.NewSegments;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.storage.StreamEnd;
import io.github.isam4j.support.Cleanup;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The writing side of the log: it starts frames and segments. For one thread at a time, which the
 * caller's append lock sees to, except where a method says otherwise.
 */
public final class Appender implements AutoCloseable {
  private static final int COPY_BYTES = 64 << 10;

  private final IndexContainer container;
  private final PageBuffer buffer;
  private final Log log;
  private final GroupSync syncs;
  final ByteSink frameBuffer = new ByteSink();
  final ByteSink trailerBuffer = new ByteSink();

  /** Where the last whole commit ends. */
  private volatile long position;

  /** Null until the first write. */
  private volatile @Nullable SegmentWriter writer;

  /** The writer before a roll, until all that it has written is synced. */
  private volatile @Nullable SegmentWriter rolledFrom;

  /** Whether the last segment has bytes that nothing may follow, from a crash or a failure. */
  private boolean torn;

  public Appender(IndexContainer container, PageBuffer buffer, Log log, OverflowSummary published) {
    this.container = container;
    this.buffer = buffer;
    this.log = log;
    this.position = log.length();
    this.syncs = new GroupSync(container.path(), published.end());
    this.torn = log.wasTorn();
  }

  /** Whether the last writer stopped in mid-work, and no {@link #restart} has followed yet. */
  public boolean isTorn() {
    return torn;
  }

  /** Whether a recovery has found commits that only a {@link #restart} makes durable. */
  public boolean hasRecoveredCommits() {
    return writer == null && position > syncedPosition();
  }

  /** Gets ready for a frame. Returns false if that takes a {@link #restart}. */
  public boolean tryResume() {
    if (writer == null && !torn) {
      // Zeros that a power loss has left look like room, but not all storage can append over them.
      OverflowSummary.Part last = log.lastPart();
      writer = last.isCopy() ? null : container.resume(last.id(), log.lastSegment().end());
      torn = writer == null;
    }
    return !torn;
  }

  /** Starts a frame, after {@link #tryResume} has succeeded. */
  public Frame begin() {
    return new Frame(this, Objects.requireNonNull(writer), position);
  }

  /** Returns once the commits before a position survive power loss. For any thread. */
  public void awaitSync(long wanted) {
    syncs.await(wanted, this::sync);
  }

  private long sync() {
    long end = position;
    SegmentWriter out = writer;
    SegmentWriter before = rolledFrom;
    if (out == null) {
      container.requireWritable();
      throw new IllegalStateException("The index at " + container.path() + " is closed");
    }
    if (before == null || before.equals(out)) {
      out.sync();
    } else {
      before.sync();
      out.sync();
      rolledFrom = null;
      before.close();
    }
    return end;
  }

  /**
   * Returns once both segments of the last roll are synced. A manifest vouches also for the bytes
   * that the roll itself wrote, which no position counts. For any thread.
   */
  public void awaitRoll() {
    if (rolledFrom != null) {
      syncs.betweenSyncs(() -> rolledFrom == null ? syncedPosition() : sync());
    }
  }

  /** An empty segment for the log to roll into. Closing it does nothing once the log has. */
  public final class NextSegment implements AutoCloseable {
    private final SegmentWriter out;
    private final PagedSegment pages;
    private @Nullable SegmentId before;

    private NextSegment(SegmentWriter out, PagedSegment pages) {
      this.out = out;
      this.pages = pages;
    }

    public SegmentId id() {
      return out.id();
    }

    /**
     * Goes on in this segment, which a durable manifest must name by now. That takes one small
     * write and no sync. A log that has been torn meanwhile stays where it is.
     */
    public void roll() {
      if (!torn) {
        out.write(new ByteSink().writeLong(position));
        pages.extendTo(out.flush());
        SegmentId last = log.lastPart().id();
        log.add(Recovery.rolledPart(id(), position), pages);
        before = last;
        rolledFrom = writer;
        writer = out;
      }
    }

    /** Syncs and lets go of the segment before. The caller does not have the append lock. */
    public void finishRoll() {
      if (before != null) {
        awaitRoll();
        log.reopen(container, before, buffer);
      }
    }

    @Override
    public void close() {
      if (before == null) {
        pages.close();
        out.close();
      }
    }
  }

  /** Writes and syncs a segment to roll into. It needs no lock. */
  public NextSegment prepareNext(NewSegments segments) {
    try (var cleanup = new Cleanup()) {
      SegmentWriter out = cleanup.add(segments.create(SegmentId.OVERFLOW));
      var next = new NextSegment(out, secure(out));
      cleanup.dismiss();
      return next;
    }
  }

  /** Syncs a new segment, lets it keep room, and opens it for reading. */
  private PagedSegment secure(SegmentWriter out) {
    StreamEnd end = out.flush();
    out.sync();
    out.keepRoom();
    return container.open(out.id(), segment -> end, buffer);
  }

  /**
   * Leaves a torn segment behind, and goes on in a new one. Commits that a recovery has found are
   * copied there: they may be only in the system's cache, and after a failed sync no second one
   * would write them.
   *
   * @param publish makes a summary durable or throws; nothing changes until it has returned
   */
  public void restart(
      OverflowSummary published, NewSegments segments, Consumer<OverflowSummary> publish) {
    OverflowSummary kept = published;
    if (writer != null) {
      awaitRoll();
      awaitSync(position);
      kept = log.summaryFrom(published.start());
    }
    try (var cleanup = new Cleanup()) {
      SegmentWriter out = cleanup.add(segments.create(SegmentId.OVERFLOW));
      copyLog(kept.end(), out);
      PagedSegment pages = cleanup.add(secure(out));
      var part = OverflowSummary.Part.of(out.id(), kept.end(), pages.end());
      Recovery.requireWholeCommits(pages, part, log.salt());
      OverflowSummary restarted = kept.withPart(part);
      publish.accept(restarted);
      cleanup.dismiss();
      log.replaceEnd(restarted, pages);
      torn = false;
      replaceWriter(out, position);
    } catch (CorruptIndexException e) {
      // The recovery read these commits, so the cache has dropped what a failed sync gave up.
      container.distrust(
          new StorageException("commits that were never synced can no longer be read", e));
      container.requireWritable();
    }
  }

  private void copyLog(long start, SegmentWriter out) {
    byte[] piece = new byte[(int) Math.min(COPY_BYTES, position - start)];
    for (long from = start; from < position; from += piece.length) {
      int count = (int) Math.min(piece.length, position - from);
      log.read(from, piece, 0, count);
      out.write(piece, 0, count);
    }
  }

  private void replaceWriter(@Nullable SegmentWriter next, long durablePosition) {
    syncs.betweenSyncs(
        () -> {
          try (var cleanup = new Cleanup()) {
            Stream.<@Nullable SegmentWriter>of(writer, rolledFrom)
                .filter(Objects::nonNull)
                .forEach(cleanup::add);
            writer = next;
            rolledFrom = null;
          }
          return Math.max(durablePosition, syncedPosition());
        });
  }

  long salt() {
    return log.salt();
  }

  long syncedPosition() {
    return syncs.syncedPosition();
  }

  void extendLog(StreamEnd end) {
    log.lastSegment().extendTo(end);
  }

  void advanceTo(long end) {
    position = end;
  }

  void markTorn() {
    torn = true;
  }

  @Override
  public void close() {
    replaceWriter(null, 0);
  }
}
