package io.github.isam4j.overflow;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.SegmentWriter;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * One commit while it is written. Its records stream to the segment, and join their chains only
 * when all are there. A key may be in it once. Closing it without {@link #commit} leaves the
 * overflow as it was.
 */
public final class Frame implements AutoCloseable {
  private static final int BUFFER_BYTES = 8192;

  private final Appender appender;
  private final SegmentWriter out;
  private final long start;
  private final ByteSink buffer;
  private final CRC32C checksum = new CRC32C();
  private final StagedRecords staged = new StagedRecords();

  private long bufferPosition;
  private long addedEntries;
  private long freedBytes;
  private boolean reachedSegment;
  private boolean committed;

  Frame(Appender appender, SegmentWriter out, long start) {
    this.appender = appender;
    this.out = out;
    this.start = start;
    this.buffer = appender.frameBuffer.clear();
    this.bufferPosition = start;
  }

  /** Where the next record goes. */
  public long position() {
    return bufferPosition + buffer.size();
  }

  /**
   * Adds a write.
   *
   * @param value null to delete the key, which adds nothing if it is absent
   * @param older the key's last record, if it has one; that reader is moved
   * @param replaced the key's present value, if it has one
   */
  public void add(
      Chains chains,
      int cluster,
      byte[] key,
      byte @Nullable [] value,
      @Nullable OverflowRecord older,
      @Nullable Entry replaced) {
    if (value != null || replaced != null) {
      Change change =
          replaced == null ? Change.INSERT : value == null ? Change.DELETE : Change.UPDATE;
      add(
          change,
          chains,
          cluster,
          key,
          value,
          older,
          replaced == null ? 0 : replaced.valueLength());
    }
  }

  /** Adds a key's last record once more, so that the log no longer needs it where it is. */
  public void addCopy(Chains chains, int cluster, OverflowRecord last) {
    Entry entry = last.entry();
    Change change = entry.isTombstone() ? Change.REDELETE : Change.REWRITE;
    add(change, chains, cluster, entry.copyKey(), entry.copyValueOrNull(), last, 0);
  }

  public void addRangeDelete(RangeDelete range) {
    var value = new ByteSink();
    range.write(value);
    long none = OverflowRecord.NONE;
    var header =
        new RecordHeader(Change.RANGE_DELETE, position(), 0, value.size(), 0, none, none, none, 0);
    write(header, Keys.EMPTY, value.array());
    addedEntries -= range.entryCount();
  }

  private void add(
      Change change,
      Chains chains,
      int cluster,
      byte[] key,
      byte @Nullable [] value,
      @Nullable OverflowRecord older,
      int replacedLength) {
    byte[] bytes = value == null ? Keys.EMPTY : value;
    long previous = staged.headOf(chains, cluster);
    long none = OverflowRecord.NONE;
    RecordHeader header =
        older == null
            ? new RecordHeader(
                change,
                position(),
                key.length,
                bytes.length,
                replacedLength,
                previous,
                none,
                none,
                0)
            : older.nextVersion(
                change, position(), bytes.length, replacedLength, previous, chains.firstPosition());
    write(header, key, bytes);
    staged.add(chains, cluster, Keys.hash(key), header);
    addedEntries += change.addedEntries;
    freedBytes += change.statesReplacedLength() ? key.length + replacedLength : 0;
  }

  private void write(RecordHeader header, byte[] key, byte[] value) {
    OverflowRecord.writeUpToValue(buffer, header, key);
    if (buffer.size() + header.valueLength() < BUFFER_BYTES) {
      buffer.write(value, 0, header.valueLength());
    } else {
      drain(buffer.array(), buffer.size());
      buffer.clear();
      drain(value, header.valueLength());
    }
  }

  private void drain(byte[] bytes, int length) {
    reachedSegment = true;
    checksum.update(bytes, 0, length);
    out.write(bytes, 0, length);
    bufferPosition += length;
  }

  /** The keys and values that its records replace or delete, one by one. */
  public long freedBytes() {
    return freedBytes;
  }

  /** By how many entries the frame changes the size of the index. */
  public long addedEntries() {
    return addedEntries;
  }

  /** Ends the frame, and hands it to the segment. An empty one is not written. */
  public void append() {
    if (position() == start) {
      return;
    }
    checksum.update(buffer.array(), 0, buffer.size());
    Trailer.write(
        buffer,
        checksum,
        start,
        position(),
        appender.syncedPosition(),
        appender.salt(),
        appender.trailerBuffer);
    reachedSegment = true;
    out.write(buffer);
    appender.extendLog(out.flush());
  }

  /** After {@link #append}, links the records into their chains. Returns where the frame ends. */
  public long commit() {
    staged.link();
    appender.advanceTo(position());
    committed = true;
    return position();
  }

  @Override
  public void close() {
    if (!committed && reachedSegment) {
      appender.markTorn();
    }
  }
}
