package io.github.isam4j.view;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeyBatch;
import io.github.isam4j.overflow.Chains;
import io.github.isam4j.overflow.OverflowRecord;
import io.github.isam4j.prime.BatchSearch;
import io.github.isam4j.prime.ClusterTable;
import io.github.isam4j.prime.PrimeArea;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The index after one commit: a generation, and a position in the log. It never changes. */
public final class View implements Contents {
  public final Generation generation;
  private final long position;
  private final long size;
  private final DeletedRanges deleted;

  View(Generation generation, long position, long size, DeletedRanges deleted) {
    this.generation = generation;
    this.position = position;
    this.size = size;
    this.deleted = deleted;
  }

  /** Where the commit ends in the log. The records before that are visible. */
  public long position() {
    return position;
  }

  public long size() {
    return size;
  }

  /** The range deletes that some segment has not been rewritten for yet. */
  public DeletedRanges deleted() {
    return deleted;
  }

  /** The heap that the chains and the ranges hold until they are merged. */
  public long pinnedBytes() {
    return deleted.heapBytes()
        + generation.allChains().stream().mapToLong(Chains::pinnedBytes).sum();
  }

  public PrimeArea prime() {
    return generation.prime;
  }

  /** Returns the key's value, in an entry that is good until this thread's next lookup. */
  public @Nullable Entry find(byte[] key) {
    PrimeArea prime = generation.prime;
    int number = prime.tableOf(key);
    ClusterTable table = prime.table(number);
    int slot = table.slotOf(key);
    // With this done first, the waits for the chain's filter and for the page overlap.
    float share = prime.search().shareOf(table, slot, key);
    OverflowRecord lastRecord =
        generation.chains(prime.segmentOfTable(number)).find(table.clusterOf(slot), key, position);
    return isInPrime(key, lastRecord)
        ? prime.search().find(table, slot, key, share)
        : valueOf(key, lastRecord);
  }

  /** The prime area speaks only for a key that has neither a record nor a range delete. */
  boolean isInPrime(byte[] key, @Nullable OverflowRecord lastRecord) {
    return lastRecord == null && deleted.positionOf(key) == 0;
  }

  /** The value that the overflow gives a key: its last record's, unless a range delete is newer. */
  @Nullable Entry valueOf(byte[] key, @Nullable OverflowRecord lastRecord) {
    return lastRecord == null || lastRecord.position() < deleted.positionOf(key)
        ? null
        : lastRecord.value();
  }

  public byte @Nullable [] get(byte[] key) {
    Entry entry = find(key);
    return entry == null ? null : entry.copyValue();
  }

  /** Copies the key's value if it fits, and returns its length, or -1 if the key is absent. */
  public int getInto(byte[] key, byte[] target) {
    Entry entry = find(key);
    return entry == null ? -1 : entry.valueInto(target);
  }

  /** Hands over each key's value in turn, or null where it is absent. */
  public void getAll(List<byte[]> keys, Consumer<byte @Nullable []> found) {
    findAll(
        keys,
        false,
        (index, chains, cluster, lastRecord, value) ->
            found.accept(value == null ? null : value.copyValue()));
  }

  /** Hears what a view has for a key. The record and the value are good only during the call. */
  interface Findings {
    void accept(
        int index,
        Chains chains,
        int cluster,
        @Nullable OverflowRecord lastRecord,
        @Nullable Entry value);
  }

  /**
   * Looks keys up a few at a time, each step for all of them, so that their cache misses overlap.
   * One key at a time, {@code getAll} and a transaction of overwrites take 30 to 60% longer.
   */
  void findAll(List<byte[]> keys, boolean forWriting, Findings findings) {
    var batch = new KeyBatch();
    var search = new BatchSearch(prime(), batch, forWriting);
    var chains = new Chains[KeyBatch.CAPACITY];
    @Nullable OverflowRecord[] records = new OverflowRecord[KeyBatch.CAPACITY];
    for (int from = 0; from < keys.size(); from += KeyBatch.CAPACITY) {
      batch.clear();
      keys.subList(from, Math.min(keys.size(), from + KeyBatch.CAPACITY)).forEach(batch::add);
      search.findClusters();
      for (int i = 0; i < batch.count(); i++) {
        chains[i] = generation.chains(search.segmentOf(i));
        batch.keep(chains[i].prefetchPlace(search.clusterOf(i)));
      }
      for (int i = 0; i < batch.count(); i++) {
        if (chains[i].firstPosition() < position) {
          batch.keep(
              forWriting
                  ? chains[i].prefetchForWriting(search.clusterOf(i), batch.hash(i))
                  : chains[i].prefetch(search.clusterOf(i), batch.hash(i)));
        }
      }
      for (int i = 0; i < batch.count(); i++) {
        records[i] = chains[i].find(search.clusterOf(i), batch.key(i), position);
        search.want(i, isInPrime(batch.key(i), records[i]));
      }
      try (search) {
        search.start();
        for (int i = 0; i < batch.count(); i++) {
          Entry value = records[i] == null ? search.find(i) : valueOf(batch.key(i), records[i]);
          findings.accept(from + i, chains[i], search.clusterOf(i), records[i], value);
        }
      }
    }
  }

  @Override
  public Scan scan(byte[] low, byte @Nullable [] high, boolean reversed) {
    return new Scan(this, low, high, reversed);
  }

  /** The prime area's entries in a range, less those that range deletes have taken. */
  public Scan scanPrime(byte[] low, byte @Nullable [] high) {
    return new View(generation, 0, 0, deleted).scan(low, high, false);
  }

  /** See {@link RangeCount}. */
  @Override
  public long count(byte[] low, byte @Nullable [] high) {
    return new RangeCount(this).of(low, high);
  }
}
