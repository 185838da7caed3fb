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
  private final long logStart;
  private final long salt;
  private final StreamReader in;
  private final OverflowRecord record;
  private final byte[] piece = new byte[WINDOW_BYTES];

  /** Nothing before {@code logStart} is read. */
  public FrameScan(ByteStream log, long logStart, long salt) {
    this.log = log;
    this.logStart = logStart;
    this.salt = salt;
    this.in = new StreamReader(log, 0, WINDOW_BYTES);
    this.record = new OverflowRecord(in);
  }

  /** Checks the frame that starts at a position, and returns where it ends. */
  public long check(long start) {
    long position = endOfRecords(start);
    Trailer trailer = trailerAt(position);
    if (trailer == null || trailer.bodyChecksum() != checksum(start, position)) {
      throw log.corrupt(start, "the commit that starts here does not match its checksum");
    }
    return trailer.end();
  }

  /** Returns where the trailer of the frame that starts at a position seems to be. */
  public long endOfRecords(long start) {
    long position = start;
    for (in.seek(start); !Trailer.isTag(in.readByte()); position = in.position()) {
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
    Trailer trailer = nextTrailer(Math.max(logStart, doubtful));
    while (trailer != null && trailer.syncedPosition() <= doubtful) {
      trailer = nextTrailer(trailer.end());
    }
    return trailer != null;
  }

  /** Returns the first trailer from a position on, or null. */
  public @Nullable Trailer nextTrailer(long from) {
    Trailer trailer = null;
    for (long position = from; trailer == null && position < log.length(); position++) {
      in.seek(position);
      trailer = Trailer.isTag(in.readByte()) ? trailerAt(position) : null;
    }
    return trailer;
  }

  private @Nullable Trailer trailerAt(long position) {
    in.seek(position);
    return Trailer.read(
        in,
        salt,
        position,
        bytes -> position - bytes < logStart ? null : checksum(position - bytes, position));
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
