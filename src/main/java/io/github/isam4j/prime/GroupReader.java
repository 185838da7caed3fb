package io.github.isam4j.prime;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.error.CorruptIndexException;

/** Reads {@link Group}s forward, and rebuilds their keys. For one thread. */
final class GroupReader implements EntrySource.Stepper {
  private final Entry entry;
  private final ReadBuffer buffer;

  private long groupStart;
  private long entriesStart;
  private long groupEnd;

  // Where in the buffer the next entry starts, and where the group's entries end. They are equal
  // until a group is entered.
  private int next;
  private int entriesEnd;

  GroupReader(ReadBuffer buffer, Entry entry) {
    this.buffer = buffer;
    this.entry = entry;
  }

  /**
   * Stands before the group at a position. Unless that is the first of its cluster, the entry's key
   * must then be set to the boundary key.
   */
  void moveTo(ByteStream stream, long position, long end) {
    buffer.aimAt(stream, end);
    groupStart = position;
    groupEnd = position;
    entriesEnd = next;
  }

  long groupStart() {
    return groupStart;
  }

  long groupEnd() {
    return groupEnd;
  }

  /** Moves to the next entry, in this group or the next. */
  boolean next() {
    if (next < entriesEnd) {
      readEntry();
    } else if (skipToGroup()) {
      enterGroup();
    } else {
      return false;
    }
    return true;
  }

  /** Moves to the next entry if it is in the same group. */
  @Override
  public boolean step() {
    if (next >= entriesEnd) {
      return false;
    }
    readEntry();
    return true;
  }

  /**
   * Reads the next group's first key into the entry. That is coded against the boundary key, but
   * any key between the two has the bytes that they share, so the entry's present key serves.
   * Returns false at the end, and where rows start.
   */
  boolean skipToGroup() {
    entriesEnd = next;
    int at;
    for (groupStart = groupEnd; ; groupEnd = ++groupStart) {
      if (groupStart >= buffer.end()) {
        return false;
      }
      at = buffer.fetch(groupStart, Group.LONG_BYTES);
      if (buffer.bytes[at] == Rows.MARK) {
        return false;
      } else if (buffer.bytes[at] != Group.PADDING) {
        break;
      }
    }
    long lengths = Group.readLengths(buffer.bytes, at);
    int shared = Group.drop(lengths);
    int suffix = Group.suffix(lengths);
    long suffixStart = groupStart + Group.encodedBytes(lengths);
    long end = suffixStart + suffix + Group.size(lengths);
    if (shared > entry.keyLength() || Group.size(lengths) == 0 || end > buffer.end()) {
      throw malformed();
    }
    at = buffer.fetch(suffixStart, suffix);
    entry.replaceKeyFrom(shared, buffer.bytes, at, suffix);
    entriesStart = suffixStart + suffix;
    groupEnd = end;
    return true;
  }

  /** Only after {@link #skipToGroup}. */
  void walkToLastInGroup() {
    enterGroup();
    while (next < entriesEnd) {
      readEntry();
    }
  }

  /** Moves to the group's first entry. A large value is left in the stream. */
  private void enterGroup() {
    int size = (int) (groupEnd - entriesStart);
    int at = buffer.fetch(entriesStart, Group.copiedBytes(size));
    long lengths = Group.readLengths(buffer.bytes, at);
    int valueStart = at + Group.encodedBytes(lengths);
    int valueLength = Group.size(lengths);
    next = valueStart + valueLength;
    entriesEnd = at + size;
    if (next > entriesEnd
        || (Group.drop(lengths) | Group.suffix(lengths)) != 0
        || (next < entriesEnd && size > Group.MAX_BYTES)
        || entry.keyLength() > Keys.MAX_BYTES) {
      throw malformed();
    } else if (size <= Group.MAX_BYTES) {
      entry.setValue(buffer.bytes, valueStart, valueLength);
    } else {
      entry.setValue(buffer.stream(), buffer.positionOf(valueStart), valueLength);
    }
  }

  private void readEntry() {
    byte[] bytes = buffer.bytes;
    int at = next;
    int drop = Group.shortDrop(bytes, at);
    int suffix = Group.shortSuffix(bytes, at);
    int size = Group.shortSize(bytes, at);
    int suffixStart = at + Group.SHORT_BYTES;
    if (drop == Group.NOT_SHORT) {
      long lengths = Group.readLengths(bytes, at);
      drop = Group.drop(lengths);
      suffix = Group.suffix(lengths);
      size = Group.size(lengths);
      suffixStart = at + Group.encodedBytes(lengths);
    }
    int shared = entry.keyLength() - drop;
    int valueStart = suffixStart + suffix;
    next = valueStart + size;
    if ((shared | (entriesEnd - next)) < 0) {
      throw malformed();
    }
    entry.replaceKeyFrom(shared, bytes, suffixStart, suffix);
    entry.moveValue(valueStart, size);
  }

  private CorruptIndexException malformed() {
    return Group.malformed(buffer.stream(), groupStart);
  }
}
