package io.github.isam4j.sort;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.Executor;

/**
 * The entries of one run while they are in memory. Once enough have come out of order, they serve
 * as a sample, and all are dealt into a {@link Bucket} for each range of keys. A bucket is then
 * sorted within the processor's cache, and one that ascends by itself needs no sort.
 */
final class RunBuffer {
  private static final int MAX_BUCKETS = 256;
  private static final int BUDGET_BYTES_PER_BUCKET = 16 * 1024;
  private static final int SAMPLED_KEYS_PER_BUCKET = 32;

  private final long budgetBytes;
  private final int bucketCount;
  private Splitters splitters = Splitters.NONE;
  private Bucket[] buckets = {new Bucket()};
  private long heapBytes;

  /** What sorting the largest bucket takes. */
  private long sortBytes;

  RunBuffer(long budgetBytes) {
    this.budgetBytes = budgetBytes;
    this.bucketCount = (int) Math.min(MAX_BUCKETS, budgetBytes / BUDGET_BYTES_PER_BUCKET);
  }

  /** An empty buffer in place of one that ascends, and whose entries nobody reads any more. */
  RunBuffer successor() {
    var next = new RunBuffer(budgetBytes);
    next.buckets[0] = buckets[0].successor();
    return next;
  }

  boolean isEmpty() {
    return buckets.length == 1 && buckets[0].count() == 0;
  }

  /** Whether the keys have come in strictly ascending order. */
  boolean isAscending() {
    return buckets.length == 1 && buckets[0].isAscending();
  }

  /** Only for a buffer that ascends and is not empty. */
  byte[] firstKey() {
    return Objects.requireNonNull(buckets[0].content().entries().next()).copyKey();
  }

  /** Likewise. */
  byte[] lastKey() {
    return buckets[0].lastKey();
  }

  /** The most that it takes, while it is sorted too. */
  long usedBytes() {
    return heapBytes + sortBytes + aheadBytes();
  }

  /** Set aside for the sorts that run ahead. */
  private long aheadBytes() {
    return budgetBytes / 16;
  }

  /** Adds an entry if there is room for it. After a failure it has the same entries as before. */
  boolean tryAdd(Entry entry) {
    if (buckets.length == 1 && isWorthDealing(buckets[0])) {
      deal(buckets[0]);
    }
    Bucket bucket = buckets[splitters.rangeOf(entry)];
    boolean ascends = bucket.ascendsTo(entry);
    int addedBytes = bucket.bytesToAdd(entry);
    long newSortBytes =
        ascends
            ? sortBytes
            : Math.max(
                sortBytes,
                PackedEntries.bytesToSort(bucket.count() + 1, bucket.heapBytes() + addedBytes));
    if (bucket.count() >= (ascends ? Integer.MAX_VALUE : KeySort.MAX_KEYS)
        || heapBytes + addedBytes + newSortBytes + aheadBytes() > budgetBytes) {
      return false;
    }
    bucket.add(entry, ascends);
    heapBytes += addedBytes;
    sortBytes = newSortBytes;
    return true;
  }

  /** Dealing takes two more copies for a moment. */
  private boolean isWorthDealing(Bucket only) {
    return !only.isAscending()
        && only.count() >= SAMPLED_KEYS_PER_BUCKET * bucketCount
        && usedBytes() <= budgetBytes / 2;
  }

  private void deal(Bucket only) {
    PackedEntries sample = only.content().sorted(0);
    int keysPerBucket = Math.max(SAMPLED_KEYS_PER_BUCKET, sample.count() / bucketCount);
    var chosen = Splitters.of(sample.entries(), keysPerBucket);
    var dealt = new Bucket[chosen.rangeCount()];
    Arrays.setAll(dealt, range -> new Bucket());
    EntrySource entries = sample.entries();
    for (Entry entry = entries.next(); entry != null; entry = entries.next()) {
      dealt[chosen.rangeOf(entry)].add(entry, true);
    }
    heapBytes = Arrays.stream(dealt).mapToLong(Bucket::heapBytes).sum();
    sortBytes = 0;
    splitters = chosen;
    buckets = dealt;
  }

  /** The entries in key order, with only the last of equal keys. Leaves the buffer as it is. */
  EntrySource sorted(Executor helper) {
    return new SortedBuckets(buckets, splitters, helper, aheadBytes());
  }
}
