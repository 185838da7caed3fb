package io.github.isam4j.kafka;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The latest write to each key, of those that <em>wait</em> for the index. For one thread at a
 * time.
 *
 * <p>A window or session store mostly reads what it has just written. So it keeps its writes here
 * after they have reached the index, in two generations, and notes the latest time that it has
 * dropped for each hash of a key. A read of later times need not ask the index at all.
 */
final class StagedWrites {
  /** Null for a key-value store, which keeps only the writes that wait. */
  private final @Nullable TimeLayout layout;

  /** Holds all writes that wait. */
  private WriteTable young = new WriteTable(0);

  private WriteTable old = new WriteTable(0);

  /** By slot. Null where a delete has undone a put. */
  private List<@Nullable WriteTree> waiting = new ArrayList<>();

  private int firstSlot;
  private long waitingBytes;
  private int waitingDeletes;

  /** The writes that wait, in order, if a scan has asked for that. */
  private @Nullable WriteTree ordered;

  /** No entry that was here before the store opened, or was restored, has a later time. */
  private long unseenUpTo;

  /** The latest time of the dropped entries, by the hash of their key. */
  private long[] droppedUpTo = {-1};

  StagedWrites(@Nullable TimeLayout layout, long streamTime) {
    this.layout = layout;
    this.unseenUpTo = streamTime;
  }

  /** All entries of one application key have the same. */
  int hashOf(byte[] storedKey) {
    return layout == null
        ? WriteTable.hash(storedKey, 0, storedKey.length)
        : WriteTable.hash(
            storedKey, layout.loggedKeyAt(storedKey), storedKey.length - layout.kind().suffixBytes);
  }

  @Nullable WriteTree find(int hash, byte[] storedKey) {
    WriteTree write = young.find(hash, storedKey);
    return write != null ? write : old.find(hash, storedKey);
  }

  /** All entries of a key that have a later time than this are here. */
  long indexedUpTo(int hash) {
    return Math.max(unseenUpTo, droppedUpTo[hash & (droppedUpTo.length - 1)]);
  }

  /** Whether the index may have an entry that {@link #find} does not. */
  boolean mayMiss(int hash, byte[] storedKey) {
    return layout == null || layout.timeOf(storedKey) <= indexedUpTo(hash);
  }

  void add(Write write) {
    byte[] key = write.key.get();
    int hash = hashOf(key);
    WriteTree replaced = young.find(hash, key);
    if (replaced == null || !isWaiting(replaced)) {
      boolean fresh = replaced == null && !mayMiss(hash, key) && old.find(hash, key) == null;
      waiting.add(null);
      stage(new WriteTree(write, hash, firstSlot + waiting.size() - 1, fresh), replaced);
      return;
    }
    count(replaced, -1);
    if (write.value == null && replaced.fresh) {
      // A session that grows is deleted and put anew, and must leave no trail of deletes to scan.
      waiting.set(replaced.slot - firstSlot, null);
      young.remove(replaced);
      ordered = WriteTree.without(ordered, 0, key);
      while (!waiting.isEmpty() && waiting.get(waiting.size() - 1) == null) {
        waiting.remove(waiting.size() - 1);
      }
    } else {
      stage(new WriteTree(write, hash, replaced.slot, replaced.fresh), replaced);
    }
  }

  private boolean isWaiting(WriteTree write) {
    int place = write.slot - firstSlot;
    WriteTree found = place >= 0 && place < waiting.size() ? waiting.get(place) : null;
    return found != null && found.key == write.key;
  }

  private void stage(WriteTree write, @Nullable WriteTree replaced) {
    waiting.set(write.slot - firstSlot, write);
    young.put(write, replaced);
    count(write, 1);
    if (ordered != null) {
      ordered = WriteTree.with(ordered, write.unhashed());
    }
  }

  private void count(WriteTree write, int sign) {
    waitingBytes += sign * write.heapBytes();
    waitingDeletes += write.value == null ? sign : 0;
  }

  Stream<Write> waiting() {
    return waiting.stream().filter(Objects::nonNull).map(WriteTree::write);
  }

  /** Lays the writes in a span, as they are now, over the index's entries. */
  Entries layOver(StoredKeys.Span span, Entries indexed) {
    if (ordered == null) {
      for (WriteTree write : waiting) {
        ordered = write == null ? ordered : WriteTree.with(ordered, write.unhashed());
      }
    }
    return WriteTree.layOver(ordered, 0, span, indexed);
  }

  /** Likewise, but right only for the entries of one hash. It needs no order of all writes. */
  Entries layOver(int hash, StoredKeys.Span span, Entries indexed) {
    return WriteTree.layOver(
        young.bucket(hash), hash, span, WriteTree.layOver(old.bucket(hash), hash, span, indexed));
  }

  /** Spares later writes the cost of keeping the order, until a scan asks for it again. */
  void dropOrder() {
    ordered = null;
  }

  /** Counts the puts that a delete has undone, too. */
  int waitingCount() {
    return waiting.size();
  }

  long waitingBytes() {
    return waitingBytes;
  }

  int waitingDeletes() {
    return waitingDeletes;
  }

  /** Counts each slot too, since one that is empty stays until the writes reach the index. */
  long youngBytes() {
    return young.heapBytes() + (long) Integer.BYTES * waiting.size();
  }

  long heapBytes() {
    return youngBytes() + old.heapBytes() + (long) Long.BYTES * (droppedUpTo.length - 1);
  }

  /** Notes that the writes that waited are in the index. */
  void written() {
    firstSlot += waiting.size();
    waiting = new ArrayList<>();
    waitingBytes = 0;
    waitingDeletes = 0;
    ordered = null;
    if (layout == null) {
      young = new WriteTable(Math.min(young.size(), 1 << 10));
    }
  }

  /**
   * Drops the old generation, and starts a new one. No write may be waiting.
   *
   * @param noteBytes the heap for noting what was dropped
   */
  void age(long noteBytes) {
    TimeLayout times = layout;
    if (times == null) {
      return;
    }
    if (old.size() > 0) {
      resizeNotes(Integer.highestOneBit((int) Math.max(1, noteBytes / Long.BYTES)));
      old.forEach(write -> note(write.hash, times.timeOf(write.key)));
    }
    old = young;
    young = new WriteTable(old.size() / 2);
  }

  private void note(int hash, long time) {
    int place = hash & (droppedUpTo.length - 1);
    droppedUpTo[place] = Math.max(droppedUpTo[place], time);
  }

  private void resizeNotes(int length) {
    long[] notes = droppedUpTo;
    if (length != notes.length) {
      droppedUpTo = new long[length];
      for (int hash = 0; hash < Math.max(length, notes.length); hash++) {
        note(hash, notes[hash & (notes.length - 1)]);
      }
    }
  }

  /**
   * Keeps only the writes that wait, since the index gets entries up to this time from elsewhere.
   */
  void bypass(long streamTime) {
    List<Write> kept = waiting().toList();
    written();
    young = new WriteTable(0);
    old = new WriteTable(0);
    droppedUpTo = new long[] {-1};
    unseenUpTo = streamTime;
    kept.forEach(this::add);
  }
}
