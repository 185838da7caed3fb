package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.storage.Page;
import org.jspecify.annotations.Nullable;

/**
 * Finds a key in the last level, given its cluster: by the cluster's filter while that pays, and
 * then in its page. {@link BatchSearch} does the same for several keys at once. An index has one of
 * these, which learns from its lookups. For any thread.
 */
public final class ClusterSearch {
  /** The rest of a longer value is read as a scan is. */
  private static final int MAX_FETCHED_PAGES = 16;

  final MissRate missRate = new MissRate();
  private final KeyInterpolator interpolator = new KeyInterpolator();

  ClusterSearch() {}

  void learnFrom(ClusterTable table) {
    interpolator.learnFrom(table.keys);
  }

  /**
   * The first step of a lookup, which reads no page: a guess how far into its cluster a key is,
   * from 0 to 1. Only rows have a use for that.
   */
  public float shareOf(ClusterTable table, int slot, byte[] key) {
    return table.hasRows(slot) ? table.shareOf(slot, key, interpolator) : 0;
  }

  /**
   * Returns the key's value, in an entry that is good until this thread's next lookup. A wrong
   * share costs only time.
   */
  public @Nullable Entry find(ClusterTable table, int slot, byte[] key, float share) {
    return find(table, slot, key, share, false);
  }

  /** As {@link #find}, for a write, which does not read the value. */
  public @Nullable Entry findForWriting(ClusterTable table, int slot, byte[] key, float share) {
    return find(table, slot, key, share, true);
  }

  private @Nullable Entry find(
      ClusterTable table, int slot, byte[] key, float share, boolean forWriting) {
    if (table.isEmpty(slot)) {
      return null;
    }
    if (table.fitsInMemory()
        ? missRate.isHigh() && !passesFilter(table, slot, key)
        : !prepareRead(table, slot, key, forWriting)) {
      missRate.note(true);
      return null;
    }
    try (Page page = table.pinFirstPage(slot)) {
      return findInPage(table, slot, page, key, share);
    }
  }

  /** Whether {@link #find} would go straight to a page that is in memory. */
  public boolean isLikelyToRead(ClusterTable table, int slot) {
    return !missRate.isHigh() && !table.isEmpty(slot) && table.fitsInMemory();
  }

  /** Loads what {@link #find} would read first of the heap: a filter's word, or a group index. */
  public long prefetchAids(ClusterTable table, int slot, long keyHash) {
    if (!missRate.isHigh()) {
      return GroupIndex.prefetch(table, slot);
    }
    return table.filterWords != null ? Filters.wordFor(table, slot, keyHash) : 0;
  }

  /**
   * Comes before a page that may have to be read from the device, and returns whether it is needed.
   * A write always asks the filter, so a new key reads no page. The last value of a cluster mostly
   * runs on into the next page, so a read takes both at once if its key is guessed to be one of the
   * last two. That spares a quarter of the lookups of 1,000-byte values a second wait.
   */
  boolean prepareRead(ClusterTable table, int slot, byte[] key, boolean forWriting) {
    if ((forWriting || missRate.isHigh()) && !passesFilter(table, slot, key)) {
      return false;
    }
    long entryCount = table.rankOf(slot + 1) - table.rankOf(slot);
    if (!forWriting
        && entryCount > 0
        && (1 - table.shareOf(slot, key, interpolator)) * entryCount <= 2) {
      table.fetchIfLong(slot, MAX_FETCHED_PAGES);
    }
    return true;
  }

  /** False if the cluster's filter denies that it has the key. */
  public boolean passesFilter(ClusterTable table, int slot, byte[] key) {
    return Filters.mayHold(table, slot, Keys.hash(key));
  }

  /** As {@link #find}, in the cluster's first page. Use the result only once that is closed. */
  public @Nullable Entry findInPage(
      ClusterTable table, int slot, Page page, byte[] key, float share) {
    int start = table.startInPage(slot);
    long pageStart = table.startOf(slot) - start;
    Entry found;
    if (table.hasRows(slot)) {
      int guess = guess(table, start, share);
      RowSearch.prefetch(page, start, guess);
      found = RowSearch.find(table.entries, pageStart, page, start, guess, key);
    } else {
      // Touching the page has the processor look up where it is, while the group index loads.
      page.prefetch(0, 1);
      Span span = GroupIndex.spanOf(table, slot, key);
      GroupSearch.prefetch(page, pageStart, span);
      found = table.decoded(slot, GroupSearch.find(table.entries, pageStart, page, span, key));
    }
    missRate.note(found == null);
    return found;
  }

  /** See {@link RowSearch#nearestRow}. */
  int nearestRow(ClusterTable table, int slot, byte[] key) {
    int start = table.startInPage(slot);
    int guess = guess(table, start, shareOf(table, slot, key));
    try (Page page = table.pinFirstPage(slot)) {
      RowSearch.prefetch(page, start, guess);
      return RowSearch.nearestRow(
          table.entries, table.startOf(slot) - start, page, start, guess, key);
    }
  }

  /** The place of a share in a page, whose rows fill it from {@code start} on. */
  static int guess(ClusterTable table, int start, float share) {
    int sizeBytes = table.payloadBytes - start;
    return start + Math.max(0, Math.min(sizeBytes, (int) (share * sizeBytes)));
  }
}
