package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Finds its way in a cluster of {@link Group}s, which a {@link GroupReader} reads only forward. */
final class GroupCursor {
  private final GroupReader reader;
  private final LastLevel level;
  private final GroupIndex groupIndex;
  private final Entry entry;
  private int cluster;

  // To go back, it keeps where the groups up to its own start, and walks its own again.
  private long[] groupStarts = {};
  private int groupCount;
  private int entryIndex;

  GroupCursor(ClusterSearch search, GroupReader reader, Entry entry) {
    this.reader = reader;
    this.level = search.level;
    this.groupIndex = search.groupIndex;
    this.entry = entry;
  }

  /** Moves to the first entry of the group in which the key would be; a null key is below all. */
  boolean enterNear(int newCluster, byte @Nullable [] key) {
    cluster = newCluster;
    long group = level.startOf(cluster);
    if (key != null) {
      Span span = groupIndex.spanOf(cluster, key);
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
  boolean seekBelow(int newCluster, byte @Nullable [] key) {
    cluster = newCluster;
    moveTo(level.startOf(cluster));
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
    while (reader.nextInGroup() && isBelow(key)) {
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
    reader.moveTo(level.segmentOf(cluster), group, level.endOf(cluster));
    if (group != level.startOf(cluster)) {
      level.boundaries().readKey(cluster, entry);
    }
  }
}
