package io.github.isam4j.overflow;

import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.StreamReader;
import java.util.function.IntFunction;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The end of a frame, which makes the records before it one commit.
 *
 * <pre>
 * frame = record... (short | long)
 * short = 0xFE bodyBytes:int8 unsyncedBits:int8 checksum:int32
 * long  = 0xFF unsyncedBytes:int32 unused:int32 bodyChecksum:int32 checksum:int32
 * </pre>
 *
 * <p>Each says how much of the log was synced when it was written, and its checksum covers the
 * log's salt and its own position. So a trailer can be told from other bytes even where the frames
 * before it are unreadable.
 *
 * @param end where the frame ends
 * @param syncedPosition the log was synced at least up to here
 * @param bodyChecksum the CRC-32C of the frame's records
 */
public record Trailer(long end, long syncedPosition, int bodyChecksum) {
  private static final int SHORT_TAG = 0xFE;
  private static final int LONG_TAG = 0xFF;
  private static final int SHORT_BYTES = 3 + Integer.BYTES;
  private static final int LONG_BYTES = 1 + 4 * Integer.BYTES;
  private static final int MAX_SHORT_BODY_BYTES = 0xFF;

  /** Stands for any number of unsynced bytes that is too large. */
  private static final int SATURATED = Integer.MAX_VALUE;

  static boolean isTag(int tag) {
    return tag >= SHORT_TAG;
  }

  static int sizeBytes(int tag) {
    return tag == SHORT_TAG ? SHORT_BYTES : LONG_BYTES;
  }

  /**
   * Writes the trailer of the records from {@code start} up to {@code position}.
   *
   * @param body has seen those records
   * @param scratch is overwritten
   */
  static void write(
      ByteSink out,
      CRC32C body,
      long start,
      long position,
      long syncedPosition,
      long salt,
      ByteSink scratch) {
    int bodyChecksum = (int) body.getValue();
    scratch.clear().writeLong(salt).writeLong(position);
    if (position - start <= MAX_SHORT_BODY_BYTES) {
      int unsyncedBits = Long.SIZE - Long.numberOfLeadingZeros(start - syncedPosition);
      out.writeByte(SHORT_TAG).writeByte((int) (position - start)).writeByte(unsyncedBits);
      scratch.writeInt(unsyncedBits);
    } else {
      int unsyncedBytes = (int) Math.min(SATURATED, position - syncedPosition);
      out.writeByte(LONG_TAG).writeInt(unsyncedBytes).writeInt(0).writeInt(bodyChecksum);
      scratch.writeInt(unsyncedBytes).writeInt(0);
    }
    out.writeInt(checksum(body, scratch.writeInt(bodyChecksum)));
  }

  /**
   * Reads a trailer that lies at a position of the log, or returns null if there is none.
   *
   * @param checksumOf gives the CRC-32C of so many bytes before the position, or null if the log
   *     does not have them
   */
  public static @Nullable Trailer read(
      StreamReader in, long salt, long position, IntFunction<@Nullable Integer> checksumOf) {
    int tag = in.readByte();
    if (!isTag(tag) || in.remaining() < sizeBytes(tag) - 1) {
      return null;
    }
    var covered = new ByteSink().writeLong(salt).writeLong(position);
    long syncedPosition;
    Integer bodyChecksum;
    int stored;
    if (tag == SHORT_TAG) {
      int bodyBytes = in.readByte();
      int unsyncedBits = in.readByte();
      stored = in.readInt();
      covered.writeInt(unsyncedBits);
      syncedPosition = position - bodyBytes - ((1L << Math.min(Long.SIZE - 2, unsyncedBits)) - 1);
      bodyChecksum = checksumOf.apply(bodyBytes);
    } else {
      int unsyncedBytes = in.readInt();
      covered.writeInt(unsyncedBytes).writeInt(in.readInt());
      syncedPosition =
          unsyncedBytes == SATURATED || unsyncedBytes < 0 ? 0 : position - unsyncedBytes;
      bodyChecksum = in.readInt();
      stored = in.readInt();
    }
    return bodyChecksum != null && stored == checksum(new CRC32C(), covered.writeInt(bodyChecksum))
        ? new Trailer(position + sizeBytes(tag), syncedPosition, bodyChecksum)
        : null;
  }

  private static int checksum(CRC32C crc, ByteSink covered) {
    crc.reset();
    crc.update(covered.array(), 0, covered.size());
    return (int) crc.getValue();
  }
}
