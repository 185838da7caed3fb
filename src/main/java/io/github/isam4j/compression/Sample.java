package io.github.isam4j.compression;

import io.github.isam4j.entry.Entry;
import java.util.Arrays;

/** Short values, and parts of long ones, end to end. No token is learned across two parts. */
final class Sample {
  static final int MAX_PART_BYTES = 2048;

  private byte[] text = new byte[TokenWords.SLACK_BYTES];
  private int[] starts = new int[16];
  private int partCount;

  void add(Entry entry, int from, int length) {
    int start = sizeBytes();
    if (start + length + TokenWords.SLACK_BYTES > text.length) {
      text = Arrays.copyOf(text, start + start / 2 + length + TokenWords.SLACK_BYTES);
    }
    if (partCount + 1 == starts.length) {
      starts = Arrays.copyOf(starts, 2 * starts.length);
    }
    entry.readValue(from, text, start, length);
    starts[++partCount] = start + length;
  }

  /** {@link TokenWords#SLACK_BYTES} follow the last part. */
  byte[] text() {
    return text;
  }

  int partCount() {
    return partCount;
  }

  /** Where a part starts, or for the number past the last where that ends. */
  int startOf(int part) {
    return starts[part];
  }

  int sizeBytes() {
    return starts[partCount];
  }
}
