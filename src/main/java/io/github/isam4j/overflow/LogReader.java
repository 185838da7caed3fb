package io.github.isam4j.overflow;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.format.StreamReader;
import org.jspecify.annotations.Nullable;

/** Reads the records between two positions, in the order in which they were written. */
public final class LogReader {
  private static final int WINDOW_BYTES = 4096;

  private final StreamReader in;
  private final OverflowRecord record;
  private final long end;

  /** At each of the two positions a record or a frame starts. */
  public LogReader(ByteStream log, long start, long end) {
    this.in = new StreamReader(log, start, (int) Math.max(1, Math.min(WINDOW_BYTES, end - start)));
    this.record = new OverflowRecord(in);
    this.end = end;
  }

  /** Returns null at the end. The record is good until the next call. */
  public @Nullable OverflowRecord next() {
    for (long position = in.position(); position < end; position = in.position()) {
      int tag = in.readByte();
      if (!Trailer.isTag(tag)) {
        return record.moveTo(position);
      }
      in.seek(position + Trailer.sizeBytes(tag));
    }
    return null;
  }
}
