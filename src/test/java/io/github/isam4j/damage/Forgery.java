package io.github.isam4j.damage;

import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.overflow.Recovery;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/**
 * Changes a segment's stream and mends its checksums, so that the change reaches the decoders. It
 * needs no salt: a checksum changes by what the CRC of the bytes changes.
 */
public final class Forgery {
  private static final int PAYLOAD_BYTES = Specimen.PAGE_BYTES - Integer.BYTES;

  // A long trailer: a tag, two numbers, the records' checksum, and its own.
  private static final byte LONG_TAG = (byte) 0xFF;
  private static final int BODY_CHECKSUM = 1 + 2 * Integer.BYTES;
  private static final int OWN_CHECKSUM = BODY_CHECKSUM + Integer.BYTES;
  private static final int LONG_BYTES = OWN_CHECKSUM + Integer.BYTES;

  // A short trailer: a tag, the records' size, a number, and a checksum.
  private static final byte SHORT_TAG = (byte) 0xFE;
  private static final int SHORT_CHECKSUM = 3;
  private static final int SHORT_BYTES = SHORT_CHECKSUM + Integer.BYTES;

  private final byte[] segment;
  private final byte[] original;
  private final byte[] stream;

  /** Takes a segment with pages of 512 bytes, as every manifest has. */
  public Forgery(byte[] segment) {
    this.segment = segment;
    this.original = new byte[segment.length - segment.length / Specimen.PAGE_BYTES * Integer.BYTES];
    for (int at = 0; at < original.length; at += PAYLOAD_BYTES) {
      int count = Math.min(PAYLOAD_BYTES, original.length - at);
      System.arraycopy(segment, at / PAYLOAD_BYTES * Specimen.PAGE_BYTES, original, at, count);
    }
    this.stream = original.clone();
  }

  /** The bytes to change. */
  public byte[] stream() {
    return stream;
  }

  /** Makes the trailers of an overflow segment match what is now before them. */
  void mendFrames() {
    ByteBuffer old = ByteBuffer.wrap(original);
    ByteBuffer changed = ByteBuffer.wrap(stream);
    // No record starts with a zero, and the position in a segment that the log rolled into does.
    boolean rolled = original.length > SegmentHeader.BYTES && original[SegmentHeader.BYTES] == 0;
    int start = rolled ? Recovery.ROLLED_OFFSET : SegmentHeader.BYTES;
    for (int at = start + 1; at + SHORT_BYTES <= original.length; at++) {
      if (original[at] == SHORT_TAG && Byte.toUnsignedInt(original[at + 1]) == at - start) {
        int change = shortChecksum(original, start, at) ^ shortChecksum(stream, start, at);
        changed.putInt(at + SHORT_CHECKSUM, old.getInt(at + SHORT_CHECKSUM) ^ change);
        start = at + SHORT_BYTES;
        at = start;
      } else if (original[at] == LONG_TAG
          && at + LONG_BYTES <= original.length
          && old.getInt(at + BODY_CHECKSUM) == crc(original, start, at - start)) {
        changed.putInt(at + BODY_CHECKSUM, crc(stream, start, at - start));
        int change =
            crc(original, at + 1, OWN_CHECKSUM - 1) ^ crc(stream, at + 1, OWN_CHECKSUM - 1);
        changed.putInt(at + OWN_CHECKSUM, old.getInt(at + OWN_CHECKSUM) ^ change);
        start = at + LONG_BYTES;
        at = start;
      }
    }
  }

  /** Without the salt and the position, which no forgery changes. */
  private static int shortChecksum(byte[] bytes, int start, int trailer) {
    ByteBuffer covered = ByteBuffer.allocate(2 * Integer.BYTES);
    covered
        .putInt(Byte.toUnsignedInt(bytes[trailer + 2]))
        .putInt(crc(bytes, start, trailer - start));
    return crc(covered.array(), 0, covered.capacity());
  }

  /** The segment with the changed stream, in pages that match their checksums. */
  public byte[] seal() {
    ByteBuffer sealed = ByteBuffer.wrap(segment.clone());
    for (int at = 0; at < stream.length; at += PAYLOAD_BYTES) {
      int page = at / PAYLOAD_BYTES * Specimen.PAGE_BYTES;
      sealed.put(page, stream, at, Math.min(PAYLOAD_BYTES, stream.length - at));
      if (page + Specimen.PAGE_BYTES <= segment.length) {
        int change = crc(original, at, PAYLOAD_BYTES) ^ crc(stream, at, PAYLOAD_BYTES);
        sealed.putInt(page + PAYLOAD_BYTES, sealed.getInt(page + PAYLOAD_BYTES) ^ change);
      }
    }
    return sealed.array();
  }

  private static int crc(byte[] bytes, int offset, int length) {
    var crc = new CRC32C();
    crc.update(bytes, offset, length);
    return (int) crc.getValue();
  }
}
