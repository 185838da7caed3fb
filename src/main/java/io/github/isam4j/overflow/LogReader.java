package io.github.isam4j.overflow;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.EntrySource;
import io.github.isam4j.format.StreamReader;
import org.jspecify.annotations.Nullable;

/** Reads the records between two commits, in the order in which they were written. */
public final class LogReader implements EntrySource {
  private static final int WINDOW_BYTES = 4096;

  private final StreamReader in;
  private final OverflowRecord record;
  private final long salt;
  private final long end;
  private long freedBytes;

  public LogReader(ByteStream log, long salt, long start, long end) {
    this.in = new StreamReader(log, start, (int) Math.min(WINDOW_BYTES, 1 + end - start));
    this.record = new OverflowRecord(in);
    this.salt = salt;
    this.end = end;
  }

  @Override
  public @Nullable Entry next() {
    for (long position = in.position(); position < end; position = in.position()) {
      if (in.readByte() != Trailer.TAG) {
        return record.moveTo(position).entry();
      }
      Trailer trailer = Trailer.readAfterTag(in, salt, position);
      if (trailer == null) {
        throw in.corrupt("expected the end of a commit, found other bytes");
      }
      freedBytes += trailer.freedBytes();
    }
    return null;
  }

  /** The record whose entry {@link #next} has returned. */
  public OverflowRecord record() {
    return record;
  }

  /** Where reading goes on. */
  public long position() {
    return in.position();
  }

  /** What the commits that were read to their end have freed. */
  long freedBytes() {
    return freedBytes;
  }
}
