package io.github.isam4j.overflow;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.support.Cache;
import java.lang.invoke.VarHandle;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The overflow of one last-level segment: a chain of records in the log for each of its clusters.
 * One thread at a time links records in. Any number read, each as of some position in the log.
 */
public final class Chains implements AutoCloseable {
  /** The first position of chains without a record. */
  public static final long NO_RECORD = Long.MAX_VALUE;

  /** Gives a filter about 8 bits for each key when a chain has grown to a third of its cluster. */
  private static final int PRIME_ENTRIES_PER_FILTER_WORD = 24;

  /** The positions that are on the heap at once when a chain is read from old to new. */
  private static final int REVERSED_RECORDS = 4096;

  private final ByteStream log;
  final int clusterCount;
  final ChainHeads heads;
  final Relinks relinks = new Relinks();
  final OrderCache orders;
  private final LastRecords lastRecords;

  /** A reader that finds this below its view's position also sees all that its view has. */
  private volatile long firstPosition = NO_RECORD;

  // Written by the thread that links. Others read them only to decide when to reorganize, or have
  // waited for that thread, or go through addedEntriesAsOf.
  private long lastPosition;
  private long chainedFrom;
  private final Tally.Counter tally = new Tally.Counter();
  private long addedEntries;
  private long freedBytes;
  private long rangeDeletedEntries;

  public Chains(
      ByteStream log,
      int clusterCount,
      long primeEntryCount,
      long chainedFrom,
      Balance balance,
      Cache.Account cache) {
    long words =
        Math.round((double) primeEntryCount / clusterCount / PRIME_ENTRIES_PER_FILTER_WORD);
    this.log = log;
    this.clusterCount = clusterCount;
    this.heads =
        new ChainHeads(
            clusterCount, (int) Math.max(1, Math.min(ChainHeads.MAX_FILTER_WORDS, words)));
    this.orders = new OrderCache(this, cache);
    this.lastRecords = new LastRecords(cache, this::longChainBytes);
    this.chainedFrom = chainedFrom;
    this.addedEntries = balance.addedEntries();
    this.freedBytes = balance.freedBytes();
    this.rangeDeletedEntries = balance.rangeDeletedEntries();
  }

  /**
   * Where the oldest record is, or {@link #NO_RECORD}. Pointers that lead below it do not count.
   */
  public long firstPosition() {
    return firstPosition;
  }

  public long lastPosition() {
    return lastPosition;
  }

  /**
   * Returns the key's last record before a position, which may be a tombstone, or null for none.
   */
  public @Nullable OverflowRecord find(int cluster, byte[] key, long visibleEnd) {
    return firstPosition < visibleEnd ? find(cluster, key, Keys.hash(key), visibleEnd) : null;
  }

  /** As above, for a caller that has the key's hash. */
  public @Nullable OverflowRecord find(int cluster, byte[] key, long keyHash, long visibleEnd) {
    if (firstPosition >= visibleEnd || !heads.mayHold(cluster, keyHash)) {
      return null;
    }
    long[] table = lastRecords.slotsFor(keyHash);
    return table == null || LastRecords.mayHold(table, keyHash)
        ? search(table, cluster, key, keyHash, visibleEnd)
        : null;
  }

  private @Nullable OverflowRecord search(
      long @Nullable [] table, int cluster, byte[] key, long keyHash, long visibleEnd) {
    var record = new OverflowRecord(log);
    boolean found;
    if (table != null) {
      found = LastRecords.find(table, firstPosition, key, keyHash, record);
    } else if (orders.isWalked(cluster)) {
      found = walk(cluster, key, record);
    } else {
      found = orders.get(cluster, record).find(key, record);
    }
    return (found && record.moveBefore(visibleEnd, firstPosition)) ? record : null;
  }

  private boolean walk(int cluster, byte[] key, OverflowRecord record) {
    for (long position = heads.head(cluster);
        position != OverflowRecord.NONE;
        position = previousOf(record)) {
      if (record.moveTo(position).entry().compareKeyTo(key) == 0) {
        return true;
      }
    }
    return false;
  }

  /** The record that comes before this one in its chain. */
  long previousOf(OverflowRecord record) {
    return unlessMerged(relinks.previousOf(record));
  }

  private long unlessMerged(long position) {
    return position < firstPosition ? OverflowRecord.NONE : position;
  }

  /**
   * Loads what a search for a key reads first. The caller keeps the result, or nothing is loaded.
   */
  public long prefetch(int cluster, long keyHash) {
    return heads.filterWordOf(cluster, keyHash);
  }

  /** As above, for all that the key's next record will change. */
  public long prefetchForWriting(int cluster, long keyHash) {
    return lastRecords.prefetch(keyHash) + heads.prefetch(cluster, keyHash);
  }

  /** Comes a while before either of those, so that they need not wait to learn what to load. */
  public long prefetchPlace(int cluster) {
    return heads.prefetchPlace(cluster);
  }

  public long headOf(int cluster) {
    return heads.head(cluster);
  }

  public long lengthOf(int cluster) {
    return heads.length(cluster);
  }

  /** See {@link ChainHeads#nextChanged}. */
  public int nextChanged(int from, int through, long since) {
    return firstPosition == NO_RECORD
        ? -1
        : heads.nextChanged(from, through, Math.max(Log.START, since));
  }

