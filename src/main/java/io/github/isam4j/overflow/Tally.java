package io.github.isam4j.overflow;

import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.FinishedSegment;
import io.github.isam4j.format.StreamReader;

/**
 * What the chains of one segment hold.
 *
 * @param recordBytes about what the records take in the log
 * @param keyCount the different keys among them
 * @param liveBytes the keys and values of each key's last record
 */
public record Tally(long recordCount, long recordBytes, long keyCount, long liveBytes) {
  /** About what a record and its share of a trailer add to a key and a value. */
  public static final int BYTES_PER_RECORD = 14;

  /**
   * Counts in place, since a new object for each record would cost the collector's write barrier.
   */
  static final class Counter {
    long recordCount;
    long keyCount;
    private long recordBytes;
    private long liveBytes;

    /** The key has no earlier record here if {@code isFirst}. */
    void add(RecordHeader record, boolean isFirst) {
      long entryBytes = (long) record.keyLength() + record.valueLength();
      recordCount++;
      recordBytes += entryBytes + BYTES_PER_RECORD;
      keyCount += isFirst ? 1 : 0;
      liveBytes =
          Math.max(
              0,
              liveBytes + (isFirst ? entryBytes : record.valueLength() - record.replacedLength()));
    }

    /** Beside the thread that adds, the figures may disagree by the latest records. */
    Tally get() {
      return new Tally(recordCount, recordBytes, keyCount, liveBytes);
    }

    void set(Tally tally) {
      recordCount = tally.recordCount;
      recordBytes = tally.recordBytes;
      keyCount = tally.keyCount;
      liveBytes = tally.liveBytes;
    }
  }

  void write(ByteSink out) {
    out.writeVarint(recordCount)
        .writeVarint(recordBytes)
        .writeVarint(keyCount)
        .writeVarint(liveBytes);
  }

  static Tally read(StreamReader in) {
    long max = FinishedSegment.MAX_LENGTH;
    return new Tally(
        in.readVarint("a number of records", 1, max),
        in.readVarint("a size", 0, max),
        in.readVarint("a number of keys", 0, max),
        in.readVarint("a size", 0, max));
  }
}
