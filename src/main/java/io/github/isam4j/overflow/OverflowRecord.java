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
 * record = tag:byte keyLength valueLength previous older [jump] [replacedLength] key value
 * tag    = jumpLevel:5 bits, change:3 bits
 * </pre>
 *
 * <p>The numbers are varints. {@code previous} points to the chain's record before this one, and
 * {@code older} to the last record of the same key. A record whose jump level <i>n</i> is above 0
 * also points 2<sup><i>n</i>+1</sup> - 1 versions of its key back, so that an old view finds its
 * version in logarithmic time. Each pointer is a distance back, or 0 for none.
 */
public final class OverflowRecord {
  /** No record is at this position. */
  public static final long NONE = 0;

  /** Enough for most records, so that one copy fetches them whole. */
  private static final int LOOKUP_WINDOW_BYTES = 160;

  private static final Change[] CHANGES = Change.values();
  private static final int CHANGE_BITS = 3;

  /** The next would give a record the tag of a trailer. */
  private static final int MAX_JUMP_LEVEL = 30;

  private final StreamReader in;
  private final Entry entry = new Entry();
  private Change change = Change.INSERT;
  private long position;
  private long previous;
  private long older;
  private long jump;
  private int jumpLevel;
  private int replacedLength;

  /** A reader for records here and there. */
  public OverflowRecord(ByteStream log) {
    this(new StreamReader(log, 0, LOOKUP_WINDOW_BYTES));
  }

  OverflowRecord(StreamReader in) {
    this.in = in;
  }

  /** Writes all of a record but its value, which must follow. */
  @SuppressWarnings("EnumOrdinal")
  static void writeUpToValue(ByteSink out, RecordHeader header, byte[] key) {
    long position = header.position();
    out.writeByte(header.jumpLevel() << CHANGE_BITS | (header.change().ordinal() + 1));
    out.writeVarint(key.length).writeVarint(header.valueLength());
    out.writeVarint(header.previous() == NONE ? 0 : position - header.previous());
    out.writeVarint(header.older() == NONE ? 0 : position - header.older());
    if (header.jumpLevel() > 0) {
      out.writeVarint(position - header.jump());
    }
    if (header.change().statesReplacedLength()) {
      out.writeVarint(header.replacedLength());
    }
    out.write(key, 0, key.length);
  }

  /**
   * Returns the header of the next version of the key that this reader stands on, and moves the
   * reader. Two jumps of one length that follow each other are joined into one, as in a skew-binary
   * number.
   *
   * @param floor no record before it may be read
   */
  RecordHeader nextVersion(
      Change newChange,
      long newPosition,
      int valueLength,
      int replaced,
      long newPrevious,
      long floor) {
    long last = position;
    int level = jumpLevel;
    boolean joins =
        jump >= floor && level < MAX_JUMP_LEVEL && moveTo(jump).jumpLevel == level && jump >= floor;
    return new RecordHeader(
        newChange,
        newPosition,
        entry.keyLength(),
        valueLength,
        replaced,
        newPrevious,
        last,
        joins ? jump : last,
        joins ? level + 1 : 0);
  }

  /** Moves to the record at a position, and leaves the stream's reader just after it. */
  public OverflowRecord moveTo(long recordPosition) {
    if (recordPosition == position) {
      return this;
    }
    position = NONE;
    in.seek(recordPosition);
    int tag = in.readByte();
    int changeNumber = tag & ((1 << CHANGE_BITS) - 1);
    jumpLevel = tag >>> CHANGE_BITS;
    if (changeNumber == 0 || jumpLevel > MAX_JUMP_LEVEL) {
      throw in.corrupt("expected a record, found the tag " + tag);
    }
    change = CHANGES[changeNumber - 1];
    int keyLength = in.readKeyLength();
    boolean deletes = change.isTombstone();
    int valueLength =
        (int) in.readVarint("a value's length", 0, deletes ? 0 : Entry.MAX_VALUE_BYTES);
    previous = readPointer(recordPosition);
    older = readPointer(recordPosition);
    jump = jumpLevel > 0 ? readPointer(recordPosition) : older;
    replacedLength =
        change.statesReplacedLength()
            ? (int) in.readVarint("a value's length", 0, Entry.MAX_VALUE_BYTES)
            : 0;
    in.readEntry(entry, keyLength, deletes ? Entry.TOMBSTONE : valueLength);
    position = recordPosition;
    return this;
  }

  private long readPointer(long from) {
    long distance = in.readVarint("a pointer", 0, from - Log.START);
    return distance == 0 ? NONE : from - distance;
  }

  /**
   * Goes back to this key's last record before a position, and returns whether there is one. The
   * records before the floor have been merged, and do not count.
   */
  boolean moveBefore(long visibleEnd, long floor) {
    while (position >= visibleEnd) {
      long next = jump >= visibleEnd ? jump : older;
      if (next < floor) {
        return false;
      }
      moveTo(next);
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

  public boolean isRangeDelete() {
    return change == Change.RANGE_DELETE;
  }

  /** Returns null unless this is a range delete. Only for a reader that has just moved here. */
  public @Nullable RangeDelete rangeDelete() {
    if (!isRangeDelete()) {
      return null;
    }
    long end = in.position();
    in.seek(end - entry.valueLength());
    RangeDelete range = RangeDelete.read(in);
    in.seek(end);
    return range;
  }

  public RecordHeader header() {
    return new RecordHeader(
        change,
        position,
        entry.keyLength(),
        Math.max(0, entry.valueLength()),
        replacedLength,
        previous,
        older,
        jump,
        jumpLevel);
  }

  public long position() {
    return position;
  }

  public long previous() {
    return previous;
  }
}
