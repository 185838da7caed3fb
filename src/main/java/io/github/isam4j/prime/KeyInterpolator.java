package io.github.isam4j.prime;

/**
 * How common each byte is in the keys, for guessing where a key lies between two others. Plain
 * interpolation would suit only keys that use all 256 bytes evenly, and not digits or letters:
 * lookups of such keys take a quarter longer with it, and with no guess at all lookups in rows take
 * up to twice as long. A wrong guess costs time and nothing else.
 */
final class KeyInterpolator {
  private static final int BYTE_VALUES = 256;

  /** Later bytes of a key hardly move it. */
  private static final int WEIGHED_BYTES = 5;

  /** So many keys say enough, and a table that is loaded after them teaches nothing more. */
  private static final int MAX_SAMPLES = 1 << 15;

  /** For each byte, and for one past the last, the share of all that are below it. */
  private final float[] shareBelow = new float[BYTE_VALUES + 1];

  // Like the shares, these are unguarded: a lost update only makes a guess worse.
  private final int[] counts = new int[BYTE_VALUES];
  private int sampleCount;

  /** Learns from the last byte that each boundary key shares with the key before it. */
  void learnFrom(Boundaries boundaries) {
    if (sampleCount >= MAX_SAMPLES) {
      return;
    }
    for (int index = 0; index < boundaries.count(); index++) {
      int value = boundaries.byteFromEnd(index, 2);
      if (value >= 0) {
        counts[value]++;
        sampleCount++;
      }
    }
    float total = Math.max(1, sampleCount);
    for (int value = 0; value < BYTE_VALUES; value++) {
      shareBelow[value + 1] = shareBelow[value] + counts[value] / total;
    }
  }

  /**
   * How far a head is from a lower one to a higher one. Not a number, or off, where it cannot tell.
   */
  float shareOf(long low, long head, long high) {
    int sharedBits = Long.numberOfLeadingZeros(low ^ high) & -Byte.SIZE;
    float start = placeOf(low << sharedBits);
    return (placeOf(head << sharedBits) - start) / (placeOf(high << sharedBits) - start);
  }

  private float placeOf(long head) {
    float place = 0;
    for (int i = WEIGHED_BYTES; i > 0; i--) {
      int value = (int) (head >>> (Long.SIZE - i * Byte.SIZE)) & 0xFF;
      place = shareBelow[value] + place * (shareBelow[value + 1] - shareBelow[value]);
    }
    return place;
  }
}
