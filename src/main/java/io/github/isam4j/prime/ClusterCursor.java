package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import org.jspecify.annotations.Nullable;

/**
 * Moves over the prime entries of one cluster at a time: forward after {@link #seek}, and back
 * after {@link #seekBelow}. It holds no pin between calls. For one thread.
 */
public final class ClusterCursor {
  private final ClusterSearch search;
  private final LastLevel level;
  private final Entry entry = new Entry();
  private final RowReader rows;
  private final GroupReader groupReader;
  private final GroupCursor groups;
  private boolean inRows;

  ClusterCursor(ClusterSearch search) {
    ReadBuffer window = ReadBuffer.forCursor(search.level.firstSegment());
    this.search = search;
    this.level = search.level;
    this.rows = new RowReader(window, entry);
    this.groupReader = new GroupReader(window, entry);
    this.groups = new GroupCursor(search, groupReader, entry);
  }

  /** Moves to a cluster's first entry that is not below the key; a null key is below all. */
  public @Nullable Entry seek(int cluster, byte @Nullable [] key) {
    if (level.isEmpty()) {
      return null;
    }
    inRows = level.hasRows(cluster);
    boolean found = inRows ? enterRows(cluster, key, 0) : groups.enterNear(cluster, key);
    while (found && key != null && entry.compareKeyTo(key) < 0) {
      found = next() != null;
    }
    return found ? entry : null;
  }

  /** Moves to a cluster's last entry that is below the key; a null key is above all. */
  public @Nullable Entry seekBelow(int cluster, byte @Nullable [] key) {
    if (level.isEmpty()) {
      return null;
    }
    inRows = level.hasRows(cluster);
    if (!inRows) {
      return groups.seekBelow(cluster, key) ? entry : null;
    }
    enterRows(cluster, key, Integer.MAX_VALUE);
    return key == null || entry.compareKeyTo(key) < 0 ? entry : previous();
  }

  /** Moves on from an entry. Returns null at the cluster's end. */
  public @Nullable Entry next() {
    return (inRows ? rows.next() : groupReader.next()) ? entry : null;
  }

  /** Moves the entry on in place, if the next is at hand. If not, {@link #next} has to. */
  public boolean step() {
    return inRows ? rows.step() : groupReader.nextInGroup();
  }

  /** Moves back from an entry. Returns null at the cluster's start. */
  public @Nullable Entry previous() {
    return (inRows ? rows.previous() : groups.previous()) ? entry : null;
  }

  /** Moves to the row nearest to the key, or without a key to the given row or the last. */
  private boolean enterRows(int cluster, byte @Nullable [] key, int otherwise) {
    int row = key == null ? otherwise : search.nearestRow(cluster, key);
    rows.open(level.segmentOf(cluster), level.startOf(cluster), level.endOf(cluster));
    return rows.moveTo(Math.min(row, rows.count() - 1));
  }
}
