package io.github.isam4j.view;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeyBatch;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.Frame;
import io.github.isam4j.overflow.OverflowRecord;
import io.github.isam4j.overflow.RangeDelete;
import io.github.isam4j.prime.ClusterSearch;
import io.github.isam4j.prime.ClusterTable;
import io.github.isam4j.prime.PrimeArea;
import io.github.isam4j.storage.Page;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Turns writes into the records of one frame. A key may be written once. For one thread. */
public final class Commit implements AutoCloseable {
  private final View before;
  private final Frame frame;
  private List<RangeDelete> rangeDeletes = List.of();

  /** The ranges of the view before, and those of this commit. */
  private DeletedRanges deleted;

  /** Null unless the commit is to named indexes. */
  private @Nullable LongConsumer sizeReport;

  /** See {@link KeyBatch#keep}. The wait for this load overlaps with those of the lookup. */
  @SuppressWarnings("UnusedVariable")
  private long prefetched;

  /** The view must be the latest. */
  Commit(View before, Frame frame) {
    this.before = before;
    this.frame = frame;
    this.deleted = before.deleted();
  }

  /**
   * Writes a value, or for null deletes the key, and returns whether the condition was met. Every
   * write looks its key up first, which is what keeps the size exact.
   */
  public boolean write(byte[] key, byte @Nullable [] value, Precondition condition) {
    PrimeArea prime = before.prime();
    int number = prime.tableOf(key);
    Chains chains = before.generation.chains(prime.segmentOfTable(number));
    ClusterTable table = prime.table(number);
    int slot = table.slotOf(key);
    int cluster = table.clusterOf(slot);
    long keyHash = Keys.hash(key);
    ClusterSearch search = prime.search();
    float share = search.shareOf(table, slot, key);
    // A pin waits for all loads before it. So where the page is likely to be needed, it is pinned
    // first and searched while the chain loads. That makes an overwrite about a tenth quicker.
    boolean searchesFirst = chains.hasFewRewrites() && search.isLikelyToRead(table, slot);
    Entry inPrime = null;
    try (Page page = searchesFirst ? table.pinFirstPage(slot) : null) {
      prefetched = chains.prefetchForWriting(cluster, keyHash);
      if (page != null) {
        inPrime = search.findInPage(table, slot, page, key, share);
      } else {
        prefetched += search.prefetchAids(table, slot, keyHash);
      }
    }
    OverflowRecord older = chains.find(cluster, key, keyHash, before.position());
    Entry present =
        !before.isInPrime(key, older)
            ? before.valueOf(key, older)
            : searchesFirst ? inPrime : search.findForWriting(table, slot, key, share);
    if (!condition.isMet(present != null)) {
      return false;
    }
    frame.add(chains, cluster, key, value, older, present);
    return true;
  }

  /**
   * The range deletes come first, so each record says what it does to the entries that are left.
   */
  public void write(Batch batch) {
    add(batch.rangeDeletes());
    SizeChanges sizes = batch.sizeChanges();
    if (sizes != null) {
      rangeDeletes.forEach(range -> sizes.add(range.low(), -range.entryCount()));
      sizeReport = sizes::report;
    }
    List<Batch.Write> writes = batch.writes();
    var left = new View(before.generation, before.position(), before.size(), deleted);
    left.findAll(
        writes.stream().map(write -> write.key).toList(),
        true,
        (index, chains, cluster, older, present) -> {
          Batch.Write write = writes.get(index);
          if (sizes != null) {
            sizes.add(write.key, (write.value == null ? 0 : 1) - (present == null ? 0 : 1));
          }
          frame.add(chains, cluster, write.key, write.value, older, present);
        });
  }

  /** Says that all of this commit lies in a key space whose size is kept. */
  public void reportTo(KeySpaceSize size) {
    sizeReport = position -> size.noteCommit(position, frame.addedEntries());
  }

  /**
   * Deletes a range by one record, which is all of this commit, and returns how many entries went.
   */
  public long deleteRange(byte[] low, byte @Nullable [] high) {
    long count = before.count(low, high);
    if (count > 0) {
      add(List.of(new RangeDelete(low, high, count)));
    }
    return count;
  }

  private void add(List<RangeDelete> ranges) {
    rangeDeletes = ranges;
    for (RangeDelete range : ranges) {
      deleted = deleted.with(range.low(), range.high(), frame.position());
      frame.addRangeDelete(range);
    }
  }

  /**
   * Appends again the last record of each of some keys, where that lies before a position. Returns
   * how many keys there were.
   */
  public long copyForward(List<byte[]> keys, long olderThan) {
    before.findAll(
        keys,
        true,
        (index, chains, cluster, last, present) -> {
          if (last != null
              && last.position() < olderThan
              && last.position() >= before.deleted().positionOf(keys.get(index))) {
            frame.addCopy(chains, cluster, last);
          }
        });
    return keys.size();
  }

  /** The keys and values that the writes have replaced or deleted, without any range delete's. */
  long freedBytes() {
    return frame.freedBytes();
  }

  long rangeDeletedEntries() {
    long entries = 0;
    for (int i = 0; i < rangeDeletes.size(); i++) {
      entries += rangeDeletes.get(i).entryCount();
    }
    return entries;
  }

  /** Returns the view that has the writes. */
  View finish() {
    frame.append();
    // Before the records are linked, lest their entries be reckoned as deleted too.
    for (int i = 0; i < rangeDeletes.size(); i++) {
      before.generation.noteRangeDelete(rangeDeletes.get(i), segment -> true);
    }
    long position = frame.commit();
    if (sizeReport != null) {
      sizeReport.accept(position);
    }
    return new View(before.generation, position, before.size() + frame.addedEntries(), deleted);
  }

  @Override
  public void close() {
    frame.close();
  }
}
