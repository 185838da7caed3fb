package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.storage.Page;
import org.jspecify.annotations.Nullable;

/**
 * Finds a key in the last level, given its cluster: by the cluster's filter while that pays, and
 * then in its page. {@link BatchSearch} does the same for several keys at once. For any thread.
 */
final class ClusterSearch implements AutoCloseable {
  final LastLevel level;
  final Filters filters;
  final MissRate missRate = new MissRate();
  final GroupIndex groupIndex;
  private final Level above;
  private final KeyInterpolator interpolator;

  ClusterSearch(LastLevel level, Level above, Filters filters) {
    this.level = level;
    this.above = above;
    this.filters = filters;
    this.interpolator = new KeyInterpolator(level.boundaries());
    this.groupIndex = new GroupIndex(level);
  }

  /** Returns the key's value, in an entry that is good until this thread's next lookup. */
  @Nullable Entry find(int cluster, byte[] key, float share) {
    if (level.isEmpty()) {
      return null;
    }
    Entry found = null;
    if (!missRate.isHigh() || filters.mayHold(cluster, Keys.hash(key))) {
      found = level.hasRows(cluster) ? findInRows(cluster, key, share) : findInGroups(cluster, key);
    }
    missRate.note(found == null);
    return found;
  }

  private @Nullable Entry findInRows(int cluster, byte[] key, float share) {
    int start = level.startInPage(cluster);
    long pageStart = level.startOf(cluster) - start;
    int guess = guess(start, share);
    try (Page page = level.pinFirstPage(cluster)) {
      RowSearch.prefetch(page, start, guess);
      return RowSearch.find(level.segmentOf(cluster), pageStart, page, start, guess, key);
    }
  }

  private @Nullable Entry findInGroups(int cluster, byte[] key) {
    long pageStart = level.pageStartOf(cluster);
    try (Page page = level.pinFirstPage(cluster)) {
      // Touching any of the page has the processor look up where it is, while the signposts load.
      page.prefetch(0, 1);
      Span span = groupIndex.spanOf(cluster, key);
      GroupSearch.prefetch(page, pageStart, span);
      return GroupSearch.find(level.segmentOf(cluster), pageStart, page, span, key);
    }
  }

  /** See {@link RowSearch#nearestRow}. */
  int nearestRow(int cluster, byte[] key) {
    int start = level.startInPage(cluster);
    long pageStart = level.startOf(cluster) - start;
    int guess = guess(start, shareOf(cluster, key));
    try (Page page = level.pinFirstPage(cluster)) {
      RowSearch.prefetch(page, start, guess);
      return RowSearch.nearestRow(level.segmentOf(cluster), pageStart, page, start, guess, key);
    }
  }

  /** Guesses how far into its cluster a key is, from 0 to 1. Only rows have a use for that. */
  float shareOf(int cluster, byte[] key) {
    return level.hasRows(cluster) ? above.shareOf(cluster, key, interpolator) : 0;
  }

  /** The place of a share in a page, whose rows fill it from {@code start} on. */
  int guess(int start, float share) {
    int sizeBytes = level.payloadBytes() - start;
    return start + Math.max(0, Math.min(sizeBytes, (int) (share * sizeBytes)));
  }

  @Override
  public void close() {
    groupIndex.close();
  }
}
