package io.github.isam4j.overflow;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.StreamReader;
import org.jspecify.annotations.Nullable;

/**
 * The layout of a record, and a reader that stands on one at a time. For one thread.
 *
 * <pre>
 * record = change:byte keyLength valueLength previous older key value
 * </pre>
 *
 * <p>The numbers are varints. {@code previous} points to the chain's record before this one, and
 * {@code older} to the last record of the same key. Each is a distance back, or 0 for none.
 */
public final class OverflowRecord {
  static final long NONE = 0;

  /** Enough for most records, so that one copy fetches them whole. */
  private static final int LOOKUP_WINDOW_BYTES = 160;

  private static final Change[] CHANGES = Change.values();

  private final StreamReader in;
  private final Entry entry = new Entry();
  private Change change = Change.INSERT;
  private long position;
  private long previous;
  private long older;

  /** A reader for records here and there. */
  public OverflowRecord(ByteStream log) {
    this(new StreamReader(log, 0, LOOKUP_WINDOW_BYTES));
  }

  public OverflowRecord(StreamReader in) {
    this.in = in;
  }

  /** Writes all of a record but its value, which must follow. */
  @SuppressWarnings("EnumOrdinal")
  static void writeUpToValue(
      ByteSink out,
      long position,
      Change change,
      byte[] key,
      int valueLength,
      long previous,
      long older) {
    out.writeByte(change.ordinal() + 1).writeVarint(key.length).writeVarint(valueLength);
    out.writeVarint(previous == NONE ? 0 : position - previous);
    out.writeVarint(older == NONE ? 0 : position - older);
    out.write(key, 0, key.length);
  }

  /** Moves to the record at a position, and leaves the stream's reader just after it. */
  public OverflowRecord moveTo(long recordPosition) {
    if (recordPosition == position) {
      return this;
    }
    position = NONE;
    in.seek(recordPosition);
    int tag = in.readByte();
    if (tag < 1 || tag > CHANGES.length) {
      throw in.corrupt("expected a record, found the tag " + tag);
    }
    change = CHANGES[tag - 1];
    int keyLength = in.readKeyLength();
    boolean deletes = change == Change.DELETE;
    int valueLength =
        (int) in.readVarint("a value's length", 0, deletes ? 0 : Entry.MAX_VALUE_BYTES);
    previous = readPointer(recordPosition);
    older = readPointer(recordPosition);
    in.readEntry(entry, keyLength, deletes ? Entry.TOMBSTONE : valueLength);
    position = recordPosition;
    return this;
  }

  private long readPointer(long from) {
    long distance = in.readVarint("a pointer", 0, from - OverflowState.START);
    return distance == 0 ? NONE : from - distance;
  }

  /** Goes back to this key's last record before a position, and returns whether there is one. */
  boolean moveBefore(long visibleEnd) {
    while (position >= visibleEnd) {
      if (older == NONE) {
        return false;
      }
      moveTo(older);
    }
    return true;
  }

  /** Good until this reader moves. */
  public Entry entry() {
    return entry;
  }

  /** The entry, or null if it is a tombstone. */
  public @Nullable Entry value() {
    return entry.isTombstone() ? null : entry;
  }

  public long position() {
    return position;
  }

  public Change change() {
    return change;
  }

  public long previous() {
    return previous;
  }
}
