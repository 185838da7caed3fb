package io.github.isam4j.overflow;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;
import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.SegmentWriter;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * One commit while it is written. Records stream to the segment, so it may have any size. A key may
 * be in it only once. Closing it without {@link #commit} leaves the overflow as it was.
 */
public final class Frame implements AutoCloseable {
  private static final int BUFFER_BYTES = 8192;

  private final Appender appender;
  private final SegmentWriter out;
  private final Chains chains;
  private final OverflowState before;
  private final ByteSink buffer;
  private final CRC32C checksum = new CRC32C();
  private long bufferPosition;
  private long recordCount;
  private long addedEntries;
  private long freedBytes;
  private boolean reachedSegment;
  private boolean committed;

  Frame(
      Appender appender, SegmentWriter out, Chains chains, OverflowState before, ByteSink buffer) {
    this.appender = appender;
    this.out = out;
    this.chains = chains;
    this.before = before;
    this.buffer = buffer.clear();
    this.bufferPosition = before.position();
  }

  /**
   * Adds a record.
   *
   * @param value null to delete the key, which adds nothing if it is absent
   * @param older the key's last record, if it has one
   * @param replaced the key's present value, if it has one
   */
  public void add(
      int cluster,
      byte[] key,
      byte @Nullable [] value,
      @Nullable OverflowRecord older,
      @Nullable Entry replaced) {
    if (value == null && replaced == null) {
      return;
    }
    Change change =
        replaced == null ? Change.INSERT : value == null ? Change.DELETE : Change.UPDATE;
    byte[] bytes = value == null ? Keys.EMPTY : value;
    long position = bufferPosition + buffer.size();
    long previous = chains.stage(cluster, Keys.hash(key), position);
    long olderPosition = older == null ? OverflowRecord.NONE : older.position();
    OverflowRecord.writeUpToValue(
        buffer, position, change, key, bytes.length, previous, olderPosition);
    if (buffer.size() + bytes.length < BUFFER_BYTES) {
      buffer.write(bytes, 0, bytes.length);
    } else {
      drain(buffer.array(), buffer.size());
      buffer.clear();
      drain(bytes, bytes.length);
    }
    recordCount++;
    addedEntries += change.addedEntries;
    freedBytes += replaced == null ? 0 : key.length + replaced.valueLength();
  }

  private void drain(byte[] bytes, int length) {
    reachedSegment = true;
    checksum.update(bytes, 0, length);
    out.write(bytes, 0, length);
    bufferPosition += length;
  }

  /**
   * Ends the frame, hands it to the segment and links its records in. An empty one is not written.
   */
  public OverflowState commit() {
    if (recordCount == 0) {
      return before;
    }
    checksum.update(buffer.array(), 0, buffer.size());
    long position = bufferPosition + buffer.size();
    var trailer =
        Trailer.of(position - appender.syncedPosition(), freedBytes, (int) checksum.getValue());
    trailer.write(buffer, appender.salt(), position);
    reachedSegment = true;
    out.write(buffer);
    appender.extendLog(out.flush());
    chains.publish();
    var after =
        new OverflowState(
            position + Trailer.BYTES,
            before.recordCount() + recordCount,
            before.entryCount() + addedEntries,
            before.freedBytes() + trailer.freedBytes(),
            chains.longChainRecords());
    appender.advanceTo(after);
    committed = true;
    return after;
  }

  @Override
  public void close() {
    if (!committed) {
      chains.discardStaged();
      if (reachedSegment) {
        appender.markTorn();
      }
    }
  }
}
