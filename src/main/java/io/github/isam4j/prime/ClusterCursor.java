package io.github.isam4j.prime;

import io.github.isam4j.compression.DictionaryHandle;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import org.jspecify.annotations.Nullable;

/**
 * Moves over the prime entries of one cluster at a time: forward after {@link #seek}, and back
 * after {@link #seekBelow}. It holds no pin between calls. For one thread.
 */
public final class ClusterCursor {
  private final PrimeArea prime;
  private final Entry entry = new Entry();
  private final ReadBuffer buffer;
  private final RowReader rows;
  private final GroupReader groupReader;
  private final GroupCursor groups;
  private @Nullable ClusterTable lastTable;
  private boolean inRows;

  /** Set while it is in a cluster of coded values. The plain reader then has nothing to read. */
  private @Nullable CodedCursor coded;

  ClusterCursor(PrimeArea prime) {
    this.buffer = ReadBuffer.forCursor(prime.segment(0).entries);
    this.prime = prime;
    this.rows = new RowReader(buffer, entry);
    this.groupReader = new GroupReader(buffer, entry);
    this.groups = new GroupCursor(groupReader, entry);
  }

  /** Moves to a cluster's first entry that is not below the key; a null key is below all. */
  public @Nullable Entry seek(int segment, int cluster, byte @Nullable [] key) {
    ClusterTable table = tableOf(segment, cluster);
    int slot = cluster - table.clusterOf(0);
    if (table.isEmpty(slot)) {
      return null;
    }
    inRows = table.hasRows(slot);
    CodedCursor decoding = enterIfCoded(table, slot);
    boolean found =
        inRows
            ? enterRows(table, slot, key, 0)
            : decoding != null
                ? decoding.enterNear(table, slot, key)
                : groups.enterNear(table, slot, key);
    while (found && key != null && entry.compareKeyTo(key) < 0) {
      found = next() != null;
    }
    return found ? entry : null;
  }

  /** Moves to a cluster's last entry that is below the key; a null key is above all. */
  public @Nullable Entry seekBelow(int segment, int cluster, byte @Nullable [] key) {
    ClusterTable table = tableOf(segment, cluster);
    int slot = cluster - table.clusterOf(0);
    if (table.isEmpty(slot)) {
      return null;
    }
    inRows = table.hasRows(slot);
    CodedCursor decoding = enterIfCoded(table, slot);
    if (decoding != null) {
      return decoding.seekBelow(table, slot, key) ? entry : null;
    } else if (!inRows) {
      return groups.seekBelow(table, slot, key) ? entry : null;
    }
    enterRows(table, slot, key, Integer.MAX_VALUE);
    return key == null || entry.compareKeyTo(key) < 0 ? entry : previous();
  }

  /** Moves on from an entry. Returns null at the cluster's end. */
  public @Nullable Entry next() {
    return (inRows ? rows.next() : groupReader.next()) || (coded != null && coded.next())
        ? entry
        : null;
  }

  /** Moves forward within the cluster that this is in. */
  public EntrySource.Stepper stepper() {
    return inRows ? rows : groupReader;
  }

  /** Moves back from an entry. Returns null at the cluster's start. */
  public @Nullable Entry previous() {
    return (inRows ? rows.previous() : coded != null ? coded.previous() : groups.previous())
        ? entry
        : null;
  }

  private @Nullable CodedCursor enterIfCoded(ClusterTable table, int slot) {
    DictionaryHandle dictionary = table.dictionaryOf(slot);
    if (dictionary == null) {
      coded = null;
    } else {
      groupReader.moveTo(table.entries, table.endOf(slot), table.endOf(slot));
      coded = coded != null ? coded : new CodedCursor(buffer, entry);
      coded.use(dictionary, table, slot);
    }
    return coded;
  }

  /** Keeps the table that it is in, so that a scan loads each once even where the cache is full. */
  private ClusterTable tableOf(int segment, int cluster) {
    ClusterTable table = lastTable;
    if (table == null
        || !table.segment.equals(prime.segment(segment))
        || cluster < table.clusterOf(0)
        || cluster >= table.clusterOf(table.count)) {
      table = prime.tableOf(segment, cluster);
      lastTable = table;
    }
    return table;
  }

  /** Moves to the row nearest to the key, or without a key to the given row or the last. */
  private boolean enterRows(ClusterTable table, int slot, byte @Nullable [] key, int otherwise) {
    int row = key == null ? otherwise : prime.search().nearestRow(table, slot, key);
    rows.open(table.entries, table.startOf(slot), table.endOf(slot));
    return rows.moveTo(Math.min(row, rows.count() - 1));
  }
}
