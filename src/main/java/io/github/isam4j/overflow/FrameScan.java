package io.github.isam4j.overflow;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.format.StreamReader;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Checks frames by their own checksums, which is all there is to go by where a crash has left a
 * page without one. Positions are those of the log. For one thread.
 */
public final class FrameScan {
  private static final int WINDOW_BYTES = 4096;

  private final ByteStream log;
  private final long salt;
  private final StreamReader in;
  private final OverflowRecord record;
  private final byte[] piece = new byte[WINDOW_BYTES];

  public FrameScan(ByteStream log, long salt) {
    this.log = log;
    this.salt = salt;
    this.in = new StreamReader(log, 0, WINDOW_BYTES);
    this.record = new OverflowRecord(in);
  }

  /** Checks the frame that starts at a position, and returns where it ends. */
  long check(long start) {
    long position = endOfRecords(start);
    Trailer trailer = Trailer.readAfterTag(in, salt, position);
    if (trailer == null || trailer.bodyChecksum() != checksum(start, position)) {
      throw log.corrupt(start, "the commit that starts here does not match its checksum");
    }
    return position + Trailer.BYTES;
  }

  /** Returns where a frame's trailer seems to be, and stands after its tag. */
  public long endOfRecords(long start) {
    long position = start;
    for (in.seek(start); in.readByte() != Trailer.TAG; position = in.position()) {
      record.moveTo(position);
    }
    return position;
  }

  /** Returns where the run of sound frames that starts at a position ends. */
  public long endOfSoundFrames(long start) {
    long end = start;
    try {
      while (end < log.length()) {
        end = check(end);
      }
      return end;
    } catch (CorruptIndexException torn) {
      return end;
    }
  }

  /** Whether a later frame says that the byte at this position had been synced. */
  boolean isVouchedFor(long doubtful) {
    for (long position = nextTrailer(doubtful);
        position >= 0;
        position = nextTrailer(position + 1)) {
      Trailer trailer = trailerAt(position);
      if (trailer != null && trailer.vouchesFor(position, doubtful)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the position of the first trailer from a position on, or -1. */
  public long nextTrailer(long from) {
    for (long position = from; position + Trailer.BYTES <= log.length(); position++) {
      if (trailerAt(position) != null) {
        return position;
      }
    }
    return -1;
  }

  private @Nullable Trailer trailerAt(long position) {
    in.seek(position);
    return in.readByte() == Trailer.TAG ? Trailer.readAfterTag(in, salt, position) : null;
  }

  private int checksum(long start, long end) {
    var crc = new CRC32C();
    in.seek(start);
    for (long left = end - start; left > 0; left -= piece.length) {
      int count = (int) Math.min(left, piece.length);
      in.read(piece, 0, count);
      crc.update(piece, 0, count);
    }
    return (int) crc.getValue();
  }
}
