package io.github.isam4j.prime;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeyBatch;
import io.github.isam4j.storage.Page;
import io.github.isam4j.support.OverlappedReads;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Searches of the prime area for the keys of a {@link KeyBatch}, each step for all keys in turn. A
 * key is named by its index in the batch. Their pages stay pinned until this is closed, and then it
 * can start again. For one thread. Where the pages do not fit in memory, other threads help to read
 * them.
 */
public final class BatchSearch implements AutoCloseable {
  private final PrimeArea prime;
  private final ClusterSearch search;
  private final KeyBatch batch;
  private final boolean forWriting;

  /** Goes by the batch's first key. */
  private boolean fitsInMemory;

  /** A bit for each key that is to be searched in the last level. */
  private int wanted;

  // For each key, its table's number, that table, and its cluster's slot there.
  private final int[] tableNumbers = new int[KeyBatch.CAPACITY];
  private final ClusterTable[] tables = new ClusterTable[KeyBatch.CAPACITY];
  private final int[] slots = new int[KeyBatch.CAPACITY];

  private final int[] filterWords = new int[KeyBatch.CAPACITY];

  // For each key that may be there, its page, and a start and a guess for rows or a span of groups.
  private final @Nullable Page[] pages = new Page[KeyBatch.CAPACITY];
  private final int[] starts = new int[KeyBatch.CAPACITY];
  private final int[] guesses = new int[KeyBatch.CAPACITY];
  private final @Nullable Span[] spans = new Span[KeyBatch.CAPACITY];

  public BatchSearch(PrimeArea prime, KeyBatch batch, boolean forWriting) {
    this.prime = prime;
    this.search = prime.search();
    this.batch = batch;
    this.forWriting = forWriting;
  }

  /** Searches the upper levels. */
  public void findClusters() {
    prime.findTables(batch, tableNumbers);
    fitsInMemory = prime.segment(segmentOf(0)).entries.pages().fitsInMemory();
    if (fitsInMemory) {
      for (int i = 0; i < batch.count(); i++) {
        tables[i] = prime.table(tableNumbers[i]);
      }
    } else {
      OverlappedReads.run(batch.count(), i -> tables[i] = prime.table(tableNumbers[i]));
    }
    for (int i = 0; i < batch.count(); i++) {
      batch.keep(tables[i].prefetchHeads());
    }
    for (int i = 0; i < batch.count(); i++) {
      slots[i] = tables[i].floor(batch.key(i), false);
    }
    for (int i = 0; i < batch.count(); i++) {
      batch.keep(tables[i].startOf(slots[i]) + (forWriting ? tables[i].filterStart(slots[i]) : 0));
    }
  }

  public int segmentOf(int i) {
    return prime.segmentOfTable(tableNumbers[i]);
  }

  public int clusterOf(int i) {
    return tables[i].clusterOf(slots[i]);
  }

  /** Says whether a key is to be searched in the last level. */
  public void want(int i, boolean isWanted) {
    wanted |= isWanted && !tables[i].isEmpty(slots[i]) ? 1 << i : 0;
  }

  /**
   * Takes all searches up to their last step. Each loop clears the lowest bit, and takes its key.
   */
  public void start() {
    if (fitsInMemory) {
      pinFromMemory();
    } else {
      pinFromDevice();
    }
    for (int rest = wanted; rest != 0; rest &= rest - 1) {
      locate(Integer.numberOfTrailingZeros(rest));
    }
    // A processor looks only so far ahead, so a short loop starts the longest wait of each page.
    for (int rest = wanted; rest != 0; rest &= rest - 1) {
      int i = Integer.numberOfTrailingZeros(rest);
      pageOf(i).prefetch(guesses[i], 1);
    }
    for (int rest = wanted; rest != 0; rest &= rest - 1) {
      prefetch(Integer.numberOfTrailingZeros(rest));
    }
  }

  private void pinFromMemory() {
    if (search.missRate.isHigh()) {
      askFilters();
    }
    for (int rest = wanted; rest != 0; rest &= rest - 1) {
      int i = Integer.numberOfTrailingZeros(rest);
      batch.keep(tables[i].hasRows(slots[i]) ? 0 : GroupIndex.prefetch(tables[i], slots[i]));
    }
    for (int rest = wanted; rest != 0; rest &= rest - 1) {
      int i = Integer.numberOfTrailingZeros(rest);
      pages[i] = tables[i].pinFirstPage(slots[i]);
    }
  }

  private void askFilters() {
    int denied = 0;
    for (int rest = wanted; rest != 0; rest &= rest - 1) {
      int i = Integer.numberOfTrailingZeros(rest);
      filterWords[i] = Filters.wordFor(tables[i], slots[i], batch.hash(i));
    }
    for (int rest = wanted; rest != 0; rest &= rest - 1) {
      int i = Integer.numberOfTrailingZeros(rest);
      denied |= Filters.passes(filterWords[i], batch.hash(i)) ? 0 : 1 << i;
    }
    wanted &= ~denied;
  }

  private void pinFromDevice() {
    OverlappedReads.run(
        batch.count(),
        i -> {
          if ((wanted & 1 << i) != 0
              && search.prepareRead(tables[i], slots[i], batch.key(i), forWriting)) {
            pages[i] = tables[i].pinFirstPage(slots[i]);
          }
        });
    for (int i = 0; i < batch.count(); i++) {
      wanted &= pages[i] == null ? ~(1 << i) : -1;
    }
  }

  private void locate(int i) {
    ClusterTable table = tables[i];
    if (table.hasRows(slots[i])) {
      starts[i] = table.startInPage(slots[i]);
      guesses[i] =
          ClusterSearch.guess(table, starts[i], search.shareOf(table, slots[i], batch.key(i)));
    } else {
      Span span = GroupIndex.spanOf(table, slots[i], batch.key(i));
      spans[i] = span;
      guesses[i] = (int) (span.start() - table.pageStartOf(slots[i]));
    }
  }

  private void prefetch(int i) {
    Span span = spans[i];
    if (span != null) {
      GroupSearch.prefetch(pageOf(i), span.start() - guesses[i], span);
    } else {
      RowSearch.prefetch(pageOf(i), starts[i], guesses[i]);
    }
  }

  /** Ends one search, as {@link ClusterSearch#find} does. Null for a key that was not wanted. */
  public @Nullable Entry find(int i) {
    Page page = pages[i];
    Span span = spans[i];
    Entry found = null;
    if (page != null) {
      ByteStream stream = tables[i].entries;
      long pageStart = tables[i].pageStartOf(slots[i]);
      found =
          span != null
              ? tables[i].decoded(
                  slots[i], GroupSearch.find(stream, pageStart, page, span, batch.key(i)))
              : RowSearch.find(stream, pageStart, page, starts[i], guesses[i], batch.key(i));
    }
    search.missRate.note(found == null);
    return found;
  }

  private Page pageOf(int i) {
    return Objects.requireNonNull(pages[i]);
  }

  /** Closes every page, also after one has thrown because a read of it faulted. */
  @Override
  public void close() {
    wanted = 0;
    Arrays.fill(spans, null);
    for (int i = 0; i < pages.length; i++) {
      Page page = pages[i];
      pages[i] = null;
      try {
        if (page != null) {
          page.close();
        }
      } catch (RuntimeException | Error e) {
        close();
        throw e;
      }
    }
  }
}
