package io.github.isam4j.prime;

import io.github.isam4j.format.ByteSink;
import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.SegmentHeader;
import io.github.isam4j.format.SegmentId;
import io.github.isam4j.format.StreamReader;
import java.util.ArrayList;
import java.util.List;

/**
 * What the manifest records of a prime area.
 *
 * @param entryBytes the bytes of all keys and values, as the user gave them
 * @param clusterBytes the bytes of the last level that hold entries, without padding
 * @param segmentLengths for each level, the length of each segment's stream
 * @param filterLength the length of the filters' stream
 */
public record PrimeSummary(
    int fanOut,
    long entryCount,
    long entryBytes,
    long clusterBytes,
    List<List<Long>> segmentLengths,
    long filterLength) {
  /** Keeps a cluster's segment and position within one word. */
  static final long MAX_SEGMENT_LENGTH = (1L << 48) - 1;

  public int levelCount() {
    return segmentLengths.size();
  }

  public List<SegmentId> segments(GenerationId generation) {
    List<SegmentId> segments = new ArrayList<>();
    for (int level = 0; level < levelCount(); level++) {
      for (int number = 0; number < segmentLengths.get(level).size(); number++) {
        segments.add(generation.levelSegment(level, number));
      }
    }
    segments.add(generation.filterSegment());
    return segments;
  }

  public void write(ByteSink out) {
    out.writeVarint(fanOut)
        .writeVarint(entryCount)
        .writeVarint(entryBytes)
        .writeVarint(clusterBytes);
    out.writeVarint(levelCount());
    segmentLengths.forEach(level -> level.forEach(out::writeVarint));
    out.writeVarint(filterLength);
  }

  public static PrimeSummary read(StreamReader in) {
    int fanOut = (int) in.readVarint("a fan-out", Shape.MIN_FAN_OUT, Integer.MAX_VALUE);
    long entryCount = in.readVarint();
    long entryBytes = in.readVarint();
    long clusterBytes = in.readVarint();
    long levelCount = in.readVarint("levels", Shape.MIN_LEVELS, Shape.MAX_LEVELS);
    List<List<Long>> segmentLengths = new ArrayList<>();
    for (int level = 0; level < levelCount; level++) {
      List<Long> lengths = new ArrayList<>();
      while (lengths.size() < 1 << level) {
        lengths.add(readLength(in));
      }
      segmentLengths.add(lengths);
    }
    return new PrimeSummary(
        fanOut, entryCount, entryBytes, clusterBytes, segmentLengths, readLength(in));
  }

  private static long readLength(StreamReader in) {
    return in.readVarint("a segment's length", SegmentHeader.BYTES, MAX_SEGMENT_LENGTH);
  }
}