  /** Hands over the records of a chain that lie before a position, from old to new. */
  public void forEachRecord(
      int cluster, long end, OverflowRecord reader, Consumer<OverflowRecord> action) {
    // The pointers lead back, so this notes where each stretch starts, and then walks each again.
    Deque<Long> newestOfStretch = new ArrayDeque<>();
    long[] positions =
        new long[(int) Math.max(1, Math.min(REVERSED_RECORDS, heads.length(cluster)))];
    long position = heads.head(cluster);
    while (position >= end) {
      position = previousOf(reader.moveTo(position));
    }
    int count = 0;
    while (position != OverflowRecord.NONE) {
      newestOfStretch.push(position);
      count = collect(position, positions, reader);
      position = previousOf(reader);
    }
    for (newestOfStretch.poll();
        count > 0;
        count = newestOfStretch.isEmpty() ? 0 : collect(newestOfStretch.pop(), positions, reader)) {
      while (count > 0) {
        action.accept(reader.moveTo(positions[--count]));
      }
    }
  }

  /** Fills an array with the positions from one back, and leaves the reader on the last. */
  private int collect(long newest, long[] positions, OverflowRecord reader) {
    int count = 0;
    for (long position = newest;
        position != OverflowRecord.NONE && count < positions.length;
        position = previousOf(reader.moveTo(position))) {
      positions[count++] = position;
    }
    return count;
  }

  /**
   * Makes a record the head of its chain, wherever its own pointer leads. Records come in the order
   * of the log.
   *
   * @param entersBalance false if the balance that these chains were made with counts the record
   */
  public void link(int cluster, long keyHash, RecordHeader record, boolean entersBalance) {
    long position = record.position();
    boolean isFirstOfKey = unlessMerged(record.older()) == OverflowRecord.NONE;
    long head = heads.head(cluster);
    long first = Math.min(firstPosition, position);
    // A checkpoint is written beside the writers, so it may have the record already.
    if (position > head) {
      if (unlessMerged(record.previous()) != head) {
        relinks.add(position, head);
      }
      lastRecords.add(keyHash, position - first, isFirstOfKey ? -1 : record.older() - first);
      heads.add(cluster, keyHash, position);
    }
    tally.add(record, isFirstOfKey);
    lastPosition = position;
    VarHandle.storeStoreFence(); // See addedEntriesAsOf.
    if (entersBalance) {
      addedEntries += record.change().addedEntries;
      freedBytes +=
          isFirstOfKey && record.change().statesReplacedLength()
              ? record.keyLength() + record.replacedLength()
              : 0;
    }
    if (firstPosition == NO_RECORD) {
      firstPosition = position;
    }
  }

  /** Takes the state that a checkpoint has, which does not say where each key is. */
  void restore(long first, long last, Tally restored) {
    lastRecords.close();
    tally.set(restored);
    lastPosition = last;
    firstPosition = first;
  }

  public void noteRangeDelete(long entryCount) {
    rangeDeletedEntries += entryCount;
  }

  /** Says that the writers use these chains from a position on. */
  public void noteChainedFrom(long position) {
    chainedFrom = Math.min(chainedFrom, position);
  }

  public Tally tally() {
    return tally.get();
  }

  /** Whether most writes have been the first to their key, and so have needed the prime area. */
  public boolean hasFewRewrites() {
    return tally.keyCount >= tally.recordCount - tally.recordCount / 4;
  }

  public Balance balance() {
    return new Balance(addedEntries, freedBytes, rangeDeletedEntries);
  }

  /**
   * The balance's added entries for a view at a position, or nothing if a later record may have
   * entered them. Any thread may call.
   */
  public OptionalLong addedEntriesAsOf(long visibleEnd) {
    long added = addedEntries;
    VarHandle.loadLoadFence(); // A record moves the last position before it enters the balance.
    return lastPosition < visibleEnd ? OptionalLong.of(added) : OptionalLong.empty();
  }

  /** For a manifest at the end of the log, which is at this position. */
  public ChainsSummary summary(long position) {
    return new ChainsSummary(Math.min(firstPosition, position), chainedFrom, balance());
  }

  /** The heap that only a step gives back. */
  public long pinnedBytes() {
    return firstPosition == NO_RECORD ? 0 : heads.heapBytes() + relinks.heapBytes();
  }

  /** That, and the orders of the long chains, which would be too slow to build again and again. */
  public long claimedBytes() {
    return pinnedBytes() + longChainBytes();
  }

  private long longChainBytes() {
    return Math.min(heads.longChainRecords(), tally.keyCount) * ChainOrder.BYTES_PER_KEY;
  }

  /** Whether these have the other's chains, with filters that let at least the same keys pass. */
  public boolean covers(Chains other) {
    boolean same =
        firstPosition == other.firstPosition
            && tally().equals(other.tally())
            && relinks.count() == other.relinks.count();
    for (int i = 0; same && i < relinks.count(); i++) {
      same =
          relinks.position(i) == other.relinks.position(i)
              && relinks.previous(i) == other.relinks.previous(i);
    }
    for (int cluster = 0; same && firstPosition != NO_RECORD && cluster < clusterCount; cluster++) {
      same =
          headOf(cluster) == other.headOf(cluster) && lengthOf(cluster) == other.lengthOf(cluster);
      for (int word = 0; word < heads.filterWords; word++) {
        same &= (other.heads.filterWord(cluster, word) & ~heads.filterWord(cluster, word)) == 0;
      }
    }
    return same;
  }

  /** Gives the caches back. All else goes on working. */
  @Override
  public void close() {
    orders.close();
    lastRecords.close();
  }
}
