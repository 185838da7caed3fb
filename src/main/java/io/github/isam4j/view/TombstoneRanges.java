package io.github.isam4j.view;

import io.github.isam4j.entry.Keys;
import io.github.isam4j.support.Cache;
import io.github.isam4j.support.CacheSlots;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The ranges in which scans have found nothing alive. Later scans skip each such range, as they
 * would skip a range delete made at that time. So taking the first entry of a queue does not get
 * slower as deleted keys pile up before it. Writers know nothing of this. It lives in the cache.
 * Any thread may call; a lost update loses only a hint.
 */
final class TombstoneRanges implements AutoCloseable {
  /** A scan whose view is a moment behind another's cannot use what that one has just learned. */
  private static final int KEPT_VERSIONS = 4;

  /** Ranges that take a larger share of the budget are forgotten, and learned again as needed. */
  private static final int BUDGET_DIVISOR = 4;

  /** One slot, for the latest versions, newest first. */
  private final CacheSlots<List<DeletedRanges>> cache;

  TombstoneRanges(Cache.Account account) {
    this.cache = new CacheSlots<>(account, 1);
  }

  /** The ranges that hold for a view at a position. */
  DeletedRanges asOf(long position) {
    List<DeletedRanges> versions = cache.get(0);
    for (int i = 0; versions != null && i < versions.size(); i++) {
      if (versions.get(i).newest() <= position) {
        return versions.get(i);
      }
    }
    return DeletedRanges.NONE;
  }

  /**
   * Notes that a view at a position has nothing in a range, unless a later view has noted a range.
   */
  void learn(byte[] low, byte @Nullable [] high, long position) {
    List<DeletedRanges> versions = cache.get(0);
    DeletedRanges latest = versions == null ? DeletedRanges.NONE : versions.get(0);
    if (latest.heapBytes() > cache.account().budgetBytes() / BUDGET_DIVISOR) {
      cache.clear(0);
    } else if (latest.newest() <= position && Keys.isBelow(low, high)) {
      push(versions, latest.with(low.clone(), high == null ? null : high.clone(), position));
    }
  }

  /** Starts from what was known in the generation before. */
  void inherit(DeletedRanges known) {
    if (known.count() > 0) {
      push(null, known);
    }
  }

  private void push(@Nullable List<DeletedRanges> versions, DeletedRanges latest) {
    Stream<DeletedRanges> older = versions == null ? Stream.empty() : versions.stream();
    cache.replace(
        0,
        versions,
        Stream.concat(Stream.of(latest), older).limit(KEPT_VERSIONS).toList(),
        latest.heapBytes());
  }

  @Override
  public void close() {
    cache.close();
  }
}
