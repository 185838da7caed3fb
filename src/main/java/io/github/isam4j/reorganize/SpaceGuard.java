package io.github.isam4j.reorganize;

import io.github.isam4j.error.StorageException;
import io.github.isam4j.view.View;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Keeps enough of the volume free for one step and for deletes, so that a full disk can be emptied.
 * It asks the storage only when the log has grown by a part of what was free last time. A writer
 * calls it with the write permit; the other methods are for any thread.
 */
final class SpaceGuard {
  /** On a large volume, this much garbage slows no writer, because it is quick to reorganize. */
  static final long HARMLESS_BYTES = 32 << 20;

  /** As above, where the volume may be small. */
  private static final long MIN_HARMLESS_BYTES = 2 << 20;

  /** For a step's small files, for deletes, and for the zeros ahead of the log. */
  private static final long SLACK_BYTES = 256 << 10;

  private static final int SLACK_PAGES = 32;

  /** The slack also has this fraction of the index, so that deletes pay for the steps they need. */
  private static final int SLACK_DIVISOR = 128;

  /** Where no step fits, the last of the space is for a range delete, whose step writes little. */
  private static final long RANGE_DELETE_BYTES = 192 << 10;

  private static final long MAX_UNCHECKED_BYTES = 16 << 20;

  /**
   * Even on a full volume, a step is not worth taking for less garbage than this, or for less than
   * a quarter of the slack's fraction of the index.
   */
  private static final long MIN_GARBAGE_BYTES = 32 << 10;

  /** Freeing the log may rewrite all of the index, so it must be at least this fraction of that. */
  private static final int MIN_LOG_DIVISOR = 64;

  private final Workshop shop;
  private final @Nullable Reorganizer reorganizer;
  private volatile long usableBytes = Long.MAX_VALUE;
  private volatile long slackBytes = SLACK_BYTES;

  /** The log may grow up to here before the storage is asked again. */
  private volatile long safePosition;

  /** A step or a load changes what is free and what is kept, so the storage is asked after each. */
  private volatile long safeRevision;

  // The garbage and the free space when a step last failed, or 0 if the last one has not.
  // Guarded by the write permit.
  private long garbageAtFailure;
  private long usableAtFailure;

  /** Without a Reorganizer it only refuses, and frees nothing. */
  SpaceGuard(Workshop shop, @Nullable Reorganizer reorganizer) {
    this.shop = shop;
    this.reorganizer = reorganizer;
  }

  long lastUsableBytes() {
    return usableBytes;
  }

  /**
   * How much garbage may gather before writers are slowed. Storage that does not know its free
   * space gets the smallest figure, but only while a step is running or sure to start. Otherwise
   * writers would be slowed for nothing.
   */
  long harmlessBytes(boolean stepIsComing) {
    long usable = usableBytes;
    return usable == Long.MAX_VALUE && stepIsComing
        ? MIN_HARMLESS_BYTES
        : Math.max(MIN_HARMLESS_BYTES, Math.min(HARMLESS_BYTES, usable / 4));
  }

  /**
   * Comes before a commit of about so many bytes. Where space is short, the writer takes steps
   * itself for as long as they free any. If it is still short, a commit that adds entries is
   * refused. A range delete counts as no bytes, and is never refused.
   */
  void require(long bytes, boolean addsEntries) {
    long revision = shop.generations().manifest().revision();
    if (shop.generations().latest().position() + bytes < safePosition && revision == safeRevision) {
      return;
    }
    // Deletes go on into the slack for a while, so that a step then has more to free.
    long wanted = addsEntries ? bytes : bytes - slackBytes / 2;
    long spare = measure() - wanted;
    boolean stepped = true;
    for (int left = 2 + shop.generations().latest().prime().segmentCount();
        spare < 0 && stepped && left > 0;
        left--) {
      stepped = freeSome(wanted);
      spare = measure() - wanted;
    }
    if (spare < 0 && addsEntries) {
      throw new StorageException(
          "Cannot write to %s: No space left on its volume, except for %d bytes that the index keeps free for deletes and for reorganizing. Delete entries, or free other space."
              .formatted(shop.container().path(), usableBytes));
    }
    if (spare < 0 && bytes > 0 && garbageAtFailure > 0 && usableBytes < RANGE_DELETE_BYTES) {
      throw new StorageException(
          "Cannot delete single keys from %s: No space left on its volume to reorganize, and each of them takes space until then. Delete a large range, or free other space."
              .formatted(shop.container().path()));
    }
    garbageAtFailure = spare < 0 ? garbageAtFailure : 0;
    safeRevision = revision;
    safePosition =
        shop.generations().latest().position()
            + bytes
            + Math.min(MAX_UNCHECKED_BYTES, Math.max(0, spare + wanted - bytes) / 4);
  }

