package io.github.isam4j.view;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.KeyBatch;
import io.github.isam4j.overflow.Overflow;
import io.github.isam4j.overflow.OverflowRecord;
import io.github.isam4j.overflow.OverflowState;
import io.github.isam4j.prime.BatchSearch;
import io.github.isam4j.prime.PrimeArea;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The index after one commit: a generation and a state of its overflow. It never changes. */
public final class View {
  public final Generation generation;
  private final OverflowState state;

  View(Generation generation, OverflowState state) {
    this.generation = generation;
    this.state = state;
  }

  public long size() {
    return state.entryCount();
  }

  /**
   * Returns the key's value, in an entry that is good until this thread's next lookup. The
   * overflow's word on a key stands; only without one does the prime area speak.
   */
  public @Nullable Entry find(byte[] key) {
    int cluster = prime().clusterOf(key);
    // With this done first, the waits for the overflow's filter and for the page overlap.
    float share = prime().shareOf(cluster, key);
    OverflowRecord lastRecord = overflow().find(cluster, key, state);
    return lastRecord == null ? prime().find(cluster, key, share) : lastRecord.value();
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
        (index, cluster, lastRecord, value) ->
            found.accept(value == null ? null : value.copyValue()));
  }

  /** Hears what a view has for a key. The record and the value are good only during the call. */
  interface Findings {
    void accept(int index, int cluster, @Nullable OverflowRecord lastRecord, @Nullable Entry value);
  }

  /**
   * Looks keys up a few at a time, each step for all of them, so that their cache misses overlap.
   */
  void findAll(List<byte[]> keys, boolean forWriting, Findings findings) {
    var batch = new KeyBatch();
    var searches = new BatchSearch(prime(), batch);
    @Nullable OverflowRecord[] records = new OverflowRecord[KeyBatch.CAPACITY];
    for (int from = 0; from < keys.size(); from += KeyBatch.CAPACITY) {
      batch.clear();
      for (byte[] key : keys.subList(from, Math.min(keys.size(), from + KeyBatch.CAPACITY))) {
        batch.add(key);
      }
      prime().findClusters(batch);
      overflow().prefetch(batch, forWriting, state);
      for (int slot = 0; slot < batch.count(); slot++) {
        records[slot] = overflow().find(batch.cluster(slot), batch.key(slot), state);
        searches.want(slot, records[slot] == null);
      }
      try (searches) {
        searches.start();
        for (int slot = 0; slot < batch.count(); slot++) {
          OverflowRecord record = records[slot];
          findings.accept(
              from + slot,
              batch.cluster(slot),
              record,
              record == null ? searches.find(slot) : record.value());
        }
      }
    }
  }

  /** The entries from {@code low} up to, but not including, {@code high}; null is past all keys. */
  public Scan scan(byte[] low, byte @Nullable [] high, boolean reversed) {
    return new Scan(this, low, high, reversed);
  }

  public OverflowState state() {
    return state;
  }

  public PrimeArea prime() {
    return generation.prime;
  }

  public Overflow overflow() {
    return generation.overflow;
  }
}
