package io.github.isam4j.prime;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeyBatch;
import io.github.isam4j.storage.Page;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * BatchSearch of the last level for the keys of a {@link KeyBatch}. Their pages stay pinned until
 * this is closed, and then it can start again. For one thread.
 */
public final class BatchSearch implements AutoCloseable {
  private final ClusterSearch search;
  private final LastLevel level;
  private final KeyBatch batch;

  /** A bit for each slot whose key is to be searched. */
  private int wanted;

  // For each key that may be there, its page, and a start and a guess for rows or a span of groups.
  private final @Nullable Page[] pages = new Page[KeyBatch.CAPACITY];
  private final int[] starts = new int[KeyBatch.CAPACITY];
  private final int[] guesses = new int[KeyBatch.CAPACITY];
  private final @Nullable Span[] spans = new Span[KeyBatch.CAPACITY];

  public BatchSearch(PrimeArea prime, KeyBatch batch) {
    this.search = prime.search();
    this.level = search.level;
    this.batch = batch;
  }

  /** Says whether a slot's key is to be searched. */
  public void want(int slot, boolean isWanted) {
    wanted |= isWanted ? 1 << slot : 0;
  }

  /** Takes all searches up to their last step. */
  public void start() {
    if (level.isEmpty()) {
      wanted = 0;
    } else if (search.missRate.isHigh()) {
      wanted = search.filters.mayHold(batch, wanted);
    }
    // Each loop clears the lowest bit, and takes its slot.
    for (int rest = wanted; rest != 0; rest &= rest - 1) {
      int slot = Integer.numberOfTrailingZeros(rest);
      int cluster = batch.cluster(slot);
      batch.keep(
          level.startOf(cluster)
              + (level.hasRows(cluster) ? 0 : search.groupIndex.prefetch(cluster)));
    }
    for (int rest = wanted; rest != 0; rest &= rest - 1) {
      int slot = Integer.numberOfTrailingZeros(rest);
      pages[slot] = level.pinFirstPage(batch.cluster(slot));
    }
    for (int rest = wanted; rest != 0; rest &= rest - 1) {
      locate(Integer.numberOfTrailingZeros(rest));
    }
    // A processor looks only so far ahead, so a short loop starts the longest wait of each page.
    for (int rest = wanted; rest != 0; rest &= rest - 1) {
      int slot = Integer.numberOfTrailingZeros(rest);
      pageOf(slot).prefetch(guesses[slot], 1);
    }
    for (int rest = wanted; rest != 0; rest &= rest - 1) {
      prefetch(Integer.numberOfTrailingZeros(rest));
    }
  }

  private void locate(int slot) {
    int cluster = batch.cluster(slot);
    if (level.hasRows(cluster)) {
      starts[slot] = level.startInPage(cluster);
      guesses[slot] = search.guess(starts[slot], search.shareOf(cluster, batch.key(slot)));
    } else {
      Span span = search.groupIndex.spanOf(cluster, batch.key(slot));
      spans[slot] = span;
      guesses[slot] = (int) (span.start() - level.pageStartOf(cluster));
    }
  }

  private void prefetch(int slot) {
    Span span = spans[slot];
    if (span != null) {
      GroupSearch.prefetch(pageOf(slot), span.start() - guesses[slot], span);
    } else {
      RowSearch.prefetch(pageOf(slot), starts[slot], guesses[slot]);
    }
  }

  /** Ends one search, as {@link PrimeArea#find} does. */
  public @Nullable Entry find(int slot) {
    Page page = pages[slot];
    Span span = spans[slot];
    Entry found = null;
    if (page != null) {
      int cluster = batch.cluster(slot);
      ByteStream stream = level.segmentOf(cluster);
      long pageStart = level.pageStartOf(cluster);
      found =
          span != null
              ? GroupSearch.find(stream, pageStart, page, span, batch.key(slot))
              : RowSearch.find(
                  stream, pageStart, page, starts[slot], guesses[slot], batch.key(slot));
    }
    search.missRate.note(found == null);
    return found;
  }

  private Page pageOf(int slot) {
    return Objects.requireNonNull(pages[slot]);
  }

  @Override
  public void close() {
    wanted = 0;
    Arrays.fill(spans, null);
    Pins.closeAll(pages);
  }
}
