package io.github.isam4j.kafka;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The latest write to each key, of those that <em>wait</em> for the index. For one thread at a
 * time.
 *
 * <p>A window or session store mostly reads what it has just written. So its writes are
 * <em>kept</em> here after they have reached the index, until the store needs the heap and drops
 * the oldest. In the queue, the kept writes come first and the waiting ones after them.
 */
final class StagedWrites {
  /** Null for a key-value store, which has only the writes that wait. */
  private final @Nullable TimeLayout layout;

  private WriteTable table = new WriteTable(0);
  private WriteQueue queue = new WriteQueue();
  private IndexedTimes indexed;

  private int firstWaitingSlot;
  private long keptBytes;
  private long waitingBytes;
  private int waitingDeletes;

  /** Set while a failure may have left some of the waiting writes in the index. */
  private boolean mayBePartlyWritten;

  /** The writes that wait, in the order of their keys alone, if a scan has asked for that. */
  private @Nullable WriteTreap ordered;

  StagedWrites(@Nullable TimeLayout layout, long streamTime) {
    this.layout = layout;
    this.indexed = new IndexedTimes(streamTime);
  }

  /** All entries of one application key have the same. */
  int hashOf(byte[] storedKey) {
    return layout == null
        ? WriteTable.hash(storedKey, 0, storedKey.length)
        : WriteTable.hash(
            storedKey, layout.loggedKeyAt(storedKey), storedKey.length - layout.kind().suffixBytes);
  }

  @Nullable WriteTreap find(int hash, byte[] storedKey) {
    return table.find(hash, storedKey);
  }

  /** All entries of a key that have a later time than this are here. */
  long indexedUpTo(int hash) {
    return indexed.upTo(hash);
  }

  /** Whether the index may have an entry that {@link #find} does not. */
  boolean mayMiss(int hash, byte[] storedKey) {
    return layout == null || indexed.includes(hash, layout.timeOf(storedKey));
  }

  /** Copies the key and the value. */
  void add(Write write) {
    byte[] key = write.key.get();
    int hash = hashOf(key);
    WriteTreap replaced = table.find(hash, key);
    boolean fresh;
    int slot;
    if (replaced != null && replaced.slot - firstWaitingSlot >= 0) {
      fresh = PackedWrite.isFresh(replaced.packed);
      slot = replaced.slot;
      countWaiting(replaced.packed, -1);
    } else {
      if (replaced != null) {
        removeKept(replaced.slot, replaced.packed, hash, key);
      }
      fresh = replaced == null && !mayMiss(hash, key);
      slot = queue.addSlot();
      table.grow();
    }
    if (fresh && write.value == null && !mayBePartlyWritten) {
      // A session that grows is deleted and put anew, and must leave no trail of deletes to scan.
      table.remove(hash, key);
      queue.set(slot, null);
      queue.trimEnd(firstWaitingSlot);
      ordered = WriteTreap.without(ordered, 0, key);
      return;
    }
    byte[] packed = PackedWrite.of(write, fresh);
    table.put(new WriteTreap(packed, hash, slot), key);
    queue.set(slot, packed);
    countWaiting(packed, 1);
    if (ordered != null) {
      ordered = WriteTreap.with(ordered, new WriteTreap(packed, 0, slot), key);
    }
  }

  private void countWaiting(byte[] packed, int sign) {
    waitingBytes += sign * PackedWrite.heapBytes(packed);
    waitingDeletes += PackedWrite.isDelete(packed) ? sign : 0;
  }

  private void removeKept(int slot, byte[] packed, int hash, byte[] key) {
    table.remove(hash, key);
    queue.set(slot, null);
    keptBytes -= PackedWrite.heapBytes(packed);
  }

  /** Copies of the writes that wait now. Any thread may read the stream, at any later time. */
  Stream<Write> waiting() {
    return queue.from(firstWaitingSlot).stream().map(PackedWrite::unpack);
  }

  /**
   * Likewise, for one transaction. Windows and sessions come in the order of their keys: many fall
   * into each cluster of the latest time segment, so its chain then lies close together in the log.
   * That takes a third off the Reorganizer's work, and speeds windowed counts up by a tenth.
   */
  Stream<Write> waitingForCommit() {
    List<byte[]> writes = queue.from(firstWaitingSlot);
    if (layout != null) {
      writes.sort(PackedWrite::compareKeys);
    }
    return writes.stream().map(PackedWrite::unpack);
  }

  /** Lays the writes in a span, as they are now, over the index's entries. */
  Entries layOver(StoredKeys.Span span, Entries older) {
    if (ordered == null) {
      for (int slot = firstWaitingSlot; slot != queue.endSlot(); slot++) {
        byte[] packed = queue.get(slot);
        if (packed != null) {
          var write = new WriteTreap(packed, 0, slot);
          ordered = WriteTreap.with(ordered, write, PackedWrite.key(packed));
        }
      }
    }
    return WriteTreap.layOver(ordered, 0, span, older);
  }

  /** Likewise, but right only for the entries of one hash. It needs no order of all writes. */
  Entries layOver(int hash, StoredKeys.Span span, Entries older) {
    return WriteTreap.layOver(table.bucket(hash), hash, span, older);
  }

  /** Spares later writes the cost of keeping the order, until a scan asks for it again. */
  void dropOrder() {
    ordered = null;
  }

  /** Counts the puts that a delete has undone, too. */
  int waitingSlots() {
    return queue.endSlot() - firstWaitingSlot;
  }

  /** Counts the writes that a later one has replaced, too. */
  int keptSlots() {
    return firstWaitingSlot - queue.firstSlot();
  }

  long waitingBytes() {
    return waitingBytes;
  }

  int waitingDeletes() {
    return waitingDeletes;
  }

  long heapBytes() {
    return keptBytes + waitingBytes + queue.heapBytes() + indexed.heapBytes();
  }

  /** Comes before the waiting writes go to the index in a way that is not all or nothing. */
  void startWritingInParts() {
    mayBePartlyWritten = true;
  }

  /** Notes that the writes that waited are in the index, or on their way there. */
  void written() {
    mayBePartlyWritten = false;
    keptBytes += waitingBytes;
    waitingBytes = 0;
    waitingDeletes = 0;
    ordered = null;
    firstWaitingSlot = queue.endSlot();
    if (layout == null) {
      forgetAll();
    }
    queue.trimStart(firstWaitingSlot);
  }

  private void forgetAll() {
    table = new WriteTable(Math.min(table.size(), 1 << 10));
    queue = new WriteQueue();
    firstWaitingSlot = queue.endSlot();
    keptBytes = 0;
  }

  /**
   * Drops the first of the {@link #keptSlots}. If that has a write, it must be in the index.
   *
   * @param noteBytes the heap for noting what was dropped
   */
  void dropOldest(long noteBytes) {
    byte[] packed = queue.get(queue.firstSlot());
    if (packed != null) {
      byte[] key = PackedWrite.key(packed);
      int hash = hashOf(key);
      removeKept(queue.firstSlot(), packed, hash, key);
      indexed.resize(noteBytes);
      indexed.add(hash, Objects.requireNonNull(layout).timeOf(key));
    }
    queue.trimStart(firstWaitingSlot);
  }

  /** Drops all kept writes, since the index gets entries up to this time from elsewhere. */
  void bypass(long streamTime) {
    Stream<Write> stillWaiting = waiting();
    written();
    forgetAll();
    indexed = new IndexedTimes(streamTime);
    stillWaiting.forEach(this::add);
  }
}
