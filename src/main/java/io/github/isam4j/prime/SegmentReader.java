package io.github.isam4j.prime;

import io.github.isam4j.compression.CodedValue;
import io.github.isam4j.compression.DictionaryHandle;
import io.github.isam4j.compression.Sections;
import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.format.SegmentHeader;
import org.jspecify.annotations.Nullable;

/**
 * Reads the entries of a last-level segment in key order, without its tables: each cluster says
 * what kind it is, and starts with a whole key. For one thread.
 */
public final class SegmentReader implements EntrySource {
  private final ByteStream segment;
  private final Sections sections;
  private final Entry entry = new Entry();
  private final Entry decoded = new Entry();
  private final GroupReader groups;
  private final RowReader rows;
  private boolean inRows;

  public SegmentReader(ByteStream segment, Sections sections) {
    ReadBuffer buffer = ReadBuffer.forCursor(segment);
    this.segment = segment;
    this.sections = sections;
    this.groups = new GroupReader(buffer, entry);
    this.rows = new RowReader(buffer, entry);
    moveTo(SegmentHeader.BYTES);
  }

  @Override
  public @Nullable Entry next() {
    while (inRows || position() < segment.length()) {
      if (inRows ? rows.next() : groups.next()) {
        return inRows ? entry : decodedIfCoded();
      } else if (inRows) {
        moveTo(rows.end());
      } else if (position() < segment.length()) {
        rows.open(segment, position(), segment.length());
        inRows = true;
      }
    }
    return null;
  }

  private Entry decodedIfCoded() {
    DictionaryHandle dictionary = sections.at(position());
    if (dictionary == null) {
      return entry;
    }
    decoded.replaceKeyFrom(0, entry.keyArray(), 0, entry.keyLength());
    return new CodedValue(dictionary, entry, segment::corrupt, position()).decodeInto(decoded);
  }

  /** Where the present group or the present rows start. */
  public long position() {
    return groups.groupStart();
  }

  /**
   * Where they end, if their lengths have been read. Otherwise it is not past {@link #position}.
   */
  public long knownEnd() {
    return inRows ? rows.end() : groups.groupEnd();
  }

  /** Goes on where a cluster starts, or at {@link #knownEnd}. */
  public void moveTo(long position) {
    groups.moveTo(segment, position, segment.length());
    inRows = false;
  }
}
