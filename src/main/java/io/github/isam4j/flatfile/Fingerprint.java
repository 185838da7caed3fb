package io.github.isam4j.flatfile;

import io.github.isam4j.ProgressListener;
import java.util.zip.CRC32C;

/**
 * A data file at one moment: its stamp, and the CRC-32C of the bytes that it then had. It tells a
 * file that has only grown from one that has changed.
 */
record Fingerprint(Stamp stamp, int checksum) {
  /**
   * A small file is read whatever its stamp says, since two writes may share a tick of the clock.
   */
  private static final int ALWAYS_READ_BYTES = 1 << 20;

  private static final int CHUNK_BYTES = 256 * 1024;

  static Fingerprint of(DataFile file, ProgressListener progress) {
    return new Fingerprint(new Stamp(0, 0, 0), 0).advance(file, progress);
  }

  long sizeBytes() {
    return stamp.sizeBytes();
  }

  /** Whether the file has grown, or has a new stamp that would spare the next open a reading. */
  boolean isWorthStoringOver(Fingerprint older) {
    return sizeBytes() > older.sizeBytes()
        || (sizeBytes() > ALWAYS_READ_BYTES && !stamp.sameAs(older.stamp));
  }

  /**
   * The file as it is now.
   *
   * @throws FileChangedException unless it still begins with the same bytes
   */
  Fingerprint advance(DataFile file, ProgressListener progress) {
    Stamp now = Stamp.of(file);
    if (now.sameAs(stamp) && sizeBytes() > ALWAYS_READ_BYTES) {
      return this;
    } else if (now.sizeBytes() < sizeBytes()) {
      throw new FileChangedException(
          file.path(), "it had " + sizeBytes() + " bytes and has " + now.sizeBytes());
    }
    var crc = new CRC32C();
    byte[] chunk = new byte[(int) Math.min(CHUNK_BYTES, now.sizeBytes())];
    progress.onProgress("check", 0, now.sizeBytes());
    for (long at = 0; at < now.sizeBytes(); ) {
      file.stopIfInterrupted();
      int length =
          (int) Math.min(chunk.length, (at < sizeBytes() ? sizeBytes() : now.sizeBytes()) - at);
      file.read(at, chunk, 0, length);
      crc.update(chunk, 0, length);
      at += length;
      if (at == sizeBytes() && (int) crc.getValue() != checksum) {
        throw new FileChangedException(
            file.path(), "its first " + sizeBytes() + " bytes are no longer the same");
      }
      progress.onProgress("check", at, now.sizeBytes());
    }
    return new Fingerprint(now, (int) crc.getValue());
  }
}
