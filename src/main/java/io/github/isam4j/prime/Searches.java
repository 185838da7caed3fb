package io.github.isam4j.prime;

import io.github.isam4j.format.ByteStream;
import io.github.isam4j.format.Entry;
import io.github.isam4j.storage.Page;
import org.jspecify.annotations.Nullable;

/**
 * Searches of the last level for a few keys at once. Each step is taken for all of them in turn, so
 * that their waits for memory overlap. Their pages stay pinned until this is closed, and then it
 * can start again. For one thread.
 */
public final class Searches implements AutoCloseable {
  /** About as many as a processor can have waiting for memory. */
  public static final int CAPACITY = 16;

  private final PrimeArea prime;
  private final LastLevel level;
  private final int[] clusters;
  private final byte[] @Nullable [] keys;

  // For each key that may be there, its page, and a guess for rows or a span of groups.
  private final @Nullable Page[] pages = new Page[CAPACITY];
  private final int[] guesses = new int[CAPACITY];
  private final @Nullable Span[] spans = new Span[CAPACITY];

  /** The caller fills both arrays of {@link #CAPACITY} before each start. A key may be null. */
  public Searches(PrimeArea prime, int[] clusters, byte[] @Nullable [] keys) {
    this.prime = prime;
    this.level = prime.lastLevel();
    this.clusters = clusters;
    this.keys = keys;
  }

  /** Takes all searches up to their last step. */
  public void start() {
    if (level.isEmpty()) {
      return;
    }
    pin();
    for (int slot = 0; slot < CAPACITY; slot++) {
      if (pages[slot] != null && !level.hasRows(clusters[slot])) {
        prime.signposts().prefetch(clusters[slot]);
      }
    }
    for (int slot = 0; slot < CAPACITY; slot++) {
      byte[] key = keys[slot];
      if (key != null && pages[slot] != null && level.hasRows(clusters[slot])) {
        guesses[slot] = prime.guess(clusters[slot], key);
      } else if (key != null && pages[slot] != null) {
        spans[slot] = prime.signposts().spanOf(clusters[slot], key);
      }
    }
    // A processor looks only so far ahead, so a short loop starts the slowest wait of all pages.
    for (int slot = 0; slot < CAPACITY; slot++) {
      Page page = pages[slot];
      if (page != null) {
        page.prefetch(0, 1);
      }
    }
    for (int slot = 0; slot < CAPACITY; slot++) {
      Page page = pages[slot];
      Span span = spans[slot];
      if (page != null && span != null) {
        GroupSearch.prefetch(page, level.pageStartOf(clusters[slot]), span);
      } else if (page != null) {
        RowSearch.prefetch(page, level.startInPage(clusters[slot]), guesses[slot]);
      }
    }
  }

  private void pin() {
    boolean filtered = prime.absences().areCommon();
    if (filtered) {
      prime.filters().prefetch(clusters, keys);
    }
    for (int slot = 0; slot < CAPACITY; slot++) {
      byte[] key = keys[slot];
      if (key != null && (!filtered || prime.passesFilter(clusters[slot], key))) {
        pages[slot] = level.pinFirstPage(clusters[slot]);
      }
    }
  }

  /** Ends one search, as {@link PrimeArea#find} does. */
  public @Nullable Entry find(int slot) {
    Page page = pages[slot];
    byte[] key = keys[slot];
    Span span = spans[slot];
    Entry found = null;
    if (page != null && key != null) {
      int cluster = clusters[slot];
      ByteStream stream = level.segmentOf(cluster);
      long pageStart = level.pageStartOf(cluster);
      found =
          span != null
              ? GroupSearch.find(stream, pageStart, page, span, key)
              : RowSearch.find(
                  stream, pageStart, page, level.startInPage(cluster), guesses[slot], key);
    }
    prime.absences().note(found == null);
    return found;
  }

  @Override
  public void close() {
    for (int slot = 0; slot < CAPACITY; slot++) {
      Page page = pages[slot];
      if (page != null) {
        page.close();
      }
      pages[slot] = null;
      spans[slot] = null;
    }
  }
}
