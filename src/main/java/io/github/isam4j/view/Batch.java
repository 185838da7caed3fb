package io.github.isam4j.view;

import io.github.isam4j.entry.KeySpace;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.overflow.RangeDelete;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes that wait on the heap for their commit: the last one for each key, and the range deletes.
 * A range delete drops the writes that it covers, so all that are left come after all range
 * deletes. The writes lie in a hash table, and are sorted into a {@link Draft} only when a read
 * needs their order. For one thread.
 */
public final class Batch {
  /** A write. It is its own key in the map, and comparable so that no choice of keys is slow. */
  public static final class Write implements Comparable<Write> {
    final byte[] key;
    byte @Nullable [] value;

    /** Whether the draft has it as it is now. */
    private boolean isDrafted;

    private Write(byte[] key, byte @Nullable [] value) {
      this.key = key;
      this.value = value;
    }

    /** Null for a delete. The array is the batch's own. */
    public byte @Nullable [] value() {
      return value;
    }

    @Override
    public int hashCode() {
      return (int) Keys.hash(key);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Write write && Arrays.equals(key, write.key);
    }

    @Override
    public int compareTo(Write other) {
      return Arrays.compareUnsigned(key, other.key);
    }
  }

  private static final long MAX_BYTES = 256 << 20;

  /** Stands for any key that a range delete has taken. */
  private static final Write RANGE_DELETED = new Write(Keys.EMPTY, null);

  private final Map<Write, Write> writes = new LinkedHashMap<>();
  private final List<RangeDelete> rangeDeletes = new ArrayList<>();
  private final Map<KeySpace, Long> rangeDeletedEntries = new HashMap<>();
  private long sizeBytes;

  /** Null until a read has needed it. */
  private @Nullable Draft draft;

  /** The writes that the draft lacks, once there is one. */
  private List<Write> undrafted = new ArrayList<>();

  /** Null unless the batch is to named indexes. */
  private @Nullable SizeChanges sizeChanges;

  /** Has the commit report to a key space's size. Every write must then lie in such a space. */
  public void reportTo(KeySpaceSize size) {
    sizeChanges = sizeChanges == null ? new SizeChanges() : sizeChanges;
    sizeChanges.include(size);
  }

  @Nullable SizeChanges sizeChanges() {
    return sizeChanges;
  }

  /** What the batch does to a key, or null if it leaves the key alone. */
  public @Nullable Write get(byte[] key) {
    Write write = writes.get(new Write(key, null));
    return write == null && draft != null && draft.isRangeDeleted(key) ? RANGE_DELETED : write;
  }

  /** Keeps both arrays. A null value deletes the key. */
  public void put(byte[] key, byte @Nullable [] value) {
    var added = new Write(key, null);
    Write known = writes.putIfAbsent(added, added);
    Write write = known != null ? known : added;
    long grownBytes = (known == null ? key.length : 0L) + lengthOf(value) - lengthOf(write.value);
    if (sizeBytes + grownBytes > MAX_BYTES) {
      if (known == null) {
        writes.remove(added);
      }
      throw tooLarge();
    }
    sizeBytes += grownBytes;
    write.value = value;
    if (draft != null && (known == null || known.isDrafted)) {
      write.isDrafted = false;
      undrafted.add(write);
    }
  }

  /**
   * Deletes a range within a space, and returns how many entries went, as the transaction saw them.
   * The view is the latest.
   */
  public long deleteRange(View view, KeySpace space, byte[] low, byte @Nullable [] high) {
    if (!Keys.isBelow(low, high)) {
      return 0;
    }
    Draft before = draft(view);
    var range = new RangeDelete(low, high, before.countCommitted(view, low, high));
    List<Write> covered = new ArrayList<>();
    before.writes.forEach(low, high, item -> covered.add(new Write(item.key(), item.value())));
    long grownBytes =
        (range.entryCount() == 0 ? 0L : range.low().length + lengthOf(range.high()))
            - covered.stream().mapToLong(write -> write.key.length + lengthOf(write.value)).sum();
    if (sizeBytes + grownBytes > MAX_BYTES) {
      throw tooLarge();
    }
    draft = before.without(range);
    sizeBytes += grownBytes;
    covered.forEach(writes::remove);
    if (range.entryCount() > 0) {
      rangeDeletes.add(range);
      rangeDeletedEntries.merge(space, range.entryCount(), Long::sum);
    }
    return range.entryCount() + before.addedIn(low, high);
  }

  private static IllegalArgumentException tooLarge() {
    return new IllegalArgumentException(
        "A transaction has at most %d bytes (256 MiB) of keys and values. Use a loader for more."
            .formatted(MAX_BYTES));
  }

  /**
   * What the writes so far make of the latest view. Later writes do not change the result.
   *
   * @param check runs before each move of a scan, and may throw
   */
  public Contents over(View view, Runnable check) {
    return draft(view).over(view, check);
  }

  /** By how many entries the batch changes the size of a space. The view is the latest. */
  public long addedTo(View view, KeySpace space) {
    return draft(view).addedIn(space.low(), space.high())
        - rangeDeletedEntries.getOrDefault(space, 0L);
  }

  /** Brings the draft up to date, at the cost of a lookup for each write that it lacks. */
  private Draft draft(View view) {
    List<Write> lacking = draft == null ? writes() : undrafted;
    Draft known = draft == null ? new Draft() : draft;
    if (!lacking.isEmpty()) {
      Collections.sort(lacking);
      List<WriteTree.Item> items = new ArrayList<>(lacking.size());
      Draft old = known;
      view.findAll(
          lacking.stream().map(write -> write.key).toList(),
          false,
          (index, chains, cluster, lastRecord, present) -> {
            Write write = lacking.get(index);
            boolean replaces = present != null && !old.isRangeDeleted(write.key);
            items.add(new WriteTree.Item(write.key, write.value, replaces));
          });
      known = old.with(items);
      lacking.forEach(write -> write.isDrafted = true);
      undrafted = new ArrayList<>();
    }
    draft = known;
    return known;
  }

  /** The bytes of all keys, values and bounds. */
  public long sizeBytes() {
    return sizeBytes;
  }

  /** Whether any write is not a delete. */
  public boolean hasValues() {
    return writes.keySet().stream().anyMatch(write -> write.value != null);
  }

  List<Write> writes() {
    return new ArrayList<>(writes.keySet());
  }

  /** In their order. Each counts the committed entries that those before it have left. */
  List<RangeDelete> rangeDeletes() {
    return rangeDeletes;
  }

  private static int lengthOf(byte @Nullable [] value) {
    return value == null ? 0 : value.length;
  }
}
