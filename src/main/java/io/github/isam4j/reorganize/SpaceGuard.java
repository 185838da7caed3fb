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
  /**
   * So much garbage is reorganized so quickly that no writer need wait for it, on a large volume.
   */
  static final long HARMLESS_BYTES = 32 << 20;

  /** As above, where the volume may be small. */
  private static final long MIN_HARMLESS_BYTES = 2 << 20;

  /** For a step's small files, for deletes, and for the zeros ahead of the log. */
  private static final long SLACK_BYTES = 256 << 10;

  private static final int SLACK_PAGES = 32;
  private static final long MAX_UNCHECKED_BYTES = 16 << 20;

  /** Less garbage than this is not worth a step even now. */
  private static final long MIN_GARBAGE_BYTES = 32 << 10;

  private final Workshop shop;
  private final @Nullable Reorganizer reorganizer;
  private volatile long usableBytes = Long.MAX_VALUE;

  /** The log may grow up to here before the storage is asked again. */
  private volatile long safePosition;

  /** Without a Reorganizer it only refuses, and frees nothing. */
  SpaceGuard(Workshop shop, @Nullable Reorganizer reorganizer) {
    this.shop = shop;
    this.reorganizer = reorganizer;
  }

  long lastUsableBytes() {
    return usableBytes;
  }

  /**
   * How much garbage may gather before writers are slowed. Storage that does not know its space
   * gets the smallest figure, but only while a step is really running that they can wait for.
   */
  long harmlessBytes(boolean stepIsRunning) {
    long usable = usableBytes;
    return usable == Long.MAX_VALUE && stepIsRunning
        ? MIN_HARMLESS_BYTES
        : Math.max(MIN_HARMLESS_BYTES, Math.min(HARMLESS_BYTES, usable / 4));
  }

  /**
   * Comes before a commit of about so many bytes. Where space is short, the writer takes steps
   * itself for as long as they free any. If it is still short, a commit that adds entries is
   * refused.
   */
  void require(long bytes, boolean addsEntries) {
    if (shop.generations().latest().position() + bytes < safePosition) {
      return;
    }
    long spare = measure() - bytes;
    try {
      for (int left = 2 + shop.generations().latest().prime().segmentCount();
          spare < 0 && left > 0 && freeSome();
          left--) {
        spare = measure() - bytes;
      }
    } catch (StorageException | CancellationException e) {
      LoggerFactory.getLogger(SpaceGuard.class)
          .debug("Could not free space in {}", shop.container().path(), e);
      spare = measure() - bytes;
    }
    if (spare < 0 && addsEntries) {
      throw new StorageException(
          "Cannot write to %s: no space is left on its volume but %d bytes, which the index keeps free for deletes and for reorganizing. Delete entries, or free other space."
              .formatted(shop.container().path(), usableBytes));
    }
    safePosition =
        shop.generations().latest().position()
            + bytes
            + Math.min(MAX_UNCHECKED_BYTES, Math.max(0, spare) / 4);
  }

  /** Returns the free bytes beyond those that are kept, which may be negative. */
  private long measure() {
    long usable = shop.container().storage().usableBytes();
    usableBytes = usable;
    Backlog backlog = Backlog.of(shop.generations().latest());
    long targetBytes = shop.targetBytes(backlog.liveBytes(), usable);
    // The overflow of a segment is merged long before it is several times the segment's size.
    long stepBytes =
        backlog.segments().stream()
            .mapToLong(
                segment -> Math.min(segment.liveBytes(), segment.primeBytes() + 2 * targetBytes))
            .max()
            .orElseThrow();
    return usable
        - stepBytes
        - stepBytes / 8
        - SLACK_BYTES
        - (long) SLACK_PAGES * shop.shape().pageBytesOrDefault();
  }

  /**
   * Waits for a step that is running, and takes one if there is garbage. Returns whether it has.
   */
  private boolean freeSome() {
    return reorganizer != null && reorganizer.step(new Thresholds(1, 1, 1), this::plan) > 0;
  }

  private @Nullable Step plan(View view) {
    Backlog backlog = Backlog.of(view);
    long storedLog = view.position() - shop.generations().manifest().overflow().start();
    long garbage =
        storedLog - backlog.sum(SegmentLoad::copyBytes) + backlog.sum(SegmentLoad::freedBytes);
    return garbage < MIN_GARBAGE_BYTES || measure() >= SLACK_BYTES
        ? null
        : new Planner(Thresholds.DEFAULT, backlog, 0).toFreeSpace();
  }
}
