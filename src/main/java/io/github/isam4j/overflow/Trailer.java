package io.github.isam4j.overflow;

import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.StreamReader;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The end of a frame, which makes the records before it one commit.
 *
 * <pre>
 * frame   = record... trailer
 * trailer = 0xFF unsyncedBytes:int32 freedBytes:int32 bodyChecksum:int32 checksum:int32
 * </pre>
 *
 * <p>The last checksum covers the three numbers, the generation's salt and the trailer's position.
 * So a trailer can be told from other bytes even where the frames before it are unreadable.
 *
 * @param unsyncedBytes how far before this trailer the synced part of the log ended
 * @param freedBytes the keys and values that the frame has replaced or deleted
 * @param bodyChecksum the CRC-32C of the frame's records
 */
public record Trailer(int unsyncedBytes, int freedBytes, int bodyChecksum) {
  static final int TAG = 0xFF;
  public static final int BYTES = 1 + 4 * Integer.BYTES;

  /** Stands for any number that is too large. */
  private static final int SATURATED = Integer.MAX_VALUE;

  static Trailer of(long unsyncedBytes, long freedBytes, int bodyChecksum) {
    return new Trailer(
        (int) Math.min(SATURATED, unsyncedBytes),
        (int) Math.min(SATURATED, freedBytes),
        bodyChecksum);
  }

  /** Whether this trailer, at its position, was written after the byte at another was synced. */
  boolean vouchesFor(long position, long earlierPosition) {
    return unsyncedBytes != SATURATED && position - unsyncedBytes > earlierPosition;
  }

  void write(ByteSink out, long salt, long position) {
    out.writeByte(TAG).writeInt(unsyncedBytes).writeInt(freedBytes).writeInt(bodyChecksum);
    out.writeInt(checksum(salt, position));
  }

  /** Reads what follows the tag of the trailer at a position. Returns null if it is none. */
  public static @Nullable Trailer readAfterTag(StreamReader in, long salt, long position) {
    var trailer = new Trailer(in.readInt(), in.readInt(), in.readInt());
    boolean sound = in.readInt() == trailer.checksum(salt, position);
    return sound && trailer.unsyncedBytes >= 0 && trailer.freedBytes >= 0 ? trailer : null;
  }

  private int checksum(long salt, long position) {
    ByteBuffer covered = ByteBuffer.allocate(2 * Long.BYTES + 3 * Integer.BYTES);
    covered.putLong(salt).putLong(position);
    covered.putInt(unsyncedBytes).putInt(freedBytes).putInt(bodyChecksum);
    var crc = new CRC32C();
    crc.update(covered.array(), 0, covered.capacity());
    return (int) crc.getValue();
  }
}
