package io.github.isam4j.format;

import io.github.isam4j.entry.ByteStream;
import io.github.isam4j.error.IncompatibleIndexException;
import java.util.UUID;

/** The first bytes of every segment: magic, format version and the index's id. */
public record SegmentHeader(int version, UUID indexId) {
  /** "isam4j", then CR and LF, which a transfer in text mode would mangle. */
  private static final long MAGIC = 0x6973616D346A0D0AL;

  /** The version that is written. All from 1 up to it are read. */
  public static final int FORMAT_VERSION = 2;

  public static final int BYTES = Long.BYTES + Integer.BYTES + 2 * Long.BYTES;

  static ByteSink encode(UUID indexId) {
    return new ByteSink()
        .writeLong(MAGIC)
        .writeInt(FORMAT_VERSION)
        .writeLong(indexId.getMostSignificantBits())
        .writeLong(indexId.getLeastSignificantBits());
  }

  /** Reads and checks the header of a stream. */
  public static SegmentHeader read(ByteStream stream, String file) {
    var in = new StreamReader(stream, 0, BYTES);
    if (in.readLong() != MAGIC) {
      throw stream.corrupt(0, "expected the magic bytes of isam4j, found others");
    }
    int version = in.readInt();
    if (version < 1 || version > FORMAT_VERSION) {
      throw new IncompatibleIndexException(
          "Expected a format version up to %d in %s, found %d. Open it with a newer isam4j."
              .formatted(FORMAT_VERSION, file, version));
    }
    return new SegmentHeader(version, new UUID(in.readLong(), in.readLong()));
  }
}
