package io.github.isam4j.repair;

import io.github.isam4j.entry.Entry;
import io.github.isam4j.entry.Keys;

/** Reads values piece by piece, which checks their pages and their codes. For one thread. */
final class ValueCheck {
  private static final int PIECE_BYTES = 64 << 10;

  private byte[] piece = Keys.EMPTY;

  /** Throws unless all of an entry's value can be read. */
  void require(Entry entry) {
    for (int done = 0; done < entry.valueLength(); done += PIECE_BYTES) {
      int count = Math.min(PIECE_BYTES, entry.valueLength() - done);
      if (piece.length < count) {
        piece = new byte[count];
      }
      entry.readValue(done, piece, 0, count);
    }
  }
}
