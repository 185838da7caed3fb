package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds its way in a cluster of {@link Group}s, which a {@link GroupReader} reads only forward. */
final class GroupCursor {
  private final GroupReader reader;
  private final Entry entry;
  private @Nullable ClusterTable table;
  private int slot;

  // To go back, it keeps where the groups up to its own start, and walks its own again.
  private long[] groupStarts = {};
  private int groupCount;
  private int entryIndex;

  GroupCursor(GroupReader reader, Entry entry) {
    this.reader = reader;
    this.entry = entry;
  }

  /** Moves to the first entry of the group in which the key would be; a null key is below all. */
  boolean enterNear(ClusterTable newTable, int newSlot, byte @Nullable [] key) {
    table = newTable;
    slot = newSlot;
    long group = newTable.startOf(slot);
    if (key != null) {
      Span span = GroupIndex.spanOf(newTable, slot, key);
      group = span.start();
      moveTo(group);
      while (reader.groupEnd() < span.end() && skipToGroupBelow(key)) {
        group = reader.groupStart();
      }
    }
    moveTo(group);
    return reader.next();
  }

  /** Moves to the last entry that is below the key; a null key is above all. */
  boolean seekBelow(ClusterTable newTable, int newSlot, byte @Nullable [] key) {
    table = newTable;
    slot = newSlot;
    moveTo(newTable.startOf(slot));
    for (groupCount = 0; skipToGroupBelow(key); groupCount++) {
      if (groupCount == groupStarts.length) {
        groupStarts = Arrays.copyOf(groupStarts, 2 * groupCount + 32);
      }
      groupStarts[groupCount] = reader.groupStart();
    }
    return lastInGroupBelow(key);
  }

  /** Only after {@link #seekBelow}. */
  boolean previous() {
    if (entryIndex > 0) {
      walkTo(entryIndex - 1);
      return true;
    }
    groupCount--;
    return lastInGroupBelow(null);
  }

  private boolean skipToGroupBelow(byte @Nullable [] key) {
    return reader.skipToGroup() && isBelow(key);
  }

  private boolean isBelow(byte @Nullable [] key) {
    return key == null || entry.compareKeyTo(key) < 0;
  }

  private boolean lastInGroupBelow(byte @Nullable [] key) {
    if (groupCount <= 0) {
      return false;
    }
    walkTo(0);
    int last = 0;
    while (reader.step() && isBelow(key)) {
      last++;
    }
    walkTo(last);
    return true;
  }

  private void walkTo(int index) {
    moveTo(groupStarts[groupCount - 1]);
    for (int i = 0; i <= index; i++) {
      reader.next();
    }
    entryIndex = index;
  }

  private void moveTo(long group) {
    ClusterTable known = Objects.requireNonNull(table);
    reader.moveTo(known.entries, group, known.endOf(slot));
    if (group != known.startOf(slot)) {
      known.keys.readKey(slot, entry);
    }
  }
}
