package io.github.isam4j.prime;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.entry.ShortCopy;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.SegmentWriter;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the entries of one cluster for as long as they could be {@link Rows}. If they fill the
 * page so, it writes them. Otherwise it hands them back, to be written as groups.
 */
final class RowWriter {
  /** Rows are the quicker to read, so they may be larger than groups by this fraction. */
  private static final int TOLERATED_DIVISOR = 16;

  /** Fewer rows are not worth their header. */
  private static final int MIN_COUNT = 4;

  /** Whole keys and values, end to end. */
  private final ByteSink gathered = new ByteSink();

  private final ByteSink encoded = new ByteSink();
  private final Entry entry = new Entry();
  private int keyBytes;
  private int valueBytes;
  private int count;
  private int handedBack;

  // The least and the most that two neighbouring keys share, and about what groups would take.
  private int minShared;
  private int maxShared;
  private int groupBytes;

  /** Forgets all entries. */
  void clear() {
    gathered.clear();
    count = 0;
    handedBack = 0;
  }

  /** Takes an entry if it has the width of the others. */
  boolean tryAdd(Entry next) {
    if (count == 0) {
      keyBytes = next.keyLength();
      valueBytes = next.valueLength();
      minShared = keyBytes;
      maxShared = 0;
      groupBytes = next.sizeBytes();
    }
    if (next.keyLength() != keyBytes
        || next.valueLength() != valueBytes
        || next.sizeBytes() > Rows.MAX_ENTRY_BYTES) {
      return false;
    }
    if (count > 0) {
      int shared =
          Keys.commonPrefix(
              gathered.array(), offsetOf(count - 1), keyBytes, next.keyArray(), keyBytes);
      minShared = Math.min(minShared, shared);
      maxShared = Math.max(maxShared, shared);
      groupBytes += Group.SHORT_BYTES + next.sizeBytes() - shared;
    }
    gathered.write(next.keyArray(), 0, keyBytes).writeValueOf(next);
    count++;
    return true;
  }

  /** Whether the head of one more row would leave a page that has so many bytes left. */
  boolean fills(int roomBytes) {
    long header = header();
    return Rows.sizeBytes(header) + Rows.headBytes(header) > roomBytes;
  }

  /** Whether the entries are a good cluster of rows, for a page that has so many bytes left. */
  boolean suits(int roomBytes) {
    long header = header();
    return count >= MIN_COUNT
        && fills(roomBytes)
        && Rows.headsEnd(header) <= roomBytes
        && maxShared < minShared + Long.BYTES
        && Rows.offsetOf(header, count - 1) <= groupBytes + groupBytes / TOLERATED_DIVISOR;
  }

  void write(SegmentWriter out) {
    encoded.clear().writeLong(header());
    encoded.write(gathered.array(), 0, minShared);
    int rowBytes = keyBytes - minShared + valueBytes;
    int first = encoded.extend(count * rowBytes);
    for (int row = 0; row < count; row++) {
      ShortCopy.copy(
          gathered.array(),
          offsetOf(row) + minShared,
          encoded.array(),
          first + row * rowBytes,
          rowBytes);
    }
    out.write(encoded);
  }

  /** Hands back the gathered entries one by one, and then null. */
  @Nullable Entry nextGathered() {
    if (handedBack == count) {
      return null;
    }
    int offset = offsetOf(handedBack++);
    entry.replaceKeyFrom(0, gathered.array(), offset, keyBytes);
    entry.setValue(gathered.array(), offset + keyBytes, valueBytes);
    return entry;
  }

  private long header() {
    return Rows.header(minShared, keyBytes - minShared, valueBytes, count);
  }

  private int offsetOf(int row) {
    return row * (keyBytes + valueBytes);
  }
}
