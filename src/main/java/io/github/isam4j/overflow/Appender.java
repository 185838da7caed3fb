package io.github.isam4j.overflow;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.StorageException;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.SegmentWriter;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.storage.PagedSegment;
import io.github.isam4j.storage.StreamEnd;
import io.github.isam4j.support.Cleanup;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The writing side of an overflow: it starts frames, segments and checkpoints. For one thread at a
 * time, except that any may call {@link #awaitSync}.
 *
 * <p>Some steps count only once the manifest names them. Those take a {@code publish} that makes a
 * summary durable or throws, and they change nothing until it has returned.
 */
public final class Appender {
  /** A crash is followed by a replay of about this much at most, or of two checkpoints' size. */
  private static final long CHECKPOINT_INTERVAL_BYTES = 16 << 20;

  /** A tail that a close may leave to be replayed, since that is quicker than a checkpoint. */
  private static final long CLOSING_TAIL_BYTES = 256 << 10;

  private static final int COPY_BYTES = 64 << 10;

  private final IndexContainer container;
  private final GenerationId generation;
  private final PageBuffer buffer;
  private final Log log;
  private final Chains chains;
  private final GroupSync syncs;
  private final ByteSink frameBuffer = new ByteSink();
  private OverflowSummary published;
  private volatile OverflowState state;

  /** Null until the first write. Replaced only between syncs. */
  private volatile @Nullable SegmentWriter writer;

  /** Whether the last segment has bytes that nothing may follow, from a crash or a failure. */
  private boolean torn;

  Appender(
      IndexContainer container,
      GenerationId generation,
      PageBuffer buffer,
      Log log,
      Chains chains,
      OverflowSummary published,
      OverflowState state) {
    this.container = container;
    this.generation = generation;
    this.buffer = buffer;
    this.log = log;
    this.chains = chains;
    this.published = published;
    this.state = state;
    this.syncs = new GroupSync(container.path(), published.position());
    this.torn = log.wasTorn();
  }

  public OverflowState state() {
    return state;
  }

  /** Whether the last writer stopped in mid-work, and no write has followed yet. */
  public boolean isTorn() {
    return torn;
  }

  /**
   * Gets ready for a frame: leaves a torn segment behind, and writes a checkpoint if one is due.
   */
  public void prepare(Consumer<OverflowSummary> publish) {
    resume();
    if (torn) {
      startSegment(publish);
    }
    long interval = Math.max(CHECKPOINT_INTERVAL_BYTES, 2 * Checkpoint.estimatedBytes(chains));
    if (bytesSinceCheckpoint() >= interval) {
      checkpoint(publish);
    }
  }

  /** Starts a frame, after {@link #prepare} or in a new overflow. */
  public Frame begin() {
    resume();
    SegmentWriter out = writer;
    if (out == null || torn) {
      throw new IllegalStateException("The overflow of " + container.path() + " is torn");
    }
    return new Frame(this, out, chains, state, frameBuffer);
  }

  /** Zeros that a power loss has left look like room, but not all storage can append over them. */
  private void resume() {
    if (writer == null && !torn) {
      SegmentId last = generation.overflowSegment(log.segmentCount() - 1);
      writer = container.resume(last, log.lastSegment().end());
      torn = writer == null;
    }
  }

  /**
   * Gives recovered commits a durable home. Where no frame has come first, this must: before {@link
   * #awaitSync}, and before they are copied to another generation.
   */
  public void secureRecovered(Consumer<OverflowSummary> publish) {
    if (writer == null && state.position() > syncedPosition()) {
      startSegment(publish);
    }
  }

  /** Returns once the commits before a position survive power loss. */
  public void awaitSync(long position) {
    syncs.await(
        position,
        () -> {
          long end = state.position();
          SegmentWriter out = writer;
          if (out == null) {
            container.requireWritable();
            throw new IllegalStateException("The index at " + container.path() + " is closed");
          }
          out.sync();
          return end;
        });
  }

  /** Syncs all commits, and has the manifest vouch for them. The segment must not be torn. */
  public OverflowSummary vouch(Consumer<OverflowSummary> publish) {
    awaitSync(state.position());
    publish(published.withLastEnd(log.lastSegment().end()), publish);
    return published;
  }

  /** Leaves the overflow as a clean close should: all synced, vouched for, and quick to open. */
  public void finish(Consumer<OverflowSummary> publish) {
    if (torn) {
      startSegment(publish);
    }
    long tailBytes = Math.max(CLOSING_TAIL_BYTES, Checkpoint.estimatedBytes(chains) / 8);
    if (bytesSinceCheckpoint() >= tailBytes) {
      checkpoint(publish);
    } else if (state.position() != published.position()) {
      vouch(publish);
    }
  }

  /** Ends the writing, because all commits are durable in the next generation. */
  public void retire() {
    replaceWriter(null, state.position());
  }

  void close() {
    replaceWriter(null, 0);
  }

  /**
   * Goes on in a new segment. Commits that a recovery has found are copied there: they may be only
   * in the system's cache, and after a failed sync no second one would write them.
   */
  private void startSegment(Consumer<OverflowSummary> publish) {
    OverflowSummary kept = published;
    if (writer != null) {
      awaitSync(state.position());
      kept = published.withLastEnd(log.lastSegment().end());
    }
    SegmentId id = generation.overflowSegment(log.segmentCount());
    try (var cleanup = new Cleanup()) {
      cleanup.addStep(() -> container.delete(id));
      SegmentWriter out = cleanup.add(container.create(id));
      copyLog(kept.position(), out);
      StreamEnd end = out.flush();
      out.sync();
      out.keepRoom();
      container.sync();
      PagedSegment pages = cleanup.add(container.open(id, segment -> end, buffer));
      Recovery.requireWholeCommits(pages, kept.position(), generation.salt());
      publish(kept.withSegment(end), publish);
      cleanup.dismiss();
      log.addSegment(kept.position(), pages);
      torn = false;
      replaceWriter(out, state.position());
    } catch (CorruptIndexException e) {
      // The recovery read these commits, so the cache has dropped what a failed sync gave up.
      container.distrust(
          new StorageException("commits that were never synced can no longer be read", e));
      container.requireWritable();
    }
  }

  private void copyLog(long start, SegmentWriter out) {
    byte[] piece = new byte[COPY_BYTES];
    for (long position = start; position < state.position(); position += piece.length) {
      int count = (int) Math.min(piece.length, state.position() - position);
      log.read(position, piece, 0, count);
      out.write(piece, 0, count);
    }
  }

  private void checkpoint(Consumer<OverflowSummary> publish) {
    long position = state.position();
    long obsolete = published.checkpointPosition();
    awaitSync(position);
    SegmentId id = generation.checkpoint(position);
    try (var cleanup = new Cleanup()) {
      cleanup.addStep(() -> container.delete(id));
      long length;
      try (SegmentWriter out = container.create(id)) {
        length = Checkpoint.write(out, chains, state);
      }
      container.sync();
      List<OverflowSummary.End> ends = published.withLastEnd(log.lastSegment().end()).ends();
      publish(new OverflowSummary(ends, position, length), publish);
      cleanup.dismiss();
    }
    if (obsolete != 0) {
      container.delete(generation.checkpoint(obsolete));
    }
  }

  private long bytesSinceCheckpoint() {
    return state.position() - published.checkpointPosition();
  }

  private void publish(OverflowSummary summary, Consumer<OverflowSummary> publish) {
    publish.accept(summary);
    published = summary;
  }

  private void replaceWriter(@Nullable SegmentWriter next, long durablePosition) {
    syncs.betweenSyncs(
        () -> {
          try (var cleanup = new Cleanup()) {
            if (writer != null) {
              cleanup.add(writer);
            }
            writer = next;
          }
          return Math.max(durablePosition, syncedPosition());
        });
  }

  long salt() {
    return generation.salt();
  }

  long syncedPosition() {
    return syncs.syncedPosition();
  }

  void extendLog(StreamEnd end) {
    log.lastSegment().extendTo(end);
  }

  void advanceTo(OverflowState after) {
    state = after;
  }

  void markTorn() {
    torn = true;
  }
}