  /** Returns the free bytes beyond those that are kept, which may be negative. */
  private long measure() {
    long usable = shop.container().storage().usableBytes();
    usableBytes = usable;
    Backlog backlog = Backlog.of(shop.generations().latest());
    // A step writes a segment before the old one goes. And what the overflow adds to the segments
    // is stored twice until the last of them has been merged, and the log can go.
    long rewritten = 0;
    long added = 0;
    for (SegmentBacklog segment : backlog.segments()) {
      rewritten = Math.max(rewritten, Math.min(mergedBytes(segment), segment.storedBytes()));
      added += Math.max(0, mergedBytes(segment) - segment.storedBytes());
    }
    if (reorganizer == null) {
      // An overflow that may never be merged must not be kept to half of the volume.
      added = Math.min(added, 2 * shop.targetBytes(backlog.liveBytes(), usable));
    }
    slackBytes =
        SLACK_BYTES
            + (long) SLACK_PAGES * shop.shape().pageBytesOrDefault()
            + backlog.sum(SegmentBacklog::storedLiveBytes) / SLACK_DIVISOR;
    return usable - (rewritten + added) * 9 / 8 - slackBytes;
  }

  /** Once compression has been turned off, a segment that has changed will be written plainly. */
  private long mergedBytes(SegmentBacklog segment) {
    boolean hasChanged = segment.tally().recordCount() > 0 || segment.freedBytes() > 0;
    return hasChanged && !shop.shape().compressed()
        ? segment.liveBytes()
        : segment.storedLiveBytes();
  }

  /**
   * Waits for a step that is running, and takes one if a commit of so many bytes still needs it.
   * Returns whether it has.
   */
  private boolean freeSome(long bytes) {
    if (reorganizer == null) {
      return false;
    }
    try {
      // No step frees any of the log's last segment.
      reorganizer.ifIdle(
          () -> {
            if (reorganizer.logKeeper.lastSegmentBytes() >= MIN_GARBAGE_BYTES
                && plan(shop.generations().view(), bytes) != null) {
              shop.committer().roll();
            }
          });
      boolean stepped = reorganizer.step(new Thresholds(1, 1, 1), view -> plan(view, bytes)) > 0;
      garbageAtFailure = stepped ? 0 : garbageAtFailure;
      return stepped;
    } catch (CancellationException e) {
      return false;
    } catch (StorageException e) {
      LoggerFactory.getLogger(SpaceGuard.class)
          .debug("Could not free space in {}", shop.container().path(), e);
      garbageAtFailure = Math.max(1, garbageOf(Backlog.of(shop.generations().latest())));
      usableAtFailure = shop.container().storage().usableBytes();
      return false;
    }
  }

  private @Nullable Step plan(View view, long bytes) {
    Backlog backlog = Backlog.of(view);
    long garbage = garbageOf(backlog);
    long liveBytes = backlog.sum(SegmentBacklog::storedLiveBytes);
    boolean helps =
        garbage >= Math.max(MIN_GARBAGE_BYTES, liveBytes / SLACK_DIVISOR / 4)
            || storedLogOf(backlog) >= Math.max(MIN_GARBAGE_BYTES, liveBytes / MIN_LOG_DIVISOR);
    // A step that did not fit would otherwise be written again before every commit.
    boolean mayFit =
        garbageAtFailure == 0
            || garbage >= garbageAtFailure + garbageAtFailure / 8
            || usableBytes >= usableAtFailure + MIN_GARBAGE_BYTES;
    return helps && mayFit && measure() < bytes
        ? new Planner(Thresholds.DEFAULT, backlog, 0).toFreeSpace()
        : null;
  }

  private long garbageOf(Backlog backlog) {
    return storedLogOf(backlog)
        - backlog.sum(SegmentBacklog::copyBytes)
        + backlog.sum(SegmentBacklog::storedFreedBytes);
  }

  private long storedLogOf(Backlog backlog) {
    return backlog.position() - shop.generations().manifest().overflow().start();
  }
}
