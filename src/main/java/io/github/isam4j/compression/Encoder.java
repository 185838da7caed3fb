package io.github.isam4j.compression;

/** Turns a text into the codes of a {@link Dictionary}, longest token first. For any thread. */
final class Encoder {
  final Dictionary dictionary;
  private final TokenMatcher matcher;
  private final int[] codes;

  Encoder(Dictionary dictionary) {
    this.dictionary = dictionary;
    this.matcher = dictionary.newMatcher();
    this.codes = dictionary.newCodes();
  }

  /**
   * Returns how many bytes of codes it has written, or the text's length if they would be no fewer.
   * {@link TokenWords#SLACK_BYTES} follow the text, and the target has room for the text and as
   * many.
   */
  int encode(byte[] text, int start, int end, byte[] target, int offset) {
    int limit = offset + end - start;
    int written = offset;
    long bits = 0;
    int bitCount = 0;
    for (int at = start; at < end && written < limit; ) {
      int match = matcher.longest(text, at, end);
      int code = codes[TokenMatcher.tokenOf(match)];
      at += TokenMatcher.lengthOf(match);
      bits |= (long) (code >>> Byte.SIZE) << bitCount;
      bitCount += code & 0xFF;
      TokenWords.set(target, written, bits);
      written += bitCount >>> 3;
      bits >>>= bitCount & ~7;
      bitCount &= 7;
    }
    return Math.min(limit, written + (bitCount > 0 ? 1 : 0)) - offset;
  }

  /** What the values of a sample would take, as a share of what they take plainly. */
  double shareOf(Sample sample) {
    byte[] target = new byte[Sample.MAX_PART_BYTES + TokenWords.SLACK_BYTES];
    long sizeBytes = 0;
    for (int part = 0; part < sample.partCount(); part++) {
      int start = sample.startOf(part);
      int end = sample.startOf(part + 1);
      sizeBytes +=
          CodedValue.headerBytes(end - start) + encode(sample.text(), start, end, target, 0);
    }
    return (double) sizeBytes / Math.max(1, sample.sizeBytes());
  }
}
